"""A child process under a time limit and an output limit, which leaves nothing behind."""

from __future__ import annotations

import os
import select
import signal
import subprocess
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress

from falderal_adapters.adapter import Cancelled, Context
from falderal_adapters.outcome import Outcome, decode, fatal_signal, tidy

MAX_OUTPUT = 16 * 2**20
# How long the pipes may stay open, for a background child, once the process itself has ended.
LINGER = 0.25
_TICK = 0.05
_CHUNK = 2**16
_EXCERPT = 2000


class Process:
    """Use `talk` once to run a command to its end, or many times to converse; then `close`."""

    def __init__(
        self,
        argv: Sequence[str | bytes],
        cwd: str | None = None,
        env: Mapping[str, str] | None = None,
        executable: str | None = None,
    ) -> None:
        (stdin, feed), (out, stdout), (err, stderr) = os.pipe(), os.pipe(), os.pipe()
        self.stdout, self.stderr = bytearray(), bytearray()
        self._feed: int | None = feed
        self._sinks = {out: self.stdout, err: self.stderr}
        try:
            self._child = subprocess.Popen(
                argv,
                executable=executable,
                stdin=stdin,
                stdout=stdout,
                stderr=stderr,
                cwd=cwd,
                env=env,
                start_new_session=True,
            )
        except BaseException:
            _close(feed, out, err)
            raise
        finally:
            _close(stdin, stdout, stderr)
        os.set_blocking(feed, False)

    @property
    def status(self) -> int | None:
        """The exit status, negative for a signal, or None while the process runs."""
        return self._child.poll()

    def talk(self, data: bytes, context: Context, until: bytes | None = None) -> Outcome | None:
        """Send data, and fill `stdout` and `stderr` afresh until `until` arrives on `stdout`.

        Without `until`, close the input and read to the end of the process. The result is None
        if that point was reached, and else a timeout or a crash.
        """
        self.stdout.clear()
        self.stderr.clear()
        deadline = time.monotonic() + context.timeout
        poller = select.poll()
        for source in (*self._sinks, context.cancel):
            if source is not None:
                poller.register(source, select.POLLIN)
        unsent = self._send(memoryview(data), last=until is None)
        if unsent and self._feed is not None:
            poller.register(self._feed, select.POLLOUT)
        searched, ended = 0, False
        while self._sinks and (left := deadline - time.monotonic()) > 0:
            events = poller.poll(min(left, _TICK) * 1000)
            for source, _ in events:
                if source == context.cancel:
                    raise Cancelled
                if source in self._sinks:
                    finished = not self._receive(source)
                else:
                    finished = not (unsent := self._send(unsent, last=until is None))
                if finished:
                    poller.unregister(source)
            if max(len(self.stdout), len(self.stderr)) > MAX_OUTPUT:
                return self._crash(f"printed more than {MAX_OUTPUT >> 20} MiB")
            if until is not None:
                if self.stdout.find(until, searched) >= 0:
                    return None
                searched = max(0, len(self.stdout) - len(until))
            if not ended and self._sinks and self.status is not None:
                ended, deadline = True, min(deadline, time.monotonic() + LINGER)
        if self._wait(deadline, context) is None:
            return Outcome("timeout", self._excerpt(), f"no answer in {context.timeout:g} s")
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

    def close(self) -> None:
        cut_short = bool(self._sinks) or self.status is None
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._child.pid, signal.SIGKILL)
        if cut_short:
            _kill_session(self._child.pid)
        self._child.wait()
        self._end_input()
        _close(*self._sinks)
        self._sinks.clear()

    def _send(self, data: memoryview, last: bool) -> memoryview:
        """Write what the pipe takes, and return the rest."""
        try:
            if data and self._feed is not None:
                data = data[os.write(self._feed, data[:_CHUNK]) :]
        except BlockingIOError:
            pass
        except BrokenPipeError:  # A command is free to ignore its input.
            data = data[:0]
        if last and not data:
            self._end_input()
        return data

    def _end_input(self) -> None:
        if self._feed is not None:
            os.close(self._feed)
            self._feed = None

    def _receive(self, source: int) -> bool:
        if chunk := os.read(source, _CHUNK):
            self._sinks[source] += chunk
            return True
        del self._sinks[source]
        os.close(source)
        return False

    def _wait(self, deadline: float, context: Context) -> int | None:
        """Wait for the end, which nearly always follows the closing of the pipes at once."""
        if self.status is not None:
            return self.status
        poller = select.poll()
        if context.cancel is not None:
            poller.register(context.cancel, select.POLLIN)
        try:
            exits = [os.pidfd_open(self._child.pid)]
            poller.register(exits[0], select.POLLIN)
        except (AttributeError, OSError):  # Only Linux can poll for an exit.
            exits = []
        try:
            while self.status is None and time.monotonic() < deadline:
                if context.cancel in dict(poller.poll(_TICK * 1000 if exits else 1)):
                    raise Cancelled
        finally:
            _close(*exits)
        return self.status

    def _crash(self, reason: str) -> Outcome:
        return Outcome("crash", self._excerpt(), reason)

    def _excerpt(self) -> str:
        return tidy(decode((self.stderr or self.stdout)[-_EXCERPT:]))


def _close(*descriptors: int) -> None:
    for descriptor in descriptors:
        os.close(descriptor)


def _kill_session(leader: int) -> None:
    """Reach children that left the process group, as `timeout` and job control make them do."""
    with suppress(FileNotFoundError):
        for pid in map(int, filter(str.isdigit, os.listdir("/proc"))):
            with suppress(ProcessLookupError, PermissionError):
                if os.getsid(pid) == leader:
                    os.kill(pid, signal.SIGKILL)
