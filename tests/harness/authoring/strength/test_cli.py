import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

from tests.harness.authoring.strength.projects import find, python_project, statuses, strength
from tests.support import (
    FALDERAL_PY,
    block,
    cases,
    cli,
    configure,
    is_alive,
    pid_in,
    spec,
    write,
)

pytestmark = pytest.mark.usefixtures("project")

SIGN = """
def run(body, input):
    number = int(body)
    if number < 0:
        return "negative"
    if number > 99:
        return "<b>big</b>"
    return "small"
"""
WEAK = (("-5", "negative"), ("5", "small"))
BOUNDARY = "number < 0 → number <= 0"


def test_every_mutant_gets_the_verdict_that_reasoning_gives():
    python_project(SIGN, *WEAK)
    before = Path("lang.py").stat()
    done, mutants = strength("--html", "out.html")
    assert statuses(mutants) == {
        (3, "number < 0 → False"): "caught",
        (3, "number < 0 → True"): "caught",
        (3, BOUNDARY): "survived",
        (3, "0 → 1"): "survived",
        (4, '"negative" → "XX"'): "caught",
        (5, "number > 99 → False"): "survived",
        (5, "number > 99 → True"): "caught",
        (5, "number > 99 → number >= 99"): "survived",
        (5, "99 → 100"): "survived",
        (6, '"<b>big</b>" → "XX"'): "unreached",
        (7, '"small" → "XX"'): "caught",
    }
    assert done.status == 0
    assert f"Survived in run\n  lang.py:3: {BOUNDARY}" in done.out
    assert "lang.py:5: if number > 99: → if number > 100:" in done.out
    assert "Not reached by any case\n  lang.py:6 in run (1 mutant)" in done.out
    assert "5 caught, 5 survived, 1 unreached. Score: 45.4%" in done.out
    page = Path("out.html").read_text()
    assert '<div class="line survived" id="file1-3">' in page
    assert "<b>big" not in page and "&lt;b&gt;big" in page
    assert Path("lang.py").stat().st_mtime_ns == before.st_mtime_ns
    assert sorted(os.listdir()) == ["falderal.toml", "lang.py", "out.html", "out.json", "spec.md"]
    assert os.listdir(os.environ["TMPDIR"]) == []


@pytest.mark.slow
def test_min_gates_and_reuse_keeps_only_the_catches_that_still_hold():
    python_project(SIGN, *WEAK)
    assert strength("--min", "45.5")[0].status == 1
    spec(None, cases(("5", "small"), ("0", "small"), ("99", "small"), ("100", "<b>big</b>")))
    done, mutants = strength("--reuse", "out.json", "--min", "80")
    assert "3 mutants caught in out.json need no new run" in done.err
    assert find(mutants, BOUNDARY)["status"] == "caught"
    assert find(mutants, '"negative" → "XX"')["status"] == "unreached"
    assert done.status == 0


@pytest.mark.slow
def test_a_sample_is_chosen_by_its_seed_and_no_mark_outside_it_is_doubted():
    python_project(SIGN, *WEAK)
    done, first = strength("--sample", 3)
    assert len(first) == 3 and "A sample of 3 of the 11 mutants" in done.out and " ± " in done.out
    done, other = strength("--sample", 3, "--seed", 1)
    (name, *_) = {each["id"] for each in other} - {each["id"] for each in first}
    done, again = strength("--sample", 3, "--equivalent", f"{name}=why not")
    assert again == first and "warning" not in done.err


@pytest.mark.slow
def test_a_mark_outlives_edits_elsewhere_and_a_wrong_one_is_reported():
    python_project(SIGN, *WEAK)
    name = find(strength()[1], BOUNDARY)["id"]
    strength("--equivalent", f"{name}=zero is never given")
    write("lang.py", "# A new line.\n" + SIGN.replace("int(body)", "int(body)\n    input = body"))
    done, mutants = strength()
    assert find(mutants, BOUNDARY)["equivalent"] == "zero is never given"
    assert BOUNDARY not in done.out and "1 equivalent. Score: 50.0%" in done.out
    spec(None, cases(*WEAK, ("0", "small")))
    assert f"{name} is marked as equivalent, but it was caught" in strength()[0].err


@pytest.mark.slow
def test_a_mark_never_moves_to_a_new_copy_of_its_line():
    start, end = (
        "def run(body, input):\n    n = 0\n",
        "    if False:\n        n += 5\n    return str(n)",
    )
    python_project(start + end, ("a", "0"))
    name = find(strength()[1], "n += 5 → pass")["id"]
    assert "1 equivalent" in strength("--equivalent", f"{name}=dead code")[0].out
    write("lang.py", start + "    if body == 'five':\n        n += 5\n" + end)
    done, mutants = strength()
    assert not any(each.get("equivalent") for each in mutants)
    assert f"no longer has the mutant {name}" in done.err


def test_failing_cases_are_refused_unless_they_are_known_or_lacking():
    python_project(SIGN, lacks=["floats"])
    floats = block("-> Options tags=floats", "", "| 0.5", "= small")
    spec(None, cases(*WEAK, ("7", "seven")), floats)
    done = cli("strength", "spec.md", "--impl", "lang")
    assert done.status == 2
    assert "lang fails 1 case already" in done.err and "spec.md:9: the output differs" in done.err
    cli("run", "spec.md", "--record-failures", "no words yet")
    done, _ = strength()
    assert "left out 1 case listed as known failures" in done.err
    assert "left out 1 case with a tag that it lacks" in done.err
    assert "2 cases: 5 caught" in done.out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--impl", "cat"], "say where the source of cat is, with --source PATH"),
        (["--impl", "lang", "--build", "make"], "--build is for a command or a worker"),
        (["--impl", "*a*"], "one implementation at a time"),
        (["--impl", "absent"], "absent cannot be loaded: ModuleNotFoundError"),
        (["--impl", "lang", "--min", "nan"], "is not a number from 0 to 100"),
        (["--impl", "lang", "-k", "nothing"], "there is no case to run"),
        (["--impl", "lang", "--reuse", "spec.md"], "is not a file that `strength --json` wrote"),
        (["--impl", "lang", "--html", "lang.py"], "it is one of the inputs"),
        (["--impl", "lang", "--omit", "."], "nothing to mutate"),
        (["--impl", "lang", "--equivalent", "0=why"], 'no mutant of this run has the id "0"'),
    ],
)
def test_bad_usage_gets_a_clear_error(words, message):
    python_project(SIGN, *WEAK)
    configure(lang={"python": "lang:run"}, cat={"command": "cat"}, absent={"python": "nope:run"})
    done = cli("strength", "spec.md", *words)
    assert done.status == 2 and message in done.err


@pytest.mark.slow
def test_an_interrupt_reports_what_is_known_and_leaves_no_process():
    source = """
    import os, pathlib, time
    def run(body, input):
        if body != "a":
            pathlib.Path("pid").write_text(f"{os.getpid()}\\n")
            time.sleep(600)
        return body
    """
    python_project(source, ("a", "a"))
    argv = [FALDERAL_PY, "strength", "spec.md", "--impl", "lang", "--json", "out.json", "-j1"]
    with subprocess.Popen(argv, stdout=subprocess.PIPE, text=True) as command:
        mutant = pid_in("pid")
        command.send_signal(signal.SIGTERM)
        assert "Interrupted, so no score" in command.communicate(timeout=60)[0]
    assert command.returncode == 130
    assert json.loads(Path("out.json").read_text())["complete"] is False
    assert not is_alive(mutant)
