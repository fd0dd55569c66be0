"""Regscheme beside TinyScheme, and the time that a case takes to start."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import BIN, Comparison, best_time, run_process
from falderal_langs.regscheme.api import run

FIB = """
(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
(display (fib 20))
"""
START_BUDGET = 0.020
STARTS = 100


def _check(output: str, expected: str) -> None:
    if output.strip() != expected:
        raise RuntimeError(f"expected {expected}, got {output!r}")


def measure() -> Iterator[Comparison]:
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "fib.scm")
        program.write_text(FIB)
        peer = run_process(["tinyscheme", program], repeat=5)
        whole = run_process([BIN / "falderal-py", "eval", "--impl", "regscheme", program], repeat=5)
    _check(peer.output, "6765")
    _check(whole.output, "6765")
    yield Comparison("(fib 20), whole process", whole.seconds, "TinyScheme", peer.seconds, 40)

    booted = best_time(lambda: _check(run(FIB), "6765"), repeat=5)
    yield Comparison("(fib 20), prelude booted", booted, "TinyScheme", peer.seconds, 40)

    def start_cases() -> None:
        for number in range(STARTS):
            _check(run(f"(+ {number} 1)"), str(number + 1))

    start = best_time(start_cases) / STARTS
    yield Comparison("A small case, prelude booted", start, "the budget", START_BUDGET, 1)
