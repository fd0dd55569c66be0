"""Account for every planned result: as a verdict, as deselected, or as missing.

The ledger reads only pytest's reports, so it is the same on one process and under xdist.
"""

from __future__ import annotations

from hashlib import blake2s
from typing import Any, NamedTuple

import pytest

from falderal_adapters.outcome import Outcome
from falderal_py.model.case import Case
from falderal_py.model.results import FAILED, UNEXPECTED, Result
from falderal_py.model.text import clip, count, encodable, one_line
from falderal_py.planning.plan import Job, Plan
from falderal_py.reports.matrix import BY_CONCERN
from falderal_py.results.reading import load_result
from falderal_py.results.writing import dump_result

# A case's id, and an implementation.
Key = tuple[str, str]
_MARKED = "marked xfail under pytest"
_REASON_LENGTH = 300


class LeftOut(NamedTuple):
    """The jobs of documents that pytest ignores, which are no part of the run; and the others."""

    ignored: list[Key]
    deselected: list[Key]


class Phase(NamedTuple):
    """One phase of an item. It has a `result` only if the case ran to its end in that phase."""

    job: Job
    result: Result | None = None
    # Whether the phase ended with an exception, and whether pytest-timeout's time was up.
    raised: bool = True
    timed_out: bool = False


def key_of(job: Job) -> Key:
    return job.case.id, job.impl


def attach_note(
    report: pytest.TestReport, job: Job, result: Result | None, raised: bool, timed_out: bool
) -> None:
    """xdist carries a report's extra attributes to the controller."""
    record = dump_result(result) if result else None
    report.__dict__["falderal"] = [*key_of(job), _digest(job.case), record, raised, timed_out]


def _digest(case: Case) -> str:
    """An id does not cover the expectation, which an outdated checkout may have wrong."""
    return blake2s(ascii((case.identity, case.expectation)).encode(), digest_size=6).hexdigest()


class Ledger:
    def __init__(self, plan: Plan) -> None:
        self._jobs = {key_of(job): job for job in plan.jobs}
        self._settled: dict[Key, Result] = {}
        # Failures that stand only if the rerun that was promised never comes.
        self._retried: dict[Key, Result] = {}
        self._deselected: set[Key] = set()
        self._ignored: set[Key] = set()
        self._other_failures: set[str] = set()
        self._uncollected: set[str] = set()
        self._other_versions: set[str] = set()

    def leave_out(self, left_out: LeftOut) -> None:
        self._ignored.update(left_out.ignored)
        self._deselected.update(left_out.deselected)

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self._uncollected.add(report.nodeid or ".")

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        phase = self._phase(report)
        if not phase and report.failed:
            self._other_failures.add(report.nodeid)
        if phase and (result := _reconcile(phase, report)):
            is_final = report.passed or report.skipped or report.failed
            results = self._settled if is_final else self._retried
            key = key_of(phase.job)
            # A job has several results under `--dist each`, or when its teardown fails.
            results[key] = min(results.get(key, result), result, key=_concern)

    def _phase(self, report: pytest.TestReport) -> Phase | None:
        note: Any = getattr(report, "falderal", None)
        if not note:
            # The report of a crashed worker is made by the controller, from the node id alone.
            job = None if report.passed or report.skipped else self.job_named(report.nodeid)
            return job and Phase(job)
        case_id, impl, digest, record, raised, timed_out = note
        job = self._jobs.get((case_id, impl))
        if not job or digest != _digest(job.case):
            self._other_versions.add(case_id.rpartition("::")[0])
            return None
        result = load_result(record, job.case, impl) if record else None
        return Phase(job, result, raised, timed_out)

    def job_named(self, nodeid: str) -> Job | None:
        """A node id names its file from pytest's root folder, and a case's id from the project."""
        path, _, name = nodeid.partition("::")
        case_key = name.partition("[")[0]
        alike = [
            job
            for job in self._jobs.values()
            if job.case.key == case_key and name.startswith(f"{case_key}[{one_line(job.impl)}]")
        ]
        return max(alike, key=lambda job: _likeness(job.case, path), default=None)

    def results(self) -> tuple[Result, ...]:
        """In the order of the plan."""
        found = self._retried | self._settled
        return tuple(found[key] for key in self._jobs if key in found)

    def deselected(self) -> int:
        return len(self._deselected & self._without_result())

    def missing(self) -> int:
        return len(self._without_result() - self._deselected - self._ignored)

    def _without_result(self) -> set[Key]:
        return self._jobs.keys() - self._settled.keys() - self._retried.keys()

    def has_lost_results(self) -> bool:
        """Whether the run has failed in a way that pytest cannot see."""
        never_rerun = self._retried.keys() - self._settled.keys()
        return bool(self.missing() or never_rerun or self._other_versions)

    @property
    def is_collected(self) -> bool:
        return not self._uncollected

    def errors(self) -> list[str]:
        """What went wrong in the session apart from the results."""
        errors = [f"pytest could not collect {each}" for each in sorted(self._uncollected)]
        errors += [f"a worker has another version of {p}" for p in sorted(self._other_versions)]
        if self._other_failures:
            errors.append(f"pytest failed {count(len(self._other_failures), 'other test')}")
        return errors


def _concern(result: Result) -> int:
    return BY_CONCERN.index(result.status)


def _likeness(case: Case, path: str) -> tuple[bool, int]:
    document = case.id.rpartition("::")[0]
    shorter, longer = sorted([f"/{document}", f"/{path}"], key=len)
    return longer.endswith(shorter), len(shorter) - len(longer)


def _reconcile(phase: Phase, report: pytest.TestReport) -> Result | None:
    """Our own result of a case, given what pytest made of its item."""
    if report.passed:
        return phase.result
    return _skipped(phase, report) if report.skipped else _failed(phase, report)


def _skipped(phase: Phase, report: pytest.TestReport) -> Result:
    job, result = phase.job, phase.result
    excuse: str | None = getattr(report, "wasxfail", None)
    if result and result.status in UNEXPECTED and excuse is not None:
        status = "xfail" if result.status in FAILED else "pass"
        return result._replace(status=status, known=excuse or _MARKED)  # type: ignore[arg-type]
    if result:
        return result
    reason = report.longrepr[2] if isinstance(report.longrepr, tuple) else excuse or _MARKED
    reason = f"was skipped by pytest: {_brief(reason.removeprefix('Skipped: '))}"
    return Result(job.case, job.impl, "skip", Outcome("unavailable", reason=reason))


def _failed(phase: Phase, report: pytest.TestReport) -> Result:
    """An item that pytest fails, for any reason, is a failed result."""
    job, result = phase.job, phase.result
    if result and result.status in {*UNEXPECTED, "unavailable"}:
        return result
    if result and not phase.raised and "xfail" in report.keywords:
        return result._replace(status="xpass", known=_MARKED)
    crash = getattr(report.longrepr, "reprcrash", None)
    reason = f"pytest failed it: {_brief(crash.message if crash else str(report.longrepr))}"
    if phase.timed_out:
        outcome = Outcome("timeout", reason=reason)
        return Result(job.case, job.impl, "timeout", outcome, seconds=report.duration)
    outcome = Outcome("crash", reason=reason)
    return Result(job.case, job.impl, "crash", outcome, seconds=report.duration)


def _brief(text: str) -> str:
    return clip(one_line(encodable(text.strip().partition("\n")[0])), _REASON_LENGTH)
