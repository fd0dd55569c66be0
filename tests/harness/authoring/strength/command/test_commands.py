"""Mutants of a command or a worker are made in copies, and their score is true or refused."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.harness.authoring.strength.projects import find, statuses, strength
from tests.support import (
    FALDERAL_PY,
    cases,
    cli,
    configure,
    eventually,
    is_alive,
    pid_in,
    spec,
    write,
)

pytestmark = pytest.mark.usefixtures("project")

PYTHON = f"{sys.executable} -S"
CORE = """\
def unused(n):
    return -n
def answer(n):
    if n > 9:
        return "big"
    return n * 2
"""
MAIN = "import core\nprint(core.answer(int(input())))\n"
WORKER = """\
import core, json, sys
for line in sys.stdin:
    request = json.loads(line)
    output = str(core.answer(int(request["body"])))
    print(json.dumps({"id": request["id"], "output": output}), flush=True)
"""
VERDICTS = {
    (2, "return -n → return None"): "unreached",
    (2, "-n → n"): "unreached",
    (4, "n > 9 → False"): "survived",
    (4, "n > 9 → True"): "caught",
    (4, "n > 9 → n >= 9"): "survived",
    (4, "9 → 10"): "survived",
    (5, '"big" → "XX"'): "unreached",
    (6, "return n * 2 → return None"): "caught",
    (6, "n * 2 → n + 2"): "caught",
    (6, "2 → 3"): "caught",
}


def python_command(core=CORE, **table):
    write("core.py", core)
    write("main.py", MAIN)
    configure(lang=table if "worker" in table else {"command": f"{PYTHON} main.py", **table})
    spec(None, cases(("3", "6"), ("2", "4")))


def snapshot():
    files = (path for path in Path().rglob("*") if path.is_file() and path.name != "out.json")
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


@pytest.mark.parametrize(
    "table",
    [
        {},
        {"command": f"{sys.executable} main.py", "warm": True},
        {"worker": f"{PYTHON} worker.py"},
        {"command": f"{PYTHON} %(project-dir)/out/main.py", "build": "mkdir -p out; cp *.py out"},
    ],
    ids=["command", "warm", "worker", "built"],
)
def test_every_mutant_gets_the_verdict_that_reasoning_gives(table, monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1" if "build" in table else "")
    python_command(**table)
    write("worker.py", WORKER)
    before = snapshot()
    done, mutants = strength("--source", "core.py", "-j", 2)
    assert statuses(mutants) == VERDICTS
    assert done.out.startswith("Functions that no case runs\n  core.py:2: unused (2 mutants)\n\n")
    assert "Not reached by any case\n  core.py:5 in answer (1 mutant)\n\n" in done.out
    assert snapshot() == before
    assert os.listdir(os.environ["TMPDIR"]) == []


def test_a_pragma_runs_from_the_working_directory_and_needs_no_impl(project, monkeypatch):
    write("falderal.toml", "")
    write("inner/core.py", "def answer(n):\n    return n * 2\n")
    write("inner/main.py", MAIN)
    monkeypatch.chdir("inner")
    spec(f"{PYTHON} %(project-dir)/inner/../inner/main.py < %(test-body-file); test -f main.py",
         cases(("3", "6")))  # fmt: skip
    assert "3 caught, 0 survived" in cli("strength", "spec.md", "--source", "core.py").out


def test_a_case_is_run_where_it_lies_in_the_copy_and_is_never_mutated():
    write("core.py", "WORD = 'a'\n")
    write("t/one.py", "import sys; sys.path[0] += '/..'; import core; print(core.WORD)")
    write("t/one.out", "a\n")
    write("falderal.toml", '[[suite]]\npaths = ["t/*.py"]\nformat = "files"\nfunctionality = "F"')
    done = cli("strength", "--command", f"{PYTHON} %(test-file)", "--source", ".")
    assert "1 mutant of" in done.out and "1 caught" in done.out


def test_only_the_cases_that_reach_a_mutant_are_run_and_a_neighbours_first(tmp_path):
    log = tmp_path / "log"
    core = "def answer(n):\n    if n:\n        return [n * 2, n * 3]\n    return n\n"
    python_command(core, command=f"tee -a {log} | {PYTHON} main.py; echo >> {log}")
    spec(None, cases(("0", "0"), ("1", "[2, 3]"), ("4", "[8, 12]")))
    _, mutants = strength("--source", "core.py")
    # The last six: one run for each of the five mutants of line 3, and one for line 4.
    assert [each["line"] for each in mutants[-6:]] == [3] * 5 + [4]
    *same, last = log.read_text().split()[-6:]
    assert same in (["1"] * 5, ["4"] * 5) and last == "0"


def test_a_worker_is_credited_with_what_an_earlier_case_has_run():
    """The probes meet the cases backwards, so the one that catches comes second."""
    python_command("def answer(n):\n    return n * 2\n", worker=f"{PYTHON} worker.py")
    write("worker.py", WORKER)
    spec(None, cases(("3", "6"), ("2", "4")))
    assert find(strength("--source", "core.py")[1], "n * 2 → n + 2")["status"] == "caught"


@pytest.mark.slow
def test_a_mutant_that_does_not_build_is_not_scored_and_is_not_built_again(tmp_path):
    python_command(build=f"echo >> {tmp_path}/builds; ! grep -q 'return None' core.py")
    done, mutants = strength("--source", "core.py")
    assert statuses(mutants) == VERDICTS | {(6, "return n * 2 → return None"): "unbuildable"}
    assert "3 caught, 3 survived, 3 unreached, 1 unbuildable. Score: 33.3%" in done.out
    first = len((tmp_path / "builds").read_text())
    assert strength("--source", "core.py", "--reuse", "out.json")[1] == mutants
    assert len((tmp_path / "builds").read_text()) - first == first - 4


def test_a_language_with_no_probes_runs_every_case_and_says_so():
    write("lang.sh", "if false; then echo x; fi; echo y\n")
    write("mine.py", "def faults(t):\n    return [(t.find(c), t.find(c) + 1, 'z') for c in 'xy']")
    write("falderal.toml", '[mutator]\nsh = "mine:faults"\n')
    write("other.sh", "echo x y\n")
    spec("sh lang.sh", cases(("a", "y")))
    done = cli("strength", "spec.md", "--source", "lang.sh", "--source", "other.sh")
    del sys.modules["mine"]
    assert "reach is not measured in .sh files" in done.err
    assert "1 caught, 1 survived, 2 unreached" in done.out


def test_a_case_that_fails_with_probes_is_run_on_every_mutant():
    python_command("def answer(n):\n    return n * 2 if n else len(open(__file__).readlines())\n")
    spec(None, cases(("0", "2")))
    done, mutants = strength("--source", "core.py")
    assert "1 case, such as spec.md:3, failed with probes" in done.err
    assert find(mutants, "n → True")["status"] == "caught"
    assert "unreached" not in statuses(mutants).values()


@pytest.mark.slow
def test_cases_that_share_a_file_outside_the_project_are_not_run_at_once(tmp_path):
    alone = f"mkdir {tmp_path}/lock && sleep 0.05 && {PYTHON} main.py; rmdir {tmp_path}/lock"
    python_command("def answer(n):\n    return min(n + n, 98)\n", command=alone)
    done, mutants = strength("--source", "core.py", "-j", 4)
    assert "cases fail when two copies run at once" in done.err
    assert find(mutants, "98 → 99")["status"] == "survived"


@pytest.mark.slow
@pytest.mark.parametrize(
    "table", [{}, {"worker": f"{PYTHON} worker.py"}], ids=["command", "worker"]
)
def test_mutants_that_loop_or_hoard_are_caught(table):
    core = "while False:\n    pass\ndef answer(n):\n    bytearray(2**32 * 0)\n    return n + n\n"
    python_command(core, memory_mb=200, **table)
    write("worker.py", WORKER)
    _, mutants = strength("--source", "core.py")
    assert find(mutants, "False → True")["how"] == ("crash" if table else "timeout")
    assert find(mutants, "0 → 1")["how"] == ("crash" if table else "fail")
    assert find(mutants, "32 → 33")["status"] == "survived"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"command": f"{PYTHON} -B PROJECT/main.py"}, "names the project by its absolute path"),
        ({"command": f"{PYTHON} OUTSIDE/main.py"}, "runs an installed copy"),
        ({"command": f"{PYTHON} old/main.py"}, "give `build` or --build"),
        (
            {"command": f"{PYTHON} -B OUTSIDE/main.py", "build": "cp *.py OUTSIDE"},
            "its build does not make in the project",
        ),
        ({"build": "touch PROJECT/made"}, "would write there and not in a copy"),
        ({"build": "echo broken; false"}, "build failed (status 1): echo broken; false\nbroken"),
        ({"command": "cat"}, "in a copy of the project, lang fails 2 cases already"),
        (
            {"command": f"{PYTHON} main.py; echo >> runs; test $(wc -l < runs) -le 2",
             "build": "touch runs; ! grep -q strength core.py"},
            "when cases are repeated or reordered",
        ),
    ],
)  # fmt: skip
def test_a_score_that_would_not_be_true_is_refused(table, message, project, tmp_path):
    places = {"PROJECT": str(project), "OUTSIDE": str(tmp_path / "installed")}
    for name, path in places.items():
        table = {key: value.replace(name, path) for key, value in table.items()}
    python_command(**table)
    shutil.copytree(project, places["OUTSIDE"])
    shutil.copytree(places["OUTSIDE"], "old")
    before = snapshot()
    done = cli("strength", "spec.md", "--source", "core.py")
    assert done.status == 2 and message in done.err
    assert snapshot() == before


def test_a_file_that_the_build_does_not_depend_on_is_refused():
    stale = "cmp -s main.py out/main.py || { mkdir -p out; cp *.py out; }"
    python_command(command=f"{PYTHON} -B out/main.py", build=stale)
    done = cli("strength", "spec.md", "--source", ".")
    assert "cases run core.py, but the build does not notice when it alone changes" in done.err


def test_a_source_with_a_compiled_module_in_its_place_is_refused():
    python_command()
    write("fast.py", "LIMIT = 1\n")
    write("fast.abi3.so", "")
    assert "the compiled module fast.abi3.so" in cli("strength", "spec.md", "--source", ".").err


def test_a_source_outside_the_project_is_refused(tmp_path):
    python_command()
    done = cli("strength", "spec.md", "--source", write(tmp_path / "far.py", "X = 1"))
    assert "far.py is outside the project" in done.err


def test_no_link_leads_back_to_the_original(project):
    python_command(command=f"echo >> link/written; {PYTHON} main.py")
    os.mkdir("folder")
    os.symlink(project / "folder", "link")
    os.mkfifo("pipe")
    write("cmake/CMakeCache.txt", str(project))
    done, _ = strength("--source", "core.py", "--sample", 1, "--build", "test ! -e cmake")
    assert done.status == 0 and os.listdir("folder") == []


@pytest.mark.parametrize(
    "number", [signal.SIGTERM, pytest.param(signal.SIGKILL, marks=pytest.mark.slow)]
)
def test_the_original_is_whole_after_an_interrupt_in_a_build(number, tmp_path):
    pid = tmp_path / "pid"
    python_command(build=f"if grep -q True core.py; then echo $$ > {pid}; sleep 600; fi")
    before = snapshot()
    argv = [FALDERAL_PY, "strength", "spec.md", "--source", "core.py", "--json", "out.json"]
    with subprocess.Popen(argv, stdout=subprocess.DEVNULL) as command:
        build = pid_in(pid)
        command.send_signal(number)
    eventually(lambda: not is_alive(build))
    assert snapshot() == before
    if number == signal.SIGTERM:
        assert json.loads(Path("out.json").read_text())["complete"] is False
        assert os.listdir(os.environ["TMPDIR"]) == []
