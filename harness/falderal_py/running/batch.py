"""Run a whole plan through the engine, on several threads."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import closing, suppress

from falderal_py.model.errors import FalderalError
from falderal_py.model.results import UNEXPECTED, Result, Run
from falderal_py.planning.plan import Job, Plan
from falderal_py.running.advice import ignored_args
from falderal_py.running.engine import Attempt, Engine, RunSettings, empty_run, project_judge
from falderal_py.running.scheduler import execute


class Interrupted(KeyboardInterrupt):
    """Ctrl-C came in mid-run. `run` has the results so far."""

    def __init__(self, run: Run) -> None:
        self.run = run


class _EnoughFailures(Exception):
    pass


def run_plan(plan: Plan, settings: RunSettings) -> Run:
    batch = _Batch(Engine(project_judge(plan.corpus.config), settings, plan), plan.jobs)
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
        with closing(self._engine):
            if not self._settings.maxfail or (self._settings.jobs or 1) > 1:
                self._run_on_threads()
                self._check_shortcuts()
            while self.pending() and not self._has_enough_failures():
                self._run_in_order()
                self._check_shortcuts()

    def _run_on_threads(self) -> None:
        pending, engine = self.pending(), self._engine
        width = min(self._settings.jobs or 1, len(pending))
        # A control run must not overlap the cases, and one of those will most likely spare it.
        in_doubt: list[tuple[int, Attempt]] = []

        def conclude(index: int, attempt: Attempt) -> None:
            job = self._jobs[index]
            overlapped = width > 1 and job.binding.parallel is None  # Else it is safe, or alone.
            self._keep(index, engine.conclude(job, attempt, overlapped))

        def finished(place: int, attempt: Attempt) -> None:
            index = pending[place]
            engine.liveness.observe(self._jobs[index], attempt.outcome)
            if engine.liveness.doubts(self._jobs[index], attempt.outcome):
                in_doubt.append((index, attempt))
            else:
                conclude(index, attempt)

        with suppress(_EnoughFailures):
            jobs = [self._jobs[index] for index in pending]
            execute(jobs, engine.attempt, finished, self._settings.jobs)
            for index, attempt in in_doubt:
                conclude(index, attempt)

    def _run_in_order(self) -> None:
        with suppress(_EnoughFailures):
            for index in self.pending():
                job = self._jobs[index]
                self._keep(index, self._engine.conclude(job, self._engine.attempt(job)))

    def _check_shortcuts(self) -> None:
        places = {id(job): index for index, job in enumerate(self._jobs)}
        for job, before, after in self._engine.shortcuts.revisions():
            self._results[places[id(job)]] = after
            self._failures += (after.status in UNEXPECTED) - (before.status in UNEXPECTED)

    def _keep(self, index: int, result: Result) -> None:
        self._results[index] = result
        self._count(result)
        if self._has_enough_failures():
            raise _EnoughFailures

    def _count(self, result: Result) -> None:
        if self._settings.progress:
            self._settings.progress(result)
        self._failures += result.status in UNEXPECTED

    def _has_enough_failures(self) -> bool:
        return bool(self._settings.maxfail and self._failures >= self._settings.maxfail)
