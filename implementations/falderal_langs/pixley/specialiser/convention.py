"""How the residual program calls a procedure that is not known where the call is made.

An interpreter hands its procedures one list of arguments, so each layer of a tower would wrap that
list once more. But the residual program is closed: its input is data, and its result only printed.
So when every unknown call passes the same frame of pairs, it can pass just what is in the frame,
and every escaping procedure can take that.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum
from typing import TypeAlias

from falderal_langs.pixley.specialiser.partial import Pair, Partial

_MAX_DEPTH = 10


class Any(Enum):
    VALUE = "any value"


Shape: TypeAlias = "Any | tuple[Shape, Shape] | None"


def shape_of(value: Partial, depth: int = _MAX_DEPTH) -> Shape:
    if type(value) is Pair and depth:
        return shape_of(value.parts[0], depth - 1), shape_of(value.parts[1], depth - 1)
    return None if value is None else Any.VALUE


def widen(shape: Shape, other: Shape) -> Shape:
    if isinstance(shape, tuple) and isinstance(other, tuple):
        return widen(shape[0], other[0]), widen(shape[1], other[1])
    return None if shape is None and other is None else Any.VALUE


def contents(shapes: Sequence[Shape], values: Sequence[Partial]) -> list[Partial]:
    """What these values hold where their shapes leave room, from left to right."""
    found: list[Partial] = []
    for shape, value in zip(shapes, values, strict=True):
        if shape is Any.VALUE:
            found.append(value)
        elif shape is not None:
            assert isinstance(value, Pair)
            found += contents(shape, value.parts)
    return found


def fill(
    shape: Shape, hole: Callable[[], Partial], cons: Callable[[Partial, Partial], Partial]
) -> Partial:
    """The inverse of `contents`."""
    if isinstance(shape, tuple):
        return cons(fill(shape[0], hole, cons), fill(shape[1], hole, cons))
    return None if shape is None else hole()
