"""`fuzz` on documents, with small shell commands for implementations."""

import shutil
from pathlib import Path

import pytest

from tests.support import BIN, block, cases, cli, configure, run, spec, write

pytestmark = pytest.mark.usefixtures("project")
# Each has one of the two tokens that make `odd` go wrong, and no example has both.
APART = cases(("a + b", "a + b"), ("c * d", "c * d"))
ODD = "sed '/+.*[*]/s/$/!/'"


def fuzz(*words, programs=60, **commands):
    if commands:
        configure(**{name: {"command": command} for name, command in commands.items()})
    return cli("fuzz", "spec.md", "--seed", 1, "--examples", programs, *words)


def test_a_finding_is_shrunk_repeatable_and_catches_the_odd_one_out_once_pasted():
    spec(None, APART)
    done = fuzz(odd=ODD, one="cat", two="cat")
    assert (done.status, done.out) == (1, "\n    | +*\n    = +*\n")
    assert "odd: output: +*!" in done.err
    assert fuzz() == done
    assert run(spec(None, done.out))[1] == ["fail", "pass", "pass"]


def test_several_findings_are_distinct():
    spec(None, APART)
    done = fuzz("--findings", 5, programs=120, one="cat", odd=ODD + " | sed '/[*].*[*]/s/^/?/'")
    assert done.status == 1
    assert {"    | **", "    | +*"} <= set(done.out.split("\n"))
    assert done.out.count("|") <= 3


def test_what_the_spec_already_holds_is_no_finding_and_nor_are_its_variants():
    spec(None, APART, cases(("(e + 12 * f)", "(e + 12 * f)")))
    done = fuzz(one="cat", odd=ODD)
    assert (done.status, done.out) == (0, "No new disagreement in 60 programs.\n")
    assert "1 example left out: the implementations already disagree on it" in done.err
    assert "like a known disagreement" in done.err


def test_a_disagreement_that_the_spec_holds_hides_no_other():
    spec(None, APART, cases(("- e", "- e")))
    done = fuzz(one="cat", odd=ODD + " | sed '/-/s/$/!/'")
    assert (done.status, done.out) == (1, "\n    | +*\n    = +*\n")


@pytest.mark.parametrize("compare", ["whitespace", "regex"])
def test_agreement_goes_by_the_comparison_and_a_pattern_allows_any_output(compare):
    spec(None, APART)
    spaced = "sed '/+.*[*]/s/^/ /'"
    assert fuzz("--compare", compare, programs=30, one="cat", two=spaced).status == 0
    assert fuzz(programs=30).status == 1


def test_an_example_of_an_error_goes_by_the_comparison_of_the_others():
    spaced = "```falderal compare=whitespace\n| a\n= a\n```\n\n"
    spec(None, spaced, block("| stop + b", "? "))
    assert (
        fuzz(programs=30, one="grep -v stop", two="grep -v stop | sed 's/^/ /' | grep .").status
        == 0
    )


def test_a_program_that_all_reject_is_no_finding_however_they_word_it():
    spec(None, APART)
    check = "grep -v '+.*[*]' || { echo %s; exit 1; }"
    done = fuzz(programs=30, one=check % "no", two=check % "never")
    assert done.status == 0
    assert "rejected by all" in done.err


def test_an_error_is_expected_with_the_message_that_its_group_shares():
    spec(None, APART)
    refuse = "tee kept | grep -q '+.*[*]' && { echo %s; exit 1; }; cat kept"
    assert fuzz(a=refuse % "no", b=refuse % "oh no", c="cat").out == "\n    | +*\n    ? no\n"
    assert fuzz(a=refuse % "no", b=refuse % "bad", c="cat").out == "\n    | +*\n    ? \n"


def test_a_crash_is_a_finding_unless_none_finishes():
    spec(None, APART)
    crash = "tee kept | grep -q '+.*[*]' && kill -9 $$; cat kept"
    assert "odd: crash" in fuzz(one="cat", odd=crash).err
    done = fuzz(programs=30, one=crash, two=crash)
    assert done.status == 0
    assert "not finished" in done.err


def test_an_answer_that_changes_from_run_to_run_is_no_finding():
    spec(None, APART)
    done = fuzz(programs=20, one="cat", odd='sed "/+.*[*]/s/$/$$/"')
    assert done.status == 0
    assert "not repeatable" in done.err


def test_a_lacked_tag_and_a_session_lend_nothing():
    session = '```transcript prompt="> "\n> c * d\nc * d\n```\n\n'
    tagged = "```falderal tags=times\n| c * d\n= c * d\n```\n\n"
    spec(None, cases(("a + b", "a + b")), tagged, session)
    configure(one={"command": "cat"}, two={"command": "tr '*' x", "lacks": ["times"]})
    done = fuzz(programs=20)
    assert done.status == 0
    assert "1 example left out: an implementation lacks its tag" in done.err
    assert "1 example left out: a session is not a program" in done.err


def test_commands_fuzz_a_suite_with_no_path_and_a_program_keeps_its_arguments():
    write("falderal.toml", '[[suite]]\npaths = ["a.md"]\nformat = "fences"\n')
    write("a.md", "```x args=q\na + b\n```\n```output\na + b\n```\n")
    odd = "sed s/+.*+/%(test-args)/"
    done = cli("fuzz", "--command", odd, "--command", "cat", "--seed", 1)
    assert done.out == "\n```x args=q\n++\n```\n\n```output\nq\n```\n"


def test_what_the_format_cannot_hold_stays_off_standard_output():
    write("spec.md", "``` example\na + b\n.\na + b\n```\n")
    refuse = "--command=awk '/[+].*[+]/ { exit 1 } 1'"
    assert fuzz(refuse, "--command=cat").out == "\n``` example\n++\n.\n++\n```\n"
    done = fuzz(refuse, f"{refuse} -", "--command=cat")
    assert (done.status, done.out) == (1, "")
    assert "has no place for one:\n==> program <==\n++\n" in done.err


@pytest.mark.parametrize(
    ("commands", "words", "message"),
    [
        ({"one": "cat"}, [], "two or more"),
        ({"one": "cat", "two": "gone"}, [], "two is unavailable"),
        ({"one": "cat", "two": "cat | gone"}, [], "gone: not found"),
        ({"one": "cat", "two": "echo"}, [], "every example is left out"),
        ({"one": "false", "two": "false"}, [], "nothing was compared"),
        ({"one": "cat", "two": "cat"}, ["-k", "zebra"], "no example to start from with -k zebra"),
        ({"one": "cat", "two": "cat"}, ["--functionality", "G"], 'no example is for "G"'),
    ],
)
def test_it_never_passes_without_comparing(commands, words, message):
    spec(None, APART)
    done = fuzz(*words, programs=5, **commands)
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_a_spec_of_errors_alone_may_have_every_program_rejected():
    spec(None, block("| a + b", "? "))
    assert fuzz(programs=5, one="false", two="exit 2").out == "No disagreement in 5 programs.\n"


def test_a_time_limit_ends_the_search():
    spec(None, APART)
    done = cli("fuzz", "spec.md", "--command=cat", "--command=cat -", "--seconds", 0.000001)
    assert (done.status, done.out) == (0, "No disagreement in 1 program.\n")


def test_a_command_can_meet_a_generator():
    done = cli("fuzz", "--impl", "pixley", "--command", "echo", "--seed", 1, "--examples", 1)
    assert done.status == 1
    assert 'Fuzzing "Interpret Pixley Program" on pixley, echo' in done.err


@pytest.mark.skipif(not shutil.which("cmark"), reason="cmark is not installed")
def test_html_hides_a_newline_on_which_two_real_parsers_differ():
    """Only cmark puts a newline inside an empty block quote."""
    write("spec.md", "``` example\n> a\n.\n<blockquote>\n<p>a</p>\n</blockquote>\n```\n")
    commands = "--command=cmark", f"--command={BIN / 'markdown-it'} %(test-body-file)"
    found = fuzz(*commands)
    assert found.out == "\n``` example\n>\n.\n<blockquote>\n</blockquote>\n```\n"
    assert "\n>\n.\n" not in fuzz(*commands, "--compare", "html", programs=20).out
    assert [path.name for path in Path().iterdir()] == ["spec.md"]
