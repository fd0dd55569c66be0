"""What has changed between an old run and a new one."""

from __future__ import annotations

from typing import NamedTuple

from falderal_py.model.results import FAILED, PASSED, Result, Run
from falderal_py.model.text import count, one_line


class Change(NamedTuple):
    result: Result
    before: str
    after: str


class Changes(NamedTuple):
    regressions: list[Change]
    fixes: list[Change]
    # Cases that were removed or rewritten. That is the spec's business, so it is no regression.
    gone: list[Change]


def compare(old: Run, new: Run) -> Changes:
    changes = Changes([], [], [])
    before = {result.id: result for result in old.results}
    replaced = {column.name: column.replaces for column in new.implementations}
    for result in new.results:
        was = _take(before, result, replaced.get(result.impl, ()))
        change = Change(result, _describe(was) if was else "new", _describe(result))
        if _is_fix(was, result):
            changes.fixes.append(change)
        elif _is_regression(was, result):
            changes.regressions.append(change)
    _add_vanished(before, new, changes)
    return changes


def _add_vanished(before: dict[str, Result], new: Run, changes: Changes) -> None:
    """A pass that vanishes while its case lives on means that an implementation was dropped."""
    cases = {result.case.id for result in new.results}
    for result in before.values():
        dropped = result.status in PASSED and result.case.id in cases
        group = changes.regressions if dropped else changes.gone
        group.append(Change(result, _describe(result), "not run"))


def _take(before: dict[str, Result], result: Result, replaced: tuple[str, ...]) -> Result | None:
    """An earlier run may have had the same command under its pragma's name, or under both."""
    earlier = [before.pop(f"{result.case.id}[{name}]", None) for name in (result.impl, *replaced)]
    return next(filter(None, earlier), None)


def _is_fix(was: Result | None, now: Result) -> bool:
    return was is not None and was.status in {*FAILED, "xfail"} and now.status in PASSED


def _is_regression(was: Result | None, now: Result) -> bool:
    if was is None:
        return now.status in FAILED
    if was.status in PASSED:
        return now.status not in PASSED
    if now.status == "xfail":  # Its entry would hide that a wrong answer has become none at all.
        return was.actual.answered and not now.actual.answered
    return now.status in FAILED and was.status not in FAILED


def _describe(result: Result) -> str:
    hidden = result.status == "xfail" and not result.actual.answered
    return f"xfail ({result.actual.kind})" if hidden else result.status


def render(changes: Changes) -> str:
    lines = []
    for title, group in zip(("Regressions", "Fixes", "No longer run"), changes, strict=True):
        if group:
            lines += [f"{title}:", *map(_line, group), ""]
    fixes = f"{len(changes.fixes)} {'fix' if len(changes.fixes) == 1 else 'fixes'}"
    return "\n".join([*lines, f"{count(len(changes.regressions), 'regression')}, {fixes}"])


def _line(change: Change) -> str:
    case = change.result.case
    where = f"{case.location} [{change.result.impl}]"
    return one_line(f"  {where} {change.before} -> {change.after}  {case.key}")
