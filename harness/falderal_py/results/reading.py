"""Read a results file of any format up to ours, and refuse a damaged one."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any, TypeVar, get_args

from falderal_adapters.outcome import Kind, Outcome
from falderal_py.model.case import DEFAULT_ERROR_COMPARISON, Case, Entry, Expectation
from falderal_py.model.errors import FalderalError
from falderal_py.model.results import MAX_SHARDS, STATUSES, Column, Mismatch, Result, Run, Shard
from falderal_py.results.writing import FORMAT

_KINDS = get_args(Kind)
T = TypeVar("T")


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
        # Format 2 only added keys, so one reader serves both.
        _choice(data, "format", range(1, FORMAT + 1))
        return _load_run(data)
    except ValueError as error:
        raise FalderalError(f"{path} is damaged, or is not a results file: {error}") from None


def _field(record: Any, name: str, kind: type[T]) -> T:
    value = record.get(name) if isinstance(record, dict) else None
    if type(value) is not kind:
        raise ValueError(f'"{name}" is missing or of the wrong type in {json.dumps(record):.100}')
    return value


def _optional(record: dict[str, Any], name: str, kind: type[T], default: Any = None) -> Any:
    return default if record.get(name) is None else _field(record, name, kind)


def _texts(record: dict[str, Any], name: str) -> tuple[str, ...]:
    return tuple(map(str, _optional(record, name, list, [])))


def _choice(record: Any, name: str, choices: Any) -> Any:
    value = record.get(name) if isinstance(record, dict) else None
    if not isinstance(value, str | int) or value not in choices:
        raise ValueError(f'"{name}" has no known value in {json.dumps(record):.100}')
    return value


def _load_run(data: dict[str, Any]) -> Run:
    columns = {each.name: each for each in map(_load_column, _field(data, "implementations", list))}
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
    _check_whole(results, len(cases))
    for result in results:
        _check_entries(result)
    shard = None if data.get("shard") is None else _load_shard(data["shard"])
    return Run(
        results,
        tuple(columns.values()),
        sources,
        _field(data, "complete", bool),
        shard,
        narrowed_by=_texts(data, "narrowed_by"),
        deselected=_optional(data, "deselected", int, 0),
        missing=_optional(data, "missing", int, 0),
        errors=_texts(data, "errors"),
    )


def _check_whole(results: tuple[Result, ...], case_count: int) -> None:
    if len({(result.case.id, result.impl) for result in results}) != len(results):
        raise ValueError("a result is there twice")
    if len({result.case.id for result in results}) != case_count:
        raise ValueError("a case has lost its results")


def _check_entries(result: Result) -> None:
    entries = range(len(result.case.entries))
    named = {mismatch.entry for mismatch in result.mismatches} - {None}
    if len(result.case.expectation.answers) != len(entries) or not named.issubset(entries):
        raise ValueError(f"the entries of {result.id} do not match their answers")


def _load_column(record: Any) -> Column:
    return Column(
        _field(record, "name", str),
        _field(record, "version", str),
        _field(record, "optional", bool),
        tuple(map(_load_pair, _optional(record, "appliances", list, []))),
    )


def _load_pair(value: Any) -> tuple[str, str]:
    match value:
        case [str(first), str(second)]:
            return first, second
    raise ValueError(f"{json.dumps(value):.100} is not a pair of names")


def _load_shard(record: Any) -> Shard:
    total = _field(record, "total", int)
    if not 0 < _field(record, "number", int) <= total <= MAX_SHARDS:
        raise ValueError(f"there can be no shard {record['number']}/{total}")
    return Shard(record["number"], total, _field(record, "plan", str))


def _load_case(record: Any, sources: Mapping[str, str]) -> Case:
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
        _optional(record, "input", str),
        _load_expectation(_field(record, "expectation", dict)),
        name=_optional(record, "name", str, ""),
        tags=_texts(record, "tags"),
        args=_texts(record, "args"),
        folder=_optional(record, "folder", str, ""),
        entries=tuple(map(_load_entry, _optional(record, "entries", list, []))),
        language=_optional(record, "language", str, ""),
    )


def _load_entry(record: Any) -> Entry:
    return Entry(
        _field(record, "line", int),
        _field(record, "end_line", int),
        _field(record, "text", str),
        _field(record, "shown", str),
    )


def _load_expectation(record: Any) -> Expectation:
    return Expectation(
        _choice(record, "kind", ("output", "error")),
        _field(record, "text", str),
        _field(record, "comparison", str),
        _optional(record, "error_comparison", str, DEFAULT_ERROR_COMPARISON),
        _optional(record, "status", int),
        _optional(record, "output", str),
        _optional(record, "untrimmed", str),
        answers=tuple(map(_load_expectation, _optional(record, "answers", list, []))),
        quiet=_optional(record, "quiet", bool, False),
    )


def load_result(record: dict[str, Any], case: Case, impl: str) -> Result:
    # Tools such as jq write 0.0 back as 0.
    seconds = record.get("seconds")
    if not isinstance(seconds, int | float) or not 0 <= seconds < 1e9:
        raise ValueError(f'"seconds" is no duration in {json.dumps(record):.100}')
    return Result(
        case,
        impl,
        _choice(record, "status", STATUSES),
        None if record.get("outcome") is None else _load_outcome(record["outcome"]),
        _optional(record, "known", str, ""),
        seconds,
        tuple(map(_load_mismatch, _optional(record, "mismatches", list, []))),
        _texts(record, "lacks"),
    )


def _load_outcome(record: Any) -> Outcome:
    return Outcome(
        _choice(record, "kind", _KINDS),
        _field(record, "text", str),
        _field(record, "reason", str),
        _optional(record, "stdout", str, ""),
        _optional(record, "stderr", str, ""),
        _optional(record, "status", int),
        tuple(map(_load_outcome, _optional(record, "answers", list, []))),
    )


def _load_mismatch(record: Any) -> Mismatch:
    return Mismatch(
        _field(record, "summary", str),
        _optional(record, "expected", str, ""),
        _optional(record, "actual", str, ""),
        _optional(record, "entry", int),
    )
