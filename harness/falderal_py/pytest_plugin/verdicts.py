"""Reconcile our own result of a case with what pytest made of its item."""

from __future__ import annotations

from typing import NamedTuple

import pytest

from falderal_adapters.outcome import Outcome
from falderal_py.model.results import FAILED, UNEXPECTED, Result
from falderal_py.model.text import clip, encodable, one_line
from falderal_py.running.plan import Job

_MARKED = "marked xfail under pytest"
_REASON_LENGTH = 300


class Attempt(NamedTuple):
    """One phase of an item. It has a `result` only if the case ran to its end in that phase."""

    job: Job
    result: Result | None = None
    # Whether the phase ended with an exception, and whether pytest-timeout's time was up.
    raised: bool = True
    timed_out: bool = False


def reconcile(attempt: Attempt, report: pytest.TestReport) -> Result | None:
    if report.passed:
        return attempt.result
    return _skipped(attempt, report) if report.skipped else _failed(attempt, report)


def _skipped(attempt: Attempt, report: pytest.TestReport) -> Result:
    job, result = attempt.job, attempt.result
    excuse: str | None = getattr(report, "wasxfail", None)
    if result and result.status in UNEXPECTED and excuse is not None:
        status = "xfail" if result.status in FAILED else "pass"
        return result._replace(status=status, known=excuse or _MARKED)  # type: ignore[arg-type]
    if result:
        return result
    reason = report.longrepr[2] if isinstance(report.longrepr, tuple) else excuse or _MARKED
    reason = f"was skipped by pytest: {_brief(reason.removeprefix('Skipped: '))}"
    return Result(job.case, job.impl, "skip", Outcome("unavailable", reason=reason))


def _failed(attempt: Attempt, report: pytest.TestReport) -> Result:
    """An item that pytest fails, for any reason, is a failed result."""
    job, result = attempt.job, attempt.result
    if result and result.status in {*UNEXPECTED, "unavailable"}:
        return result
    if result and not attempt.raised and "xfail" in report.keywords:
        return result._replace(status="xpass", known=_MARKED)
    crash = getattr(report.longrepr, "reprcrash", None)
    reason = f"pytest failed it: {_brief(crash.message if crash else str(report.longrepr))}"
    if attempt.timed_out:
        outcome = Outcome("timeout", reason=reason)
        return Result(job.case, job.impl, "timeout", outcome, seconds=report.duration)
    outcome = Outcome("crash", reason=reason)
    return Result(job.case, job.impl, "crash", outcome, seconds=report.duration)


def _brief(text: str) -> str:
    return clip(one_line(encodable(text.strip().partition("\n")[0])), _REASON_LENGTH)
