import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support import (
    TESTS_FOR,
    block,
    cases,
    cli,
    configure,
    declare,
    eventually,
    is_alive,
    pid_in,
    process,
    spec,
    write,
)

pytestmark = pytest.mark.usefixtures("project")
# Hypothesis's own plugin would double the time that each of these runs takes to start.
PYTEST = [sys.executable, "-m", "pytest", "-p", "no:hypothesispytest", "-q"]


def pytest_run(*words):
    return process(*PYTEST, *words)


def collected(*words):
    return [line for line in pytest_run("--co", *words).out.splitlines() if "::" in line]


def test_one_item_for_each_case_and_implementation_and_no_command_is_run():
    configure(one={"command": "touch ran"}, two={"command": "cat", "only_if": "touch ran"})
    spec(
        None,
        "# Lists\n",
        cases(("(car x)", "a")),
        "# Rest\n",
        cases(("b", "b")),
        path="spec/doc.txt",
    )
    ids = collected("spec")
    assert [re.sub("-[0-9a-f]{8}", "", id) for id in ids] == [
        f"spec/doc.txt::{name}" for name in ("car-x[one]", "b[one]", "car-x[two]", "b[two]")
    ]
    assert collected("spec", "-k", "lists and two") == [ids[2]]
    assert collected(ids[1]) == [ids[1]]
    assert not os.path.exists("ran")


def test_only_named_documents_are_collected():
    text = declare("cat") + TESTS_FOR + cases(("a", "a"))
    write("docs/a.md", text)
    write("docs/prose.md", "# Prose\n\n    irb> 1 + 1\n    => 2\n")
    write("docs/test_embedded.py", f"TEXT = '''\n{text}'''\ndef test_it(): assert TEXT\n")
    assert collected() == ["docs/test_embedded.py::test_it"]
    write("pytest.ini", "[pytest]\ntestpaths = docs\n")
    assert [id.split("::")[0] for id in collected()] == ["docs/a.md", "docs/test_embedded.py"]


def test_failures_last_failed_and_junit():
    write("spec/z.md", declare("cat"))
    spec(None, cases(("a", "a"), ("b ", "b"), ("c", "x")), path="spec/a.md")
    done = pytest_run("spec", "--junitxml", "j.xml")
    assert done.status == 1
    for part in (
        "spec/a.md:6: the output differs",
        "+b·",
        "Rerun: falderal-py run",
        "2 failed, 1 passed",
    ):
        assert part in done.out
    assert ElementTree.parse("j.xml").find("testsuite").get("failures") == "2"
    spec(None, "Moved.\n\n", cases(("a", "a"), ("b ", "b "), ("c", "x")), path="spec/a.md")
    assert "1 failed, 1 passed" in pytest_run("spec", "--lf").out


def test_stopping_early_gives_an_incomplete_report():
    pytest_run(spec("cat", cases(("a", "x"), ("b", "b"))), "-x", "--falderal-json", "r.json")
    assert json.loads(Path("r.json").read_text())["complete"] is False


def test_what_cannot_be_run_is_never_green():
    done = pytest_run(spec("cat", cases(("a", "a")), block("| b")))
    assert done.status == 2
    assert "spec.md:8: error" in done.out
    done = pytest_run(spec("cat", cases(("a", "a"))), "--impl", "cta")
    assert done.status == 4
    assert 'did you mean "cat"?' in done.err
    configure(maybe={"command": "cat", "only_if": "false"})
    assert pytest_run(spec(None, cases(("a", "a")))).status == 1


def test_asking_for_an_implementation_that_runs_nothing_is_an_error():
    write("tests/test_it.py", "def test_it(): assert 1")
    assert pytest_run("tests", "--impl", "tower*").status == 4


def test_a_project_is_found_from_outside_and_its_conftest_is_obeyed():
    table = '[tool.falderal.impl.mine]\nfunctionality = "F"\ncommand = "echo wrong"\n'
    write("inner/pyproject.toml", "[tool.pytest.ini_options]\n" + table)
    write("inner/spec/conftest.py", "collect_ignore = ['draft.md']")
    spec(None, block("| unfinished"), path="inner/spec/draft.md")
    spec(None, cases(("a", "a")), path="inner/spec/a.md")
    done = pytest_run("inner")
    assert done.status == 1
    assert "+wrong" in done.out


def test_every_status_and_every_report_is_the_same_as_from_the_command_line():
    alone = "mkdir lock && sleep 0.03 && rmdir lock && tr b x"
    configure(mine={"command": alone}, maybe={"command": "cat", "only_if": "false"})
    path = spec(None, cases(("b", "b"), ("c", "x")), "  | near\n  = miss\n")
    cli("run", path, "--record-failures", "known")
    spec(
        None,
        cases(("b", "b"), ("c", "c"), ("bb", "bb"), *((n, n) for n in range(8))),
        "  | near\n  = miss\n",
    )
    cli("run", path, "--markdown", "cli.md")
    for words in ([], ["-n", "3"]):
        done = pytest_run(path, *words, "--falderal-markdown", "pytest.md")
        assert "2 failed, 8 passed, 11 skipped, 1 xfailed" in done.out
        assert "FalderalWarning: ignored: this looks like a test" in done.out
        assert Path("pytest.md").read_text() == Path("cli.md").read_text()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_nothing_behind(number):
    path = spec("sh %(test-body-file)", cases(("echo $$ > pid; exec sleep 600", "")))
    with subprocess.Popen([*PYTEST, path], stdout=subprocess.DEVNULL) as child:
        pid = pid_in("pid")
        child.send_signal(number)
    assert child.returncode == pytest.ExitCode.INTERRUPTED
    eventually(lambda: not is_alive(pid))
    assert os.listdir(os.environ["TMPDIR"]) == []
