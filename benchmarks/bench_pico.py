"""Pico's machine beside CPython, and its lookup of natives as the environment grows."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator

from benchmarks.measure import Comparison
from falderal_langs.pico.api import Session, run

FIB = "{ fib(n): if(n < 2, n, fib(n - 1) + fib(n - 2)); fib(22) }"
# The loop's own variables are the newest, so only its natives lie beyond the other bindings.
LOOP = "{ sum: 0; for(i: 1, i <= 10000, i:= i + 1, sum:= sum + abs(-i) + size(empty)) }"
BINDINGS = 100_000


def fib(n: int) -> int:
    return n if n < 2 else fib(n - 1) + fib(n - 2)


def side_by_side(answer: int, *actions: Callable[[], object]) -> list[float]:
    """The least processor time of each action. They take turns, so they meet the same noise."""
    times: list[list[float]] = [[] for _ in actions]
    for _ in range(15):
        for action, samples in zip(actions, times, strict=True):
            start = time.process_time()
            result = action()
            samples.append(time.process_time() - start)
            if str(result) != str(answer):
                raise RuntimeError(f"expected {answer}, but got {result}")
    return [min(samples) for samples in times]


def measure() -> Iterator[Comparison]:
    ours, python = side_by_side(17711, lambda: run(FIB), lambda: fib(22))
    yield Comparison("Pico: recursive fib(22)", ours, "CPython", python, limit=150)

    crowded, fresh = Session(), Session()
    crowded.evaluate("{" + ";".join(f"v{number}: 0" for number in range(BINDINGS)) + "}")
    large, small = side_by_side(
        10000 * 10001 // 2, lambda: crowded.evaluate(LOOP), lambda: fresh.evaluate(LOOP)
    )
    name = f"Pico: a loop over natives, after {BINDINGS:,} definitions"
    yield Comparison(name, large, "the same loop, after none", small, limit=1.25)
