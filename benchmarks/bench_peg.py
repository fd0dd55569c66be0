"""Peg beside its original interpreter, and beside itself at a smaller size."""

import time
from collections.abc import Iterator

from benchmarks.measure import Comparison, check, fib
from falderal_langs.peg.api import run

# Seconds for the original (Haskell, revision e34a64d, optimised): single runs on two shared cores.
# They are on record rather than measured here, since it needs a Haskell toolchain of its day.
ORIGINAL = [
    ("1 300 enumFromTo sum", 45150, 9.6),
    ("[0 [1+] iterate] 1000 !!", 1000, 6.2),
    ("0 [1000 >=] [1+] until", 1000, 4.4),
]
FIBS = {
    "by ifte": ["dup 2 < [] [dup 1- fib swap 2- fib +] ifte"],
    "by two definitions": ["dup 2 < !", "dup 2 >= ! dup 1- fib swap 2- fib +"],
}
# How much dearer an item or a call may be at the larger size.
GROWTH = 1.5
BATCH_SECONDS = 0.3


def seconds(program: str, answer: int) -> float:
    """The CPU time of a run: the least mean of five batches, long enough to even out noise."""
    means = []
    for _ in range(5):
        start, runs = time.process_time(), 0
        while time.process_time() - start < BATCH_SECONDS:
            runs += 1
            check(run(program), str(answer))
        means.append((time.process_time() - start) / runs)
    return min(means)


def measure() -> Iterator[Comparison]:
    for program, answer, recorded in ORIGINAL:
        ours = seconds(program, answer)
        yield Comparison(f"`{program}`", ours, "the original, on record", recorded, 1 / 50)

    small, large = (
        seconds(f"1 {n} enumFromTo sum", n * (n + 1) // 2) / n * 1e6 for n in (1000, 10_000)
    )
    yield Comparison("`1 10000 enumFromTo sum`, an item", large, "at 1000", small, GROWTH, "µs")

    for style, bodies in FIBS.items():
        definitions = "".join(f'[{body}] "fib" :def\n' for body in bodies)
        times = {n: seconds(f"{definitions}{n} fib", fib(n)) for n in (13, 18)}
        small, large = (total / (2 * fib(n + 1) - 1) * 1e6 for n, total in times.items())
        yield Comparison(f"`18 fib` {style}, a call", large, "at 13", small, GROWTH, "µs")
        yield Comparison(f"`18 fib` {style}", times[18], "a budget", 3.0, 1)
