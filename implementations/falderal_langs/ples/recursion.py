"""Recursion on the heap, so that a program may nest deeper than Python's stack."""

from collections.abc import Generator
from typing import Any, TypeAlias, TypeVar

T = TypeVar("T")

Recursive: TypeAlias = Generator[Any, T, T]
"""A function that writes its recursive calls as `result = yield f(...)`."""


def complete(call: Recursive[T]) -> T:
    stack = [call]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as done:
            stack.pop()
            result = done.value
    answer: T = result
    return answer
