"""List the files of a folder in which documents may be. Every pytest run imports this."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator

_BACKUPS = ("~", ".bak", ".orig", ".rej")
_INSTALLED = ("node_modules", "__pycache__")


def walk(
    folder: str,
    skip_folder: Callable[[str], bool] = lambda folder: False,
    on_error: Callable[[OSError], None] | None = None,
) -> Iterator[str]:
    """At any depth, by name; not in hidden folders, installed packages or editors' backups."""
    seen = set()
    for parent, folders, files in os.walk(folder, onerror=on_error, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = [
            name for name in sorted(folders) if _is_entered(os.path.join(parent, name), skip_folder)
        ]
        for name in filter(is_searched, sorted(files)):
            yield os.path.join(parent, name).removeprefix("./")


def is_searched(name: str) -> bool:
    """Whether a search looks at a file or folder of this name."""
    return not (name.startswith(".") or name.endswith(_BACKUPS) or name in _INSTALLED)


def _is_entered(folder: str, skip_folder: Callable[[str], bool]) -> bool:
    if not is_searched(os.path.basename(folder)) or skip_folder(folder):
        return False
    return not os.path.exists(os.path.join(folder, "pyvenv.cfg"))
