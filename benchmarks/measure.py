"""What every benchmark shares: the clocks, and the row that it reports."""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent
BIN = Path(sys.executable).parent


@dataclass(frozen=True)
class Comparison:
    """Our figure beside a peer's. The target is met when ours / peer is at most `limit`."""

    name: str
    ours: float
    peer_name: str
    peer: float
    limit: float
    unit: str = "s"

    @property
    def ratio(self) -> float:
        return self.ours / self.peer


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float
    output: str


def fib(n: int) -> int:
    """Plain CPython, as a peer and as an oracle."""
    return n if n < 2 else fib(n - 1) + fib(n - 2)


def check(answer: object, expected: object) -> None:
    if answer != expected:
        raise RuntimeError(f"expected {expected!r}, got {answer!r}")


def best_times(
    *entries: tuple[Callable[[], object], object],
    repeat: int,
    clock: Callable[[], float] = time.process_time,
) -> list[float]:
    """The least time of each action, which must give the answer beside it.

    They take turns, so that they meet the same noise. Processor time is the default, since on a
    busy machine wall time favours a run too short to be pre-empted.
    """
    times: list[list[float]] = [[] for _ in entries]
    for _ in range(repeat):
        for (action, expected), samples in zip(entries, times, strict=True):
            start = clock()
            answer = action()
            samples.append(clock() - start)
            check(answer, expected)
    return [min(samples) for samples in times]


# Linux counts the parent's memory at the fork into a child's peak, so a tiny parent measures it.
_METER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
with open(sys.argv[1], "w") as file:
    print(time.perf_counter() - start, usage.ru_maxrss, file=file)
sys.exit(os.waitstatus_to_exitcode(status))
"""


def run_process(command: Sequence[str | Path], repeat: int = 3, cwd: Path = ROOT) -> Usage:
    """Wall time and peak memory of the fastest run of a command, which must succeed."""
    if not shutil.which(command[0]):
        raise RuntimeError(f"{command[0]} is not installed")
    usages = []
    for _ in range(repeat):
        with tempfile.NamedTemporaryFile("r") as figures:
            meter = [sys.executable, "-IS", "-c", _METER, figures.name, *map(str, command)]
            done = subprocess.run(
                meter, cwd=cwd, stdin=subprocess.DEVNULL, capture_output=True, text=True
            )
            if done.returncode:
                raise RuntimeError(f"{command} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
            seconds, peak = map(float, figures.read().split())
        usages.append(
            Usage(seconds, peak / 2 ** (20 if sys.platform == "darwin" else 10), done.stdout)
        )
    return min(usages, key=lambda usage: usage.seconds)
