"""The one path from a job to its result, under the command line, pytest and the 0.14 stand-in."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from time import perf_counter
from typing import NamedTuple

from falderal_adapters.adapter import Context
from falderal_adapters.outcome import Outcome
from falderal_py.config.file import Config
from falderal_py.model.errors import FalderalError
from falderal_py.model.results import Result, Run
from falderal_py.results.known_failures import known_path, read_known
from falderal_py.running.advice import ignored_args
from falderal_py.running.case_runner import CaseRunner
from falderal_py.running.judge import Judge
from falderal_py.running.plan import Job, Plan
from falderal_py.running.races import undo_races
from falderal_py.running.scheduler import execute

# Callers that choose their own order may switch between implementations at every case.
_MAX_OPEN_ADAPTERS = 64


def _ignore(value: object) -> None:
    pass


class RunSettings(NamedTuple):
    jobs: int | None = None
    timeout: float | None = None
    log: Callable[[str], None] | None = None
    progress: Callable[[Result], None] | None = None
    versions: bool = True
    # Whether to ask each implementation if it can run, before its first case.
    probe: bool = True
    warm: bool = False
    # Is told what the user should know of how the cases were run.
    note: Callable[[str], None] = _ignore


class Interrupted(KeyboardInterrupt):
    """Ctrl-C came in mid-run. `run` has the results so far."""

    def __init__(self, run: Run) -> None:
        self.run = run


class Engine:
    """Use `result_of` for one job at a time, and then `close`; or `run` for a whole plan."""

    def __init__(self, judge: Judge, settings: RunSettings) -> None:
        self._judge, self._settings = judge, settings
        self._context = Context(log=settings.log, warm=settings.warm)
        self._runner = CaseRunner(settings.timeout, self._context, _MAX_OPEN_ADAPTERS)
        self._missing: dict[tuple[str, str], str | None] = {}

    def result_of(self, job: Job) -> Result:
        if result := self._without_running(job):
            return result
        start = perf_counter()
        outcome = self._runner.run(job.binding, job.case.request)
        return self._judged(job, outcome, perf_counter() - start)

    def close(self) -> None:
        self._runner.close()

    def run(self, plan: Plan) -> Run:
        """Like `result_of` for every job, but on several threads."""
        results = [self._without_running(job) for job in plan.jobs]
        _require_named(plan, filter(None, results))
        pending = [index for index, result in enumerate(results) if not result]
        progress = self._settings.progress or _ignore
        for result in filter(None, results):
            progress(result)
        empty = empty_run(plan, self._settings.versions)
        try:
            self._run_pending(plan.jobs, results, pending, progress)
        except KeyboardInterrupt:
            so_far = tuple(filter(None, results))
            raise Interrupted(empty._replace(results=so_far, complete=False)) from None
        return empty._replace(results=tuple(filter(None, results)), complete=all(results))

    def _run_pending(
        self,
        jobs: list[Job],
        results: list[Result | None],
        pending: list[int],
        progress: Callable[[Result], None],
    ) -> None:
        width, note = self._settings.jobs, self._settings.note
        for message in ignored_args([jobs[index] for index in pending]):
            note(message)
        self._run_some(jobs, results, pending, width, progress)
        if min(width or 1, len(pending)) > 1:
            undo_races(jobs, results, pending, partial(self._run_some, jobs, results), note)
        self._confine_failed_starts(jobs, results)

    def _run_some(
        self,
        jobs: list[Job],
        results: list[Result | None],
        indexes: list[int],
        width: int | None = 1,
        progress: Callable[[Result], None] = _ignore,
    ) -> None:
        """Run the jobs with these indexes, and put each result in its place."""

        def finished(place: int, outcome: Outcome, seconds: float) -> None:
            index = indexes[place]
            results[index] = result = self._judged(jobs[index], outcome, seconds)
            progress(result)

        chosen = [jobs[index] for index in indexes]
        execute(chosen, finished, width, self._settings.timeout, self._context)

    def _confine_failed_starts(self, jobs: list[Job], results: list[Result | None]) -> None:
        """Where other cases got an answer, a failure to start is a crash of that case alone."""
        pairs = zip(jobs, results, strict=True)
        working = {id(job.binding) for job, result in pairs if result and result.actual.answered}
        for index, (job, result) in enumerate(zip(jobs, results, strict=True)):
            if result and result.status == "unavailable" and id(job.binding) in working:
                crash = result.actual._replace(kind="crash")
                results[index] = self._judged(job, crash, result.seconds)

    def _judged(self, job: Job, outcome: Outcome, seconds: float) -> Result:
        timeout = self._runner.timeout_of(job.binding)
        return self._judge.result(job.case, job.impl, outcome, seconds, timeout)

    def _without_running(self, job: Job) -> Result | None:
        """The result of a job whose implementation is missing, or lacks what the case needs."""
        if reason := self._why_missing(job):
            return self._judge.result(job.case, job.impl, Outcome("unavailable", reason=reason))
        if lacking := [tag for tag in job.case.tags if tag in job.binding.lacks]:
            outcome = Outcome("unavailable", reason=f"lacks {', '.join(lacking)}")
            return Result(job.case, job.impl, "skip", outcome)
        return None

    def _why_missing(self, job: Job) -> str | None:
        key = job.impl, job.case.functionality
        if self._settings.probe and key not in self._missing:
            self._missing[key] = job.binding.missing(Context().for_startup())
        return self._missing.get(key)


def project_judge(config: Config) -> Judge:
    return Judge(config.extensions, read_known(known_path(config)))


def run_plan(plan: Plan, settings: RunSettings) -> Run:
    return Engine(project_judge(plan.corpus.config), settings).run(plan)


def empty_run(plan: Plan, versions: bool) -> Run:
    """All that a run of this plan holds but its results."""
    return Run((), plan.columns(versions), plan.corpus.sources(), True, plan.shard)


def _require_named(plan: Plan, results: Iterable[Result]) -> None:
    """An implementation that the user named must be there, so say at once if it is not."""
    named = {*plan.selection.impls, *plan.selection.commands}
    for result in results:
        if result.status == "unavailable" and result.impl in named:
            raise FalderalError(f"{result.impl} is unavailable: {result.actual.reason}")
