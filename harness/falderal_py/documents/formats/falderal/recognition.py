"""Tell at a glance whether a file is a Falderal document."""

from __future__ import annotations

import re

from falderal_py.documents.finding.quick_check import pragma_pattern
from falderal_py.documents.source import Source, unix

_GAP = r"(?:\s|->){0,200}+"
_FENCE = r"(?:```|~~~|:::)[`~:]*+ *(?:\{[^`\n]{0,200}?[ .{]|\{)?falderal\b(?![.-]\w)"
_PRAGMA = rf"(?m)^(?:[^\S\n]|[>*+\d.-](?!>))*+(?:(?i:{_FENCE})|->{pragma_pattern(_GAP)})"
# Much quicker to compile and to look for, since it starts with fixed text.
_ARROW = rf"->{_GAP}(?i:test|func|incl)"
_TEST = r"(?m)^(?: {4}|\t)[|+](?: .*)?\n(?: {4}|\t)[=?](?: |$)"
_FREESTYLE_TEST = r"(?m)^(?: {4}|\t)(?:=+|\?+)> "
# The examples of the CommonMark spec, which a search reads only under --command.
_EXAMPLE = "`" * 32 + " example"
_SESSION = r"^ {0,3}(?:```|~~~) *transcript\b"


def recognises(source: Source) -> bool:
    text = unix(source.text)
    may_have_pragma = "falderal" in text.lower() or re.search(_ARROW, text)
    if may_have_pragma and re.search(_PRAGMA, text):
        return True
    return source.is_markdown and bool(re.search(_TEST, text))


def suspects(source: Source) -> bool:
    """Whether it has lines that may be tests, though it has no pragma."""
    looks = f"{_FREESTYLE_TEST}|{_SESSION}" if source.is_markdown else _TEST
    return f"\n{_EXAMPLE}" in f"\n{source.text}" or bool(re.search(looks, unix(source.text)))
