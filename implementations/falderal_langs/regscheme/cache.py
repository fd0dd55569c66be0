"""Keeps the assembled microcode and the booted heap on disk, so that a process starts at once.

An entry goes into `__pycache__`, or else into the user's cache. It is used only if its checksum
matches it and every source file of this package. If neither place can be written, each process
builds it again.
"""

from __future__ import annotations

import marshal
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import cache_from_source, source_hash
from pathlib import Path
from typing import TypeVar, cast

T = TypeVar("T")

_PACKAGE = Path(__file__).parent
_SOURCES = ("*.py", "microcode/*.mc", "prelude/*.scm")
_CHECKSUM_BYTES = 8


def cached(name: str, build: Callable[[], T]) -> T:
    """What `build` gives, which `marshal` must be able to store."""
    if not _sources_hash():
        return build()
    paths = _places(name)
    for path in paths:
        with suppress(OSError):
            stored = path.read_bytes()
            checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == _checksum(payload):
                return cast(T, marshal.loads(payload))
    value = build()
    payload = marshal.dumps(value)  # type: ignore[arg-type]
    for path in paths:
        with suppress(OSError):
            _store(path, _checksum(payload) + payload)
            break
    return value


def _places(name: str) -> list[Path]:
    beside = Path(cache_from_source(_PACKAGE / f"{name}.py")).with_suffix(".image")
    users = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    if not users.is_absolute():
        return [beside]
    return [beside, users / "falderal-py" / "regscheme" / beside.name]


def _store(path: Path, content: bytes) -> None:
    """Write through a rename, since other processes may be starting too."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _checksum(payload: bytes) -> bytes:
    return source_hash(_sources_hash() + sys.byteorder.encode() + payload)


@cache
def _sources_hash() -> bytes:
    """Empty if the package is not a folder, as in a zip file."""
    paths = sorted(path for pattern in _SOURCES for path in _PACKAGE.glob(pattern))
    return b"".join(source_hash(path.read_bytes()) for path in paths)
