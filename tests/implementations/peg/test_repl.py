"""`falderal-py repl --impl peg` in a pseudo-terminal, read from an emulated screen."""

import io
import os
import signal
import sys
import time
from importlib.resources import files
from pathlib import Path

import pexpect
import pyte
import pytest

from falderal_langs.errors import LanguageError
from falderal_langs.peg.api import Session
from falderal_langs.peg.interpreter import GAVE_UP

PROMPT = "peg> "
CLEAR = "\x05\x15"  # to the end of the line, then delete back to its start


class Terminal:
    def __init__(self, folder, *sources):
        self.screen = pyte.Screen(100, 60)
        self.stream = pyte.Stream(self.screen)
        self.child = pexpect.spawn(
            str(Path(sys.executable).with_name("falderal-py")),
            ["repl", "--impl", "peg", *sources],
            cwd=folder,
            env=os.environ | {"TERM": "xterm", "XDG_STATE_HOME": str(folder)},
            dimensions=(60, 100),
            encoding="utf-8",
        )
        self.screen.write_process_input = self.child.send  # answers "where is the cursor?"

    def view(self):
        """The rows down to the cursor's, with a bar where the cursor is."""
        x, y = self.screen.cursor.x, self.screen.cursor.y
        rows = self.screen.display[: y + 1]
        rows[y] = rows[y][:x] + "▌" + rows[y][x:]
        return [row.rstrip() for row in rows]

    def after(self, keys, *rows):
        """Type the keys, and wait until the screen ends in these rows."""
        self.child.send(keys)
        deadline = time.monotonic() + 60
        while self.view()[-len(rows) :] != list(rows):
            assert time.monotonic() < deadline, "\n".join(self.view())
            try:
                self.stream.feed(self.child.read_nonblocking(4096, timeout=0.2))
            except pexpect.TIMEOUT:
                continue

    def enter(self, line, *rows):
        self.after(f"{CLEAR}{line}\r", PROMPT + line, *rows)


@pytest.fixture
def start(tmp_path):
    started = []

    def start(*sources):
        started.append(Terminal(tmp_path, *sources))
        started[-1].after("", "peg> ▌")
        return started[-1]

    yield start
    for terminal in started:
        terminal.child.close(force=True)


@pytest.mark.slow
def test_results_come_back_to_be_edited_and_an_empty_line_exits(start):
    terminal = start()
    terminal.enter("2 3 *", "peg> 6▌")
    terminal.after(" 1 +\r", "peg> 6 1 +", "peg> 7▌")
    terminal.after(" 8 \\/ 9 \\/\r", "| 7", "| 8", "peg> 9▌")
    terminal.enter("[5 [2*] iterate] tail", "peg> [5 2 * [2 *] iterate]▌")
    terminal.after(" head\r", "peg> 10▌")
    terminal.enter("1 'a' +", "peg> 1 'a' +▌")
    terminal.enter("1 , 2", "error: line 1, column 3: unreadable token ','", "peg> 1 ▌, 2")

    terminal.enter("4 -", "peg> ▌ 4 -")
    terminal.after("10\r", "peg> 10 4 -", "peg> 6▌")
    terminal.enter("0 [4 -] head", "peg> 0 [ ▌ 4 -] head")
    terminal.after("5\r", "peg> 0 1▌")

    terminal.child.send(CLEAR + "\r")
    terminal.child.expect(pexpect.EOF)
    assert terminal.child.wait() == 0


@pytest.mark.slow
def test_files_input_and_output(start, tmp_path):
    (tmp_path / "a.peg").write_text('[dup\n *] "square" :def\n1 0 div\n')
    (tmp_path / "b.peg").write_text('[square square] "fourth" :def\n')
    terminal = start("a.peg", "b.peg")
    assert terminal.view() == ["-- line 3 has no result", "peg> ▌"]
    terminal.enter("3 fourth", "peg> 81▌")
    terminal.enter('IO "Number?" putStrLn readLn square print', "Number?", "▌")
    terminal.after("12\r", "12", "144", "peg> IO▌")
    terminal.after(' "no newline" putStr\r', "no newline", "peg> IO▌")


@pytest.mark.slow
def test_an_interrupt_keeps_the_line_the_definitions_and_the_results_so_far(start):
    terminal = start()
    terminal.enter('[0 [pop False] [1+] until] "spin" :def', "peg> ▌")
    terminal.enter('[spin] IO "go" putStrLn [$] dip seq', "go", "▌")
    terminal.after("\x03", 'peg> [spin] IO "go" putStrLn [$] dip seq▌')
    line = f'[[spin] IO "go" putStrLn [$] dip seq] [7] \\/ $ {10**15} :patience'
    terminal.enter(line, "go", "▌")
    terminal.after("\x03", "peg> 7▌")
    assert terminal.view()[-2].endswith(GAVE_UP)
    terminal.enter(line, "go", "▌")
    terminal.child.kill(signal.SIGTERM)
    terminal.child.expect(pexpect.EOF)


def enter(session, text):
    above = session.evaluate(text)
    line, cursor = session.prefill()
    return [*above.splitlines(), f"{line[:cursor]}▌{line[cursor:]}"]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("+", "▌ +"),
        ("1 + 2 *", "▌ 1 + 2 *"),
        ("  sum", "▌ sum"),
        ("1 \\/", "▌ 1 \\/"),
        ("] popr", "▌ ] popr"),
        ("] null?", "▌ ] null?"),
        ("5 [ null?", "5 [ ▌ null?"),
        ("5 [ 1 +", "5 [ ▌ 1 +"),
        ("[1] [+] .  length", "[1] [+] .  length▌"),
        ("[] popr", "[] popr▌"),
        ("'a' +", "'a' +▌"),
        ("1 + 2", "1 + 2▌"),
        ("-- nothing", "▌"),
    ],
)
def test_where_the_cursor_goes(line, expected, monkeypatch):
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    assert enter(Session(), line) == [expected]


def test_without_a_terminal_no_room_is_made_for_a_missing_argument(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO())
    assert enter(Session(), "4 -") == ["▌4 -"]
    assert enter(Session(), "5 [ 1 +") == ["5 [▌ 1 +"]


def test_only_an_open_comment_continues_on_the_next_line():
    session = Session()
    assert not session.is_complete("1 {- more")
    assert all(map(session.is_complete, ["[ 1 2", '"open', "1 {- done -}"]))


def test_loading_the_library_again_adds_no_branches():
    session = Session()
    assert session.load(files("falderal_langs.peg").joinpath("lib.peg").read_text()) == ""
    assert enter(session, "1 50 enumFromTo sum") == ["1275▌"]


def test_a_file_that_cannot_be_read_defines_nothing():
    session = Session()
    with pytest.raises(LanguageError, match="line 2, column 1"):
        session.load('[1] "a" :def\n,')
    assert enter(session, "a") == ["a▌"]
