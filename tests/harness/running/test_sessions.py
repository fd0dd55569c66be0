"""Sessions on a repl class and on a worker: verdicts, reports, isolation and limits."""

import json
import re
import shlex
from pathlib import Path

import pytest

from tests.support import BIN, cli, process, results, run, spec, write
from tests.transcripts import CALC, PYTHON, WORKER, fence, manual

pytestmark = pytest.mark.usefixtures("project")
both = pytest.mark.parametrize("table", [CALC, WORKER], ids=["class", "worker"])
GOOD = ["> x = 20", "> (x +", "... 1)", "21", "> 1 / 0", "error: by zero", "> x", "20"]


@both
def test_entries_build_on_each_other_and_sessions_do_not(table):
    leak = ["> import sys", "> hasattr(sys, 'mark')", "False", "> sys.mark = 1"]
    manual(fence(*GOOD), fence("> x", "error: not defined"), fence(*leak), fence(*leak), a=table)
    done, statuses = run("-j", "1")
    assert (done.status, statuses) == (0, ["pass"] * 4)


def test_a_session_and_an_ordinary_case_share_no_state():
    mark = "__import__('sys').__dict__.setdefault('mark', {0})"
    test = "    | " + mark + "\n    = {0}\n\n"
    session = fence("> " + mark.format(2), "2", info='transcript prompt="> "')
    manual(a=CALC)
    head = '    -> Tests for functionality "F"\n\n'
    write("spec.md", head + test.format(1) + session + test.format(3))
    assert run("spec.md", "-j", "1")[1] == ["pass"] * 3


def test_a_failure_points_at_the_first_wrong_entry_and_shows_the_later_ones():
    manual(fence("> x = 1", "> x", "1", "> x + 1", "3", "> x", "1", "> y", "4"), a=CALC)
    done, statuses = run()
    assert (done.status, statuses) == (1, ["fail"])
    assert "FAIL manual.md:5 [a]" in done.out
    assert "the output differs; 1 later entry differs too" in done.out
    assert re.search(r"line 5: the output differs\s+> x \+ 1\s+-3\s+\+2\n", done.out)
    assert re.search(r"line 9: expected an output, got an error\s+> y\s+-4\s+\+NameError", done.out)
    assert [each["entry"] for each in results()[0]["mismatches"]] == [2, 4]
    rerun = shlex.split(re.search("Rerun: falderal-py run (.*)", done.out)[1])
    assert run(*rerun)[1] == run("manual.md:5")[1] == ["fail"]


def test_a_results_file_keeps_every_entry():
    manual(fence("> 1", "1", "> 2", "3"), a=CALC)
    run("--junit", "direct.xml")
    cli("report", "results.json", "--junit", "again.xml", "--json", "again.json")
    assert 'line="4"' in Path("again.xml").read_text()
    assert Path("again.xml").read_text() == Path("direct.xml").read_text()
    assert Path("again.json").read_text() == Path("results.json").read_text()
    damaged = json.loads(Path("results.json").read_text())
    damaged["results"][0]["mismatches"][0]["entry"] = 2
    done = cli("report", write("damaged.json", json.dumps(damaged)))
    assert (done.status, "is damaged" in done.err) == (2, True)


def test_nothing_passes_that_the_transcript_does_not_show():
    manual(
        fence("> 1"),
        fence("> 1 / 0"),
        fence("> 1", "error:"),
        fence("> 'error: x'", "error: x"),
        fence("> print(1) or 1 / 0", "error: by zero"),
        fence("> print(1); print(2)", "1", "> pass", "2"),
        fence("> 1", info="transcript compare=substring"),
        a=CALC,
    )
    assert run()[1] == ["fail"] * 7


def test_what_an_entry_prints_comes_before_its_value_or_its_error():
    lines = ["> print('é') or 2", "é", "2", "> print(1) or 1 / 0", "1", "error: by zero"]
    manual(fence(*lines, "> __import__('os').system('echo child')", "child", "0"), a=CALC)
    assert run()[1] == ["pass"]


def test_the_comparison_applies_to_each_answer():
    lines = ["> x = [1, 2]", "> x", "[1,2]", "> x * 2", "[1,2,", "1,2]"]
    manual(fence(*lines, info="transcript compare=json"), fence(*lines), a=CALC)
    assert run()[1] == ["pass", "fail"]


@both
def test_a_prelude_runs_first_and_its_error_answers_no_entry(table):
    write("good.py", "x = 5\n")
    write("bad.py", "1 / 0\n")
    good = fence("> x", "5", info="transcript prelude=good.py")
    manual(good, fence("> 1 / 0", "error:", info="transcript prelude=bad.py"), a=table)
    done, statuses = run()
    assert (statuses, "the prelude gave an error" in done.out) == (["pass", "crash"], True)


@both
def test_a_death_costs_only_its_session(table):
    manual(fence("> 1", "2", "> __import__('os')._exit(0)", "> 3"), fence(*GOOD), a=table)
    done, statuses = run("-j", "1")
    assert statuses == ["crash", "pass"]
    assert "the output differs; at line 4, exited with status 0 without answering" in done.out


def test_the_time_limit_is_that_of_the_whole_session():
    manual(fence(*["> __import__('time').sleep(0.2)"] * 4), a={**CALC, "timeout": 0.5})
    done, statuses = run()
    assert (statuses, "no answer in 0.5 s" in done.out) == (["timeout"], True)


def test_the_memory_limit_holds():
    manual(fence("> x = bytearray(500 << 20)"), a={**CALC, "memory_mb": 200})
    done, statuses = run()
    assert (statuses, "ran out of memory" in done.out) == (["crash"], True)


# It would give every answer that the transcript shows, and it even copies the keys it is sent.
VERSION_1 = """
import json, sys
for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps({**request, "output": request["body"]}), flush=True)
"""


@pytest.mark.parametrize(
    "table", [{"command": "cat"}, {"python": "calc:run"}, {"worker": f"{PYTHON} -S old.py"}]
)
def test_one_that_cannot_hold_a_session_says_so_and_still_runs_other_cases(table):
    write("old.py", VERSION_1)
    session = fence("> 1", "1", info='transcript prompt="> "')
    write("spec.md", '    -> Tests for functionality "F"\n\n' + session + "    | 1\n    = 1\n")
    manual(a=table)
    done, statuses = run("spec.md", "-j", "1")
    assert (done.status, statuses) == (1, ["crash", "pass"])
    assert "cannot hold a session" in done.out + done.err
    manual(a={**table, "lacks": ["session"]})
    done, statuses = run("spec.md")
    assert (done.status, statuses) == (0, ["skip", "pass"])


@pytest.mark.parametrize(
    ("table", "why"),
    [
        ({**CALC, "tower": ["pixley.pix"]}, "a tower takes one expression"),
        ({"scheme.program": "sh", "scheme.plain": True}, "plain mode runs one whole program"),
    ],
)
def test_a_tower_and_plain_mode_say_why_they_hold_no_session(table, why):
    manual(fence("> 1"), a=table)
    done, statuses = run()
    assert (statuses, why in done.out) == (["crash"], True)
    assert "    -" not in done.out.splitlines()


@pytest.mark.slow
def test_pytest_runs_a_session_as_one_test_and_fails_one_that_cannot_be_held():
    own = 'transcript prompt="> "'
    manual(a=CALC, b={"command": "cat"})
    spec(None, fence(*GOOD, info=own), fence("> 1", "1", "> 2", "3", info=own))
    done = process(BIN / "pytest", "-q", "-p", "no:cacheprovider", "--strict-markers", "spec.md")
    assert "3 failed, 1 passed" in done.out
    assert "spec.md:17: the output differs" in done.out
