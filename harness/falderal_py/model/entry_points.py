"""List the entry points of installed packages."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from importlib import metadata
from typing import NamedTuple


class EntryPoint(NamedTuple):
    name: str
    # As `module:attribute`.
    reference: str
    distribution: metadata.Distribution


def entry_points(group: str) -> list[EntryPoint]:
    return [
        EntryPoint(point.name, point.value.partition("[")[0].replace(" ", ""), distribution)
        for distribution, points in _installed()
        for point in points
        if point.group == group
    ]


@cache
def _installed() -> list[tuple[metadata.Distribution, metadata.EntryPoints]]:
    """The packages that extend us. As with modules, the first of a name on the path wins."""
    found: dict[str, tuple[metadata.Distribution, metadata.EntryPoints]] = {}
    for each in metadata.distributions():
        with suppress(TypeError, ValueError):  # One damaged package must not stop every run.
            if "[falderal_py." in (each.read_text("entry_points.txt") or ""):
                name = each.name or str(id(each))
                found.setdefault(name.lower().replace("_", "-"), (each, each.entry_points))
    return list(found.values())
