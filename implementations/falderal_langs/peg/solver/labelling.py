"""The search for values: split finite ranges until the variables of a result are known."""

import math
from collections.abc import Callable, Generator, Iterator
from typing import Any

from falderal_langs.peg.solver import intervals
from falderal_langs.peg.solver.deduction import float_inverses, tighten
from falderal_langs.peg.solver.sieve import Sieve
from falderal_langs.peg.solver.store import CHAR, FLOAT, INT, TRUTH, ConflictError, Store
from falderal_langs.peg.values import LAST_CHARACTER, Stack, Var

# Up to this many values, trying them is cheaper than reasoning about them.
_FEW = 1000
_MOST_CASES = 100
_NONLINEAR = {"multiply_int#", "power_int#", "divMod_int#", "quotRem_int#"}


def solutions(store: Store, stack: Stack) -> Iterator[Store | int]:
    """Stores that between them cover every solution, among pauses that give the cost of the work.

    In each store, a variable of the stack is bound unless no finite range could be found for it.
    """
    work = [(store, -1)]
    while work:
        store, bound_before = work.pop()
        if not store.constraints:
            yield store
            continue
        yield store.cost
        shown = store.unknowns(stack)
        var = _variable_to_split(store, shown)
        if len(store.values) > bound_before and (var is None or _count(store, var) > _FEW):
            work += [(each, len(each.values)) for each in _tightened(store)]
            continue
        cases = _halves(store, var) if var else _inverted(store) or None
        if cases is None and shown:
            cases = yield from _telling_cases(store, shown)
        elif cases is None:
            witness = yield from _witness(store)
            if witness:
                yield store if witness.constraints else witness
            continue
        if cases is None:
            yield store
        else:
            work += [(case, bound_before) for case in reversed(cases)]


def _attempt(store: Store, change: Callable[..., None], *arguments: Any) -> list[Store]:
    """The store after a change, unless that leads to a conflict."""
    store = store.copy()
    try:
        change(store, *arguments)
        store.propagate()
    except ConflictError:
        return []
    return [store]


def _count(store: Store, var: Var) -> float:
    """How many values there are to try. Characters count only once they have a limit."""
    kinds, low, high = store.domain(var)
    if kinds == INT or (kinds == CHAR and (high < LAST_CHARACTER or high - low < _FEW)):
        return intervals.plus(intervals.plus(high, -low), 1)
    return math.inf


def _tightened(store: Store) -> list[Store]:
    ordered = [var for var, domain in store.domains.items() if domain.kinds in (INT, CHAR, FLOAT)]
    wide = [var for var in ordered if _count(store, var) > _FEW]
    return _attempt(store, tighten, wide) if wide else [store]


def _halves(store: Store, var: Var) -> list[Store]:
    """A range in two parts: split in the middle, or after the first value that a sieve passes."""
    kinds, low, high = store.domain(var)
    middle = (low + high) // 2
    if kinds == INT and high - low < _FEW and (sieve := Sieve.of(store, var)):
        low = middle = sieve.first(int(low), int(high))
    parts = (low, middle), (middle + 1, high)
    return [case for part in parts for case in _attempt(store, Store.narrow, var, *part)]


def _inverted(store: Store) -> list[Store]:
    for var, values in float_inverses(store):
        if cases := [case for each in values for case in _attempt(store, Store.unify, var, each)]:
            return cases
    return []


def _variable_to_split(store: Store, shown: list[Var]) -> Var | None:
    """The leftmost that is finite, or one that it is computed from if that has far fewer values."""
    for var in shown:
        if _count(store, var) <= _FEW:
            return var
        inputs = _computed_from(store, var)
        sources = [each for each, is_source in inputs.items() if is_source]
        if _count(store, var) < math.inf or all(_count(store, each) < math.inf for each in sources):
            best = min(inputs, key=lambda each: _count(store, each))
            if _count(store, best) < math.inf:
                return best
    return None


def _computed_from(store: Store, var: Var) -> dict[Var, bool]:
    """The variable and all that feed it; true for those that nothing feeds in turn."""
    found: dict[Var, bool] = {}
    work = [var]
    while work:
        var = work.pop()
        if var not in found:
            inputs = [
                unknown
                for constraint in store.constraints_on(var)
                if constraint.shown and var in map(store.value, constraint.outputs)
                for item in constraint.inputs
                for unknown in store.unknowns((item, None))
            ]
            found[var] = not inputs
            work += inputs
    return found


def _narrowest(store: Store, most: float) -> list[Store] | None:
    """The halves of the narrowest range, if it has fewer than so many values."""
    var = min(store.domains, key=lambda each: _count(store, each), default=None)
    return _halves(store, var) if var and _count(store, var) < most else None


def _by_truth_or_sign(store: Store) -> list[Store] | None:
    for var, (kinds, low, high) in store.domains.items():
        constraints = store.constraints_on(var)
        if kinds == TRUTH and len(constraints) > 1:
            words = "True", "False"
            return [case for word in words for case in _attempt(store, Store.unify, var, word)]
        if kinds == INT and low <= 0 <= high and any(c.word in _NONLINEAR for c in constraints):
            signs = (low, -1), (0, 0), (1, high)
            return [case for sign in signs for case in _attempt(store, Store.narrow, var, *sign)]
    return None


def _subcases(store: Store, widest: float) -> list[Store] | None:
    """The cheapest split of any variable, last case first; None if there is nothing to split."""
    cases = _narrowest(store, _FEW)
    if cases is None:
        cases = _by_truth_or_sign(store)
    if cases is None:
        cases = _narrowest(store, widest)
    if cases is None:
        return _inverted(store) or None
    return [tighter for case in reversed(cases) for tighter in _tightened(case)]


def _witness(store: Store) -> Generator[int, None, Store | None]:
    """One way to satisfy constraints that the result does not show, as far as can be told."""
    work = [store]
    while work:
        store = work.pop()
        yield store.cost
        cases = _subcases(store, math.inf)
        if cases is None:
            return store
        work += cases
    return None


def _telling_cases(store: Store, shown: list[Var]) -> Generator[int, None, list[Store] | None]:
    """Cases in each of which a variable of the result is finite; None if some case is not so."""
    work = [store]
    telling: list[Store] = []
    for _ in range(_MOST_CASES):
        if not work:
            return telling
        store = work.pop()
        yield store.cost
        unknown = [var for var in map(store.value, shown) if type(var) is Var]
        if len(unknown) < len(shown) or _variable_to_split(store, unknown):
            telling.append(store)
        elif (cases := _subcases(store, _FEW)) is not None:
            work += cases
        else:
            return None
    return None
