"""Warn about what was meant as a transcript fence, but is not read as one."""

from __future__ import annotations

import re
from collections.abc import Iterator

from falderal_py.documents.markdown.fence import Fence
from falderal_py.documents.markdown.outline import blanked
from falderal_py.documents.source import Source
from falderal_py.model.errors import suggestion
from falderal_py.model.problems import Remark, not_read

_NEAR_TAG = 0.85


def opener(tag: str) -> re.Pattern[str]:
    """Matches a line that opens such a fence. Its group is the marker."""
    margin = r"(?:[^\S\n]|[>*+\d.)-])*+"
    return re.compile(rf"(?m)^{margin}(`{{3,}}+|~{{3,}}+)[ {{.]*{re.escape(tag)}(?![\w-])(?!.*`)")


def find_near_misses(source: Source, tag: str) -> Iterator[Remark]:
    if not tag:
        return
    fences, pattern = source.outline().fences, opener(tag)
    for fence in fences:
        if not fence.is_tagged(tag):
            yield from _check_other_fence(fence, tag, pattern)
    prose = blanked(source.lines(), (range(each.line, each.end_line + 1) for each in fences))
    for number, line in enumerate(prose, 1):
        if tag in line and pattern.match(line):
            message = "ignored: Markdown sees no fence here; check its indent and nesting"
            yield not_read(number, message)


def _check_other_fence(fence: Fence, tag: str, pattern: re.Pattern[str]) -> Iterator[Remark]:
    if tag in fence.words or suggestion(fence.language.lower(), [tag], _NEAR_TAG):
        message = f'ignored: unknown fence tag "{fence.info}"; did you mean "{tag}"?'
        yield not_read(fence.line, message)
    for number, line in enumerate(fence.content, fence.first_line):
        inner = pattern.match(line) if tag in line else None
        # Whoever shows a fence inside a fence closes the outer one, with another marker.
        if inner and (inner[1].startswith(fence.marker) or not fence.closed):
            message = f"ignored: inside the fence of line {fence.line}; close that one first"
            yield not_read(number, message)
