"""Values to one line of S-expression text, to any depth."""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def write(value: T, view: Callable[[T], str | tuple[T, T]], nil: T) -> str:
    """`view` gives an atom's text, or a pair's head and tail; `nil` ends a proper list."""
    parts: list[str] = []
    tails: list[T] = []
    while True:
        seen = view(value)
        if not isinstance(seen, str):
            parts.append("(")
            value = seen[0]
            tails.append(seen[1])
            continue
        parts.append(seen)
        while tails and tails[-1] is nil:
            parts.append(")")
            tails.pop()
        if not tails:
            return "".join(parts)
        rest = view(tails[-1])
        if isinstance(rest, str):
            parts.append(" . ")
            value, tails[-1] = tails[-1], nil
        else:
            parts.append(" ")
            value, tails[-1] = rest
