"""Run a program on a tower, and specialise the tower to it if it runs long enough to repay that.

Pixley is pure, so the specialised code can start the program again from the beginning.
"""

import logging
from collections.abc import Callable, Iterator
from itertools import chain, repeat
from time import thread_time

from falderal_langs.pixley import translator
from falderal_langs.pixley.expressions import Expression, Variable
from falderal_langs.pixley.specialiser.closed import specialise_to
from falderal_langs.pixley.specialiser.evaluator import BUDGET
from falderal_langs.pixley.specialiser.partial import CannotSpecialise, OutOfSteps
from falderal_langs.pixley.values import Value

_log = logging.getLogger(__name__)
# An attempt is made once the program has run for about as long as the attempt may take.
_BUDGETS = (BUDGET // 64, BUDGET // 16, BUDGET // 4, BUDGET)
_STEPS_A_SECOND = 200_000
_CALLS_BETWEEN_LOOKS = 200


class _Specialised(Exception):
    """Unwinds the slow run."""

    def __init__(self, code: Expression) -> None:
        self.code = code


def _watch(program: Value, parameter: Variable, tower: Expression) -> Iterator[Iterator[None]]:
    """Allowances of calls for the slow run, which goes on where it was if an attempt fails."""
    started = thread_time()
    for budget in _BUDGETS:
        while thread_time() - started < budget / _STEPS_A_SECOND:
            yield repeat(None, _CALLS_BETWEEN_LOOKS)
        try:
            raise _Specialised(specialise_to(program, parameter, tower, budget))
        except CannotSpecialise as error:
            if budget == BUDGET or not isinstance(error, OutOfSteps):
                _log.info("the program stays interpreted: %s", error)
                break
    yield repeat(None)


def load(parameter: Variable, tower: Expression) -> Callable[[Value], Value]:
    """Like `translator.load`, with the same values and errors."""
    interpret = translator.load_metered(parameter, tower)

    def run(program: Value) -> Value:
        try:
            return interpret(program, chain.from_iterable(_watch(program, parameter, tower)))
        except _Specialised as specialised:
            code = specialised.code
        # Out here, the exception no longer holds the frames of the slow run.
        return translator.evaluate(code)

    return run
