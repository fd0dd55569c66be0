"""Run jobs on several threads, keeping apart those that may share scratch files."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from typing import TypeVar

from falderal_adapters.adapter import Cancelled
from falderal_py.planning.plan import Job
from falderal_py.running.adapter_pool import AdapterPool

T = TypeVar("T")
MAX_DEFAULT_WIDTH = 8
# Collecting outcomes in batches spares a switch of threads for each case.
_COLLECT_EVERY = 0.05


def default_width() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_DEFAULT_WIDTH)


def execute(
    jobs: Sequence[Job],
    attempt: Callable[[Job, AdapterPool], T],
    finished: Callable[[int, T], None],
    width: int | None = None,
) -> None:
    """Call `attempt` on other threads, and `finished` on this one with the job's index.

    The children belong to the other threads, so Ctrl-C never lands in the middle of a clean-up.
    """
    alone, together = _lanes(jobs, width)
    done: deque[tuple[int, T]] = deque()
    failures: list[BaseException] = []
    stopping = threading.Event()
    cancel, canceller = os.pipe()

    def work(lanes: list[deque[int]], idle: threading.Event) -> None:
        try:
            with closing(AdapterPool(cancel=cancel)) as pool, suppress(Cancelled):
                while not stopping.is_set() and (index := _take(lanes)) is not None:
                    done.append((index, attempt(jobs[index], pool)))
        except BaseException as error:
            failures.append(error)
            stopping.set()
        finally:
            idle.set()

    def collect() -> None:
        while done:
            finished(*done.popleft())

    workers: list[threading.Event] = []
    try:
        for number in range(min(width or default_width(), len(together) + bool(alone))):
            idle = threading.Event()
            lanes = [together] if number else [alone, together]
            threading.Thread(target=work, args=(lanes, idle)).start()
            workers.append(idle)
        for idle in workers:
            while not idle.wait(_COLLECT_EVERY):
                collect()
    finally:
        stopping.set()
        os.close(canceller)
        for idle in workers:
            idle.wait()
        os.close(cancel)
        collect()
    if failures:
        raise failures[0]


def _lanes(jobs: Sequence[Job], width: int | None) -> tuple[deque[int], deque[int]]:
    """Each in order of implementation, so that a thread needs one child at a time."""
    groups: dict[tuple[str, str], list[int]] = {}
    for index, job in enumerate(jobs):
        groups.setdefault((job.impl, job.case.functionality), []).append(index)
    alone: deque[int] = deque()
    together: deque[int] = deque()
    for group in groups.values():
        parallel = jobs[group[0]].binding.parallel
        (together if parallel or (parallel is None and width) else alone).extend(group)
    return alone, together


def _take(lanes: list[deque[int]]) -> int | None:
    for lane in lanes:
        with suppress(IndexError):
            return lane.popleft()
    return None
