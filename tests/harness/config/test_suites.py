"""Suites in the configuration, and the options of a case wherever they are set."""

import shlex
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import falderal_py
from falderal_py.documents.options import split_options
from tests.support import block, cases, cli, configure, run, spec, write

pytestmark = pytest.mark.usefixtures("project")


def suite(text):
    return write("falderal.toml", f"[[suite]]\n{text}\n")


def fence(options, body="a", output="a"):
    return f"```falderal {options}\n| {body}\n= {output}\n```\n\n"


def bodies(**arguments):
    return [result.case.body for result in falderal_py.run("spec.md", **arguments).results]


def test_suites_need_no_path_and_are_found_from_any_folder(monkeypatch):
    suite('paths = ["t/**/*.txt"]\nexclude = ["t/slow"]\nfunctionality = "F"\ncompare = "json"')
    for path in ("t/a.txt", "t/deep/b.txt", "t/slow/c.txt"):
        write(path, cases(("1.0", "1")))
    monkeypatch.chdir("t/deep")
    assert run("--command", "cat")[1] == ["pass", "pass"]
    ids = [case.id.split("::")[0] for case in falderal_py.load_cases()]
    assert ids == ["t/a.txt", "t/deep/b.txt"]


def test_a_file_in_two_suites_runs_for_each():
    suite('paths = "a.txt"\nfunctionality = "F"\n[[suite]]\npaths = "a.txt"\nfunctionality = "G"')
    write("a.txt", cases(("a", "a")))
    assert [case.functionality for case in falderal_py.load_cases()] == ["F", "G"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            'paths = ["spec.md", "tpyo/*"]',
            'falderal.toml:2: error: the suite "tpyo/*" matches no file',
        ),
        ('paths = ["empty.md"]', 'the suite "empty.md" holds no case'),
        ('format = "falderal"', '[[suite]] number 1: needs "paths"'),
        ('paths = ["spec.md"]\ncompair = "json"', 'did you mean "compare"?'),
        ('paths = ["spec.md"]\ncompare = "jsno"', 'there is no comparison "jsno"'),
        ('paths = ["spec.md"]\nstatus = 0', "an exit status from 1 to 255"),
        ('paths = ["spec.md"]\nstatus = true', "an exit status from 1 to 255"),
        ('paths = ["spec.md"]\ntags = "two words"', "names with commas between them"),
        ('paths = ["spec.md"]\nargs = [1]', "words, quoted as in a shell"),
        ('paths = ["spec.md"]\nprelude = "gone"', "spec.md:5: error: cannot read"),
    ],
)
@pytest.mark.parametrize("paths", [[], ["."]])
def test_a_faulty_suite_fails_the_run(table, message, paths):
    spec("cat", cases(("a", "a")))
    write("empty.md", "Prose.")
    suite(table)
    done = cli("run", *paths)
    assert done.status == 2
    assert message in done.err


def test_with_no_path_and_no_suite_there_is_nothing_to_run():
    assert cli("run").status == 2


def test_the_narrowest_option_wins_tags_add_up_and_ids_stay():
    spec("cat", fence(""), "## A\n\n", fence("", "b"), fence("", "c"))
    ids = [case.id for case in falderal_py.load_cases("spec.md")]
    suite('paths = ["spec.md"]\ncompare = "html"\ntags = ["x"]\nargs = ["-w"]')
    pragma = block("-> Options compare=whitespace tags=y")
    narrow = fence("""compare=exact tags=z,x args="-a 'b c'" name="The third" """, "c")
    spec("cat", fence(""), "## A\n\n", pragma, fence("", "b"), narrow)
    found = falderal_py.load_cases("spec.md")
    assert [(each.expectation.comparison, each.tags, each.args, each.name) for each in found] == [
        ("html", ("x",), ("-w",), ""),
        ("whitespace", ("x", "y"), ("-w",), ""),
        ("exact", ("x", "y", "z"), ("-a", "b c"), "The third"),
    ]
    assert [case.id for case in found] == ids


def test_selecting_by_tag_and_by_name():
    spec(
        "cat", fence("tags=x", "a"), fence("tags=x,y name='No 1'", "b"), fence("name='No 12'", "c")
    )
    assert bodies(tags="x") == ["a", "b"]
    assert bodies(tags=["y", "z"]) == ["b"]
    assert bodies(skip_tags="y") == ["a", "c"]
    assert bodies(tags="x", skip_tags="y") == ["a"]
    assert (bodies(keyword="no 1"), bodies(keyword="no ")) == (["b"], ["b", "c"])
    assert run("spec.md", "--tag", "x,z", "--skip-tag", "y")[1] == ["pass"]
    assert "no case matches --tag z" in cli("run", "spec.md", "--tag", "z").err


def test_what_an_implementation_lacks_is_skipped_unrun_and_not_counted_as_passed():
    configure(small={"command": "tee -a ran", "lacks": ["floats"]})
    done, statuses = run(spec(None, fence("tags=floats", "b"), fence("")), "--badges", ".")
    assert (done.status, statuses, Path("ran").read_text()) == (0, ["skip", "pass"], "a")
    assert "1/2 (1 skip)" in done.out
    assert "50%" in Path("small.svg").read_text()


def test_a_command_replaces_the_declared_ones_and_its_rerun_works():
    path = spec("false", cases(("[1]", "[ 1 ]"), ("2", "3")))
    done, statuses = run(path, "--command", "cat -u", "--compare", "json")
    assert statuses == ["pass", "fail"]
    rerun = shlex.split(done.out.partition("Rerun: falderal-py run")[2].split("\n")[0])
    again, statuses = run(*rerun)
    assert (statuses, "(as JSON)" in again.out) == (["fail"], True)
    assert "absent-tool is unavailable" in cli("run", path, "--command", "absent-tool").err


def test_reports_show_the_body_without_its_prelude_and_both_streams():
    write("first.sh", "hidden=shown")
    done = cli("run", spec("sh", fence("prelude=first.sh", "echo $hidden; echo no >&2; exit 3")))
    assert "hidden=" not in done.out
    for part in ("Standard output:\n    shown\n", "+no\n", "Exit status:\n    3\n"):
        assert part in done.out


@pytest.mark.parametrize("words", [["empty"], ["spec.md", "-k", "typo"]])
def test_a_shard_of_nothing_is_an_error(words):
    spec("cat", cases(("a", "a")))
    Path("empty").mkdir()
    assert cli("run", *words, "--shard", "2/2").status == 2


@pytest.mark.slow
def test_a_pattern_that_never_ends_times_out_and_costs_nothing_else():
    endless, slow = ("word " * 20 + "!", r"(\w+ ?)+"), ("a" * 17, "(a|aa|a)*b|a+")
    path = spec("cat", block("-> Options compare=regex"), cases(endless, ("a", ".")))
    done, statuses = run(path, "--timeout", "2")
    assert statuses == ["timeout", "pass"]
    assert "TIMEOUT spec.md:7" in done.out
    path = spec("cat", block("-> Options compare=regex"), cases(slow))
    assert run(path)[1] == ["pass"]


@given(st.dictionaries(st.text("ab_", min_size=1, max_size=3), st.text("a =\"'\\#é", max_size=5)))
def test_any_value_can_be_quoted(values):
    text = " ".join(f"{key}={shlex.quote(value)}" for key, value in values.items())
    assert split_options(text) == values


def test_a_prelude_can_be_switched_off_and_an_empty_one_adds_nothing():
    write("first.txt", "first")
    write("empty.txt", "")
    tests = [
        f"```falderal {option}\n| a\n= {length}\n```\n"
        for option, length in [("", 7), ('prelude=""', 1), ("prelude=empty.txt", 1)]
    ]
    path = spec("wc -c | tr -d ' '", "    -> Options prelude=first.txt\n\n", *tests)
    assert run(path)[1] == ["pass"] * 3


def test_an_old_variable_is_named_in_the_configuration_and_on_the_command_line():
    remedy = 'warning: %(test) is no variable, and reaches the shell as it is; did you mean "%(t'
    path = spec(None, cases(("a", "a")))
    assert f"--command: {remedy}" in cli("run", path, "--command", "cat %(test)").err
    write("falderal.toml", '[impl.old]\nfunctionality = "F"\ncommand = "cat %(test)"\n')
    assert f"falderal.toml:3: {remedy}" in cli("run", path).err
    assert cli("lint", path).status == 1
