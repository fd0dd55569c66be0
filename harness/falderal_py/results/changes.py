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
    for result in new.results:
        was = before.pop(result.id).status if result.id in before else "new"
        change = Change(result, was, result.status)
        if result.status in PASSED:
            if was in FAILED or was == "xfail":
                changes.fixes.append(change)
        elif was in PASSED or (result.status in FAILED and was not in FAILED):
            changes.regressions.append(change)
    # A pass that vanishes while its case lives on means that an implementation was dropped.
    cases = {result.case.id for result in new.results}
    for result in before.values():
        dropped = result.status in PASSED and result.case.id in cases
        (changes.regressions if dropped else changes.gone).append(
            Change(result, result.status, "not run")
        )
    return changes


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
