"""Pico's machine beside CPython, and its lookup of natives as the environment grows."""

from __future__ import annotations

from collections.abc import Iterator

from benchmarks.measure import Comparison, best_times, fib
from falderal_langs.pico.api import Session, run

FIB = "{ fib(n): if(n < 2, n, fib(n - 1) + fib(n - 2)); fib(22) }"
# The loop's own variables are the newest, so only its natives lie beyond the other bindings.
LOOP = "{ sum: 0; for(i: 1, i <= 10000, i:= i + 1, sum:= sum + abs(-i) + size(empty)) }"
BINDINGS = 100_000


def measure() -> Iterator[Comparison]:
    ours, python = best_times((lambda: run(FIB), "17711"), (lambda: fib(22), 17711), repeat=15)
    yield Comparison("Pico: recursive fib(22)", ours, "CPython", python, limit=150)

    crowded, fresh = Session(), Session()
    crowded.evaluate("{" + ";".join(f"v{number}: 0" for number in range(BINDINGS)) + "}")
    total = str(10000 * 10001 // 2)
    large, small = best_times(
        (lambda: crowded.evaluate(LOOP), total), (lambda: fresh.evaluate(LOOP), total), repeat=15
    )
    name = f"Pico: a loop over natives, after {BINDINGS:,} definitions"
    yield Comparison(name, large, "the same loop, after none", small, limit=1.25)
