"""The real command as a real process: signals, pipes, full disks, terminals and watching."""

import json
import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pexpect
import pytest

from tests.support import (
    BIN,
    FALDERAL_PY,
    block,
    cases,
    cli,
    configure,
    eventually,
    is_alive,
    pid_in,
    process,
    spec,
    write,
)

pytestmark = pytest.mark.usefixtures("project")
HANG = "echo $$ > pid; exec sleep 600"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_reports_what_it_has_and_leaves_nothing(number):
    path = spec("sh %(test-body-file)", cases(("echo a", "a"), (HANG, ""), ("echo c", "c")))
    argv = [FALDERAL_PY, "run", path, "--json", "r.json", "--markdown", "r.md"]
    with subprocess.Popen(argv, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as child:
        pid = pid_in("pid")
        child.send_signal(number)
        out, err = child.communicate()
    assert (child.returncode, err) == (130, "")
    data = json.loads(Path("r.json").read_text())
    assert (data["complete"], [each["status"] for each in data["results"]]) == (False, ["pass"])
    assert "incomplete" in out
    assert "incomplete" in Path("r.md").read_text()
    assert cli("report", "r.json").status == 2
    assert not is_alive(pid)
    assert os.listdir(os.environ["TMPDIR"]) == []


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_looping_python_child_does_not_outlive_the_run(number):
    write("mine.py", "import os\ndef run(b, i):\n os.system('echo $PPID > pid')\n while True: pass")
    configure(mine={"python": "mine:run"})
    with subprocess.Popen([FALDERAL_PY, "run", spec(None, cases(("a", "a")))]) as child:
        pid = pid_in("pid")
        child.send_signal(number)
    eventually(lambda: not is_alive(pid))


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
@pytest.mark.parametrize("kind", ["command", "worker"])
def test_no_process_of_a_command_or_a_worker_outlives_a_killed_run(kind):
    configure(mine={kind: "sleep 600 & read request; echo $! > pid; wait"})
    with subprocess.Popen([FALDERAL_PY, "run", spec(None, cases(("a", "a")))]) as child:
        pid = pid_in("pid")
        child.kill()
    eventually(lambda: not is_alive(pid))


@pytest.mark.slow
def test_a_command_under_xdist_sees_no_variable_of_the_runners():
    path = spec("env | grep -E '^(COLUMNS|LINES|PYTEST_)'; cat", cases(("a", "a")))
    env = {name: os.environ[name] for name in ("PATH", "TMPDIR")}
    assert "1 passed" in process(BIN / "pytest", "-n", "1", path, env=env).out


@pytest.mark.parametrize("command", [["run", "--json", "r.json"], []])
def test_a_closed_pipe_changes_neither_the_status_nor_the_reports(command):
    reader, writer = os.pipe()
    os.close(reader)
    argv = [FALDERAL_PY, *command, spec("cat", cases(("a", "b")))]
    done = subprocess.run(argv, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")
    assert os.path.exists("r.json") == bool(command)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_costs_that_report_alone():
    done = cli("run", spec("cat", cases(("a", "a"))), "--json", "/dev/full", "--junit", "new/j.xml")
    assert done.status == 2
    assert "cannot write /dev/full: No space left on device" in done.err
    assert "1 pass" in done.out
    assert os.path.exists("new/j.xml")


def test_a_write_that_fails_midway_keeps_the_old_report():
    write("r.html", "old")
    path = spec("cat", cases(("a", "a")))
    done = process("sh", "-c", f"ulimit -f 1; exec {FALDERAL_PY} run {path} --html r.html")
    assert (done.status, Path("r.html").read_text()) == (2, "old")
    assert sorted(os.listdir()) == ["r.html", "spec.md"]


@contextmanager
def terminal(*words, **env):
    env = {**os.environ, "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1", **env}
    with pexpect.spawn(FALDERAL_PY, list(words), env=env, encoding="utf-8", timeout=60) as child:
        yield child


@pytest.mark.slow
def test_a_terminal_gets_a_progress_bar_and_colour_unless_it_declines():
    path = spec("cat", cases(("a", "a"), ("b", "c")))
    with terminal("run", path) as child:
        screen = child.read()
    assert "2/2" in screen
    assert "\x1b[1;31mFAIL" in screen
    with terminal("run", path, NO_COLOR="1") as child:
        screen = child.read()
    assert "2/2" in screen
    assert not re.search(r"\x1b\[[\d;]*m", screen)
    assert "\x1b" not in process(FALDERAL_PY, "run", path).out


@pytest.mark.slow
def test_the_repl_takes_several_lines_survives_errors_and_remembers():
    with terminal("repl", "--impl", "tower1") as child:
        child.expect("tower1>")
        child.send("(car (quote ()))\r")
        child.expect("error: ")
        child.expect("tower1>")
        child.send("(cons (quote one)\r")
        child.expect(r"\.\.\.")
        child.send("(quote (two)))\r")
        child.expect_exact("(one two)")
        child.expect("tower1>")
        child.sendeof()
        child.expect(pexpect.EOF)
        assert child.wait() == 0
    with terminal("repl", "--impl", "tower1") as child:
        child.expect("tower1>")
        child.send("\x1b[A")
        child.expect("two")
        child.send("\r")
        child.expect_exact("(one two)")


def test_a_piped_repl_keeps_the_state_of_a_session():
    loaded = write("lib.scm", "(define n 20)")
    done = process(FALDERAL_PY, "repl", "--impl", "regscheme", loaded, input="(car n)\n(+ n\n1)\n(")
    assert (done.status, done.out) == (0, "21\n")
    assert done.err.count("error: ") == 2


@pytest.mark.slow
def test_watch_follows_every_input_and_survives_a_half_saved_one():
    write("mine.sh", "cat")
    write("lib/base.md", cases(("a", "a")))
    configure(mine={"command": "touch scratch; sh mine.sh scratch"})
    include = block('-> Include tests from "../lib/base.md"')
    spec(None, include, path="spec/doc.md")
    with terminal("run", "spec", "--watch", NO_COLOR="1") as child:

        def shows(text):
            child.expect_exact(text)
            child.expect("Watching")

        shows("1 result: 1 pass")
        write("lib/base.md", cases(("a", "a"), ("b", "x")))
        shows("2 results: 1 pass, 1 fail")
        write("mine.sh", "tr b x")
        shows("2 results: 2 pass")
        spec(None, include, "    | half", path="spec/doc.md")
        shows("spec/doc.md:5: error")
        spec(None, include, cases(("c", "c")), path="spec/doc.md")
        shows("3 results: 3 pass")
        write("falderal.toml", "[impl.")
        shows("not valid TOML")
        configure(mine={"command": "touch scratch; sh mine.sh scratch"}, two={"command": "tr b x"})
        shows("6 results: 6 pass")
        spec(None, cases(("d", "d")), path="spec/new.md")
        shows("8 results: 8 pass")
        assert child.expect(["Changed", pexpect.TIMEOUT], timeout=1.5) == 1
        child.sendintr()
        child.expect(pexpect.EOF)
        assert child.wait() == 130
