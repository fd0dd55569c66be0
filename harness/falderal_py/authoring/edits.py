"""Apply a format's edits to a file's text, keeping its line ends, and show them as a diff."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import takewhile

from falderal_py.documents.formats import Edit
from falderal_py.documents.source import Source
from falderal_py.model.case import Case

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


def apply_edits(source: Source, edits: Iterable[Edit]) -> Source:
    edits = list(edits)
    if edits and edits[0].exact:
        return Source("\n".join(edits[0].lines), source.path)
    lines = _LINE.findall(source.text)
    # Give the last line an end for now, so that every line is edited alike.
    lent = "" if not lines or _ending(lines[-1]) else _ending_near(lines, len(lines))
    if lent:
        lines[-1] += lent
    for edit in sorted(edits, key=lambda edit: -edit.line):
        ending = _ending_near(lines, edit.line)
        lines[edit.line - 1 : edit.end_line] = [line + ending for line in edit.lines]
    text = "".join(lines)
    return source._replace(text=text.removesuffix(lent) if lent else text)


def _ending(line: str) -> str:
    return line[len(line.rstrip("\r\n")) :]


def _ending_near(lines: list[str], number: int) -> str:
    """That of this line, or else of the one before."""
    nearest_first = reversed(lines[max(number - 2, 0) : number])
    return next(filter(None, map(_ending, nearest_first)), "\n")


def hunks(source: Source, edits: Mapping[Case, Sequence[Edit]]) -> Iterator[str]:
    """A unified diff with a hunk for each case. Knowing the edits spares a quadratic search."""
    lines = source.lines()
    yield from (f"--- {source.path}", f"+++ {source.path}")
    shift = 0
    for case, changes in edits.items():
        shown, next_line = [], case.line
        for edit in changes:
            shown += [f" {line}" for line in lines[next_line - 1 : edit.line - 1]]
            shown += _changed(lines[edit.line - 1 : edit.end_line], edit.lines)
            next_line = edit.end_line + 1
        marks = [line[0] for line in shown]
        old, new = len(marks) - marks.count("+"), len(marks) - marks.count("-")
        yield f"@@ -{case.line},{old} +{case.line + shift},{new} @@"
        yield from shown
        shift += new - old


def _changed(old: Sequence[str], new: Sequence[str]) -> Iterator[str]:
    """The lines that stay at either end are only context."""
    start = _in_common(old, new)
    end = _in_common(old[start:][::-1], new[start:][::-1])
    yield from (f" {line}" for line in old[:start])
    yield from (f"-{line}" for line in old[start : len(old) - end])
    yield from (f"+{line}" for line in new[start : len(new) - end])
    yield from (f" {line}" for line in old[len(old) - end :])


def _in_common(old: Sequence[str], new: Sequence[str]) -> int:
    return sum(takewhile(bool, map(str.__eq__, old, new)))
