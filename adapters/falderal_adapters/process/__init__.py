"""A child process under a time limit and an output limit, which leaves nothing behind."""

from __future__ import annotations

import os
import select
import signal
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Protocol

from falderal_adapters.adapter import Cancelled, Context
from falderal_adapters.outcome import Outcome, decode, fatal_signal, tidy
from falderal_adapters.process.environment import Variables
from falderal_adapters.process.orphans import Lifeline, interrupts_deferred, kill_session
from falderal_adapters.process.pipes import Pipes

SHELL = "/bin/sh"
MAX_OUTPUT = 16 * 2**20
# How long the pipes may stay open, for a background child, once the process itself has ended.
LINGER = 0.25
_TICK = 0.05
_EXCERPT = 2000


class Child(Protocol):
    """The part of `subprocess.Popen` that is needed. The child leads a session of its own."""

    pid: int

    def poll(self) -> int | None: ...

    def wait(self) -> int: ...


# Starts a child on the descriptors for its standard input, output and error.
Spawn = Callable[[int, int, int], Child]


def with_memory_limit(command: str, megabytes: int | None) -> str:
    """It bounds the data of each process. Address space would stop Node and Java from starting."""
    return f"ulimit -d {megabytes << 10} 2>/dev/null; {command}" if megabytes else command


def program(
    argv: Sequence[str | bytes],
    cwd: str | None,
    env: Variables | None,
    executable: str | None = None,
    pass_fds: Sequence[int] = (),
    memory_mb: int | None = None,
) -> Spawn:
    """The usual way to start a child."""
    if memory_mb:
        script = with_memory_limit('exec "$@"', memory_mb)
        argv, executable = [SHELL, "-c", script, SHELL, executable or argv[0], *argv[1:]], None
    return lambda stdin, stdout, stderr: subprocess.Popen(
        argv,
        executable=executable,
        stdin=stdin,
        stdout=stdout,
        stderr=stderr,
        cwd=cwd,
        env=env,
        pass_fds=pass_fds,
        start_new_session=True,
    )


class Process:
    """Use `talk` once to run a command to its end, or many times to converse; then `close`."""

    def __init__(self, spawn: Spawn) -> None:
        self._lifeline: Lifeline | None = None
        self._pipes = Pipes()
        self.stdout, self.stderr = self._pipes.stdout, self._pipes.stderr
        try:
            with interrupts_deferred(), self._pipes.child_ends() as ends:
                self._child = spawn(*ends)
                self._lifeline = Lifeline(self._child.pid)
        except BaseException:
            self.close()
            raise

    @property
    def pid(self) -> int:
        return self._child.pid

    @property
    def status(self) -> int | None:
        """The exit status, negative for a signal, or None while the process runs."""
        return self._child.poll()

    @property
    def ignored_input(self) -> bool:
        """Whether it has read none of what `talk` last sent."""
        return self._pipes.nothing_read()

    def talk(
        self, data: bytes, context: Context, until: bytes | None = None, startup: float = 0
    ) -> Outcome | None:
        """Send data, and fill `stdout` and `stderr` afresh until `until` arrives on `stdout`.

        Without `until`, close the input and read to the end of the process. The result is None
        if that point was reached, and else a timeout or a crash. The process has `startup`
        seconds to begin reading, before the time limit counts.
        """
        self._pipes.begin(data, until, context.cancel)
        if startup:
            self._pump(startup, lambda: not self.ignored_input)
        deadline = time.monotonic() + context.timeout
        self._pump(context.timeout)
        if self._printed_too_much():
            return self._crash(f"printed more than {MAX_OUTPUT >> 20} MiB")
        if self._pipes.answered:
            return None
        if self._wait(deadline, context) is None:
            return Outcome("timeout", self.excerpt(), f"no answer in {context.timeout:g} s")
        if until is not None:
            return self._crash(f"{self.ending()} without answering")
        return None

    def ending(self) -> str:
        number = self.fatal_signal()
        if number is None:
            return f"exited with status {self.status}"
        return f"died of signal {number} ({signal.strsignal(number)})"

    def fatal_signal(self) -> int | None:
        return fatal_signal(self.status)

    def excerpt(self) -> str:
        """The end of what it printed."""
        return tidy(decode((self.stderr or self.stdout)[-_EXCERPT:]))

    def close(self) -> None:
        """Kill it, and all that it started."""
        with interrupts_deferred():
            if self._lifeline:
                cut_short = self._pipes.open or self.status is None
                self._lifeline.cut()
                self._lifeline = None
                if cut_short:
                    kill_session(self.pid)
                self._child.wait()
            self._pipes.close()

    def _pump(self, seconds: float, enough: Callable[[], bool] = lambda: False) -> None:
        """Move data until the answer has come, the output has ended, or a limit is reached."""
        deadline = time.monotonic() + seconds
        while self._expects_more() and not enough() and (left := deadline - time.monotonic()) > 0:
            self._pipes.transfer(min(left, _TICK))
            if self._expects_more() and self.status is not None:
                deadline = min(deadline, time.monotonic() + LINGER)

    def _expects_more(self) -> bool:
        return self._pipes.open and not self._pipes.answered and not self._printed_too_much()

    def _printed_too_much(self) -> bool:
        return len(self.stdout) > MAX_OUTPUT or len(self.stderr) > MAX_OUTPUT

    def _wait(self, deadline: float, context: Context) -> int | None:
        """Wait for the end, which nearly always follows the closing of the pipes at once."""
        if self.status is not None:
            return self.status
        poller = select.poll()
        if context.cancel is not None:
            poller.register(context.cancel, select.POLLIN)
        ended = self._exit_descriptor()
        if ended is not None:
            poller.register(ended, select.POLLIN)
        try:
            while self.status is None and time.monotonic() < deadline:
                if context.cancel in dict(poller.poll(1 if ended is None else _TICK * 1000)):
                    raise Cancelled
        finally:
            if ended is not None:
                os.close(ended)
        return self.status

    def _exit_descriptor(self) -> int | None:
        """A new descriptor that turns readable once the status is known."""
        if hasattr(self._child, "exit_descriptor"):  # Another process has to tell us.
            return int(self._child.exit_descriptor())
        with suppress(AttributeError, OSError):  # Only Linux can poll for an exit.
            return os.pidfd_open(self.pid)
        return None

    def _crash(self, reason: str) -> Outcome:
        return Outcome("crash", self.excerpt(), reason)
