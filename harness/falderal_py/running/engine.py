"""Carry out a plan: see what is available, run the jobs, and judge their outcomes."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from falderal_adapters.adapter import Context
from falderal_adapters.outcome import Outcome
from falderal_py.model.errors import FalderalError
from falderal_py.model.results import Result, Run
from falderal_py.results.known_failures import known_path, read_known
from falderal_py.running.judge import judge
from falderal_py.running.plan import Job, Plan
from falderal_py.running.scheduler import execute


class Options(NamedTuple):
    jobs: int | None = None
    timeout: float | None = None
    log: Callable[[str], None] | None = None
    progress: Callable[[Result], None] | None = None
    versions: bool = True


class Interrupted(KeyboardInterrupt):
    """Ctrl-C came in mid-run. `run` has the results so far."""

    def __init__(self, run: Run) -> None:
        self.run = run


class Availability:
    """Asks once for each binding why it cannot run."""

    def __init__(self) -> None:
        self._answers: dict[tuple[str, str], Outcome | None] = {}

    def obstacle(self, job: Job) -> Outcome | None:
        key = job.impl, job.case.functionality
        if key not in self._answers:
            reason = job.binding.missing(Context().for_startup())
            self._answers[key] = Outcome("unavailable", reason=reason) if reason else None
        return self._answers[key]


def run_plan(plan: Plan, options: Options) -> Run:
    known = read_known(known_path(plan.corpus.config))
    availability = Availability()
    results: list[Result | None] = [None] * len(plan.jobs)
    runnable: list[int] = []

    def finished(index: int, outcome: Outcome, seconds: float) -> None:
        case, impl, _ = plan.jobs[index]
        results[index] = result = judge(case, impl, outcome, seconds, known)
        if options.progress:
            options.progress(result)

    for index, job in enumerate(plan.jobs):
        if not (obstacle := availability.obstacle(job)):
            runnable.append(index)
        elif job.impl in plan.selection.impls:
            raise FalderalError(f"{job.impl} is unavailable: {obstacle.reason}")
        else:
            finished(index, obstacle, 0.0)
    run = Run((), plan.columns(options.versions), plan.corpus.sources(), True, plan.shard)
    try:
        execute(
            [plan.jobs[index] for index in runnable],
            lambda place, outcome, seconds: finished(runnable[place], outcome, seconds),
            options.jobs,
            options.timeout,
            options.log,
        )
    except KeyboardInterrupt:
        so_far = run._replace(results=tuple(filter(None, results)), complete=False)
        raise Interrupted(so_far) from None
    return run._replace(results=tuple(filter(None, results)), complete=all(results))
