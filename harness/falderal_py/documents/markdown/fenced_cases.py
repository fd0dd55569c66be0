"""What the formats whose cases are whole fences share: finding near misses, and writing."""

from __future__ import annotations

import re
import shlex
from collections.abc import Collection, Iterator, Mapping, Sequence

from falderal_adapters.outcome import Outcome
from falderal_py.documents.formats import Edit
from falderal_py.documents.markdown.fence import Fence
from falderal_py.documents.source import Source
from falderal_py.model.errors import suggestion
from falderal_py.model.problems import Remark, not_read
from falderal_py.model.results import printed

_OPENER = re.compile(r"[\s>*+\-\d.)]*+(?P<marker>`{3,}+|~{3,}+)[\s{.]*+(?P<tag>[^\s{}`]+)[^`]*")
_NEAR_TAG = 0.8


def text_of(lines: Sequence[str]) -> str:
    """As in a file, the last line ends with a newline too."""
    return "".join(line + "\n" for line in lines)


def printed_lines(answer: Outcome) -> list[str]:
    """All the lines of an answer's output, with any empty ones at its ends."""
    text = printed(answer)
    return text.removesuffix("\n").split("\n") if text else []


def fenced(tag: str, text: str, options: Mapping[str, str], marker: str = "```") -> str:
    """A new fence around whole lines. Its marker grows if one of them would close it."""
    while marker in text:
        marker += marker[0]
    words = [tag, *(f"{key}={shlex.quote(value)}" for key, value in options.items())]
    return f"{marker}{' '.join(words)}\n{text}{marker}\n"


def whole_lines(text: str) -> str:
    return text.removesuffix("\n") + "\n" if text else ""


def misspelt(fence: Fence, tags: Collection[str]) -> Iterator[Remark]:
    if near := suggestion(fence.language, tags, _NEAR_TAG):
        yield not_read(fence.line, f'ignored: unknown fence tag "{fence.language}"{near}')


def unseen_fences(source: Source, tags: Collection[str]) -> Iterator[Remark]:
    """Warn of each line that would open a fence with one of these tags, but does not."""
    fences = source.outline().fences
    around = {line: fence for fence in fences for line in fence.lines}
    for number, line in enumerate(source.lines(), 1):
        opener = _OPENER.fullmatch(line) if "```" in line or "~~~" in line else None
        if opener and opener["tag"] in tags:
            yield from _check_opener(number, opener["marker"], around.get(number))


def _check_opener(number: int, marker: str, outer: Fence | None) -> Iterator[Remark]:
    """`outer` is the innermost fence that the line is a part of."""
    if outer and outer.line == number:
        return
    if not outer or outer.holds_markdown:
        message = "ignored: Markdown sees no fence here; check its indent, and its spaces"
        yield not_read(number, message)
    elif not outer.closed or marker.startswith(outer.marker):
        message = f"ignored: inside the fence of line {outer.line}; close that one first"
        yield not_read(number, message)


def refill(source: Source, fence: Fence, first: int, lines: Sequence[str], tag: str) -> list[Edit]:
    """Replace a fence's content from line `first` on, and give it this tag.

    Its markers grow if one of the new lines would close it.
    """
    old, mark = source.lines(), fence.marker[0]
    runs = (len(line) - len(line.lstrip(mark)) for line in map(str.lstrip, lines))
    longest = max(runs, default=0)
    marker = mark * (longest + 1) if longest >= len(fence.marker) else fence.marker
    opener = old[fence.line - 1].replace(fence.marker, marker, 1).replace(fence.language, tag, 1)
    edits = [Edit(first, fence.last_line, fence.with_margin(lines))]
    if opener != old[fence.line - 1]:
        edits.insert(0, Edit(fence.line, fence.line, [opener]))
    if marker != fence.marker:
        edits.append(Edit(fence.end_line, fence.end_line, fence.with_margin([marker])))
    return edits
