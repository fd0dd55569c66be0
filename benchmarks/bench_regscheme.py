"""Regscheme beside TinyScheme and Guile, and the time that a case takes to start."""

import resource
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from benchmarks.measure import BIN, ROOT, Comparison, best_times, fib
from falderal_langs.regscheme.api import run

REGSCHEME = [str(BIN / "falderal-py"), "eval", "--impl", "regscheme"]
PEERS = {"TinyScheme": ["tinyscheme"], "Guile, interpreting": ["guile", "--no-auto-compile"]}
LIMIT = 10
START_BUDGET = 0.020
STARTS = 100


def program(name: str) -> str:
    return (ROOT / "benchmarks" / "scheme" / f"{name}.scm").read_text()


def lists_answer() -> str:
    numbers = [1]
    while len(numbers) < 1000:
        numbers.append((numbers[-1] * 75 + 74) % 65537)
    return f"({len(numbers)} {max(numbers)} {Counter(n % 10 for n in numbers)[0]})"


def output_of(command: Sequence[str | Path]) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


def processor_time() -> float:
    """Of this process and of the children that have ended."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def compare(name: str, text: str, answer: str, peer: str, peers_text: str) -> Iterator[Comparison]:
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "ours.scm"), Path(folder, "theirs.scm")
        ours.write_text(text)
        theirs.write_text(peers_text)
        whole, booted, peers = best_times(
            (partial(output_of, [*REGSCHEME, ours]), answer),
            (partial(run, text), answer),
            (partial(output_of, [*PEERS[peer], theirs]), answer),
            repeat=5,
            clock=processor_time,
        )
    yield Comparison(f"{name}, whole process", whole, peer, peers, LIMIT)
    yield Comparison(f"{name}, prelude booted", booted, peer, peers, LIMIT)


def measure() -> Iterator[Comparison]:
    calls, lists, expansion = program("fib"), program("lists"), program("expansion")
    yield from compare("(fib 20)", calls, str(fib(20)), "TinyScheme", calls)
    yield from compare("Sort and tally 1,000", lists, lists_answer(), "TinyScheme", lists)
    yield from compare(
        "Macros in a loop, written out for the peer",
        program("macros"),
        f"({sum(range(1, 10000, 2))} {sum(range(0, 10000, 2))})",
        "TinyScheme",
        program("macros-written-out"),
    )
    yield from compare("4,095 expansions", expansion, str(2**11), "Guile, interpreting", expansion)

    sums = [str(number + 1) for number in range(STARTS)]
    cases = (lambda: [run(f"(+ {n} 1)") for n in range(STARTS)]), sums
    start = best_times(cases, repeat=3)[0] / STARTS
    yield Comparison("A small case, prelude booted", start, "the budget", START_BUDGET, 1)
