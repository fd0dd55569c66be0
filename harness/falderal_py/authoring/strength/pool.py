"""Share work among threads, each of which drives processes of its own."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing, contextmanager
from queue import SimpleQueue
from typing import TypeVar

from falderal_py.authoring.strength.checks import Runner
from falderal_py.authoring.strength.study import Study

T = TypeVar("T")
R = TypeVar("R")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pool:
    def __init__(self, threads: ThreadPoolExecutor, idle: SimpleQueue[list[Runner]]) -> None:
        self._threads, self._idle = threads, idle

    def results(self, work: Callable[[T, Sequence[Runner]], R], items: Sequence[T]) -> Iterator[R]:
        """As they come. `work` gets an item, and a runner for each part of the study."""

        def with_runners(item: T) -> R:
            runners = self._idle.get()
            try:
                return work(item, runners)
            finally:
                self._idle.put(runners)

        futures = [self._threads.submit(with_runners, item) for item in items]
        return (future.result() for future in as_completed(futures))


@contextmanager
def open_pool(study: Study, size: int) -> Iterator[Pool]:
    """Leaving it stops all work at once, and ends every process."""
    with ExitStack() as stack:
        cancelled, cancel = os.pipe()
        stack.callback(os.close, cancelled)
        stack.callback(os.close, cancel)
        idle: SimpleQueue[list[Runner]] = SimpleQueue()
        for _ in range(size):
            runners = [part.subject.runner(cancelled) for part in study.parts]
            idle.put([stack.enter_context(closing(runner)) for runner in runners])
        threads = ThreadPoolExecutor(size)
        stack.callback(threads.shutdown, cancel_futures=True)
        stack.callback(os.write, cancel, b"x")
        yield Pool(threads, idle)
