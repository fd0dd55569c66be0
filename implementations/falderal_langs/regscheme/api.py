"""Regscheme for the harness and for libraries: the machine, and the clients that drive it."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import cache

from falderal_langs.errors import LanguageError, is_finished, keeping_output
from falderal_langs.regscheme.cache import cached
from falderal_langs.regscheme.machine import DEFAULT_HEAP, Image, Machine, load_image, save_image
from falderal_langs.regscheme.operations import Status

__all__ = ["Machine", "Session", "Status", "boot", "run", "run_portable"]

_SLICE = 50_000
_ROOMY_HEAP = 1 << 21
_LARGEST_HEAP = 1 << 27


def boot(heap_words: int = DEFAULT_HEAP) -> Machine:
    """A new machine on which the prelude has run. The heap is doubled until the prelude fits."""
    return load_image(_booted(heap_words))


def run(body: str, input: str = "") -> str:
    """What a program displays, then its last value. It can read `input`."""
    machine = boot()
    machine.feed_data(input)
    return _output(machine, body)


def run_portable(body: str, input: str = "") -> str:
    """Like `run`, in the notation that the harness gives every Scheme, such as `(quote x)`."""
    machine = boot()
    machine.quote_in_full = machine.portable = True
    machine.feed_data(input)
    return _output(machine, body)


class Session:
    """A REPL's state. What an entry displays goes to standard output as it happens."""

    def __init__(self) -> None:
        self._machine = boot()
        self._mid_line = False

    def evaluate(self, text: str) -> str:
        """The value of the last form, or "" if that is unspecified.

        The entry runs on a copy, so one that is interrupted or fills the memory changes nothing.
        """
        try:
            machine = self._machine.copy()
            machine.abort()  # drops what followed an error in the previous entry
            value = _finish(machine, text, self._show)
        except LanguageError:
            self._machine = machine
            raise
        except MemoryError:
            raise LanguageError("out of memory") from None
        finally:
            if self._mid_line:
                self._show("\n")
        self._machine = machine
        return value

    def is_complete(self, text: str) -> bool:
        machine = Machine()
        machine.read_only = True
        return is_finished(lambda text: _output(machine, text), text)

    def _show(self, text: str) -> None:
        if text:
            self._mid_line = not text.endswith("\n")
            sys.stdout.write(text)
            sys.stdout.flush()


@cache
def _booted(heap_words: int) -> Image:
    if heap_words == DEFAULT_HEAP:
        return cached("prelude", lambda: _run_prelude(heap_words))
    return _run_prelude(heap_words)


def _run_prelude(heap_words: int) -> Image:
    from falderal_langs.regscheme import sources

    machine = Machine(heap_words)
    machine.feed(sources.prelude())
    machine.end_input()
    while (status := machine.drive(_SLICE)) is not Status.DONE:
        if status is Status.OUT_OF_MEMORY:
            machine.grow()
        elif status is Status.ERROR:
            raise RuntimeError("the prelude failed") from machine.error
    return save_image(machine)


def _output(machine: Machine, text: str) -> str:
    parts: list[str] = []
    with keeping_output(lambda: "".join(parts)):
        value = _finish(machine, text, parts.append)
    return "".join(parts) + value


def _finish(machine: Machine, text: str, show: Callable[[str], object]) -> str:
    """Run a whole program, growing the heap as it needs, and give its last value."""
    machine.feed(text)
    machine.end_input()
    while True:
        status = machine.drive(_SLICE)
        show(machine.take_output())
        if status is Status.DONE:
            return machine.value
        if error := machine.error:
            raise error
        # Each collection copies the whole prelude, so a long run deserves more than a small heap.
        # And a heap that is nearly all live would be collected over and over.
        crowded = machine.heap_words < max(_ROOMY_HEAP, 6 * machine.live_words)
        if machine.heap_words < _LARGEST_HEAP and (crowded or status is Status.OUT_OF_MEMORY):
            machine.grow()
        elif status is Status.OUT_OF_MEMORY:
            raise MemoryError(f"the heap is full at {machine.heap_words} words")
