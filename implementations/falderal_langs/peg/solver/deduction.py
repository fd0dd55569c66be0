"""Reasoning that is too dear to repeat at every constraint, and so waits for a result."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from falderal_langs.peg.arithmetic import BY_NAME, divide
from falderal_langs.peg.solver import intervals
from falderal_langs.peg.solver.algebra import (
    MOST_DEGREE,
    Polynomial,
    System,
    TooHardError,
    combine,
    product,
)
from falderal_langs.peg.solver.rules import ordering
from falderal_langs.peg.solver.store import CHAR, FLOAT, INT, Constraint, Store
from falderal_langs.peg.values import Item, Var

_ONE: Polynomial = {(): 1}
_MOST_VARIABLES = 150


def tighten(store: Store, wanted: list[Var]) -> None:
    """Narrow integer variables by what their constraints say together."""
    if len(store.domains) > _MOST_VARIABLES:
        return
    store.cost += 40 * len(store.constraints) * (len(wanted) + 3)
    system = System()
    try:
        for constraint in store.constraints:
            if all(_as_integer(store, item, constraint) for item in constraint.inputs):
                _translate(store, constraint, system)
        for var, (kinds, low, high) in store.domains.items():
            for sign, bound in (1, low), (-1, high):
                if kinds in (INT, CHAR) and intervals.finite(bound):
                    system.not_negative.append(combine((sign, {(var,): 1, (): -int(bound)})))
        bounds = system.bounds(list(wanted))
    except TooHardError:
        return
    for var, (low, high) in zip(wanted, bounds, strict=True):
        store.narrow(var, low, high)


def _as_integer(store: Store, item: Item, constraint: Constraint) -> bool:
    """Unknown floats can stand in as integers where only their order matters."""
    kinds = store.domain(item).kinds
    if kinds == FLOAT and type(store.value(item)) is Var:
        return store.value(constraint.outputs[0]) in ("True", "False")
    return kinds in (INT, CHAR)


def _translate(store: Store, constraint: Constraint, system: System) -> None:
    def term(item: Item) -> Polynomial:
        item = store.value(item)
        return {(item,): 1} if type(item) is Var else combine((int(store.domain(item).low), _ONE))

    if len(constraint.inputs) != 2:
        return
    word, result = constraint.word, store.value(constraint.outputs[-1])
    x, y = map(term, constraint.inputs)
    kinds, low, high = store.domain(constraint.inputs[1])
    if word in ("eq?", "=="):
        if result == "False" and store.domain(constraint.inputs[0]).kinds == kinds:
            system.not_zero.append(combine((1, x), (-1, y)))
    elif result in ("True", "False"):
        lesser, greater, strict = ordering(store, constraint, result == "True")
        system.not_negative.append(combine((1, term(greater)), (-1, term(lesser)), (-strict, _ONE)))
    elif word in ("add_int#", "subtract_int#"):
        system.zero.append(combine((-1, term(result)), (1, x), (1 if word[0] == "a" else -1, y)))
    elif word == "multiply_int#":
        system.zero.append(combine((-1, term(result)), (1, product([x, y]))))
    elif word == "power_int#" and low == high <= MOST_DEGREE:
        system.zero.append(combine((-1, term(result)), (1, product([x] * int(low)))))
    elif word in ("divMod_int#", "quotRem_int#") and (low > 0 or high < 0):
        for side in 1, -1:
            row = combine((1 if low > 0 else -1, y), (side, term(result)), (-1, _ONE))
            system.not_negative.append(row)


def _square_roots(square: float) -> list[float]:
    return [-math.sqrt(square), math.sqrt(square)] if square >= 0 else []


def _undo(word: str) -> Callable[[float], list[float]]:
    return lambda result: [BY_NAME[word].compute(result)]


# By the operation and which of its inputs are unknown: guesses from the result and the others.
_INVERSES: dict[tuple[str, tuple[bool, ...]], Callable[..., list[Any]]] = {
    ("add_float#", (True, False)): lambda z, y: [z - y],
    ("add_float#", (False, True)): lambda z, x: [z - x],
    ("add_float#", (True, True)): lambda z: [z / 2],
    ("subtract_float#", (True, False)): lambda z, y: [z + y],
    ("subtract_float#", (False, True)): lambda z, x: [x - z],
    ("multiply_float#", (True, False)): lambda z, y: [divide(z, y)],
    ("multiply_float#", (False, True)): lambda z, x: [divide(z, x)],
    ("multiply_float#", (True, True)): _square_roots,
    ("divide_float#", (True, False)): lambda z, y: [z * y],
    ("divide_float#", (False, True)): lambda z, x: [divide(x, z)],
    ("power_float#", (True, False)): lambda z, n: _square_roots(z) if n == 2 else [],
    ("sqrt_float#", (True,)): lambda z: [z * z],
    ("exp_float#", (True,)): _undo("log_float#"),
    ("log_float#", (True,)): _undo("exp_float#"),
    ("realToFrac_float#", (True,)): lambda z: [z],
    ("realToFrac_int#", (True,)): lambda z: [int(z)] if abs(z) < 2**53 else [],
}


def float_inverses(store: Store) -> Iterator[tuple[Var, list[Any]]]:
    """Each lone unknown of a float operation whose result is known, and values that give it."""
    for constraint in store.constraints:
        inputs = [store.value(item) for item in constraint.inputs]
        inverse = _INVERSES.get((constraint.word, tuple(type(item) is Var for item in inputs)))
        unknowns = {item for item in inputs if type(item) is Var}
        result = store.value(constraint.outputs[0])
        if inverse and len(unknowns) == 1 and type(result) is float:
            values = []
            for guess in inverse(result, *(item for item in inputs if type(item) is not Var)):
                values += _exact(constraint.word, inputs, result, guess)[:1]
            yield unknowns.pop(), values


def _exact(word: str, inputs: list[Item], result: float, guess: float) -> list[float]:
    """Rounding may put the answer beside the guess, or nowhere."""
    near = [guess + 0]  # adding zero turns -0.0 into 0.0
    if type(guess) is float:
        near += [math.nextafter(guess, math.inf), math.nextafter(guess, -math.inf)]
    compute = BY_NAME[word].compute
    return [
        value
        for value in near
        if compute(*(value if type(item) is Var else item for item in inputs)) == result
    ]
