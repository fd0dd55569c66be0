"""Regscheme beside TinyScheme, and the time that a case takes to start."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import BIN, Comparison, best_times, check, run_process
from falderal_langs.regscheme.api import run

FIB = """
(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
(display (fib 20))
"""
START_BUDGET = 0.020
STARTS = 100


def measure() -> Iterator[Comparison]:
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "fib.scm")
        program.write_text(FIB)
        peer = run_process(["tinyscheme", program], repeat=5)
        whole = run_process([BIN / "falderal-py", "eval", "--impl", "regscheme", program], repeat=5)
    check(peer.output.strip(), "6765")
    check(whole.output.strip(), "6765")
    yield Comparison("(fib 20), whole process", whole.seconds, "TinyScheme", peer.seconds, 40)

    [booted] = best_times((lambda: run(FIB), "6765"), repeat=5, clock=time.perf_counter)
    yield Comparison("(fib 20), prelude booted", booted, "TinyScheme", peer.seconds, 40)

    sums = [str(number + 1) for number in range(STARTS)]
    cases = (lambda: [run(f"(+ {n} 1)") for n in range(STARTS)]), sums
    start = best_times(cases, repeat=3, clock=time.perf_counter)[0] / STARTS
    yield Comparison("A small case, prelude booted", start, "the budget", START_BUDGET, 1)
