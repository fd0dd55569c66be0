"""Workers, on this machine and as if on others."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.harness.pytest_plugin.sessions import REPORTS, account, green_reports, reported, statuses
from tests.support import cases, configure, spec, write

XDIST = ["-p", "xdist", *REPORTS]


@pytest.fixture
def hosts(tmp_path):
    """Starts execnet's own socket server on the loopback address, in a folder of its own."""
    servers = []

    def start(name):
        folder = tmp_path / name
        folder.mkdir()
        command = [sys.executable, "-u", "-m", "execnet.script.socketserver", "127.0.0.1:0"]
        servers.append(subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True))
        port = re.search(r"(\d+)\)", servers[-1].stdout.readline())[1]
        return f"--tx=socket=127.0.0.1:{port}"

    yield start
    for server in servers:
        server.kill()
        server.communicate()


def all_reports():
    """Less the times."""
    paths = [Path("r.json"), Path("r.xml"), Path("r.md"), *Path("badges").iterdir()]
    return [re.sub(r'("seconds": |time=")[\d.e-]+', "", path.read_text()) for path in paths]


@pytest.mark.slow
def test_hosts_give_the_reports_of_a_serial_run_though_one_is_killed(session, hosts, tmp_path):
    write("pytest.ini", "[pytest]\ntestpaths = spec\n")
    write("falderal.toml", '[[suite]]\npaths = ["more/*.lox"]\nfunctionality = "F"\n')
    write("more/a.lox", cases(("echo more", "more")))
    numbers = [(f"echo {n}", n) for n in range(30)]
    spec("sh", cases(*numbers[:4], ("echo fatal", "fatal"), *numbers[4:]), path="spec/a.md")
    spec("sh", cases(("echo a", "wrong"), ("echo unwanted", "")), path="spec/b.md")
    words = [*XDIST, "-k", "not unwanted"]
    assert session(*words).status == 1
    serial = all_reports()
    assert account() == (33, 1, 0)

    once = tmp_path / "killed"
    write(
        "spec/conftest.py",
        "import os\ndef pytest_runtest_call(item):\n"
        f"    if 'fatal' in item.name and not os.path.exists({str(once)!r}):\n"
        f"        open({str(once)!r}, 'w').write(os.getcwd())\n"
        "        os.kill(os.getpid(), 9)\n",
    )
    remote = [hosts("one"), hosts("two"), f"--rsyncdir={os.getcwd()}", "--dist=load"]
    done = session(*words, *remote, "--maxschedchunk=2")
    assert "1 failed, 32 passed" in done.out, done
    assert re.search(r"/(one|two)/", once.read_text())
    assert all_reports() == serial


@pytest.mark.slow
def test_a_worker_with_another_version_of_a_document_proves_nothing(session, tmp_path):
    write("pytest.ini", "[pytest]\ntestpaths = spec\n")
    spec("cat", cases(("a", "a")), path="spec/a.md")
    shutil.copytree(".", tmp_path / "checkout")
    spec("cat", cases(("a", "corrected")), path="spec/a.md")
    spec("cat", cases(("new", "new")), path="spec/b.md")
    done = session(*XDIST, "-d", f"--tx=popen//chdir={tmp_path / 'checkout'}")
    assert (done.status, account(), green_reports()) == (1, (0, 0, 2), set())
    assert reported()["errors"] == ["a worker has another version of spec/a.md"]


def test_the_case_of_a_crashed_worker_fails_and_those_never_run_are_missing(session):
    write(
        "conftest.py",
        "import os\ndef pytest_runtest_setup(item): 'bee' in item.name and os._exit(1)",
    )
    path = spec("cat", cases(("aye", "aye"), ("bee", "bee"), ("sea", "sea")))
    assert session(path, *XDIST, "-n1", "--max-worker-restart=0").status == 1
    assert (statuses(), account(), green_reports()) == (["pass", "crash"], (2, 0, 1), set())
    assert "crashed while running" in reported()["results"][1]["outcome"]["reason"]


@pytest.mark.slow
def test_the_worst_of_several_results_stands(session):
    # Each worker fails one of the cases, so that the order of their reports cannot matter.
    configure(mine={"command": "echo $FLAVOUR", "parallel": True})
    path = spec(None, cases(("one", "a"), ("two", "b")))
    workers = ["--tx=popen//env:FLAVOUR=a", "--tx=popen//env:FLAVOUR=b"]
    assert "2 failed, 2 passed" in session(path, *XDIST, "--dist=each", *workers).out
    assert statuses() == ["fail", "fail"]


def test_a_timer_starts_only_when_the_item_has_its_turn(session):
    write(
        "conftest.py",
        """
import fcntl, os, pytest
def pytest_timeout_set_timer():
    with pytest.raises(BlockingIOError):
        fcntl.flock(os.open(".", os.O_RDONLY), fcntl.LOCK_EX | fcntl.LOCK_NB)
    open("checked", "w").close()
""",
    )
    path = spec("cat", cases(("a", "a")))
    assert session(path, *XDIST, "-n1", "-p", "timeout", "--timeout=600").status == 0
    assert Path("checked").exists()
