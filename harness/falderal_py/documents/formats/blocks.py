"""A text file is cut into pieces, and the named groups of a pattern are the parts of each case."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import Any

from falderal_adapters.keys import Key, suggestion
from falderal_py.documents.formats import Format, Item
from falderal_py.documents.formats.pieces import SPLIT, Piece, compiled, pieces
from falderal_py.documents.formats.records import templates
from falderal_py.documents.source import Source
from falderal_py.model.problems import Remark

_NO_CASE = "no pattern says what a piece holds; give its [[suite]] a `case` with a group named body"


def _read(source: Source, settings: Mapping[str, Any]) -> Iterable[Item]:
    pattern = compiled(settings.get("case", ""))
    used = {*templates.PARTS, *templates.fields_named(settings)}
    for group in sorted(pattern.groupindex.keys() - used):
        if not re.search(rf"\(\?(P=|\(){group}\)", pattern.pattern):
            near = suggestion(group, used) or f"; choose from {', '.join(templates.PARTS)}"
            return [Remark(1, f'nothing uses the group "{group}" of its suite\'s `case`{near}')]
    if "body" not in {*pattern.groupindex, *settings}:
        return [Remark(1, _NO_CASE)]
    found = (
        _record(piece, pattern, settings, f"Block {number}")
        for number, piece in enumerate(pieces(source.text, settings.get("split")), 1)
    )
    return templates.examples(found)


def _record(
    piece: Piece, pattern: re.Pattern[str], settings: Mapping[str, Any], name: str
) -> templates.Record | Remark:
    match = next(filter(None, map(pattern.fullmatch, _forms(piece))), None)
    if not match:
        return Remark(piece.span[0], "this piece does not match its suite's `case`")
    groups = {group: text for group, text in match.groupdict().items() if text is not None}
    # A group is the template of the part that it is named for, unless the suite's uses it.
    own: dict[str, Any] = {part: f"${{{part}}}" for part in templates.PARTS if part in groups}
    own = {part: hole for part, hole in own.items() if hole not in str(settings.get(part))}
    if "tags" in own:
        own["tags"] = [own["tags"], *templates.listed(settings.get("tags", []))]
    return templates.Record([groups], {"body": "${body}", **settings, **own}, piece.span, name)


def _forms(piece: Piece) -> Iterator[str]:
    """The pattern may match the newlines at either end of the piece, but it need not."""
    yield piece.text
    middle = piece.text.strip("\n")
    before, _, after = piece.text.partition(middle)
    starts = dict.fromkeys([before, "\n" * piece.lost_newline + before, ""])
    for start, end in product(starts, dict.fromkeys([after, after[:1], ""])):
        yield start + middle + end


_CASE = Key(SPLIT.accepts, r"a regular expression such as '(?P<body>.*) => (?P<output>.*)'")
FORMAT = Format(
    _read, keys={"split": SPLIT, "case": _CASE, **templates.KEYS}, untrimmed=True, verbatim=True
)
