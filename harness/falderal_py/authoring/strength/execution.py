"""Try each mutant on the cases that reach it, the likeliest first, until one of them fails."""

from __future__ import annotations

import os
import re
import threading
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from falderal_adapters.adapter import Cancelled
from falderal_adapters.outcome import Outcome
from falderal_py.authoring.strength.mutants import Mutant
from falderal_py.authoring.strength.subject import Baseline, MutantRunner, Subject, Unbuildable
from falderal_py.authoring.strength.verdicts import Verdict
from falderal_py.model.case import Expectation

T = TypeVar("T")
R = TypeVar("R")
_TEXT = re.compile(r"""(["'])(.+?)\1""")
_MOST_TEXTS = 8
# A text that more cases have says nothing about them.
_RARE = 30
_TICK = 0.05


class RunnerPool:
    """Threads, each of which drives processes of its own. Use it from the main thread."""

    def __init__(self, threads: ThreadPoolExecutor, idle: SimpleQueue[list[MutantRunner]]) -> None:
        self._threads, self._idle = threads, idle
        # Finished work, and calls for the main thread to make.
        self._inbox: SimpleQueue[Future[Any] | Callable[[], None]] = SimpleQueue()
        self.stopped = threading.Event()

    def results(
        self, work: Callable[[T, Sequence[MutantRunner]], R], items: Sequence[T]
    ) -> Iterator[R]:
        """As they come. `work` gets an item, and a runner for each subject."""

        def with_runners(item: T) -> R:
            runners = self._idle.get()
            try:
                return work(item, runners)
            finally:
                self._idle.put(runners)

        for item in items:
            self._threads.submit(with_runners, item).add_done_callback(self._inbox.put)
        for _ in items:
            while not isinstance(message := self._inbox.get(), Future):
                message()
            yield message.result()

    def meets(self, baseline: Baseline, outcome: Outcome, expectation: Expectation) -> bool:
        """For `work` to call. The main thread judges, since only it can stop a slow pattern."""
        verdict: SimpleQueue[bool] = SimpleQueue()
        self._inbox.put(lambda: verdict.put(baseline.meets(outcome, expectation)))
        while not self.stopped.is_set():
            with suppress(Empty):
                return verdict.get(timeout=_TICK)
        raise Cancelled


@contextmanager
def open_pool(subjects: Sequence[Subject], jobs: int | None) -> Iterator[RunnerPool]:
    """Leaving it stops all work at once, and ends every process."""
    size = (jobs or _cores()) if all(subject.parallel for subject in subjects) else 1
    with ExitStack() as stack:
        cancelled, cancel = os.pipe()
        stack.callback(os.close, cancelled)
        stack.callback(os.close, cancel)
        idle: SimpleQueue[list[MutantRunner]] = SimpleQueue()
        for _ in range(size):
            idle.put([stack.enter_context(closing(each.runner(cancelled))) for each in subjects])
        threads = ThreadPoolExecutor(size)
        stack.callback(threads.shutdown, cancel_futures=True)
        stack.callback(os.write, cancel, b"x")
        pool = RunnerPool(threads, idle)
        stack.callback(pool.stopped.set)
        yield pool


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class MutantTester:
    """Several threads may share one, each with its own runners."""

    def __init__(self, subjects: Sequence[Subject], pool: RunnerPool) -> None:
        self._testers = [_SubjectTester(subject, pool) for subject in subjects]

    def verdict(self, mutant: Mutant, runners: Sequence[MutantRunner]) -> Verdict:
        verdict = Verdict(mutant, "unreached")
        for tester, runner in zip(self._testers, runners, strict=True):
            try:
                verdict = tester.verdict(mutant, runner) or verdict
            except Unbuildable:
                return Verdict(mutant, "unbuildable")
            if verdict.status == "caught":
                break
        return verdict


class _SubjectTester:
    def __init__(self, subject: Subject, pool: RunnerPool) -> None:
        self._baseline, self._subject, self._pool = subject.baseline, subject, pool
        self._spellings = [
            f"{case.body}\n{case.expectation.text}" for case in subject.baseline.cases
        ]
        # How many mutants each case has caught, by file and then by line, by place or in all.
        self._catches: defaultdict[tuple[str, object], Counter[int]] = defaultdict(Counter)

    def verdict(self, mutant: Mutant, runner: MutantRunner) -> Verdict | None:
        """None if no case reaches it."""
        order = self._order(mutant, runner) if self._subject.has(mutant) else []
        if not order:
            return None
        checks = [self._subject.checks[index] for index in order]
        with closing(runner.differences(mutant, checks)) as differences:
            for position, outcome, *_ in differences:
                how = "fail" if outcome.answered else outcome.kind.replace("unavailable", "crash")
                if position is None:
                    return Verdict(mutant, "caught", how)
                case = self._baseline.cases[order[position]]
                if not self._pool.meets(self._baseline, outcome, case.expectation):
                    for catches in self._catches_near(mutant):
                        catches[order[position]] += 1
                    return Verdict(mutant, "caught", how, case)
        return Verdict(mutant, "survived")

    def _order(self, mutant: Mutant, runner: MutantRunner) -> list[int]:
        """Likeliest is a case that spells a text on its line, or has caught a neighbour."""
        direct, indirect = self._subject.reach(mutant, runner)
        near = self._catches_near(mutant)
        checks, mentions = self._subject.checks, self._mentions(mutant)

        def rank(index: int) -> tuple[float, ...]:
            catches = (-each.get(index, 0) for each in near)
            return -mentions.get(index, 0), *catches, checks[index].limit

        return [*sorted(direct, key=rank), *sorted(indirect, key=rank)]

    def _mentions(self, mutant: Mutant) -> dict[int, float]:
        """For each case, the rarity of the rarest such text that it has. Most tables have some."""
        before, after = mutant.surroundings
        texts = _TEXT.findall(mutant.original) or _TEXT.findall(before + mutant.original + after)
        rarity: dict[int, float] = {}
        for _, text in texts[:_MOST_TEXTS]:
            having = [index for index, spelling in enumerate(self._spellings) if text in spelling]
            if len(having) <= _RARE:
                rarity |= {index: max(1 / len(having), rarity.get(index, 0)) for index in having}
        return rarity

    def _catches_near(self, mutant: Mutant) -> list[Counter[int]]:
        nearest_first = mutant.line, mutant.fault.place, None
        return [self._catches[mutant.source.path, each] for each in nearest_first]
