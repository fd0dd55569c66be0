"""`fuzz` on documents, with small expressions or shell commands for implementations."""

import re
import shutil
from pathlib import Path

import pytest

from tests.harness.authoring.fuzzing.inline import configure_inline
from tests.support import BIN, block, cases, cli, configure, run, spec, write

pytestmark = pytest.mark.usefixtures("project")
# Each has one of the two tokens that make `odd` go wrong, and no example has both.
APART = cases(("a + b", "a + b"), ("c * d", "c * d"))
ODD = "body + '!' * both"
CALCULATOR = r"""
import re

def left(body, input):
    code = re.sub("#.*", "", body).strip()
    return str(eval(re.fullmatch(r"print\((\d+( (//|-|\*) \d+)*)\)", code)[1]))

def right(body, input):
    left(body, input)
    sum = re.search(r"\((.*)\)", body)[1]
    return str(eval(re.sub(r"(\d+ (//|-) )(\d+ \2 \d+)", r"\1(\3)", sum)))
"""


def fuzz(*words, programs=60, **expressions):
    if expressions:
        configure_inline(**expressions)
    return cli("fuzz", "spec.md", "--seed", 1, "--examples", programs, *words)


def test_a_finding_is_shrunk_repeatable_and_catches_the_odd_one_out_once_pasted():
    spec(None, APART)
    done = fuzz(odd=ODD, one="body", two="body")
    assert (done.status, done.out) == (1, "\n    | +*\n    = +*\n")
    assert "odd: output: +*!" in done.err
    assert fuzz() == done
    assert run(spec(None, done.out))[1] == ["fail", "pass", "pass"]


def test_several_findings_are_distinct():
    spec(None, APART)
    done = fuzz(
        "--findings", 5, programs=120, one="body", odd=f"'?' * (body.count('*') > 1) + {ODD}"
    )
    assert done.status == 1
    assert {"    | **", "    | +*"} <= set(done.out.split("\n"))
    assert done.out.count("|") <= 3


def test_what_the_spec_already_holds_is_no_finding_and_nor_are_its_variants():
    spec(None, APART, cases(("(e + 12 * f)", "(e + 12 * f)")))
    done = fuzz(one="body", odd=ODD)
    assert (done.status, done.out) == (0, "No new disagreement in 60 programs.\n")
    assert "1 example left out: the implementations already disagree on it" in done.err
    assert "like a known disagreement" in done.err


def test_a_disagreement_that_the_spec_holds_hides_no_other():
    spec(None, APART, cases(("- e", "- e")))
    done = fuzz(one="body", odd=ODD + " + '!' * ('-' in body)")
    assert (done.status, done.out) == (1, "\n    | +*\n    = +*\n")


@pytest.mark.parametrize("compare", ["whitespace", "regex"])
def test_agreement_goes_by_the_comparison_and_a_pattern_allows_any_output(compare):
    spec(None, APART)
    spaced = "' ' * both + body"
    assert fuzz("--compare", compare, programs=30, one="body", two=spaced).status == 0
    assert fuzz(programs=30).status == 1


def test_an_example_of_an_error_goes_by_the_comparison_of_the_others():
    spaced = "```falderal compare=whitespace\n| a\n= a\n```\n\n"
    spec(None, spaced, block("| stop + b", "? "))
    answer = "Outcome('error') if 'stop' in body else %s"
    assert fuzz(programs=30, one=answer % "body", two=answer % "' ' + body").status == 0


def test_a_program_that_all_reject_is_no_finding_however_they_word_it():
    spec(None, APART)
    check = "Outcome('error', '%s') if both else body"
    done = fuzz(programs=30, one=check % "no", two=check % "never")
    assert done.status == 0
    assert "rejected by all" in done.err


def test_an_error_is_expected_with_the_message_that_its_group_shares():
    spec(None, APART)
    refuse = "Outcome('error', '%s') if both else body"
    assert fuzz(a=refuse % "no", b=refuse % "oh no", c="body").out == "\n    | +*\n    ? no\n"
    assert fuzz(a=refuse % "no", b=refuse % "bad", c="body").out == "\n    | +*\n    ? \n"


def test_a_crash_is_a_finding_unless_none_finishes():
    spec(None, APART)
    crash = "Outcome('crash') if both else body"
    assert "odd: crash" in fuzz(one="body", odd=crash).err
    done = fuzz(programs=30, one=crash, two=crash)
    assert done.status == 0
    assert "not finished" in done.err


def test_an_answer_that_changes_from_run_to_run_is_no_finding():
    spec(None, APART)
    done = fuzz(programs=20, one="body", odd="body + str(__import__('time').time_ns()) * both")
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
    configure(**{name: {"command": command} for name, command in commands.items()})
    done = fuzz(*words, programs=5)
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_a_spec_of_errors_alone_may_have_every_program_rejected():
    spec(None, block("| a + b", "? "))
    assert (
        fuzz("--command=false", "--command=exit 2", programs=5).out
        == "No disagreement in 5 programs.\n"
    )


def test_a_time_limit_ends_the_search():
    spec(None, APART)
    done = cli("fuzz", "spec.md", "--command=cat", "--command=cat -", "--seconds", 0.000001)
    assert (done.status, done.out) == (0, "No disagreement in 1 program.\n")


def test_no_value_of_the_environment_is_printed(monkeypatch):
    monkeypatch.setenv("SOME_TOKEN", "not-for-a-log")
    monkeypatch.setenv("SOME_PIN", "4711")
    spec(None, APART)
    leak = "'SOME_PIN=4711 not-for-a-log' * both + body"
    done = fuzz(one=leak, two=leak, three="body")
    assert (done.status, done.out) == (1, "")
    assert "SOME_PIN=$SOME_PIN $SOME_TOKEN" in done.err
    assert "not-for" not in done.err and "4711" not in done.err


def test_two_faults_of_grouping_are_each_found_once_as_files_with_comments():
    for number, (sum, value) in enumerate([("8 // 2", 4), ("7 - 2", 5), ("2 * 3", 6)] * 2):
        write(f"t/{number}.x", f"# Case {number}\nprint({sum}) # gives {value}\n")
    write("calc.py", CALCULATOR)
    suite = "[[suite]]\npaths = ['t']\nformat = 'comments'\nfunctionality = 'F'\n"
    configure(**{name: {"python": f"calc:{name}"} for name in ("left", "right")})
    with open("falderal.toml", "a") as file:
        file.write(suite + "expect = [{ pattern = '# gives (.*)', output = '$1' }]")
    done = cli("fuzz", "--seed", 1, "--findings", 9, "--examples", 150)
    found = dict(re.findall(r"==> (.*) <==\n(print.* # gives .*)", done.out))
    assert sorted(re.search("//|-", text)[0] for text in found.values()) == ["-", "//"]
    for name, text in found.items():
        write(name, text + "\n")
    assert run("--impl", "left")[1] == ["pass"] * 8
    assert run("--impl", "right")[1].count("fail") == 2


def test_a_case_whose_comments_would_change_its_answer_is_not_offered():
    write("a.x", "a + b\n# gives x\n")
    suite = "[[suite]]\npaths = ['a.x']\nformat = 'comments'\nfunctionality = 'F'\n"
    rules = "expect = [{ pattern = '# gives (.*)', output = '$1' }]"
    configure_inline(suite + rules, one="'x'", two="'xy'[body.count('+') > 1 and '#' not in body]")
    done = cli("fuzz", "--seed", 1)
    assert (done.status, done.out) == (1, "")
    assert "its comments would change the answers" in done.err


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("cmark"), reason="cmark is not installed")
def test_html_hides_a_newline_on_which_two_real_parsers_differ():
    """Only cmark puts a newline inside an empty block quote."""
    write("spec.md", "``` example\n> a\n.\n<blockquote>\n<p>a</p>\n</blockquote>\n```\n")
    commands = "--command=cmark", f"--command={BIN / 'markdown-it'} %(test-body-file)"
    found = fuzz(*commands)
    assert found.out == "\n``` example\n>\n.\n<blockquote>\n</blockquote>\n```\n"
    assert "\n>\n.\n" not in fuzz(*commands, "--compare", "html", programs=20).out
    assert [path.name for path in Path().iterdir()] == ["spec.md"]
