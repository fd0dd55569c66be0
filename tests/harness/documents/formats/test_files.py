"""The format `files`."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from falderal_py import load_cases
from tests.harness.documents.support import suites
from tests.support import BIN, cli, process, run, write

pytestmark = pytest.mark.usefixtures("project")
FILES = {"paths": "t", "format": "files", "output": ".out"}


def test_bytes_reach_the_command_untouched():
    bodies = [b"a\r\nb\rc", b"\xff\xe9\n", b"\xef\xbb\xbfa", "a\n".encode("utf-16"), b"", b"\0\n\n"]
    for number, body in enumerate(bodies):
        write(f"t/{number}.in", body)
        write(f"t/{number}.out", body.hex() + "\r\n")
    suites(FILES, command=r"od -An -tx1 | tr -d ' \n'")
    done, statuses = run("--html", "page.html", "--junit", "junit.xml")
    assert (statuses, done.err) == (["pass"] * 6, "")
    assert cli("report", "results.json").status == 0


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.binary(max_size=12) | st.sampled_from([b"\xff\xfe", b"\r", b"\n\0\n\0"]))
def test_any_bytes_are_a_case(body):
    write("t/a.in", body)
    suites({"paths": "t", "format": "files", "error": True})
    [case] = load_cases("t")
    assert case.body.encode("utf-8", "surrogateescape") == body


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_expectation_saved_with_a_byte_order_mark(encoding):
    write("t/a.sh", "echo é")
    write("t/a.out", "old\r\n".encode(encoding))
    suites(FILES, command="sh")
    assert run("--update")[1] == ["pass"]
    assert Path("t/a.out").read_bytes() == "é\r\n".encode(encoding)


def test_a_byte_order_mark_can_be_echoed():
    for name in ("t/a.in", "t/a.out"):
        write(name, "a".encode("utf-8-sig"))
    suites(FILES, command="cat")
    assert run()[1] == ["pass"]


def test_a_case_has_its_file_its_name_and_its_folders():
    for name in ("t/deep/er/a.sh", "t/deep/er/a.out", "t/deep/er/a.txt"):
        write(name, name + "\n2\n")
    suites(FILES | {"input": ".txt"})
    [case] = load_cases("t")
    assert (case.location, case.end_line, case.name) == ("t/deep/er/a.sh:1", 2, "a.sh")
    assert (case.section, case.input) == (("deep", "er"), "t/deep/er/a.txt\n2\n")


def test_any_error_with_the_right_status():
    for name, body in {"a": "exit 1", "b": "exit 2", "c": "true"}.items():
        write(f"t/{name}.sh", body)
    suites({"paths": "t/*.sh", "format": "files", "error": True, "status": 1}, command="sh")
    assert run()[1] == ["pass", "fail", "fail"]


def test_with_no_configuration_an_expectation_is_still_no_case():
    write("t/a.sh", "echo a")
    write("t/a.out", "a")
    done, statuses = run("t", "--format", "files", "--command", "sh")
    assert (statuses, done.err) == (["pass"], "")


def test_a_missing_expectation_is_an_error_and_an_orphan_a_warning():
    for name in ("a.sh", "a.out", "b.sh", "old/c.out", "skipped.sh", "skipped.out"):
        write(f"t/{name}", "")
    suites(FILES | {"paths": "t/**/*.sh", "exclude": "t/skipped.sh"}, command="sh")
    done = cli("run")
    assert done.status == 2
    missing, orphan = done.err.splitlines()
    assert missing.startswith('t/b.sh:1: error: no ".out" file is beside it')
    assert orphan.startswith("t/old/c.out:1: warning: ")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"error": True}, "has no implementation"),
        ({"output": ".json"}, 'no ".json" file'),
        ({"error": True, "prelude": "gone"}, "cannot read"),
        ({"format": "comments"}, "`expect` list"),
    ],
)
def test_a_fault_of_the_whole_suite_is_said_once(table, message):
    for number in range(9):
        write(f"t/{number}.sh", str(number))
    suites({"paths": "t", "format": "files"} | table)
    for done in (cli("run"), cli("lint")):
        [line] = [line for line in (done.out + done.err).splitlines() if message in line]
        assert "(the same for 8 more files)" in line


@pytest.mark.slow
@pytest.mark.parametrize("table", [{"error": True}, {"output": ".json"}])
def test_pytest_says_it_once_too(table):
    for number in range(9):
        write(f"t/{number}.sh", str(number))
    suites({"paths": "t", "format": "files"} | table)
    done = process(BIN / "pytest", "-q", "-p", "no:cacheprovider")
    assert done.status == 2
    assert "(the same for 8 more files)" in done.out
    assert "\n1 error in" in done.out


def test_update_writes_only_the_files_beside():
    before = {
        "a.sh": b"echo 1; echo 2 # \xff\r\n",
        "a.out": b"old\r\n",
        "b.sh": b"echo new",
        "b.out": b"",
        "c.sh": b"echo e >&2; false",
        "c.err": b"old\n",
        "d.sh": b"echo e >&2; false",
        "d.out": b"kept\n",
    }
    for name, content in before.items():
        write(f"t/{name}", content)
    suites(FILES | {"error": ".err"}, command="sh")
    done, statuses = run("--update")
    assert statuses == ["pass", "pass", "pass", "fail"]
    assert "--- t/a.out\n+++ t/a.out\n@@ -1,1 +1,2 @@\n-old\n+1\n+2\n" in done.out
    after = {name: Path("t", name).read_bytes() for name in os.listdir("t")}
    assert after == before | {"a.out": b"1\r\n2\r\n", "b.out": b"new\n", "c.err": b"e\n"}


def test_update_leaves_an_expectation_that_was_edited_meanwhile():
    write("t/a.sh", "echo mine > t/a.out; echo new")
    write("t/a.out", "old\n")
    suites(FILES, command="sh")
    assert "has changed since it was read" in cli("run", "--update").out
    assert Path("t/a.out").read_text() == "mine\n"


def test_update_leaves_an_expectation_that_two_cases_share():
    for name, content in {"a.one": "echo 1", "a.two": "echo 2", "a.out": "1\n"}.items():
        write(f"t/{name}", content)
    suites(FILES, command="sh")
    assert "t/a.one" in cli("run", "t/a.two", "--update").out
    assert Path("t/a.out").read_text() == "1\n"


@pytest.mark.parametrize("wrong", ["a", "b"])
def test_update_leaves_an_expectation_that_a_link_shares(wrong):
    for name in "ab":
        write(f"t/{name}.txt", "new\n" if name == wrong else "old\n")
    write("t/a.out", "old\n")
    os.symlink("a.out", "t/b.out")
    suites(FILES, command="cat")
    done = cli("run", f"t/{wrong}.txt", "--update")
    assert (done.status, Path("t/a.out").read_text()) == (1, "old\n")
    assert "is also what" in done.out
