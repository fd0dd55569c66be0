"""Tell which files in a folder are Falderal documents."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from typing import Literal

from falderal_py.documents.source import MAX_BYTES, detect, read_bytes, unix
from falderal_py.model.errors import FalderalError

MARKDOWN = (".md", ".markdown", ".falderal")
_BACKUPS = ("~", ".bak", ".orig", ".rej")
_GAP = r"(?:\s|->)*"
# Loose, so that a file with a flawed pragma is read, and its flaw reported.
_PRAGMA = (
    rf"(?mi)^(?:[^\S\n]|[>*+\d.-](?!>))*+(?:(?:```|~~~)+ *falderal\b|->\s*"
    rf"(?:Tests?{_GAP}for{_GAP}func|Functionality{_GAP}\"|Include{_GAP}tests))"
)
_TEST = r"(?m)^(?: {4}|\t)[|+](?: .*)?\n(?: {4}|\t)[=?](?: |$)"
_FREESTYLE_TEST = r"(?m)^(?: {4}|\t)(?:=+|\?+)> "

# A suspect has what may be tests, or only code that looks like them, and no pragma.
Verdict = Literal["document", "suspect", "other"]


def sniff(path: str) -> Verdict:
    markdown = path.lower().endswith(MARKDOWN)
    # Markdown that cannot be read may be a lost spec, so reading it is left to say why.
    unreadable: Verdict = "document" if markdown else "other"
    if not os.path.isfile(path):
        return unreadable if os.path.islink(path) else "other"
    try:
        if os.path.getsize(path) > MAX_BYTES:
            return unreadable
        data = read_bytes(path)
    except (OSError, FalderalError):
        return unreadable
    mark, encoding = detect(data)
    text = unix(data[len(mark) :].decode(encoding, "replace"))
    if re.search(_PRAGMA, text):
        return "document"
    if re.search(_TEST, text):
        return "document" if markdown else "suspect"
    return "suspect" if markdown and re.search(_FREESTYLE_TEST, text) else "other"


def find_documents(
    folder: str, skip: Callable[[str], bool] = lambda path: False
) -> Iterator[tuple[str, Verdict]]:
    """At any depth, by name; not in hidden folders, installed packages or editors' backups."""

    def unreadable(error: OSError) -> None:
        raise FalderalError(f"cannot read {error.filename}: {error.strerror}")

    def wanted(path: str) -> bool:
        name = os.path.basename(path)
        if name.startswith(".") or name.endswith(_BACKUPS) or skip(path):
            return False
        installed = name in ("node_modules", "__pycache__")
        return not installed and not os.path.exists(os.path.join(path, "pyvenv.cfg"))

    seen = set()
    for parent, folders, files in os.walk(folder, onerror=unreadable, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if wanted(os.path.join(parent, name)))
        paths = (os.path.join(parent, name).removeprefix("./") for name in sorted(files))
        verdicts = ((path, sniff(path)) for path in paths if wanted(path))
        yield from (found for found in verdicts if found[1] != "other")
