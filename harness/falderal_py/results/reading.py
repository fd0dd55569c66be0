"""Read a results file of any format up to ours, and refuse a damaged one."""

from __future__ import annotations

import json
from collections.abc import Container
from typing import Any, NamedTuple

from falderal_py.model.case import Case
from falderal_py.model.errors import FalderalError
from falderal_py.model.results import MAX_SHARDS, Result, Run
from falderal_py.results.fields import load, wrong
from falderal_py.results.writing import FORMAT


class _Version(NamedTuple):
    format: int


class _StoredDocument(NamedTuple):
    path: str
    text: str


class _Lists(NamedTuple):
    documents: tuple[_StoredDocument, ...]
    cases: tuple[Case, ...]
    results: tuple[dict, ...]  # type: ignore[type-arg]


def read_results(path: str) -> Run:
    try:
        with open(path, "rb") as file:
            data = json.load(file)
    except OSError as error:
        raise FalderalError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise FalderalError(f"{path} is damaged, or is not a results file: {error}") from None
    try:
        version = load(_Version, data).format
        if version > FORMAT:
            message = f"{path} is in format {version}, newer than our {FORMAT}; upgrade falderal-py"
            raise FalderalError(message)
        # Format 2 only added keys, so one reader serves both.
        _choice(data, "format", range(1, FORMAT + 1))
        return _load_run(data)
    except ValueError as error:
        raise FalderalError(f"{path} is damaged, or is not a results file: {error}") from None


def _choice(record: dict[str, Any], name: str, choices: Container[object]) -> Any:
    value = record.get(name)
    if not isinstance(value, str | int) or value not in choices:
        raise wrong(name, record)
    return value


def _load_run(data: dict[str, Any]) -> Run:
    lists = load(_Lists, data)
    run = load(Run, data, results=(), sources=dict(lists.documents))
    cases = {case.id: case for case in lists.cases}
    columns = {column.name: column for column in run.implementations}
    results = tuple(
        load_result(each, cases[_choice(each, "case", cases)], _choice(each, "impl", columns))
        for each in lists.results
    )
    _check_whole(results, len(cases))
    if run.shard and not 0 < run.shard.number <= run.shard.total <= MAX_SHARDS:
        raise ValueError(f"there can be no shard {run.shard.number}/{run.shard.total}")
    for result in results:
        _check(result, run.sources)
    return run._replace(results=results, implementations=tuple(columns.values()))


def _check_whole(results: tuple[Result, ...], case_count: int) -> None:
    if len({(result.case.id, result.impl) for result in results}) != len(results):
        raise ValueError("a result is there twice")
    if len({result.case.id for result in results}) != case_count:
        raise ValueError("a case has lost its results")


def _check(result: Result, documents: Container[str]) -> None:
    case = result.case
    if case.document not in documents or case.spec not in documents:
        raise ValueError(f"the document of {case.id} is missing")
    entries = range(len(case.entries))
    named = {mismatch.entry for mismatch in result.mismatches} - {None}
    if len(case.expectation.answers) != len(entries) or not named.issubset(entries):
        raise ValueError(f"the entries of {result.id} do not match their answers")


def load_result(record: dict[str, Any], case: Case, impl: str) -> Result:
    result = load(Result, record, case=case)._replace(impl=impl)
    if not 0 <= result.seconds < 1e9:
        raise wrong("seconds", record)
    return result
