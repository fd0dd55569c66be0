"""Write the verdicts as JSON, and take from an earlier file those that must still hold."""

from __future__ import annotations

import json
from collections import namedtuple
from collections.abc import Iterator, Mapping
from typing import Any

from falderal_py.authoring.strength.mutants import digest
from falderal_py.authoring.strength.study import Study
from falderal_py.authoring.strength.verdicts import Strength, Verdict
from falderal_py.documents.source import read_bytes
from falderal_py.model.case import Case
from falderal_py.model.errors import FalderalError

FORMAT = 1
# The digests of format 1 hold a request in just this spelling.
_Asked = namedtuple("Request", "body input args entries")  # type: ignore[name-match]
STANDINGS = ("caught", "survived", "unreached", "equivalent")


def render(strength: Strength, study: Study) -> str:
    data = {
        "format": FORMAT,
        "implementation": strength.impl,
        "source_digest": _source_digest(study),
        "complete": strength.complete,
        "cases": strength.cases,
        "score": strength.score,
        "counts": {standing: len(strength.having(standing)) for standing in STANDINGS},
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
        catches = {each["id"]: each for each in data["mutants"] if each["status"] == "caught"}
        if data["format"] == FORMAT:
            return {"source_digest": data["source_digest"], "catches": catches}
    except (ValueError, KeyError, TypeError, RecursionError):
        pass
    raise FalderalError(f"{path} is not a file that `strength --json` wrote")


def still_caught(earlier: Mapping[str, Any], study: Study) -> Iterator[Verdict]:
    """A catch holds while the source and the case that made it are unchanged."""
    if earlier["source_digest"] != _source_digest(study):
        return
    cases = {_case_digest(case): case for part in study.parts for case in part.baseline.cases}
    for mutant in study.mutants:
        entry = earlier["catches"].get(mutant.id, {})
        if case := cases.get(str(entry.get("case_digest"))):
            yield Verdict(mutant, "caught", str(entry.get("how")), case)


def _source_digest(study: Study) -> str:
    texts = [source.text for part in study.parts for source in part.subject.sources]
    return digest((study.parts[0].baseline.impl, texts))


def _case_digest(case: Case) -> str:
    return digest((case.functionality, _Asked(*case.request[:4]), case.expectation))
