import os
import re
import signal
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.harness.pytest_plugin.sessions import (
    PYTEST,
    REPORTS,
    green_reports,
    node_ids,
    pytest_process,
    statuses,
)
from tests.support import (
    block,
    cases,
    cli,
    configure,
    declare,
    eventually,
    is_alive,
    pid_in,
    spec,
    write,
)


def test_one_item_for_each_case_and_implementation_and_no_command_is_run(session):
    configure(one={"command": "touch ran"}, two={"command": "cat", "only_if": "touch ran"})
    spec(
        None,
        "# Lists\n",
        cases(("(car x)", "a")),
        "# Rest\n",
        cases(("b", "b")),
        path="spec/doc.txt",
    )
    done = session("--co", "spec")
    ids = node_ids(done)
    assert ids == [
        f"spec/doc.txt::{name}" for name in ("car-x[one]", "b[one]", "car-x[two]", "b[two]")
    ]
    assert node_ids(session("--co", "spec", "-k", "lists and two")) == [ids[2]]
    assert node_ids(session("--co", done.out.splitlines()[1])) == [ids[1]]
    assert not os.path.exists("ran")


def test_failures_last_failed_and_junit(session):
    write("spec/z.md", declare("cat"))
    spec(None, cases(("a", "a"), ("b ", "b"), ("c", "x")), path="spec/a.md")
    done = session("spec", "--junitxml", "j.xml")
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
    assert "1 failed, 1 passed" in session("spec", "--lf").out


def test_what_cannot_be_run_is_never_green(session):
    done = session(spec("cat", cases(("a", "a")), block("| b")))
    assert done.status == 2
    assert "spec.md:8: error" in done.out
    done = session(spec("cat", cases(("a", "a"))), "--impl", "cta")
    assert done.status == 4
    assert 'did you mean "cat"?' in done.err
    configure(maybe={"command": "cat", "only_if": "false"})
    assert session(spec(None, cases(("a", "a")))).status == 1


def test_asking_for_an_implementation_that_runs_nothing_is_an_error(session):
    write("tests/test_it.py", "def test_it(session): assert 1")
    assert session("tests", "--impl", "tower*").status == 4


def test_a_project_is_found_from_outside_and_its_conftest_is_obeyed(session):
    table = '[tool.falderal.impl.mine]\nfunctionality = "F"\ncommand = "echo wrong"\n'
    write("inner/pyproject.toml", "[tool.pytest.ini_options]\n" + table)
    write("inner/spec/conftest.py", "collect_ignore = ['draft.md']")
    spec(None, block("| unfinished"), path="inner/spec/draft.md")
    spec(None, cases(("a", "a")), path="inner/spec/a.md")
    done = session("inner")
    assert done.status == 1
    assert "+wrong" in done.out


@pytest.mark.slow
def test_every_status_and_every_report_is_the_same_as_from_the_command_line(session):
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
    for words in ([], ["-p", "xdist", "-n", "2"]):
        done = session(path, *words, "--falderal-markdown", "pytest.md")
        assert "2 failed, 8 passed, 11 skipped, 1 xfailed" in done.out
        assert "FalderalWarning: ignored: this looks like a test" in done.out
        assert Path("pytest.md").read_text() == Path("cli.md").read_text()


def test_a_failure_to_start_costs_one_case_where_others_ran(session):
    write("program", "#!/bin/sh\necho hi\n")
    command = "chmod %(test-body-text) program && ./program"
    path = spec(command, cases(("644", "hi"), ("755", "hi"), ("600", "hi")))
    assert "2 failed, 1 passed" in session(path, *REPORTS).out
    assert statuses() == ["crash", "pass", "crash"]


def test_node_ids_are_those_of_the_release(session):
    assert "spec.md::a-35466ab2[cat]\n" in session("--co", spec("cat", cases(("a", "a")))).out


def test_in_random_order_each_implementation_starts_once(session):
    write("one.py", "open('starts', 'a').write('1')\ndef run(body, input): return body")
    write("two.py", "open('starts', 'a').write('2')\ndef run(body, input): return body")
    configure(one={"python": "one:run"}, two={"python": "two:run"})
    path = spec(None, cases(*((n, n) for n in range(10))))
    shuffle = "def pytest_collection_modifyitems(items): random.Random(1).shuffle(items)"
    write("conftest.py", f"import random\n{shuffle}")
    done = session(path, "-vv")
    order = "".join(re.findall(r"\[(one|two)\] PASSED", done.out))
    assert order.count("onetwo") > 2
    assert "20 passed" in done.out
    assert sorted(Path("starts").read_text()) == ["1", "2"]


def test_coverage_of_an_implementation_is_measured_and_can_fail_the_reports():
    write("mine.py", "def run(body, input):\n    if body:\n        return body\n    return 0\n")
    write(".coveragerc", "[run]\npatch = subprocess\n")
    configure(mine={"python": "mine:run"})
    words = ["-p", "pytest_cov", "--cov=.", "--cov-fail-under=100", *REPORTS]
    done = pytest_process(spec(None, cases(("a", "a"))), *words)
    assert re.search(r"mine.py +4 +1 +75%", done.out)
    assert (done.status, statuses(), green_reports()) == (1, ["pass"], set())


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_nothing_behind(number):
    path = spec("sh %(test-body-file)", cases(("echo $$ > pid; exec sleep 600", "")))
    with subprocess.Popen([*PYTEST, path], stdout=subprocess.DEVNULL) as child:
        pid = pid_in("pid")
        child.send_signal(number)
    assert child.returncode == pytest.ExitCode.INTERRUPTED
    eventually(lambda: not is_alive(pid))
    assert os.listdir(os.environ["TMPDIR"]) == []
