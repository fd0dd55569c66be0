"""Tell which files in a folder are Falderal documents."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator

from falderal_py.document.source import MAX_BYTES, detect, read_bytes, unix
from falderal_py.errors import FalderalError

MARKDOWN = (".md", ".markdown", ".falderal")
_BACKUPS = ("~", ".bak", ".orig", ".rej")
_PRAGMA = r"->\s*(?:Tests\s*for\s*functionality|Functionality\s*\"|Include\s+tests\s+from)"
_IN_ANY_FILE = rf"(?m)^(?:(?: {{4}}|\t){_PRAGMA}|[ >]*(?:```|~~~)+ *falderal\b)"
# A Markdown file that only looks like a document is read too, so that its flaws are reported.
_IN_MARKDOWN = (
    rf"(?mi)^(?:[^\S\n]|[>*+\d.-](?!>))*+(?:{_PRAGMA}|(?:```|~~~)+ *falderal\b)"
    r"|^(?: {4}|\t)(?:[|+].*\n(?: {4}|\t)[=?](?: |$)|(?:=+|\?+)> )"
)


def is_document(path: str) -> bool:
    markdown = path.lower().endswith(MARKDOWN)
    if not os.path.isfile(path):
        return markdown and os.path.islink(path)  # A broken link is a lost spec: report it.
    try:
        if os.path.getsize(path) > MAX_BYTES:
            return markdown
        data = read_bytes(path)
    except (OSError, FalderalError):
        return markdown
    mark, encoding = detect(data)
    text = unix(data[len(mark) :].decode(encoding, "replace"))
    return bool(re.search(_IN_MARKDOWN if markdown else _IN_ANY_FILE, text))


def find_documents(folder: str, skip: Callable[[str], bool] = lambda path: False) -> Iterator[str]:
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
        yield from (path for path in paths if wanted(path) and is_document(path))
