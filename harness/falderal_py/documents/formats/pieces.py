"""Cut a text file at the matches of a pattern, for the formats with several cases in a file."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from falderal_adapters.keys import Key


class Piece(NamedTuple):
    line: int
    text: str
    # Whether the newline after the match before it was dropped too.
    lost_newline: bool

    @property
    def span(self) -> tuple[int, int]:
        """Its first and last lines that are not blank."""
        blank_start = len(self.text) - len(self.text.lstrip())
        first = self.line + self.text.count("\n", 0, blank_start)
        return first, self.line + self.text.rstrip().count("\n")


def compiled(pattern: str) -> re.Pattern[str]:
    try:
        return re.compile(pattern, re.MULTILINE)
    except (re.error, OverflowError, RecursionError) as error:
        raise ValueError(f"bad regular expression ({error})") from None


def pieces(text: str, split: str | None) -> Iterator[Piece]:
    """Those that are not blank. CR is data, unless every line of the text ends in CRLF."""
    text = text.removeprefix("\ufeff")
    if text.count("\r\n") == text.count("\n"):
        text = text.replace("\r\n", "\n")
    cuts = [match.span() for match in compiled(split).finditer(text)] if split else []
    start, line, lost_newline = 0, 1, False
    for end, after in [*cuts, (len(text), len(text))]:
        if text[start:end].strip():
            yield Piece(line, text[start:end], lost_newline)
        # A match that ends where its line does takes the newline with it.
        lost_newline = text.startswith("\n", after) and not text.endswith("\n", end, after)
        after = max(start, after + lost_newline)
        start, line = after, line + text.count("\n", start, after)


SPLIT = Key(
    lambda value: isinstance(value, str) and bool(value and compiled(value)),
    "a regular expression such as '^---$'",
)
