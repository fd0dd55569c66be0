"""PLES: recursion beside plain CPython, and how time and space grow."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import partial

from benchmarks.measure import Comparison, best_times, check, fib, run_process
from falderal_langs.ples import api

FIB = """
($define fib
  ($closure (fib n)
    ($if ($invoke <? (cons ($lookup n) ($quote (2))))
      ($lookup n)
      ($invoke +
        (cons (apply ($lookup fib) (cons ($invoke - (cons ($lookup n) ($quote (1)))) ($quote ())))
          (cons (apply ($lookup fib) (cons ($invoke - (cons ($lookup n) ($quote (2)))) ($quote ())))
            ($quote ())))))))
(apply ($lookup fib) ($quote (22)))
"""

LOOP = """
(apply
  ($closure (loop n)
    ($if ($invoke <? (cons ($lookup n) ($quote (1))))
      ($quote done)
      (apply ($lookup loop) (cons ($invoke - (cons ($lookup n) ($quote (1)))) ($quote ())))))
  ($quote (%d)))
"""

RING = """
($define relay
  ($closure (_ next)
    ($invoke spawn (cons
      ($closure (_)
        ($invoke send (cons ($lookup next)
          (cons ($invoke + (cons ($invoke receive ($quote ())) ($quote (1)))) ($quote ())))))
      ($quote ())))))
($define ring
  ($closure (ring n next)
    ($if ($invoke <? (cons ($lookup n) ($quote (1))))
      ($lookup next)
      (apply ($lookup ring) (cons ($invoke - (cons ($lookup n) ($quote (1))))
        (cons (apply ($lookup relay) (cons ($lookup next) ($quote ()))) ($quote ())))))))
($define start
  (apply ($lookup ring) (cons ($quote %d) (cons ($invoke process ($quote ())) ($quote ())))))
($invoke send (cons ($lookup start) ($quote (0))))
($invoke receive ($quote ()))
"""


def loop_megabytes(function: str, calls: int) -> float:
    script = f"import sys; from {api.__name__} import {function} as run; print(run(sys.argv[1]))"
    usage = run_process([sys.executable, "-c", script, LOOP % calls], repeat=1)
    check(usage.output.strip(), "done")
    return usage.megabytes


def measure() -> Iterator[Comparison]:
    for name, implementation, limit in [("ples", api.run, 150), ("ales", api.run_ales, 400)]:
        entries = (partial(implementation, FIB), "17711"), (partial(fib, 22), 17711)
        ours, peer = best_times(*entries, repeat=15)
        yield Comparison(f"fib(22) on {name}", ours, "CPython", peer, limit)

        rings = ((partial(implementation, RING % n), str(n)) for n in (10**4, 1000))
        large, small = best_times(*rings, repeat=3)
        yield Comparison(f"ring of 10,000 processes on {name}", large, "1,000", small, 20)

        large, small = (loop_megabytes(implementation.__name__, calls) for calls in (10**6, 1000))
        yield Comparison(f"1,000,000 tail calls on {name}", large, "1,000", small, 1.1, "MB")
