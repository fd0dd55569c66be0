"""An extension with a fault of its own never passes a case, and never ends in a traceback."""

import sys
from pathlib import Path

import pytest

from tests.support import cli, results, run, write

pytestmark = pytest.mark.usefixtures("project")

MODULE = """
import sys
from falderal_py import *

def read(source, settings):
    for number, line in enumerate(source.lines(), 1):
        if line:
            body, output = line.split("=")
            yield {example}

class Mine(Adapter):
    def run(self, request, context):
        return {outcome}

    def run_session(self, request, context):
        return {session}

    def missing(self):
        return {missing}

    def version(self):
        return {version}

    def close(self):
        {close}

FORMAT = Format(read, rewrite=lambda *_: {rewrite}, lint=lambda source: {lint})
KIND = AdapterKind(lambda definition: {make})

def report(run):
    return {report}
"""
SOUND = {
    "example": "Example(number, number, body=body, output=output)",
    "outcome": "Outcome('output', text=request.body.upper())",
    "session": "Outcome('output', answers=[Outcome('output', e.upper()) for e in request.entries])",
    "make": "Mine()",
    "report": "''",
    "lint": "[]",
    **dict.fromkeys(["missing", "version", "close", "rewrite"], "None"),
}
CONFIGURATION = """
adapter.mine = "at_fault:KIND"
suite = [{ paths = ["a.t"], format = "at_fault:FORMAT", functionality = "F" }]
impl.a = { functionality = "F", mine = "yes" }
"""
SESSION = '    -> Tests for functionality "F"\n\n```transcript prompt="> "\n> a\nA\n> b\nB\n```\n'


@pytest.fixture(autouse=True)
def forget_the_module():
    yield
    sys.modules.pop("at_fault", None)


def extend(**faults):
    write("at_fault.py", MODULE.format(**SOUND | faults))
    write("falderal.toml", CONFIGURATION)
    write("a.t", "a=A\nb=wrong\n")


@pytest.mark.parametrize(
    ("outcome", "reason"),
    [
        ("Outcome('ok', text='A')", "returned the kind 'ok'; use one of output, error"),
        ("sys.exit(0)", "raised SystemExit(0)"),
        ("1 / 0", "raised ZeroDivisionError"),
        ("'A'", "returned str, not an Outcome"),
        ("Outcome('output', text=b'A')", "returned bytes as the text"),
        ("Outcome('error', status='1')", "returned str as the status"),
    ],
)
def test_a_fault_in_running_a_case_is_a_crash(outcome, reason):
    extend(outcome=outcome)
    done, statuses = run()
    assert (done.status, statuses) == (1, ["crash", "crash"])
    assert reason in results()[0]["outcome"]["reason"]


def test_line_ends_are_tidied_as_for_any_adapter():
    extend(outcome=r"Outcome('output', text='A\r\n')")
    assert run()[1] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("session", "status"),
    [
        (SOUND["session"], "pass"),
        ("Outcome('output', answers=[Outcome('output', 'A')])", "fail"),
        ("Outcome('output', answers=[Outcome('output', each) for each in 'ABC'])", "crash"),
        ("Outcome('output', answers=['A', 'B'])", "crash"),
    ],
)
def test_a_session_needs_one_answer_for_each_entry(session, status):
    extend(session=session)
    assert run(write("s.md", SESSION))[1] == [status]


def test_recording_is_refused_where_the_adapter_wants_all_entries_at_once():
    extend()
    done = cli("repl", "--impl", "a", "--record", "new.md")
    assert (done.status, "only sessions that are written" in done.err) == (2, True)


@pytest.mark.parametrize("method", ["missing", "version", "close"])
def test_a_fault_beside_the_cases_is_a_warning(method):
    extend(**{method: "sys.exit(0)"})
    with pytest.warns(UserWarning, match=f"Mine.{method} raised SystemExit"):
        assert run()[1] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"make": "sys.exit(0)"}, "[impl.a]: its adapter could not be made: SystemExit(0)"),
        ({"make": "None"}, "make returned NoneType"),
        ({"example": "sys.exit(0)"}, "a.t:1: error: its format failed to read it: SystemExit(0)"),
        ({"example": "Example(number, number, body, output=1)"}, "a.t:2: error: its format gave"),
        ({"example": "Example(number - 1, 2, body, output='')"}, "at line 0; lines count from 1"),
        ({"report": "sys.exit(0)"}, "report failed: SystemExit(0)"),
    ],
)
def test_any_other_fault_stops_the_run(fault, message):
    extend(**fault)
    done = cli("run", "--report", "at_fault:report=out.txt")
    assert (done.status, message in done.err) == (2, True), done


def test_a_fault_in_lint_is_an_error():
    extend(lint="1 / 0")
    done = cli("lint", "a.t")
    assert (done.status, "a.t: its format failed to lint it: ZeroDivisionError" in done.err) == (
        2,
        True,
    ), done


def test_a_fault_in_rewriting_leaves_the_file_alone():
    extend(rewrite="1 / 0")
    done = cli("run", "--update")
    assert (done.status, Path("a.t").read_text()) == (1, "a=A\nb=wrong\n")
    assert "not updated: its format failed to rewrite it: Zero" in done.out
