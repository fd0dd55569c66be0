"""Tell which files in a folder are documents."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Literal

from falderal_py.documents.finding.format_choice import Readings
from falderal_py.documents.finding.quick_check import has_falderal_mark, is_binary, is_markdown
from falderal_py.documents.finding.walk import search
from falderal_py.documents.source import MAX_BYTES, Source, detect, read_bytes
from falderal_py.model.errors import FalderalError

# A suspect may hold tests, but is not plainly a document.
Verdict = Literal["document", "suspect", "other"]


def sniff(path: str, readings: Readings) -> Verdict:
    if readings.in_suite(path):
        return "document"
    if not os.path.isfile(path) and not os.path.islink(path):
        return "other"
    if os.path.isfile(path) and is_binary(path):
        return "document" if _takes_every_file(readings) else "other"
    if not (source := _decode(path)):
        # Markdown that cannot be read may be a lost spec, so reading it is left to say why.
        return "document" if is_markdown(path) else _by_mark(path)
    return _verdict(source, readings)


def _by_mark(path: str) -> Verdict:
    return "suspect" if has_falderal_mark(path) else "other"


def _takes_every_file(readings: Readings) -> bool:
    """The user has named a format that cannot tell its own files."""
    return bool(readings.overrides.format) and not readings.searched_formats()[0].recognises


def _verdict(source: Source, readings: Readings) -> Verdict:
    formats = readings.searched_formats()
    if _takes_every_file(readings):
        return "document"
    if any(format.recognises(source) for format in formats if format.recognises):
        return "document"
    suspected = any(format.suspects(source) for format in formats if format.suspects)
    return "suspect" if suspected else "other"


def _decode(path: str) -> Source | None:
    try:
        if not os.path.isfile(path) or os.path.getsize(path) > MAX_BYTES:
            return None
        data = read_bytes(path)
    except (OSError, FalderalError):
        return None
    mark, encoding = detect(data)
    return Source(data[len(mark) :].decode(encoding, "replace"), path)


def find_documents(folder: str, readings: Readings) -> Iterator[tuple[str, Verdict]]:
    for path in search(folder):
        if (verdict := sniff(path, readings)) != "other":
            yield path, verdict
