"""The format `files`: paths, alternatives, defaults, markers and links, and --update on them."""

import os
from pathlib import Path

import pytest

from falderal_py import Example, Source, load_cases
from falderal_py.documents.formats.files import FORMAT
from tests.harness.documents.support import suites
from tests.support import BIN, cli, process, run, write

pytestmark = pytest.mark.usefixtures("project")


def tree(files, command="sh", **table):
    for name, content in files.items():
        write(f"t/{name}", content)
    suites({"paths": "t/**/*.sh", "format": "files"} | table, command=command)


@pytest.mark.parametrize(
    ("place", "path"),
    [
        ("./{name}.golden", "in/a.b.sh.golden"),
        ("../expected/{name}.txt", "expected/a.b.sh.txt"),
        ("out/{stem}/{stem}.txt", "in/out/a.b/a.b.txt"),
        ("./result", "in/result"),
    ],
)
def test_a_path_starts_from_the_case_s_folder(place, path):
    tree({"in/a.b.sh": "echo new", path: "old\n"}, output=place)
    assert run()[1] == ["fail"]
    done, statuses = run("--update")
    assert (statuses, done.err, Path("t", path).read_text()) == (["pass"], "", "new\n")


def test_a_file_that_a_path_names_is_no_case():
    files = {
        "a/in": "echo 1",
        "a/in.golden": "old",
        "a/fails.not": "false",
        "a/fails.not.golden": "",
    }
    tree(files, paths="t", output="./{name}.golden", input="./given")
    write("t/a/given", "")
    done, statuses = run("--update")
    assert (statuses, done.err) == (["fail", "pass"], "")


def test_an_expectation_whose_case_is_gone_is_counted():
    files = {"in/a.sh": "", "out/a.sh.txt": "", "out/gone.sh.txt": "", "out/notes.txt": ""}
    tree(files, paths="t/in/*.sh", output="../out/{name}.txt")
    (warning,) = cli("run").err.splitlines()
    assert warning.startswith("t/out/gone.sh.txt:1: warning: no case stands beside")


def test_update_is_not_stopped_by_links_to_the_case_s_folder():
    tree({"a/in.sh": "echo 1", "a/out": "", "a/about": ""}, output="./out", exclude="t/by-name")
    os.mkdir("t/by-name")
    os.symlink("../a", "t/by-name/one")
    assert run("--update")[1] == ["pass"]


@pytest.mark.slow
def test_pytest_runs_a_link_as_a_case_of_its_own():
    tree({"a.sh": "echo 1", "a.out": "1", "b.out": "2"})
    os.symlink("a.sh", "t/b.sh")
    out = process(BIN / "pytest", "-q", "-p", "no:cacheprovider").out
    assert ("FAILED t/b.sh" in out, "1 failed, 1 passed" in out) == (True, True)


def test_a_name_with_braces_stays_as_it_is():
    tree({"{stem}.sh": "echo a", "{stem}.sh.out": "a"}, output="./{name}.out")
    assert run()[1] == ["pass"]


@pytest.mark.parametrize("value", ["out", "/abs/out", "./{nmae}", "./out/", [], [".a", 1], 3])
def test_what_is_neither_a_suffix_nor_a_path_is_refused(value):
    tree({"a.sh": ""}, output=value)
    done = cli("run")
    assert (done.status, '"output" must be a suffix' in done.err) == (2, True)


def test_cases_can_share_an_input_but_update_leaves_a_shared_output():
    files = {"a.sh": "cat", "b.sh": "rev", "given": "ab\n", "wanted": "ab\n"}
    tree(files, "sh %(test-file)", input="./given", output="./wanted")
    done, statuses = run("t/b.sh", "--update")
    assert (statuses, Path("t/wanted").read_text()) == (["fail"], "ab\n")
    assert "is also what t/a.sh expects" in done.out


def test_a_file_can_be_its_own_expectation_and_is_never_updated():
    tree({"a.sh": "A\n", "b.sh": "b\n"}, "tr a-z A-Z", output="./{name}")
    done, statuses = run("--update")
    assert (statuses, Path("t/b.sh").read_text()) == (["pass", "fail"], "b\n")
    assert "its own expectation" in done.out


def test_any_alternative_that_exists_may_match():
    files = {"a.sh": "echo 1", "b.sh": "echo 2", "c.sh": "echo 3", "d.sh": "echo 2"}
    files |= {f"{name}.out": "1\n" for name in "abc"} | {f"{name}_1.out": "2\n" for name in "abcd"}
    tree(files, output=[".out", "_1.out", "_2.out"])
    done, statuses = run()
    assert (statuses, done.err) == (["pass", "pass", "fail", "pass"], "")
    assert cli("lint").status == 0
    assert "several outputs that are right" in cli("run", "--update").out
    write("t/d.sh", "echo 4")
    assert run("t/d.sh", "--update")[1] == ["pass"]
    assert (Path("t/d_1.out").read_text(), Path("t/d.out").exists()) == ("4\n", False)


def test_an_alternative_is_checked_and_compared_like_the_first():
    files = {"a.sh": "echo 2.0; echo no >&2; false", "a.out": "1", "a.alt": "2", "a.err": "no"}
    tree(files, output=[".out", ".alt"], error=".err", compare="json")
    assert run()[1] == ["pass"]
    write("t/a.alt", "[")
    assert "not JSON" in cli("run").err


def test_a_default_serves_where_there_is_no_file_and_update_makes_one():
    files = {"a.sh": "echo ok", "b.sh": "echo 1", "c.sh": "echo ok;", "out/c.txt": "2"}
    tree(files, output="out/{stem}.txt", default_output="ok")
    assert run()[1] == ["pass", "fail", "fail"]
    assert run("--update")[1] == ["pass"] * 3
    written = {path.name: path.read_text() for path in Path("t/out").iterdir()}
    assert written == {"b.txt": "1\n", "c.txt": "ok"}


def test_update_does_not_replace_a_file_that_was_made_meanwhile():
    tree({"a.sh": "echo mine > t/a.out; echo new"}, default_output="")
    assert "has been made since" in cli("run", "--update").out
    assert Path("t/a.out").read_text() == "mine\n"


def test_a_marker_expects_any_error_and_is_never_written():
    files = {
        "a/in.sh": "echo 1",
        "b/in.sh": "echo no; false",
        "c/in.sh": "echo 1",
        "d/in.sh": "false",
    }
    files |= {f"{name}/out": "1" for name in "abcd"} | {"b/fails": "", "c/fails": ""}
    tree(files, output="./out", error_if="./fails")
    assert run("--update")[1] == ["pass", "pass", "fail", "fail"]
    assert {name: Path("t", name).read_text() for name in files} == files


def test_an_error_s_own_file_says_more_than_a_marker():
    files = {"a.sh": "echo one; false", "b.sh": "echo two; false", "a.err": "one", "b.err": "one"}
    tree(files | {"a.bad": "", "b.bad": ""}, error=".err", error_if=".bad")
    assert run()[1] == ["pass", "fail"]


def test_update_fills_an_empty_error_file_though_the_case_passes():
    files = {"a.sh": "echo no >&2; false", "b.sh": "exit 2", "a.err": "", "b.err": ""}
    tree(files, error=".err")
    done, statuses = run("--update")
    assert (statuses, "not updated" in done.out) == (["pass", "pass"], False)
    assert [Path(f"t/{name}.err").read_text() for name in "ab"] == ["no\n", ""]


def test_a_command_can_read_flags_and_a_status_beside_the_case():
    files = {"a.sh": "echo 1; false; echo 2", "a.flags": "-e", "a.status": "1\n", "a.out": "1"}
    files |= {"b.sh": "echo 1", "b.flags": "", "b.status": "1\n", "b.out": "1"}
    command = 'f=%(test-file); sh $(cat "${f%.*}.flags") "$f"; test $? = "$(cat "${f%.*}.status")"'
    tree(files, command)
    assert run()[1] == ["pass", "fail"]


def test_a_new_case_gets_its_first_output_or_its_marker_unless_it_needs_a_folder():
    settings = {"output": ["../out/{name}", ".alt"], "error_if": ".bad"}
    good, bad = Example(1, 1, "a", output="b"), Example(1, 1, "a", error="no")
    assert FORMAT.write(Source(""), good, settings) == {"": "a", "../out/{name}": "b"}
    assert FORMAT.write(Source(""), bad, settings) == {"": "a", ".bad": ""}
    with pytest.raises(ValueError, match="a folder of its own"):
        FORMAT.write(Source(""), good, {"output": "./out"})


def test_error_false_is_explained():
    tree({"a.sh": ""}, error=False)
    assert 'compare = "any"' in cli("run").err


@pytest.mark.parametrize("new", [b"a", b"a\r\nb\n\n", b"", b"\x1b[1m\r"])
@pytest.mark.parametrize("part", ["output", "error"])
def test_update_writes_every_byte_that_is_compared(part, new):
    new += b"!\n" if part == "error" else b""
    command = "cat" if part == "output" else "cat >&2; false"
    table = {part: ".txt", "compare": "bytes", "compare_errors": "bytes"}
    tree({"a.sh": new, "a.txt": b"\xef\xbb\xbfold\r\n"}, command, **table)
    assert (run("--update")[1], Path("t/a.txt").read_bytes()) == (["pass"], new)


def test_a_byte_order_mark_counts_only_for_bytes():
    tree({"a.sh": "printf a", "a.out": "\ufeffa"})
    assert (run()[1], run("--compare", "bytes")[1]) == (["pass"], ["fail"])


def test_update_sees_that_two_implementations_differ_in_a_line_end():
    tree({"a.sh": "a", "a.out": "a"}, compare="bytes")
    done = cli("run", "--update", "--command", "cat; echo", "--command", "cat")
    assert ("disagree" in done.out, Path("t/a.out").read_text()) == (True, "a")


@pytest.mark.parametrize("name", ["lib/part.txt", "lib/part.txt.", "helper"])
def test_the_answer_of_a_copy_that_misses_its_neighbour_is_not_written(name):
    files = {"a.sh": f"echo no {name}", "a.out": "old", "lib/part.txt": "", "helper.sh": ""}
    tree(files, "sh %(test-body-file)", exclude="t/helper.sh")
    done = cli("run", "--update")
    assert ("came from a copy" in done.out, Path("t/a.out").read_text()) == (True, "old")
    assert "%(test-file) runs it where it is" in done.err
    assert run("--update", "--command", "sh %(test-file)")[1] == ["pass"]


def test_a_word_that_is_only_the_name_of_another_case_is_written():
    tree({"a.sh": "echo b", "a.out": "old", "b.sh": "", "b.out": ""})
    assert run("--update")[1] == ["pass", "pass"]


def test_a_link_is_a_case_of_its_own():
    files = {"b.sh": "cat", "a.in": "1", "a.out": "wrong", "b.in": "2", "b.out": "2"}
    tree(files, "sh %(test-file)", input=".in")
    os.symlink("b.sh", "t/a.sh")
    assert run()[1] == ["fail", "pass"]
    assert [case.id.partition("::")[0] for case in load_cases("t")] == ["t/a.sh", "t/b.sh"]
    assert run("t/a.sh", "--update")[1] == ["pass"]
    assert [Path(f"t/{name}.out").read_text() for name in "ab"] == ["1", "2"]


def test_the_first_link_to_a_file_outside_keeps_that_file_s_id():
    tree({"a.out": "1", "b.out": "2"})
    write("shared.sh", "echo 1")
    for name in "ab":
        os.symlink("../shared.sh", f"t/{name}.sh")
    assert run()[1] == ["pass", "fail"]
    assert [case.id.partition("::")[0] for case in load_cases("t")] == ["shared.sh", "t/b.sh"]
