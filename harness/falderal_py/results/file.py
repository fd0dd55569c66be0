"""A run as JSON, and back. docs/results.md describes the format."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any, TypeVar, get_args

from falderal_adapters.outcome import Kind, Outcome
from falderal_py.model.case import Case, Comparison, Expectation
from falderal_py.model.errors import FalderalError
from falderal_py.model.results import MAX_SHARDS, STATUSES, Column, Result, Run, Shard

FORMAT = 1
T = TypeVar("T")


def render(run: Run) -> str:
    """One line for each result and each case, so that grep and diff work on it."""
    cases = {result.case.id: result.case for result in run.results}
    head = {
        "format": FORMAT,
        "complete": run.complete,
        "shard": run.shard and run.shard._asdict(),
        "implementations": [column._asdict() for column in run.implementations],
    }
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
        fields["outcome"] = {
            "kind": result.outcome.kind,
            "text": result.outcome.text,
            "reason": result.outcome.reason,
        }
    if result.known:
        fields["known"] = result.known
    return fields


def _dump_case(case: Case) -> dict[str, object]:
    return {**case._asdict(), "expectation": case.expectation._asdict()}


def read_results(path: str) -> Run:
    try:
        with open(path, "rb") as file:
            data = json.load(file)
    except OSError as error:
        raise FalderalError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise FalderalError(f"{path} is damaged, or is not a results file: {error}") from None
    try:
        version = _field(data, "format", int)
        if version > FORMAT:
            message = f"{path} is in format {version}, newer than our {FORMAT}; upgrade falderal-py"
            raise FalderalError(message)
        _choice(data, "format", (FORMAT,))
        return _load_run(data)
    except ValueError as error:
        raise FalderalError(f"{path} is damaged, or is not a results file: {error}") from None


def _field(record: Any, name: str, kind: type[T]) -> T:
    value = record.get(name) if isinstance(record, dict) else None
    if type(value) is not kind:
        raise ValueError(f'"{name}" is missing or of the wrong type in {json.dumps(record):.100}')
    return value


def _choice(record: Any, name: str, choices: Any) -> Any:
    value = record.get(name) if isinstance(record, dict) else None
    if not isinstance(value, str | int) or value not in choices:
        raise ValueError(f'"{name}" has no known value in {json.dumps(record):.100}')
    return value


def _load_run(data: dict[str, Any]) -> Run:
    columns = {
        _field(each, "name", str): Column(
            each["name"], _field(each, "version", str), _field(each, "optional", bool)
        )
        for each in _field(data, "implementations", list)
    }
    sources = {
        _field(each, "path", str): _field(each, "text", str)
        for each in _field(data, "documents", list)
    }
    cases = {
        _field(each, "id", str): _load_case(each, sources) for each in _field(data, "cases", list)
    }
    results = tuple(
        load_result(each, cases[_choice(each, "case", cases)], _choice(each, "impl", columns))
        for each in _field(data, "results", list)
    )
    if len({(result.case.id, result.impl) for result in results}) != len(results):
        raise ValueError("a result is there twice")
    if len({result.case.id for result in results}) != len(cases):
        raise ValueError("a case has lost its results")
    shard = None if data.get("shard") is None else _load_shard(data["shard"])
    return Run(results, tuple(columns.values()), sources, _field(data, "complete", bool), shard)


def _load_shard(record: Any) -> Shard:
    total = _field(record, "total", int)
    if not 0 < _field(record, "number", int) <= total <= MAX_SHARDS:
        raise ValueError(f"there can be no shard {record['number']}/{total}")
    return Shard(record["number"], total, _field(record, "plan", str))


def _load_case(record: Any, sources: Mapping[str, str]) -> Case:
    expected = _field(record, "expectation", dict)
    return Case(
        record["id"],
        _field(record, "functionality", str),
        _choice(record, "document", sources),
        _choice(record, "spec", sources),
        _field(record, "line", int),
        _field(record, "end_line", int),
        tuple(map(str, _field(record, "section", list))),
        _field(record, "description", str),
        _field(record, "body", str),
        None if record.get("input") is None else _field(record, "input", str),
        Expectation(
            _choice(expected, "kind", ("output", "error")),
            _field(expected, "text", str),
            _choice(expected, "comparison", _COMPARISONS),
        ),
    )


_COMPARISONS, _KINDS = get_args(Comparison), get_args(Kind)


def load_result(record: dict[str, Any], case: Case, impl: str) -> Result:
    outcome = None
    if (stored := record.get("outcome")) is not None:
        kind = _choice(stored, "kind", _KINDS)
        outcome = Outcome(kind, _field(stored, "text", str), _field(stored, "reason", str))
    known = _field(record, "known", str) if "known" in record else ""
    # Tools such as jq write 0.0 back as 0.
    seconds = record.get("seconds")
    if not isinstance(seconds, int | float) or not 0 <= seconds < 1e9:
        raise ValueError(f'"seconds" is no duration in {json.dumps(record):.100}')
    return Result(case, impl, _choice(record, "status", STATUSES), outcome, known, seconds)
