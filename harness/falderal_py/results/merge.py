"""Join several runs into one: the shards of a run, or runs on different implementations."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from itertools import groupby, zip_longest

from falderal_py.model.errors import FalderalError
from falderal_py.model.results import Column, Result, Run

# A run, with the name of its file.
Named = tuple[str, Run]


def merge(runs: Sequence[Named]) -> tuple[Run, list[str]]:
    """Returns the whole, and a sentence for the shards that it lacks."""
    wholes = [(name, run) for name, run in runs if not run.shard]
    sharded = _shards_by_plan(runs)
    missing = []
    for (_, total), parts in sharded.items():
        present = [parts[number] for number in sorted(parts)]
        first_name = present[0][0]
        whole = _join(present, _deal_back([run for _, run in present]))
        if lacking := _lacking(parts, total):
            other = " (the other shards are of a different run)" if len(sharded) > 1 else ""
            missing.append(f"shard {lacking} is missing beside {first_name}{other}")
            whole = whole._replace(complete=False)
        wholes.append((first_name, whole))
    return _join(wholes, _all_results(wholes)), missing


def _shards_by_plan(runs: Sequence[Named]) -> dict[tuple[str, int], dict[int, Named]]:
    """By the plan's digest and the number of shards, then by each shard's own number."""
    sharded: dict[tuple[str, int], dict[int, Named]] = {}
    for name, run in runs:
        if shard := run.shard:
            parts = sharded.setdefault((shard.plan, shard.total), {})
            if shard.number in parts:
                both = f"{parts[shard.number][0]}, {name}"
                raise FalderalError(f"shard {shard.number}/{shard.total} is repeated: {both}")
            parts[shard.number] = name, run
    return sharded


def _lacking(parts: Container[int], total: int) -> str:
    return ", ".join(f"{number}/{total}" for number in range(1, total + 1) if number not in parts)


def _all_results(runs: Sequence[Named]) -> list[Result]:
    return [result for _, run in runs for result in run.results]


def _deal_back(shards: Sequence[Run]) -> list[Result]:
    """Cases are dealt to shards in turn, so taking them back in turn restores their order."""
    hands = [
        [list(group) for _, group in groupby(shard.results, lambda result: result.case.id)]
        for shard in shards
    ]
    return [result for turn in zip_longest(*hands) for group in turn if group for result in group]


def _join(runs: Sequence[Named], results: list[Result]) -> Run:
    sources, columns = _join_sources(runs), _join_columns(runs)
    _refuse_repeats(runs)
    parts = [run for _, run in runs]
    return Run(
        _in_order(results, columns),
        columns,
        sources,
        complete=all(run.complete for run in parts),
        narrowed_by=_distinct(run.narrowed_by for run in parts),
        deselected=sum(run.deselected for run in parts),
        missing=sum(run.missing for run in parts),
        errors=_distinct(run.errors for run in parts),
        unread=tuple(dict.fromkeys(each for run in parts for each in run.unread)),
    )


def _distinct(groups: Iterable[Sequence[str]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(text for group in groups for text in group))


def _join_columns(runs: Sequence[Named]) -> tuple[Column, ...]:
    """An implementation that any of the runs requires is required."""
    columns: dict[str, Column] = {}
    for column in (column for _, run in runs for column in run.implementations):
        seen = columns.get(column.name, column)
        columns[column.name] = seen._replace(
            version=seen.version or column.version,
            optional=seen.optional and column.optional,
            appliances=tuple(dict.fromkeys(seen.appliances + column.appliances)),
        )
    return tuple(columns.values())


def _join_sources(runs: Sequence[Named]) -> dict[str, str]:
    sources: dict[str, str] = {}
    for name, run in runs:
        for path, text in run.sources.items():
            if sources.setdefault(path, text) != text:
                message = f"{name} ran another version of {path} than the files before it"
                raise FalderalError(message)
    return sources


def _refuse_repeats(runs: Sequence[Named]) -> None:
    origins: dict[tuple[str, str], str] = {}
    for name, run in runs:
        for result in run.results:
            if (key := (result.case.id, result.impl)) in origins:
                raise FalderalError(f"{result.id} is repeated: {origins[key]}, {name}")
            origins[key] = name


def _in_order(results: list[Result], columns: Sequence[Column]) -> tuple[Result, ...]:
    """Cases in the order of their first results, and each case's in that of the columns."""
    case_places: dict[str, int] = {}
    for result in results:
        case_places.setdefault(result.case.id, len(case_places))
    places = {column.name: index for index, column in enumerate(columns)}
    return tuple(sorted(results, key=lambda each: (case_places[each.case.id], places[each.impl])))
