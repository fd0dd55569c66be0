"""The one path from a job to its result, under the command line, pytest and the 0.14 stand-in."""

from __future__ import annotations

from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple

from falderal_adapters.adapter import Context
from falderal_adapters.outcome import Outcome
from falderal_py.config.file import Config
from falderal_py.model.results import Result, Run
from falderal_py.results.known_failures import project_known
from falderal_py.running.case_runner import CaseRunner
from falderal_py.running.judge import Judge
from falderal_py.running.plan import Job, Plan

# Callers that choose their own order may switch between implementations at every case.
_MAX_OPEN_ADAPTERS = 64


def ignore(value: object) -> None:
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
    # A batch stops once this many results are unexpected.
    maxfail: int | None = None
    # Is told what the user should know of how the cases were run.
    note: Callable[[str], None] = ignore


class Engine:
    """Use `result_of` for one job at a time, and then `close`. `batch` runs a whole plan."""

    def __init__(self, judge: Judge, settings: RunSettings) -> None:
        self._judge, self.settings = judge, settings
        self.context = Context(log=settings.log, warm=settings.warm)
        self._runner = CaseRunner(settings.timeout, self.context, _MAX_OPEN_ADAPTERS)
        self._missing: dict[tuple[str, str], str | None] = {}

    def result_of(self, job: Job) -> Result:
        if result := self.without_running(job):
            return result
        start = perf_counter()
        outcome = self._runner.run(job.binding, job.case.request)
        return self.judged(job, outcome, perf_counter() - start)

    def close(self) -> None:
        self._runner.close()

    def judged(self, job: Job, outcome: Outcome, seconds: float) -> Result:
        timeout = self._runner.timeout_of(job.binding)
        return self._judge.result(job.case, job.impl, outcome, seconds, timeout)

    def without_running(self, job: Job) -> Result | None:
        """The result of a job whose implementation is missing, or lacks what the case needs."""
        if reason := self._why_missing(job):
            return self._judge.result(job.case, job.impl, Outcome("unavailable", reason=reason))
        if lacking := [tag for tag in job.case.tags if tag in job.binding.lacks]:
            outcome = Outcome("unavailable", reason=f"lacks {', '.join(lacking)}")
            return Result(job.case, job.impl, "skip", outcome, lacks=tuple(lacking))
        return None

    def _why_missing(self, job: Job) -> str | None:
        key = job.impl, job.case.functionality
        if self.settings.probe and key not in self._missing:
            self._missing[key] = job.binding.missing(Context().for_startup())
        return self._missing.get(key)


def project_judge(config: Config) -> Judge:
    return Judge(config.extensions, project_known(config))


def empty_run(plan: Plan, versions: bool) -> Run:
    """All that a run of this plan holds but its results."""
    columns, sources = plan.columns(versions), plan.corpus.sources()
    return Run((), columns, sources, True, plan.shard, plan.narrowed_by, plan.deselected)
