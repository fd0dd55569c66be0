"""Write the verdicts as JSON, and take from an earlier file those that must still hold."""

from __future__ import annotations

import json
from collections import namedtuple
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from falderal_py.authoring.strength.mutants import digest
from falderal_py.authoring.strength.preparation import MutationPlan, is_built
from falderal_py.authoring.strength.verdicts import Strength, Verdict
from falderal_py.documents.source import read_bytes
from falderal_py.model.case import Case
from falderal_py.model.errors import FalderalError

FORMAT = 1
# The digests of format 1 hold a request in just this spelling.
_Asked = namedtuple("Request", "body input args entries")  # type: ignore[name-match]
STANDINGS = ("caught", "survived", "unreached", "equivalent", "unbuildable")
# A case's digest must stay as the first files of this format have it. These are the fields that it
# always covers; a later one counts only where it is set.
_REQUEST: tuple[str, ...] = ("body", "input", "args", "entries")
_EXPECTATION: tuple[str, ...] = (
    "kind",
    "text",
    "comparison",
    "error_comparison",
    "status",
    "output",
    "untrimmed",
)
_EXPECTATION += ("answers", "quiet")


def render(strength: Strength, plan: MutationPlan) -> str:
    data = {
        "format": FORMAT,
        "implementation": strength.impl,
        "source_digest": _source_digest(plan),
        "complete": strength.complete,
        "cases": strength.cases,
        "score": strength.score,
        "margin": strength.margin,
        "population": strength.population or len(plan.mutants),
        "counts": {standing: len(strength.having(standing)) for standing in STANDINGS},
        "uncalled": [
            {"file": first.source.name, "line": first.line, "place": first.fault.place}
            for first, *_ in strength.uncalled
        ],
        "mutants": [_entry(verdict) for verdict in strength.verdicts],
    }
    return json.dumps(data, indent=1) + "\n"


def _entry(verdict: Verdict) -> dict[str, object]:
    mutant, case = verdict.mutant, verdict.case
    optional = {
        "how": verdict.how,
        "case": case and case.id,
        "case_digest": case and _case_digest(case),
        "equivalent": verdict.equivalent,
        "suggestion": verdict.suggestion and verdict.suggestion.text,
    }
    return {
        "id": mutant.id,
        "file": mutant.source.name,
        "line": mutant.line,
        "column": mutant.column,
        "place": mutant.fault.place,
        "change": mutant.change,
        "original": mutant.original,
        "replacement": mutant.fault.replacement,
        "status": verdict.status,
        **{key: value for key, value in optional.items() if value},
    }


def read_earlier(path: str) -> Mapping[str, Any]:
    try:
        data = json.loads(read_bytes(path))
        entries = {each["id"]: {**each, "status": each["status"]} for each in data["mutants"]}
        if data["format"] == FORMAT:
            return {"source_digest": data["source_digest"], "entries": entries}
    except (ValueError, KeyError, TypeError, RecursionError):
        pass
    raise FalderalError(f"{path} is not a file that `strength --json` wrote")


def still_valid(earlier: Mapping[str, Any], plan: MutationPlan) -> Iterator[Verdict]:
    """A catch holds while the source and the case that made it are unchanged."""
    if earlier["source_digest"] != _source_digest(plan):
        return
    cases = {_case_digest(case): case for each in plan.subjects for case in each.baseline.cases}
    for mutant in plan.chosen:
        entry = earlier["entries"].get(mutant.id, {})
        if entry.get("status") == "unbuildable":
            yield Verdict(mutant, "unbuildable")
        elif case := cases.get(str(entry.get("case_digest"))):
            yield Verdict(mutant, "caught", str(entry.get("how")), case)


def _source_digest(plan: MutationPlan) -> str:
    texts = [source.text for subject in plan.subjects for source in subject.sources]
    bindings = [subject.baseline.binding for subject in plan.subjects]
    tables = [sorted(binding.table.items()) for binding in bindings if is_built(binding)]
    return digest((plan.impl, texts, *tables))


def _case_digest(case: Case) -> str:
    request = _Spelling(case.request._replace(origin="", suffix=""), _REQUEST)
    return digest((case.functionality, request, _Spelling(case.expectation, _EXPECTATION)))


class _Spelling:
    """The `repr` that a named tuple would have without its later fields."""

    def __init__(self, value: Any, fields: Sequence[str]) -> None:
        self._value, self._fields = value, fields

    def __repr__(self) -> str:
        value, fields = self._value, self._value._asdict()
        if "answers" in fields:
            fields["answers"] = tuple(_Spelling(each, self._fields) for each in value.answers)
        later = [name for name in fields if name not in self._fields]
        names = [*self._fields, *(n for n in later if fields[n] != value._field_defaults[n])]
        return f"{type(value).__name__}({', '.join(f'{name}={fields[name]!r}' for name in names)})"
