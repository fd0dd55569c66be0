"""Run a program on a tower, and specialise the tower to it if it runs long enough to repay that.

Pixley is pure, so the specialised run can start the program again from the beginning.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import chain, repeat
from time import thread_time

from falderal_langs.errors import LanguageError
from falderal_langs.pixley import translator
from falderal_langs.pixley.expressions import Expression, Variable
from falderal_langs.pixley.specialiser import closed
from falderal_langs.pixley.specialiser.evaluator import specialise
from falderal_langs.pixley.specialiser.partial import Budget, CannotSpecialise, OutOfSteps
from falderal_langs.pixley.specialiser.residual import has_loops, size_of_text
from falderal_langs.pixley.values import Value

_log = logging.getLogger(__name__)
_WARM_UP_SECONDS = 0.03
_STEPS = 6_000
_STEPS_A_CELL = 16
_STEPS_A_SECOND = 200_000
_STEPS_FOR_LOOPS = 25_000
_CALLS_BETWEEN_LOOKS = 200


class _Finished(Exception):
    """Unwinds the slow run."""

    def __init__(self, value: Value = None, error: LanguageError | None = None) -> None:
        self.value, self.error = value, error


def _until(deadline: float) -> Iterator[Iterator[None]]:
    while thread_time() < deadline:
        yield repeat(None, _CALLS_BETWEEN_LOOKS)


def _watch(
    program: Value, parameter: Variable, tower: Callable[[], Expression]
) -> Iterator[Iterator[None]]:
    """Allowances of calls for the slow run, which goes on where it was if an attempt fails.

    The first attempt may cost a few times what reading the program did. A later one is made once
    the program has run for about as long as that attempt may take.
    """
    yield from _until(thread_time() + _WARM_UP_SECONDS)
    cells = size_of_text(program, tower())
    steps = _STEPS + _STEPS_A_CELL * cells
    for retries in (3, 2, 1, 0):
        try:
            raise _Finished(closed.run(program, parameter, tower(), Budget(steps, cells)))
        except LanguageError as error:
            raise _Finished(error=error) from None
        except CannotSpecialise as error:
            if not retries or not isinstance(error, OutOfSteps):
                _log.info("the program stays interpreted: %s", error)
                break
        steps *= 4
        yield from _until(thread_time() + steps / _STEPS_A_SECOND)
    yield repeat(None)


def with_loops(parameter: Variable, tower: Expression) -> Expression:
    """The tower with its look-ups as loops, which can be skipped through. A collapsed one is so."""
    if not has_loops(tower):
        with suppress(CannotSpecialise):
            return specialise(parameter, tower, _STEPS_FOR_LOOPS)
    return tower


def load(parameter: Variable, tower: Expression) -> Callable[[Value], Value]:
    """Like `translator.load`, with the same values and errors."""
    interpret = translator.load_metered(parameter, tower)
    prepared = cache(lambda: with_loops(parameter, tower))

    def run(program: Value) -> Value:
        try:
            return interpret(program, chain.from_iterable(_watch(program, parameter, prepared)))
        except _Finished as finished:
            if finished.error:
                raise finished.error from None
            return finished.value

    return run
