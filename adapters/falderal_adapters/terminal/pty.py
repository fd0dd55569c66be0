"""A child on a pseudo-terminal, under a time and an output limit, which leaves nothing behind."""

from __future__ import annotations

import os
import select
import signal
import sys
import termios
import time
from collections.abc import Callable
from contextlib import suppress

from ptyprocess import PtyProcess  # type: ignore[import-untyped]

from falderal_adapters.adapter import Cancelled, Context
from falderal_adapters.outcome import Kind, Outcome, encode, fatal_signal, tidy
from falderal_adapters.process import MAX_OUTPUT, SHELL
from falderal_adapters.process.environment import Variables
from falderal_adapters.process.orphans import Lifeline, interrupts_deferred, kill_session
from falderal_adapters.terminal.screen import COLUMNS, ROWS, render
from falderal_adapters.terminal.waiting import has_unread_input, state_of

# A terminal that edits lines itself drops what is typed beyond about this many bytes.
_LINE_LIMIT = 4000 if sys.platform == "linux" else 1000
_SEND_NOW = b"\x04"
# Some line editors ask where the cursor is. On the last row, they draw nothing below it.
_WHERE_IS_CURSOR, _ON_LAST_ROW = b"\x1b[6n", b"\x1b[%d;1R" % ROWS
# The silence that stands for waiting, where the system does not tell.
_QUIET = 0.2
_FIRST_TICK, _LAST_TICK = 0.001, 0.05
_EXCERPT = 2000


class Stopped(Exception):
    """The child has ended, or has reached a limit."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome


class Pty:
    """Call `begin` to set the limits, and `close` at the end. Waiting may raise `Stopped`."""

    def __init__(self, command: str, cwd: str | None, env: Variables) -> None:
        with interrupts_deferred():
            self._child = PtyProcess.spawn(
                [SHELL, "-c", command],
                cwd,
                env,
                preexec_fn=_restore_signals,
                dimensions=(ROWS, COLUMNS),
            )
            self._lifeline = Lifeline(self._child.pid)
        self._child.delayafterclose = 0
        self._fd: int = self._child.fd
        os.set_blocking(self._fd, False)
        self._received = bytearray()
        self._unsent = b""
        self._last_activity = time.monotonic()
        # Whether the system has shown that it can tell when this child waits for input.
        self._system_tells = False
        self.begin(Context())

    def begin(self, context: Context) -> None:
        self._context, self._deadline = context, time.monotonic() + context.timeout
        self._allowance = MAX_OUTPUT

    @property
    def echoes(self) -> bool:
        """Whether the terminal itself shows what is typed. A line editor does so instead."""
        return bool(termios.tcgetattr(self._fd)[3] & termios.ECHO)

    @property
    def is_raw(self) -> bool:
        """Whether the child gets each key as it is typed, and not whole lines."""
        return not termios.tcgetattr(self._fd)[3] & termios.ICANON

    @property
    def has_shown(self) -> bool:
        return bool(self._received)

    @property
    def last_line(self) -> str:
        return render(self._received[-2 * COLUMNS :].rpartition(b"\n")[2])

    @property
    def silence(self) -> float:
        return time.monotonic() - self._last_activity

    def has_waited(self, seconds: float) -> bool:
        return self.silence > seconds and state_of(self._child.pid) == "reading"

    def type(self, text: str) -> None:
        data = encode(text)
        if not self.is_raw:
            starts = range(0, len(data), _LINE_LIMIT)
            data = _SEND_NOW.join(data[start : start + _LINE_LIMIT] for start in starts)
        self._unsent += data
        self._last_activity = time.monotonic()

    def take(self) -> str:
        """What has been shown since the last call."""
        shown = render(self._received)
        self._received.clear()
        return shown

    def settle(self, ready: Callable[[], bool] = lambda: True) -> None:
        """Wait until the child wants input, and what it has shown is `ready`."""
        tick = 0.0
        while True:
            if self._transfer(tick):
                tick = 0.0
            elif not self._unsent and ready() and self._wants_input() and not self._transfer(0):
                return
            else:
                tick = min(max(2 * tick, _FIRST_TICK), _LAST_TICK)
            if time.monotonic() > self._deadline:
                raise self._stopped("timeout", f"no answer in {self._context.timeout:g} s")

    def close(self) -> None:
        with interrupts_deferred():
            self._lifeline.cut()
            kill_session(self._child.pid)
            self._child.wait()
            self._child.close()

    def _wants_input(self) -> bool:
        if has_unread_input(self._fd):
            return False
        state = state_of(self._child.pid)
        if state == "reading":
            self._system_tells = True
            return True
        return self.silence > _QUIET and (state == "both" or not self._system_tells)

    def _transfer(self, seconds: float) -> bool:
        """Whether anything was sent or received within so long."""
        poller = select.poll()
        poller.register(self._fd, select.POLLIN | (select.POLLOUT if self._unsent else 0))
        if self._context.cancel is not None:
            poller.register(self._context.cancel, select.POLLIN)
        events = dict(poller.poll(seconds * 1000))
        if self._context.cancel in events:
            raise Cancelled
        if not events:
            if seconds == _LAST_TICK and not self._child.isalive():
                raise self._ended()  # Something that it started keeps the terminal open.
            return False
        with suppress(BlockingIOError):
            self._send() if events[self._fd] == select.POLLOUT else self._receive()
        self._last_activity = time.monotonic()
        return True

    def _send(self) -> None:
        self._unsent = self._unsent[os.write(self._fd, self._unsent[:1024]) :]

    def _receive(self) -> None:
        try:
            chunk = os.read(self._fd, 2**16)
        except BlockingIOError:
            raise
        except OSError:  # Linux's way to say that the other side has closed.
            chunk = b""
        if not chunk:
            raise self._ended()
        self._received += chunk
        self._allowance -= len(chunk)
        if self._allowance < 0:
            raise self._stopped("crash", f"printed more than {MAX_OUTPUT >> 20} MiB")
        if _WHERE_IS_CURSOR in chunk:
            self._unsent += _ON_LAST_ROW

    def _ended(self) -> Stopped:
        give_up = time.monotonic() + 2
        while self._child.isalive():
            if time.monotonic() > give_up:
                return self._stopped("crash", "closed its terminal without answering")
            time.sleep(_FIRST_TICK)
        status = self._child.exitstatus
        ending = f"exited with status {status}"
        if number := self._child.signalstatus or fatal_signal(status):
            ending = f"died of signal {number} ({signal.strsignal(number)})"
        return self._stopped("crash", f"{ending} without answering")

    def _stopped(self, kind: Kind, reason: str) -> Stopped:
        return Stopped(Outcome(kind, tidy(render(self._received[-_EXCERPT:])), reason))


def _restore_signals() -> None:
    """Python ignores these, and a child would inherit that."""
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
