"""Tell at a glance whether a file is a Falderal document."""

from __future__ import annotations

import re

from falderal_py.documents.source import Source, unix

_GAP = r"(?:\s|->)*"
_FENCE = r"(?:```|~~~|:::)[`~:]*+ *(?:\{[^`\n]{0,200}?[ .{]|\{)?falderal\b(?![.-]\w)"
# Loose, so that a file with a flawed pragma is read, and its flaw reported.
_PRAGMA = (
    rf"(?mi)^(?:[^\S\n]|[>*+\d.-](?!>))*+(?:{_FENCE}|->\s*"
    rf"(?:Tests?{_GAP}for{_GAP}func|Functionality{_GAP}\"|Include{_GAP}tests))"
)
_TEST = r"(?m)^(?: {4}|\t)[|+](?: .*)?\n(?: {4}|\t)[=?](?: |$)"
_FREESTYLE_TEST = r"(?m)^(?: {4}|\t)(?:=+|\?+)> "
_SESSION = r"^ {0,3}(?:```|~~~) *transcript\b"


def recognises(source: Source) -> bool:
    text = unix(source.text)
    return bool(re.search(_PRAGMA, text) or (source.is_markdown and re.search(_TEST, text)))


def suspects(source: Source) -> bool:
    """Whether it has lines that may be tests, though it has no pragma."""
    looks = f"{_FREESTYLE_TEST}|{_SESSION}" if source.is_markdown else _TEST
    return bool(re.search(looks, unix(source.text)))
