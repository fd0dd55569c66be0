"""Join several runs into one: the shards of a run, or runs on different implementations."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby, zip_longest

from falderal_py.model.errors import FalderalError
from falderal_py.model.results import Column, Result, Run


def merge(runs: Sequence[tuple[str, Run]]) -> tuple[Run, list[str]]:
    """Each run comes with its file's name. Returns the whole, and the shards that it lacks."""
    wholes: list[tuple[str, Run]] = []
    sharded: dict[tuple[str, int], dict[int, tuple[str, Run]]] = {}
    for name, run in runs:
        if not run.shard:
            wholes.append((name, run))
            continue
        number, total, plan = run.shard
        parts = sharded.setdefault((plan, total), {})
        if number in parts:
            raise FalderalError(f"shard {number}/{total} is repeated: {parts[number][0]}, {name}")
        parts[number] = name, run
    missing = []
    for (_, total), parts in sharded.items():
        names, shards = zip(*(parts[number] for number in sorted(parts)), strict=True)
        lacking = [f"{number}/{total}" for number in range(1, total + 1) if number not in parts]
        if lacking:
            other = " (the other shards are of a different run)" if len(sharded) > 1 else ""
            missing.append(f"shard {', '.join(lacking)} is missing beside {names[0]}{other}")
        whole = _join(list(zip(names, shards, strict=True)), _deal_back(shards))
        wholes.append((names[0], whole._replace(complete=whole.complete and not lacking)))
    return _join(wholes, [result for _, run in wholes for result in run.results]), missing


def _deal_back(shards: Sequence[Run]) -> list[Result]:
    """Cases are dealt to shards in turn, so taking them back in turn restores their order."""
    hands = [
        [list(group) for _, group in groupby(shard.results, lambda result: result.case.id)]
        for shard in shards
    ]
    return [result for turn in zip_longest(*hands) for group in turn if group for result in group]


def _join(runs: Sequence[tuple[str, Run]], results: list[Result]) -> Run:
    columns: dict[str, Column] = {}
    sources: dict[str, str] = {}
    origins: dict[tuple[str, str], str] = {}
    for name, run in runs:
        for column in run.implementations:
            seen = columns.get(column.name, column)
            optional = seen.optional and column.optional
            columns[column.name] = Column(column.name, seen.version or column.version, optional)
        for path, text in run.sources.items():
            if sources.setdefault(path, text) != text:
                raise FalderalError(
                    f"{name} ran another version of {path} than the files before it"
                )
        for result in run.results:
            if (key := (result.case.id, result.impl)) in origins:
                raise FalderalError(f"{result.id} is repeated: {origins[key]}, {name}")
            origins[key] = name
    by_case: dict[str, list[Result]] = {}
    for result in results:
        by_case.setdefault(result.case.id, []).append(result)
    place = {name: index for index, name in enumerate(columns)}
    ordered = tuple(
        result
        for group in by_case.values()
        for result in sorted(group, key=lambda result: place[result.impl])
    )
    return Run(ordered, tuple(columns.values()), sources, all(run.complete for _, run in runs))
