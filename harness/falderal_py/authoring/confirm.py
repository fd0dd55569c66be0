"""Run cases again, each alone, before anything is written on the strength of their results."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import closing

from falderal_py.model.results import Result
from falderal_py.planning.plan import Plan
from falderal_py.running.engine import Engine, RunSettings, project_judge


def run_alone(
    plan: Plan, results: Iterable[Result], settings: RunSettings
) -> Iterator[tuple[Result, Result]]:
    """Each result, with the one that its job gives in a fresh process while nothing else runs."""
    jobs = {(job.case.id, job.impl): job for job in plan.jobs}
    engine = Engine(project_judge(plan.corpus.config), settings, plan)
    for result in results:
        with closing(engine):
            again = engine.result_of(jobs[result.case.id, result.impl])
        yield result, again
