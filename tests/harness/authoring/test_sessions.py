"""`--update` fills in a session's answers, and `repl --record` writes one down."""

import os
import shutil

import pexpect
import pytest

from tests.support import FALDERAL_PY, cases, cli, process, run, spec, write
from tests.transcripts import CALC, CPYTHON, WORKER, exchanges, fence, load, manual, text

pytestmark = pytest.mark.usefixtures("project")
DIVISION = "error: ZeroDivisionError: division by zero"


def test_update_fills_in_the_answers_and_keeps_those_that_pass():
    typed = ["> x = 2", "> (x +", "... 1)", "", "> print(x) or x / 0", r"> '> a\n\nerror: b'"]
    manual(fence(*typed, "> y", "error: not defined", "> None", "stale"), a=CALC)
    assert cli("run", "--update").status == 0
    assert text() == fence(
        *("> x = 2", "> (x +", "... 1)", "3", "", "> print(x) or x / 0", "2", DIVISION),
        *(r"> '> a\n\nerror: b'", r"\> a", "", r"\error: b", "> y", "error: not defined", "> None"),
    )
    assert run()[1] == ["pass"]


def test_update_keeps_margins_line_ends_and_the_prose_of_a_joined_session():
    before = "- ```transcript join=true\n  > x = 1\n  > x\n  ```\n\nSo:\n\n> ```transcript\n> > x\n"
    manual((before + "> ```\n").replace("\n", "\r\n"), a=CALC)
    assert cli("run", "--update").status == 0
    after = before.replace("  > x\n", "  > x\n  1\n") + "> 1\n> ```\n"
    assert text() == after.replace("\n", "\r\n")


def test_update_mends_tests_and_sessions_of_one_falderal_document():
    def document(one, *two):
        return (
            cases(("1", one)),
            fence("> 2", *two, info='transcript prompt="> "'),
            cases(("3", "3")),
        )

    manual(a=CALC)
    expected = text(spec(None, *document("1", "2")))
    assert cli("run", spec(None, *document("0")), "--update").status == 0
    assert text("spec.md") == expected


@pytest.mark.parametrize(
    ("entry", "why"),
    [
        ("__import__('os').urandom(8).hex()", "its outcome changes from run to run"),
        ("__import__('os')._exit(1)", "a gave no answer (crash)"),
        ("chr(27)", "at line 3, the format cannot hold the control character U+001B"),
    ],
)
def test_update_leaves_alone_a_session_that_it_cannot_trust(entry, why):
    before = text(manual(fence("> 1", f"> {entry}"), a=CALC))
    done = cli("run", "--update")
    assert (done.status, text()) == (1, before)
    assert why in done.out + done.err


def record(path, typed, *words, impl="a"):
    return process(FALDERAL_PY, "repl", "--impl", impl, "--record", path, *words, input=typed)


@pytest.mark.slow
def test_a_recording_starts_a_spec_and_a_second_one_is_appended():
    manual(a=CALC)
    done = record("new.md", "x = 2\n(x +\n1)\nprint('a> ') or x / 0\n")
    assert (done.status, done.out) == (0, "3\na> \n")
    assert record("new.md", "y\n", write("lib/start.py", "y = 7\n")).status == 0
    first = ["a> x = 2", "a> (x +", "... 1)", "3", "a> print('a> ') or x / 0", "\\a> "]
    assert text("new.md") == (
        '    -> Tests for functionality "F"\n\n'
        + fence(*first, "error: division by zero", info='transcript prompt="a> "')
        + fence("a> y", "7", info='transcript prompt="a> " prelude="lib/start.py"')[:-1]
    )
    assert run("new.md")[1] == ["pass", "pass"]


@pytest.mark.slow
@pytest.mark.parametrize("table", [WORKER, CPYTHON], ids=["worker", "terminal"])
def test_a_recording_keeps_state_and_is_written_as_its_suite_says(table):
    manual("# Tour", suite={"fence": "pycon", "prompt": ">>> "}, a=table)
    done = record("manual.md", "x = 2\nx + 1\n__import__('os')._exit(0)\n4\n")
    assert (done.status, "the session has ended" in done.err) == (2, True)
    assert text() == "# Tour\n\n" + fence(">>> x = 2", ">>> x + 1", "3", info="pycon")[:-1]


@pytest.mark.slow
@pytest.mark.parametrize("second", ["... ", "more? "], ids=["usual", "learnt"])
def test_a_repl_on_a_terminal_says_where_a_recorded_entry_ends(second):
    if second != "... " and not os.path.exists("/proc/self/wchan"):
        pytest.skip("only Linux tells who waits for input")
    command = f"{CPYTHON['command']} -i -c 'import sys; sys.ps2 = \"{second}\"'"
    manual(suite={"prompt": "> "}, a={**CPYTHON, "command": command})
    done = record("manual.md", "def f():\n  return 7\n\nf()\nif f():\n  8\n")
    assert (done.status, done.out) == (0, "7\n8\n")
    lines = ["> def f():", "...   return 7", "> f()", "7", "> if f():", "...   8", "8"]
    assert text() == fence(*lines)[:-1]
    assert run()[1] == ["pass"]


def test_a_session_typed_at_a_terminal_is_recorded():
    manual(a=CALC)
    words = ["repl", "--impl", "a", "--record", "manual.md"]
    env = {**os.environ, "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
    with pexpect.spawn(FALDERAL_PY, words, env=env, timeout=60) as child:
        child.expect_exact("a>")
        child.send("6 * 7\r")
        child.expect("(?s)42.*a>")
        child.sendeof()
        child.expect_exact("recorded 1 entry in manual.md")
    assert text() == fence("a> 6 * 7", "42", info='transcript prompt="a> "')[:-1]


@pytest.mark.slow
def test_what_peg_offers_for_editing_is_recorded_as_its_answer():
    spec("cat", cases(("1", "1")))
    assert record("spec.md", "2 3 *\n", impl="peg").status == 0
    case = load("spec.md").cases[-1]
    assert (case.functionality, exchanges(case)) == (
        "Interpret Peg Program",
        [("2 3 *", "output", "6")],
    )
    assert run("spec.md")[1] == ["pass", "pass"]


@pytest.mark.parametrize(
    ("table", "path", "message"),
    [
        (CALC, ".", "it is a folder"),
        (CALC, "open.md", "open.md cannot take the session"),
        ({"command": shutil.which("cat")}, "new.md", "cannot hold a session"),
    ],
)
def test_a_recording_that_cannot_work_is_refused_before_any_entry(table, path, message):
    manual(a=table)
    write("open.md", "````text\nnever closed\n")
    done = record(path, "1\n")
    assert (done.status, done.out, message in done.err) == (2, "", True), done
