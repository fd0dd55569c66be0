"""The three pipes to a child, written and read together so that neither side blocks."""

from __future__ import annotations

import fcntl
import os
import select
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from falderal_adapters.adapter import Cancelled

_CHUNK = 2**16


class Pipes:
    def __init__(self) -> None:
        self.stdout, self.stderr = bytearray(), bytearray()
        # Whether the marker that ends an answer has arrived on standard output.
        self.answered = False
        self._input: int | None = None
        self._outputs: dict[int, bytearray] = {}
        self._unsent = memoryview(b"")
        self._sent = 0
        self._marker: bytes | None = None
        self._cancel: int | None = None

    @contextmanager
    def child_ends(self) -> Iterator[list[int]]:
        """Open the pipes, and lend the ends for the child's standard input, output and error."""
        ends = []
        try:
            theirs, self._input = os.pipe()
            ends.append(theirs)
            os.set_blocking(self._input, False)
            for buffer in (self.stdout, self.stderr):
                ours, theirs = os.pipe()
                self._outputs[ours] = buffer
                ends.append(theirs)
            yield ends
        finally:
            for end in ends:
                os.close(end)

    @property
    def open(self) -> bool:
        """Whether the child can still print."""
        return bool(self._outputs)

    def begin(self, data: bytes, marker: bytes | None, cancel: int | None) -> None:
        """Start an exchange. With no marker it is the last, and the input closes after `data`."""
        self.stdout.clear()
        self.stderr.clear()
        self.answered = False
        self._unsent, self._sent = memoryview(data), 0
        self._marker, self._cancel = marker, cancel
        self._write()

    def transfer(self, seconds: float) -> None:
        """Wait at most so long for a pipe to be ready, and serve those that are."""
        poller = select.poll()
        for descriptor in (*self._outputs, self._cancel):
            if descriptor is not None:
                poller.register(descriptor, select.POLLIN)
        if self._unsent and self._input is not None:
            poller.register(self._input, select.POLLOUT)
        for descriptor, _ in poller.poll(seconds * 1000):
            if descriptor == self._cancel:
                raise Cancelled
            if descriptor in self._outputs:
                self._read(descriptor)
            else:
                self._write()

    def nothing_read(self) -> bool:
        """Whether all that this exchange has written is still in the pipe. Only Linux tells."""
        if self._input is None:
            return False
        import termios

        waiting = fcntl.ioctl(self._input, termios.FIONREAD, bytes(4))
        return int.from_bytes(waiting, sys.byteorder) >= self._sent

    def close(self) -> None:
        self._close_input()
        while self._outputs:
            os.close(self._outputs.popitem()[0])

    def _write(self) -> None:
        try:
            if self._unsent and self._input is not None:
                count = os.write(self._input, self._unsent[:_CHUNK])
                self._unsent, self._sent = self._unsent[count:], self._sent + count
        except BlockingIOError:
            pass
        except BrokenPipeError:  # A command is free to ignore its input.
            self._unsent = self._unsent[:0]
        if self._marker is None and not self._unsent:
            self._close_input()

    def _read(self, descriptor: int) -> None:
        buffer = self._outputs[descriptor]
        chunk = os.read(descriptor, _CHUNK)
        if not chunk:
            del self._outputs[descriptor]
            os.close(descriptor)
            return
        buffer += chunk
        if self._marker is not None and buffer is self.stdout:
            self.answered |= self._marker in buffer[-len(chunk) - len(self._marker) :]

    def _close_input(self) -> None:
        if self._input is not None:
            descriptor, self._input = self._input, None
            os.close(descriptor)
