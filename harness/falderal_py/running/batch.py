"""Run a whole plan through the engine, on several threads."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import closing, suppress

from falderal_adapters.outcome import Outcome
from falderal_py.model.errors import FalderalError
from falderal_py.model.results import UNEXPECTED, Result, Run
from falderal_py.running.advice import ignored_args
from falderal_py.running.engine import Engine, RunSettings, empty_run, ignore, project_judge
from falderal_py.running.plan import Job, Plan
from falderal_py.running.races import undo_races
from falderal_py.running.scheduler import execute


class Interrupted(KeyboardInterrupt):
    """Ctrl-C came in mid-run. `run` has the results so far."""

    def __init__(self, run: Run) -> None:
        self.run = run


class _EnoughFailures(Exception):
    pass


def run_plan(plan: Plan, settings: RunSettings) -> Run:
    batch = _Batch(Engine(project_judge(plan.corpus.config), settings), plan.jobs)
    _require_named(plan, batch.results_so_far())
    empty = empty_run(plan, settings.versions)
    try:
        batch.run()
    except KeyboardInterrupt:
        so_far = empty._replace(results=batch.results_so_far(), complete=False)
        raise Interrupted(so_far) from None
    missing = len(batch.pending())
    return empty._replace(results=batch.results_so_far(), complete=not missing, missing=missing)


def _require_named(plan: Plan, results: Iterable[Result]) -> None:
    """An implementation that the user named must be there, so say at once if it is not."""
    named = {*plan.selection.impls, *plan.selection.commands}
    for result in results:
        if result.status == "unavailable" and result.impl in named:
            raise FalderalError(f"{result.impl} is unavailable: {result.actual.reason}")


class _Batch:
    """Each job's result goes to the job's own index, which holds None until then."""

    def __init__(self, engine: Engine, jobs: list[Job]) -> None:
        self._engine, self._settings, self._jobs = engine, engine.settings, jobs
        self._results = [engine.without_running(job) for job in jobs]
        self._failures = 0

    def results_so_far(self) -> tuple[Result, ...]:
        return tuple(filter(None, self._results))

    def pending(self) -> list[int]:
        return [index for index, result in enumerate(self._results) if not result]

    def run(self) -> None:
        for result in self.results_so_far():
            self._count(result)
        for message in ignored_args([self._jobs[index] for index in self.pending()]):
            self._settings.note(message)
        if not self._settings.maxfail or (self._settings.jobs or 1) > 1:
            self._run_on_threads()
        if self._settings.maxfail:
            self._run_until_enough_fail(self._settings.maxfail)
        self._confine_failed_starts()

    def _run_on_threads(self) -> None:
        pending, width = self.pending(), self._settings.jobs
        with suppress(_EnoughFailures):
            self._run_some(pending, width, self._count)
        ran = [index for index in pending if self._results[index]]
        if min(width or 1, len(pending)) > 1:
            undo_races(self._jobs, self._results, ran, self._run_some, self._settings.note)

    def _run_until_enough_fail(self, maxfail: int) -> None:
        """One at a time, in the documents' order. This also goes on after a race under -j."""
        self._failures = sum(result.status in UNEXPECTED for result in self.results_so_far())
        with closing(self._engine), suppress(_EnoughFailures):
            for index in self.pending() if self._failures < maxfail else []:
                self._results[index] = result = self._engine.result_of(self._jobs[index])
                self._count(result)

    def _run_some(
        self, indexes: list[int], width: int | None = 1, then: Callable[[Result], None] = ignore
    ) -> None:
        def finished(place: int, outcome: Outcome, seconds: float) -> None:
            index = indexes[place]
            self._results[index] = result = self._engine.judged(self._jobs[index], outcome, seconds)
            then(result)

        jobs = [self._jobs[index] for index in indexes]
        execute(jobs, finished, width, self._settings.timeout, self._engine.context)

    def _count(self, result: Result) -> None:
        if self._settings.progress:
            self._settings.progress(result)
        if result.status in UNEXPECTED:
            self._failures += 1
            if self._failures == self._settings.maxfail:
                raise _EnoughFailures

    def _confine_failed_starts(self) -> None:
        """Where other cases got an answer, a failure to start is a crash of that case alone."""
        pairs = list(zip(self._jobs, self._results, strict=True))
        working = {id(job.binding) for job, result in pairs if result and result.actual.answered}
        for index, (job, result) in enumerate(pairs):
            if result and result.status == "unavailable" and id(job.binding) in working:
                crash = result.actual._replace(kind="crash")
                self._results[index] = self._engine.judged(job, crash, result.seconds)
