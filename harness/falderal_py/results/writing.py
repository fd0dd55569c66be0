"""A run as JSON. results.schema.json and docs/results.md describe the format."""

from __future__ import annotations

import json

from falderal_py.model.results import Result, Run
from falderal_py.results.fields import dump

FORMAT = 2


def render(run: Run) -> str:
    """One line for each result and each case, so that grep and diff work on it."""
    cases = {result.case.id: result.case for result in run.results}
    lists = {
        "results": map(dump_result, run.results),
        "cases": map(dump, cases.values()),
        "documents": ({"path": path, "text": text} for path, text in run.sources.items()),
    }
    parts = [json.dumps({"format": FORMAT, **dump(run)})[:-1]]
    for name, items in lists.items():
        parts.append(f'"{name}": [\n' + ",\n".join(map(json.dumps, items)) + "\n]")
    return ",\n".join(parts) + "}\n"


def dump_result(result: Result) -> dict[str, object]:
    """It names its case, and repeats enough of it to be read alone."""
    case = result.case
    return {
        "id": result.id,
        "case": case.id,
        "spec": case.spec,
        "line": case.line,
        "functionality": case.functionality,
        **dump(result),
        "seconds": round(result.seconds, 6),
    }
