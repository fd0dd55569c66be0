"""List the entry points of installed packages.

Every run needs some, and importing importlib.metadata would add a third to a cold start. So the
usual folders are read directly, and the library is asked only where that does not find us.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

_PREFIX = "falderal_py."
_METADATA_FOLDERS = (".dist-info", ".egg-info")


class EntryPoint(NamedTuple):
    group: str
    name: str
    # As `module:attribute`.
    reference: str
    distribution: str


def entry_points(group: str) -> list[EntryPoint]:
    return [point for point in _installed() if point.group == group]


@cache
def _installed() -> list[EntryPoint]:
    points = [
        point
        for distribution, folder in _distributions().items()
        for point in _read(distribution, os.path.join(folder, "entry_points.txt"))
    ]
    found_ourselves = any(point.distribution == "falderal_py" for point in points)
    return points if found_ourselves else list(_ask_importlib())


def _distributions() -> dict[str, str]:
    """The metadata folder of each. As with modules, the first on the path wins."""
    folders: dict[str, str] = {}
    for place in sys.path:
        names = os.listdir(place or ".") if _is_readable_folder(place or ".") else []
        for name in sorted(names):
            if name.endswith(_METADATA_FOLDERS):
                distribution = os.path.splitext(name)[0].partition("-")[0].lower()
                folders.setdefault(distribution, os.path.join(place, name))
    return folders


def _is_readable_folder(path: str) -> bool:
    return os.path.isdir(path) and os.access(path, os.R_OK)


def _read(distribution: str, path: str) -> Iterator[EntryPoint]:
    try:
        with open(path, encoding="utf-8", errors="replace") as file:
            lines = [line.strip() for line in file]
    except OSError:
        return
    group = ""
    for line in lines:
        if line.startswith("["):
            group = line.strip("[]")
        elif group.startswith(_PREFIX) and "=" in line and not line.startswith("#"):
            name, _, reference = line.partition("=")
            without_extras = reference.partition("[")[0].replace(" ", "")
            yield EntryPoint(group, name.strip(), without_extras, distribution)


def _ask_importlib() -> Iterator[EntryPoint]:
    from importlib.metadata import distributions

    seen = set()
    for distribution in distributions():
        if distribution.name in seen:
            continue
        seen.add(distribution.name)
        for point in distribution.entry_points:
            if point.group.startswith(_PREFIX):
                reference = f"{point.module}:{point.attr}"
                yield EntryPoint(point.group, point.name, reference, distribution.name)
