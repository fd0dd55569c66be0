"""Reduce a series of runs to each implementation's scores, and put the changes into words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from falderal_py.model.history import CaseChange, Score, Step
from falderal_py.model.results import FAILED, PASSED, Result, Run
from falderal_py.model.text import count
from falderal_py.reports.appliances import by_appliance
from falderal_py.reports.matrix import BY_CONCERN, Tally
from falderal_py.results.changes import Change, compare

THIS_RUN = "this run"
# How many runs a table in the terminal or in Markdown has room for.
RECENT = 6


def trace(runs: Iterable[tuple[str, Run]]) -> tuple[Step, ...]:
    """Takes labelled runs, oldest first. They may come one at a time, since none is kept."""
    trackers: dict[str, _Tracker] = defaultdict(_Tracker)
    return tuple(Step(label, dict(_scores(by_appliance(run), trackers))) for label, run in runs)


def _scores(run: Run, trackers: Mapping[str, _Tracker]) -> Iterator[tuple[str, Score]]:
    results: dict[str, list[Result]] = defaultdict(list)
    for result in run.results:
        results[result.impl].append(result)
    for column in run.implementations:
        tally = Tally(result.status for result in results[column.name])
        if tally.ran:
            score = Score(tally.passed, tally.total(), column.version, _why_partial(run, tally))
            yield column.name, trackers[column.name].add_changes(score, results[column.name])


def _why_partial(run: Run, tally: Tally) -> str:
    if not run.complete:
        return "incomplete"
    if run.shard and run.shard.total > 1:
        return f"only shard {run.shard.number}/{run.shard.total}"
    if run.narrowed_by:
        return f"narrowed by {', '.join(run.narrowed_by)}"
    return "partly unavailable" if tally["unavailable"] else ""


class _Tracker:
    """The latest result of one implementation on each case."""

    def __init__(self) -> None:
        self._latest: dict[str, Result] = {}
        # The cases of its last whole run.
        self._suite: set[str] | None = None

    def add_changes(self, score: Score, results: Sequence[Result]) -> Score:
        """Only whole runs show that a case was added or removed: a partial one leaves cases out."""
        before, now = self._latest, _by_case(results)
        score = _with_changes(score, before, now)
        if score.partial:
            self._latest = before | now
            return score
        if self._suite is not None:
            added = [now[case] for case in now.keys() - self._suite]
            score = score._replace(
                added=len(added),
                added_failing=sum(result.status in FAILED for result in added),
                removed=len(self._suite - now.keys()),
            )
        self._latest, self._suite = now, set(now)
        return score


def _by_case(results: Iterable[Result]) -> dict[str, Result]:
    """Where several commands of an appliance ran a case, the worst result stands for them."""
    worst: dict[str, Result] = {}
    for result in results:
        if result.status != "unavailable":
            other = worst.setdefault(result.case.id, result)
            if BY_CONCERN.index(result.status) < BY_CONCERN.index(other.status):
                worst[result.case.id] = result
    return worst


def _with_changes(score: Score, before: Mapping[str, Result], now: Mapping[str, Result]) -> Score:
    shared = [case for case, result in now.items() if _may_differ(before.get(case), result)]
    old, new = (Run(tuple(side[case] for case in shared), (), {}) for side in (before, now))
    changes = compare(old, new)
    # `compare` has no name for a skipped case that now passes, but it does raise the score.
    gained = [
        Change(result, was.status, result.status)
        for was, result in zip(old.results, new.results, strict=True)
        if was.status == "skip" and result.status in PASSED
    ]
    return score._replace(
        regressions=_case_changes(changes.regressions), fixes=_case_changes(changes.fixes + gained)
    )


def _may_differ(was: Result | None, now: Result) -> bool:
    """Most cases pass in both runs, and need no closer look."""
    return was is not None and not (was.status == now.status == "pass")


def _case_changes(changes: Iterable[Change]) -> tuple[CaseChange, ...]:
    return tuple(CaseChange(each.result.case, each.before, each.after) for each in changes)


def implementations(steps: Sequence[Step]) -> list[str]:
    """Those of the latest run come first."""
    return list(dict.fromkeys(name for step in reversed(steps) for name in step.scores))


def figure(score: Score | None) -> str:
    if score is None:
        return "-"
    fraction = f"{score.passed}/{score.total}"
    return f"({fraction})" if score.partial else fraction


def account(score: Score) -> str:
    """Such as `1 regression, 2 fixes`. Empty if nothing changed."""
    fixes = len(score.fixes)
    failing = f" ({score.added_failing} failing)" if score.added_failing else ""
    phrases = [
        (len(score.regressions), count(len(score.regressions), "regression")),
        (fixes, f"{fixes} {'fix' if fixes == 1 else 'fixes'}"),
        (score.added, count(score.added, "new case") + failing),
        (score.removed, count(score.removed, "case") + " gone"),
    ]
    return ", ".join(phrase for number, phrase in phrases if number)


def recent_table(steps: Sequence[Step]) -> list[list[str]]:
    """A heading row, then each implementation's latest scores and what changed in the last."""
    recent = steps[-RECENT:]
    rows = [["History", *(step.label for step in recent), "Last change"]]
    for name in implementations(recent):
        scores = [step.scores.get(name) for step in recent]
        rows.append([name, *map(figure, scores), account(scores[-1]) if scores[-1] else "not run"])
    return rows


def recent_notes(steps: Sequence[Step]) -> list[str]:
    """What a reader of `recent_table` must also know."""
    recent = steps[-RECENT:]
    notes = [
        f"Scores in brackets are of part of the suite: {step.label} ({', '.join(reasons)})."
        for step in recent
        if (reasons := partial_reasons(step))
    ]
    if earlier := len(steps) - len(recent):
        notes.append(f"The page also shows the {count(earlier, 'run')} before these.")
    return notes


def partial_reasons(step: Step) -> list[str]:
    return list(dict.fromkeys(each.partial for each in step.scores.values() if each.partial))
