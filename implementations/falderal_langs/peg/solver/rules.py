"""Each kind of constraint: how it is recorded, and what follows from it."""

import math
from collections.abc import Callable

from falderal_langs.peg.arithmetic import BY_NAME, Operation
from falderal_langs.peg.printer import write
from falderal_langs.peg.solver import intervals
from falderal_langs.peg.solver.intervals import Range
from falderal_langs.peg.solver.store import (
    CHAR,
    FALSE,
    FLOAT,
    INT,
    KINDS,
    NAN,
    STACK,
    TRUE,
    TRUTH,
    ConflictError,
    Constraint,
    Store,
    same,
)
from falderal_langs.peg.values import Item, Quote, Var, contents, truth

# For each division: the one that gives both results, and which of them it keeps.
_DIVISIONS = {
    "div_int#": ("divMod_int#", 0),
    "mod_int#": ("divMod_int#", 1),
    "divMod_int#": ("divMod_int#", 0),
    "quot_int#": ("quotRem_int#", 0),
    "rem_int#": ("quotRem_int#", 1),
    "quotRem_int#": ("quotRem_int#", 0),
}


def post_operation(store: Store, operation: Operation, inputs: tuple[Item, ...]) -> list[Var]:
    for item, kind in reversed(list(zip(inputs, operation.takes, strict=True))):
        store.declare(item, kind)
    outputs = [store.fresh(TRUTH) if kind is str else store.fresh() for kind in operation.gives]
    store.post(Constraint(operation.name, inputs, tuple(outputs), _operation))
    for var, kind in zip(outputs, operation.gives, strict=True):
        store.declare(var, kind)
    if operation.name in _DIVISIONS:
        _post_division(store, operation.name, inputs, outputs)
    return outputs


def _post_division(store: Store, word: str, inputs: tuple[Item, ...], outputs: list[Var]) -> None:
    """dividend = quotient * divisor + remainder, which is what the other rules can work with."""
    both, first = _DIVISIONS[word]
    results = [store.fresh(INT), store.fresh(INT)]
    for var, output in zip(results[first:], outputs, strict=False):
        store.unify(output, var)
    (dividend, divisor), (quotient, remainder), product = inputs, results, store.fresh(INT)
    store.post(Constraint(both, inputs, (quotient, remainder), _operation, shown=False))
    store.post(Constraint("multiply_int#", (quotient, divisor), (product,), _operation, False))
    store.post(Constraint("add_int#", (product, remainder), (dividend,), _operation, False))


def post_equality(store: Store, word: str, x: Item, y: Item) -> Var:
    result = store.fresh(TRUTH)
    store.post(Constraint(word, (x, y), (result,), _deep_equality if word == "==" else _equality))
    return result


def both_stacks(store: Store, x: Item, y: Item) -> bool:
    return store.domain(x).kinds == store.domain(y).kinds == STACK


def post_show(store: Store, item: Item) -> Var:
    result = store.fresh(STACK)
    store.post(Constraint("show", (item,), (result,), _show))
    return result


def _operation(store: Store, constraint: Constraint) -> None:
    operation = BY_NAME[constraint.word]
    inputs = [store.value(item) for item in constraint.inputs]
    if any(type(item) is Var for item in inputs):
        outputs = map(store.value, constraint.outputs)
        if operation.gives == (str,):
            _order(store, constraint)
        elif constraint.word in _PRUNERS:
            _PRUNERS[constraint.word](store, *inputs, *outputs)
        return
    result = operation.compute(*inputs)
    if result is None:
        raise ConflictError
    store.retire(constraint)
    results = result if type(result) is tuple else (result,)
    for output, value in zip(constraint.outputs, results, strict=True):
        store.unify(output, value)


def _deep_equality(store: Store, constraint: Constraint) -> None:
    x, y = map(store.value, constraint.inputs)
    if not store.domain(x).kinds & store.domain(y).kinds & STACK:
        _equality(store, constraint)
    elif type(x) is Var and type(y) is Var and store.value(constraint.outputs[0]) == "True":
        _identify(store, constraint)


def _identify(store: Store, constraint: Constraint) -> None:
    store.retire(constraint)
    store.narrow(constraint.inputs[0], kinds=~NAN)
    store.unify(*constraint.inputs)


def _equality(store: Store, constraint: Constraint) -> None:
    x, y = map(store.value, constraint.inputs)
    result = store.value(constraint.outputs[0])
    for one, other in (x, y), (y, x):
        if result == "True" or store.domain(other).kinds == STACK:
            store.declare(one, Quote, holds=False)
    left, right = store.domain(x), store.domain(y)
    if result == "True":
        _identify(store, constraint)
    elif type(x) is not Var and type(y) is not Var:
        store.retire(constraint)
        store.unify(result, truth(same(x, y)))
    elif not left.kinds & right.kinds & ~NAN or left.high < right.low or right.high < left.low:
        store.unify(result, "False")
    elif same(x, y) and left.kinds != KINDS[float]:  # only NaN is not itself
        store.unify(result, "True")
    elif result == "False":
        _exclude(store, x, y)
        _exclude(store, y, x)


def _exclude(store: Store, item: Item, value: Item) -> None:
    """Rule out one value, as far as a domain can say so."""
    if type(store.value(value)) is Var:
        return
    domain, excluded = store.domain(item), store.domain(value)
    if excluded.kinds in (TRUE, FALSE):
        store.narrow(item, kinds=~excluded.kinds)
    elif excluded.kinds == domain.kinds and domain.kinds in (INT, CHAR):
        if domain.low == excluded.low:
            store.narrow(item, low=domain.low + 1)
        elif domain.high == excluded.high:
            store.narrow(item, high=domain.high - 1)


def _show(store: Store, constraint: Constraint) -> None:
    stack = constraint.inputs[0], None
    if unknowns := store.unknowns(stack):
        store.watch(unknowns[0], constraint)
        return
    store.retire(constraint)
    text = list(Quote.of_text(write(stack, store.value)).code())
    # By now the program may have taken characters off the result, and learnt some of them.
    pattern = contents(("$", (constraint.outputs[0], None)), store.value)
    if pattern[1:2] == ["$"]:
        unseen = max(0, len(text) - len(pattern[2:]))
        store.unify(pattern[0], Quote.of(text[:unseen]))
        pattern, text = pattern[2:], text[unseen:]
    if len(pattern) != len(text):
        raise ConflictError
    for expected, character in zip(pattern, text, strict=True):
        store.unify(expected, character)


def ordering(store: Store, constraint: Constraint, holds: bool) -> tuple[Item, Item, bool]:
    """A comparison, or its denial, as: the lesser, the greater, and whether they must differ."""
    x, y = map(store.value, constraint.inputs)
    if constraint.word.startswith("g") == holds:
        x, y = y, x
    return x, y, constraint.word.startswith(("lt", "gt")) == holds


def _order(store: Store, constraint: Constraint) -> None:
    result = constraint.outputs[0]
    if store.value(result) == "True":
        for item in constraint.inputs:
            store.narrow(item, kinds=~NAN)
    ordered = not any(store.domain(item).kinds & NAN for item in constraint.inputs)
    for holds in (True, False) if ordered else ():
        lesser, greater, strict = ordering(store, constraint, holds)
        kinds, low, _ = store.domain(lesser)
        high = store.domain(greater).high
        if low > high or (strict and (low == high or same(lesser, greater))):
            store.unify(result, truth(not holds))
        elif store.value(result) == truth(holds):
            store.narrow(lesser, high=_next(high, -1, kinds) if strict else high)
            store.narrow(greater, low=_next(low, 1, kinds) if strict else low)


def _next(bound: float, direction: int, kinds: int) -> float:
    if kinds == FLOAT:
        return math.nextafter(bound, direction * math.inf)
    return intervals.plus(bound, direction)


def _range(store: Store, item: Item) -> Range:
    return store.domain(item)[1:]


def _add(store: Store, x: Item, y: Item, total: Item) -> None:
    store.narrow(total, *intervals.add(_range(store, x), _range(store, y)))
    for one, other in (x, y), (y, x):
        rest = intervals.add(_range(store, total), intervals.negate(_range(store, other)))
        store.narrow(one, *rest)


def _multiply(store: Store, x: Item, y: Item, product: Item) -> None:
    if same(x, y):
        _power(store, x, 2, product)
        return
    store.narrow(product, *intervals.multiply(_range(store, x), _range(store, y)))
    for one, other in (x, y), (y, x):
        store.narrow(one, *intervals.factor(_range(store, product), _range(store, other)))


def _size(store: Store, item: Item) -> Range:
    return intervals.magnitude(_range(store, item))


def _narrow_size(store: Store, item: Item, low: float, high: float) -> None:
    if low > high:
        raise ConflictError
    store.narrow(item, *intervals.with_magnitude(_range(store, item), (low, high)))


def _power(store: Store, base: Item, exponent: Item, result: Item) -> None:
    store.narrow(exponent, low=0)
    degree = store.value(exponent)
    if store.domain(base).low >= 0 or (type(degree) is int and degree % 2 == 0):
        store.narrow(result, low=0)
    elif type(degree) is int:  # an odd power has the sign of its base
        for one, other in (base, result), (result, base):
            low, high = _range(store, other)
            store.narrow(one, 0 if low >= 0 else -math.inf, 0 if high <= 0 else math.inf)
    _narrow_size(store, result, *intervals.power(_size(store, base), _range(store, exponent)))

    smallest, largest = _size(store, result)
    if not store.domain(result).low <= 1 <= store.domain(result).high:
        store.narrow(exponent, low=1)
    if intervals.finite(largest) and (smallest > 1 or _size(store, base)[0] > 1):
        store.narrow(exponent, high=int(largest).bit_length())
    least, most = _range(store, exponent)
    if least >= 1:
        known = smallest > 0 and intervals.finite(most)
        low = intervals.root(smallest - 1, int(most)) + 1 if known else min(smallest, 2)
        _narrow_size(store, base, low, intervals.root(largest, int(least)))


def _remainder(store: Store, divisor: Item, remainder: Item, signed_like: Item) -> None:
    """A remainder is smaller than the divisor, and is zero or has the sign of `signed_like`."""
    _narrow_size(store, divisor, _size(store, remainder)[0] + 1, math.inf)
    _narrow_size(store, remainder, 0, intervals.plus(_size(store, divisor)[1], -1))
    low, high = _range(store, signed_like)
    store.narrow(remainder, min(low, 0), max(high, 0))
    low, high = _range(store, remainder)
    store.narrow(signed_like, low if low > 0 else -math.inf, high if high < 0 else math.inf)


def _quotient(store: Store, dividend: Item, quotient: Item) -> None:
    _narrow_size(store, quotient, 0, _size(store, dividend)[1])


def _div_mod(store: Store, x: Item, y: Item, quotient: Item, remainder: Item) -> None:
    _remainder(store, y, remainder, signed_like=y)
    _quotient(store, x, quotient)


def _quot_rem(store: Store, x: Item, y: Item, quotient: Item, remainder: Item) -> None:
    _remainder(store, y, remainder, signed_like=x)
    _quotient(store, x, quotient)


_PRUNERS: dict[str, Callable[..., None]] = {
    "add_int#": _add,
    "subtract_int#": lambda store, x, y, difference: _add(store, difference, y, x),
    "multiply_int#": _multiply,
    "power_int#": _power,
    "divMod_int#": _div_mod,
    "quotRem_int#": _quot_rem,
}
