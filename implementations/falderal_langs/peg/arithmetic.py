"""The numeric and comparison words, one operation for each combination of types they accept."""

import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from falderal_langs.peg.values import Char, truth


@dataclass(frozen=True)
class Operation:
    """`compute` gives one value, a pair, or None for no result. `str` stands for a truth value."""

    word: str
    verb: str
    takes: tuple[type, ...]
    gives: tuple[type, ...]
    compute: Callable[..., Any]

    @property
    def name(self) -> str:
        """How a constraint shows it."""
        return f"{self.verb}_{self.takes[0].__name__.lower()}#"


def divide(x: float, y: float) -> float:
    return x / y if y else x * math.copysign(math.inf, y)


def to_float(number: float) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def _quot_rem(x: int, y: int) -> tuple[int, int]:
    quotient = abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1)
    return quotient, x - quotient * y


def _integer_power(base: float, exponent: int) -> float:
    """By repeated squaring, which rounds as Haskell does."""
    result = 1.0
    for bit in reversed(f"{abs(exponent):b}"):
        if bit == "1":
            result *= base
        base *= base
    return result if exponent >= 0 else divide(1.0, result)


def _float_power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        if base < 0 and not exponent.is_integer():
            return math.nan
        return math.copysign(math.inf, base) if exponent % 2 == 1 else math.inf


def _total(name: str) -> Callable[[float], float]:
    """A function of `math` that gives an infinity or NaN where Python would raise."""
    function: Callable[[float], float] = getattr(math, name)
    poles = {"log": {0.0: -math.inf}, "atanh": {1.0: math.inf, -1.0: -math.inf}}.get(name, {})

    def total(x: float) -> float:
        try:
            return function(x)
        except OverflowError:
            return math.copysign(math.inf, x) if name == "sinh" else math.inf
        except ValueError:
            return poles.get(x, math.nan)

    return total


def _when(allowed: Callable[[Any], object], function: Callable[..., Any]) -> Callable[..., Any]:
    """No result unless the top argument is allowed."""
    return lambda *arguments: function(*arguments) if allowed(arguments[-1]) else None


def _test(compare: Callable[[Any, Any], bool]) -> Callable[[Any, Any], str]:
    return lambda x, y: truth(compare(x, y))


_RING = {
    "+": ("add", operator.add),
    "-": ("subtract", operator.sub),
    "*": ("multiply", operator.mul),
}
_ORDER = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
_DIVISIONS: dict[str, Callable[[int, int], Any]] = {
    "div": operator.floordiv,
    "mod": operator.mod,
    "divMod": divmod,
    "quot": lambda x, y: _quot_rem(x, y)[0],
    "rem": lambda x, y: _quot_rem(x, y)[1],
    "quotRem": _quot_rem,
}
_ROUNDINGS: dict[str, Callable[[float], int]] = {
    "round": round,
    "floor": math.floor,
    "ceiling": math.ceil,
}
_FUNCTIONS = "exp sqrt log sin tan cos asin atan acos sinh tanh cosh asinh atanh acosh"


def _operations() -> Iterator[Operation]:
    kind: type
    for word, (verb, function) in _RING.items():
        for kind in int, float:
            yield Operation(word, verb, (kind, kind), (kind,), function)
    for word, verb in _ORDER.items():
        for kind in int, float, Char:
            yield Operation(word, verb, (kind, kind), (str,), _test(getattr(operator, verb)))
    for word, division in _DIVISIONS.items():
        gives = (int, int) if word in ("divMod", "quotRem") else (int,)
        yield Operation(word, word, (int, int), gives, _when(bool, division))
    for word, rounding in _ROUNDINGS.items():
        yield Operation(word, word, (float,), (int,), _when(math.isfinite, rounding))
    for word in _FUNCTIONS.split():
        yield Operation(word, word, (float,), (float,), _total(word))
    for kind in int, float:
        yield Operation("realToFrac", "realToFrac", (kind,), (float,), to_float)
        power = _when(lambda exponent: exponent >= 0, pow if kind is int else _integer_power)
        yield Operation("^", "power", (kind, int), (kind,), power)
    log = _total("log")
    floats = (float, float)
    yield Operation("/", "divide", floats, (float,), divide)
    yield Operation("^^", "signedPower", (float, int), (float,), _integer_power)
    yield Operation("**", "realPower", floats, (float,), _float_power)
    yield Operation("logBase", "logBase", floats, (float,), lambda b, x: divide(log(x), log(b)))


OPERATIONS = list(_operations())
BY_NAME = {operation.name: operation for operation in OPERATIONS}
