"""Arithmetic on ranges of integers. A bound is an integer or an infinity; both are included.

Each result holds every exact answer, and may hold more.
"""

import math
from typing import TypeAlias

Range: TypeAlias = tuple[float, float]

EVERYTHING: Range = (-math.inf, math.inf)
# Repeated squaring would make bounds that fill the memory, so they are loosened past this.
_MOST_BITS = 2048
_HUGE = 1 << _MOST_BITS


def finite(bound: float) -> bool:
    return isinstance(bound, int)


def plus(x: float, y: float) -> float:
    # Python would turn a large integer into a float to add an infinity to it, and overflow.
    return x if not finite(x) else y if not finite(y) else x + y


def _times(x: float, y: float) -> float:
    if finite(x) and finite(y):
        return x * y
    return 0 if x == 0 or y == 0 else math.inf if (x > 0) == (y > 0) else -math.inf


def _loosened(low: float, high: float) -> Range:
    return (
        min(low, _HUGE) if low >= -_HUGE else -math.inf,
        max(high, -_HUGE) if high <= _HUGE else math.inf,
    )


def negate(x: Range) -> Range:
    return -x[1], -x[0]


def add(x: Range, y: Range) -> Range:
    return plus(x[0], y[0]), plus(x[1], y[1])


def multiply(x: Range, y: Range) -> Range:
    corners = [_times(a, b) for a in x for b in y]
    return _loosened(min(corners), max(corners))


def magnitude(x: Range) -> Range:
    return max(0, x[0], -x[1]), max(-x[0], x[1])


def with_magnitude(x: Range, size: Range) -> Range:
    """The part of `x` whose absolute values lie in `size`."""
    low, high = max(x[0], -size[1]), min(x[1], size[1])
    return (
        max(low, size[0]) if low > -size[0] else low,
        min(high, -size[0]) if high < size[0] else high,
    )


def factor(product: Range, other: Range) -> Range:
    """What times something in `other` lies in `product`. May be empty."""
    if product[0] <= 0 <= product[1] and other[0] <= 0 <= other[1]:
        return EVERYTHING
    parts = []
    if other[1] > 0:
        parts.append(_factor_by_positive(product, (max(other[0], 1), other[1])))
    if other[0] < 0:
        parts.append(negate(_factor_by_positive(product, (max(-other[1], 1), -other[0]))))
    parts = [(low, high) for low, high in parts if low <= high] or [(1, 0)]
    return min(low for low, _ in parts), max(high for _, high in parts)


def _factor_by_positive(product: Range, other: Range) -> Range:
    def most(limit: float) -> float:
        if not finite(limit):
            return limit
        divisor = other[0] if limit >= 0 else other[1]
        return limit // divisor if finite(divisor) else -1

    return -most(-product[0]), most(product[1])


def power(base: Range, exponent: Range) -> Range:
    """For a base and an exponent that are not negative."""
    low = _power(base[0], exponent[0]) if base[0] else 0
    return _loosened(low, _power(max(base[1], 1), exponent[1]))


def _power(base: float, exponent: float) -> float:
    if base == 1 or exponent == 0:
        return 1
    if not (finite(base) and finite(exponent)):
        return math.inf
    too_large = (int(base).bit_length() - 1) * exponent > _MOST_BITS
    return math.inf if too_large else int(base) ** int(exponent)


def root(number: float, degree: int) -> float:
    """The greatest integer whose power is at most the number, which is not negative."""
    if not finite(number) or number < 2:
        return number
    bits = int(number).bit_length()
    if degree >= bits:
        return 1
    guess: float = 1 << -(-bits // degree)
    while (better := ((degree - 1) * guess + number // guess ** (degree - 1)) // degree) < guess:
        guess = better
    return guess
