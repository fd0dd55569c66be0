"""Change entries in the text of the known failures, keeping each comment with its own entry."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import tomlkit

from falderal_py.results.known_failures import KnownFailure

# By implementation and case id: the case's new id, or None to remove the entry.
Changes = Mapping[tuple[str, str], str | None]
_HEADER = re.compile(r"""\s*\[\[\s*["']?failure["']?\s*\]\]""")


class _Span(NamedTuple):
    """The lines of one entry, counted from 0, with the comment that stands right above it."""

    key: tuple[str, str]
    start: int
    header: int
    stop: int


def edit(text: str, changes: Changes, additions: Sequence[KnownFailure]) -> str:
    """`text` must be a valid file of known failures, with LF line ends."""
    lines = text.split("\n")
    found = list(_spans(lines))
    if not found and "failure" in tomllib.loads(text):
        return _edit_inline_array(text, changes, additions)
    for span in reversed(found):
        if span.key in changes:
            _change(lines, span, changes[span.key])
    tables = [f"[[failure]]\n{tomlkit.dumps(_table(entry))}" for entry in additions]
    return "\n".join(["\n".join(lines).strip("\n") + "\n", *tables]).lstrip("\n")


def case_lines(text: str) -> dict[tuple[str, str], int]:
    """For each entry, the number of the line that names its case."""
    lines = text.split("\n")
    return {
        span.key: index + 1
        for span in _spans(lines)
        for index in range(span.header, span.stop)
        if lines[index].lstrip().startswith("case")
    }


def _spans(lines: list[str]) -> Iterator[_Span]:
    headers = _headers(lines)
    for header, limit in pairwise([*headers, len(lines)]):
        entry = tomllib.loads("\n".join(lines[header:limit]))["failure"][0]
        key = entry["impl"], entry["case"]
        yield _Span(key, _comment_above(lines, header), header, _end(lines, header, limit))


def _headers(lines: list[str]) -> list[int]:
    """A line inside a string of several lines may look like a header too."""
    headers = [0]
    for index, line in enumerate(lines):
        if _HEADER.match(line) and _is_toml(lines[headers[-1] : index]):
            headers.append(index)
    return headers[1:]


def _is_toml(lines: list[str]) -> bool:
    try:
        tomllib.loads("\n".join(lines))
    except tomllib.TOMLDecodeError:
        return False
    return True


def _is_comment(line: str) -> bool:
    # Such a line can also end a string of several lines.
    return line.lstrip().startswith("#") and not line.rstrip().endswith(('"""', "'''"))


def _comment_above(lines: list[str], index: int) -> int:
    while index and _is_comment(lines[index - 1]):
        index -= 1
    return index


def _end(lines: list[str], header: int, limit: int) -> int:
    """A comment right under the keys is the entry's; one after a blank line is not."""
    limit = _comment_above(lines, limit) if limit < len(lines) else limit
    filled = [index for index in range(header, limit) if lines[index].strip()]
    stop = max(index for index in filled if not _is_comment(lines[index])) + 1
    while stop < limit and _is_comment(lines[stop]):
        stop += 1
    return stop


def _change(lines: list[str], span: _Span, new_id: str | None) -> None:
    if new_id is None:
        blank_follows = span.stop < len(lines) and not lines[span.stop].strip()
        del lines[span.start : span.stop + blank_follows]
        return
    document: Any = tomlkit.parse("\n".join(lines[span.header : span.stop]))
    document["failure"][0]["case"] = new_id
    lines[span.header : span.stop] = tomlkit.dumps(document).split("\n")


def _edit_inline_array(text: str, changes: Changes, additions: Sequence[KnownFailure]) -> str:
    document = tomlkit.parse(text)
    entries: Any = document["failure"]
    for index, entry in reversed(list(enumerate(entries))):
        new_id = changes.get((entry["impl"], entry["case"]), entry["case"])
        if new_id is None:
            del entries[index]
        elif new_id != entry["case"]:
            entry["case"] = new_id
    entries.extend(map(_table, additions))
    return tomlkit.dumps(document)


def _table(entry: KnownFailure) -> dict[str, str]:
    return {"impl": entry.impl, "case": entry.case, "reason": entry.reason}
