"""Tell which files in a folder are documents."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from typing import Literal

from falderal_py.documents.readings import Readings
from falderal_py.documents.source import MARKDOWN, MAX_BYTES, Source, detect, read_bytes
from falderal_py.model.errors import FalderalError

_BACKUPS = ("~", ".bak", ".orig", ".rej")
_INSTALLED = ("node_modules", "__pycache__")

# A suspect may hold tests, but is not plainly a document.
Verdict = Literal["document", "suspect", "other"]
Skip = Callable[[str], bool]


def skip_nothing(path: str) -> bool:
    return False


def sniff(path: str, readings: Readings) -> Verdict:
    if readings.in_suite(path):
        return "document"
    if not os.path.isfile(path) and not os.path.islink(path):
        return "other"
    if not (source := _glance(path)):
        # Markdown that cannot be read may be a lost spec, so reading it is left to say why.
        return "document" if path.lower().endswith(MARKDOWN) else "other"
    return _verdict(source, readings)


def _verdict(source: Source, readings: Readings) -> Verdict:
    formats = readings.searched_formats()
    if readings.overrides.format and not formats[0].recognises:
        return "document"
    if any(format.recognises(source) for format in formats if format.recognises):
        return "document"
    suspected = any(format.suspects(source) for format in formats if format.suspects)
    return "suspect" if suspected else "other"


def _glance(path: str) -> Source | None:
    try:
        if not os.path.isfile(path) or os.path.getsize(path) > MAX_BYTES:
            return None
        data = read_bytes(path)
    except (OSError, FalderalError):
        return None
    mark, encoding = detect(data)
    return Source(data[len(mark) :].decode(encoding, "replace"), path)


def find_documents(
    folder: str, readings: Readings, skip: Skip = skip_nothing
) -> Iterator[tuple[str, Verdict]]:
    """At any depth, by name; not in hidden folders, installed packages or editors' backups."""
    for path in _walk(folder, skip):
        if (verdict := sniff(path, readings)) != "other":
            yield path, verdict


def _walk(folder: str, skip: Skip) -> Iterator[str]:
    def unreadable(error: OSError) -> None:
        raise FalderalError(f"cannot read {error.filename}: {error.strerror}")

    seen = set()
    for parent, folders, files in os.walk(folder, onerror=unreadable, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if _wanted(os.path.join(parent, name), skip))
        paths = (os.path.join(parent, name).removeprefix("./") for name in sorted(files))
        yield from (path for path in paths if _wanted(path, skip))


def _wanted(path: str, skip: Skip) -> bool:
    name = os.path.basename(path)
    if name.startswith(".") or name.endswith(_BACKUPS) or name in _INSTALLED or skip(path):
        return False
    return not os.path.exists(os.path.join(path, "pyvenv.cfg"))
