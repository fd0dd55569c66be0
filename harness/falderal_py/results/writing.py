"""A run as JSON. results.schema.json and docs/results.md describe the format."""

from __future__ import annotations

import json
from typing import Any

from falderal_adapters.outcome import Outcome
from falderal_py.model.case import Case, Expectation
from falderal_py.model.results import Result, Run

FORMAT = 2
_ACCOUNT = ("narrowed_by", "deselected", "missing", "errors")


def render(run: Run) -> str:
    """One line for each result and each case, so that grep and diff work on it."""
    cases = {result.case.id: result.case for result in run.results}
    head = {
        "format": FORMAT,
        "complete": run.complete,
        "shard": run.shard and run.shard._asdict(),
        "implementations": [_fields(each, "version", "optional") for each in run.implementations],
    }
    head |= {name: value for name in _ACCOUNT if (value := getattr(run, name))}
    lists = {
        "results": map(dump_result, run.results),
        "cases": map(_dump_case, cases.values()),
        "documents": ({"path": path, "text": text} for path, text in run.sources.items()),
    }
    parts = [json.dumps(head)[:-1]]
    for name, items in lists.items():
        parts.append(f'"{name}": [\n' + ",\n".join(map(json.dumps, items)) + "\n]")
    return ",\n".join(parts) + "}\n"


def dump_result(result: Result) -> dict[str, object]:
    case = result.case
    fields: dict[str, object] = {
        "id": result.id,
        "case": case.id,
        "spec": case.spec,
        "line": case.line,
        "functionality": case.functionality,
        "impl": result.impl,
        "status": result.status,
        "seconds": round(result.seconds, 6),
    }
    if result.outcome:
        fields["outcome"] = _dump_outcome(result.outcome)
    if result.known:
        fields["known"] = result.known
    if result.lacks:
        fields["lacks"] = list(result.lacks)
    if result.mismatches:
        fields["mismatches"] = list(map(_fields, result.mismatches))
    return fields


def _dump_case(case: Case) -> dict[str, object]:
    fields = _fields(case) | {"expectation": _dump_expectation(case.expectation)}
    if case.entries:
        fields["entries"] = list(map(_fields, case.entries))
    for name in ("prelude", "suffix", "timeout"):  # Only running a case needs these.
        fields.pop(name, None)
    return fields


def _dump_expectation(expectation: Expectation) -> dict[str, object]:
    answers = list(map(_dump_expectation, expectation.answers))
    return _fields(expectation, "comparison") | ({"answers": answers} if answers else {})


def _dump_outcome(outcome: Outcome) -> dict[str, object]:
    answers = list(map(_dump_outcome, outcome.answers))
    outcome = outcome._replace(untidied="", exact=False)
    return _fields(outcome, "text", "reason") | ({"answers": answers} if answers else {})


def _fields(value: Any, *always: str) -> dict[str, object]:
    """A named tuple's fields. Those at their default are left out, unless named in `always`."""
    defaults = value._field_defaults
    return {
        name: field
        for name, field in zip(value._fields, value, strict=True)
        if name not in defaults or field != defaults[name] or name in always
    }
