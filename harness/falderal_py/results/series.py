"""Read results files as a series of runs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from falderal_py.model.results import Run
from falderal_py.results.merge import Named, merge
from falderal_py.results.reading import read_results


def read_series(paths: Iterable[str]) -> Iterator[tuple[list[str], Run]]:
    """Each run with its files, in the order given. Neighbouring shards of one run are merged."""
    group: list[Named] = []
    for path in paths:
        run = read_results(path)
        if group and not _is_another_shard(run, group):
            yield _as_one(group)
            group = []
        group.append((path, run))
    if group:
        yield _as_one(group)


def _is_another_shard(run: Run, group: Sequence[Named]) -> bool:
    """Runs of an unchanged suite share a plan, so a number that comes again starts a new run."""
    shards = [other.shard for _, other in group if other.shard]
    if not run.shard or not shards:
        return False
    same_plan = (run.shard.plan, run.shard.total) == (shards[0].plan, shards[0].total)
    return same_plan and run.shard not in shards and run.sources == group[0][1].sources


def _as_one(group: Sequence[Named]) -> tuple[list[str], Run]:
    run = group[0][1] if len(group) == 1 else merge(group)[0]
    return [path for path, _ in group], run
