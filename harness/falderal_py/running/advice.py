"""What a run has to say about the way it was run, beside its results."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from falderal_py.model.results import Run
from falderal_py.model.text import count
from falderal_py.planning.plan import Job, Plan
from falderal_py.running.copies import REMEDY, missed_files

SLOW_SECONDS = 5.0
_FEW_CASES = 3


def ignored_args(jobs: Sequence[Job]) -> Iterator[str]:
    """A suite may give args that a command ignores on purpose, so this is no failure."""
    with_args = [job for job in jobs if job.case.args]
    bindings = {id(job.binding): job.binding for job in with_args}
    ignoring = {key for key, binding in bindings.items() if binding.adapter().ignores_args}
    for impl, number in Counter(
        job.impl for job in with_args if id(job.binding) in ignoring
    ).items():
        yield f"{impl} ignores the args of {count(number, 'case')}; %(test-args) would pass them"


def copy_hint(plan: Plan, run: Run) -> str | None:
    for result, path in missed_files(plan, run.results):
        return f"hint: {result.impl} ran a copy of {result.case.spec}, away from {path}; {REMEDY}"
    return None


def speed_hint(jobs: Sequence[Job], run: Run, warm: bool) -> str | None:
    """For a run without -j, if the cases that -j could have overlapped took long."""
    serial = {job.impl for job in jobs if job.binding.parallel is None}
    times = [each.seconds for each in run.results if each.impl in serial and each.actual.answered]
    if len(times) <= _FEW_CASES or sum(times) < SLOW_SECONDS:
        return None
    advice = "-j N runs N at once" + (
        "" if warm else ", and --warm starts a Python script only once"
    )
    return f"hint: {count(len(times), 'case')} took {sum(times):.0f} s, one at a time; {advice}"
