"""Syntax colours, as runs that `code.js` lays over a text. No markup is made from the text.

`1_6k` means one plain character and then six of a keyword. The plain end of a text is left out.
"""

from __future__ import annotations

from functools import cache
from itertools import groupby
from typing import Any

from pygments.lexer import Lexer
from pygments.lexers import get_lexer_by_name
from pygments.token import Comment, Generic, Keyword, Literal, Name, Number, Operator, String

from falderal_py.model.cpu_limit import TooSlow, within

# In characters. Pygments is far slower than the rest of the page.
MAX_TEXT = 10_000
MAX_PAGE = 1_000_000
# A shorter text counts as this long, for what it costs to start a lexer.
_MIN_TEXT = 50
_CPU_SECONDS = 1.0
_MAX_STALLS = 5
_PLAIN = "_"
# A token takes the letter of the first type that includes it.
_LETTERS = (
    (Comment, "c"),
    (Keyword, "k"),
    (Operator.Word, "k"),
    (Name.Tag, "k"),
    (Generic.Heading, "k"),
    (Generic.Subheading, "k"),
    (String, "s"),
    (Number, "n"),
    (Literal, "n"),
    (Name.Constant, "n"),
    (Name.Entity, "n"),
    (Generic.Emph, "n"),
    (Generic.Strong, "n"),
    (Name.Builtin, "b"),
    (Name.Class, "b"),
    (Name.Attribute, "b"),
)


class Painter:
    """Colours the texts of one page, until it has done `MAX_PAGE` characters."""

    def __init__(self) -> None:
        self._left = MAX_PAGE
        self._done: dict[tuple[str, str], str] = {}
        self._stalls = 0

    def colours(self, text: str, language: str) -> str:
        key = text, language
        if language and key not in self._done and self._has_room_for(text):
            self._left -= max(len(text), _MIN_TEXT)
            self._done[key] = self._in_time(text, _lexer(language))
        return self._done.get(key, "")

    def _has_room_for(self, text: str) -> bool:
        return len(text) <= min(MAX_TEXT, self._left) and self._stalls < _MAX_STALLS

    def _in_time(self, text: str, lexer: Lexer) -> str:
        """Some lexers take quadratic time or worse on odd texts, and specs are full of those."""
        try:
            return within(_CPU_SECONDS, lambda: _runs(text, lexer))
        except TooSlow:
            self._stalls += 1
            return ""


def _runs(text: str, lexer: Lexer) -> str:
    # Lexers expect every line to end.
    ended = text + "\n"
    try:
        tokens = list(lexer.get_tokens_unprocessed(ended))
    except Exception:  # A fault in a lexer must not lose the page.
        return ""
    if "".join(value for _, _, value in tokens) != ended:
        return ""
    runs = [
        (sum(len(value) for _, _, value in group), letter)
        for letter, group in groupby(tokens, lambda token: _letter(token[1]))
    ]
    if runs[-1][1] == _PLAIN:
        runs.pop()
    return "".join(f"{length}{letter}" for length, letter in runs)


@cache
def _lexer(language: str) -> Lexer:
    # Markdown's lexer would otherwise load whichever lexers an example's fences name.
    return get_lexer_by_name(language, handlecodeblocks=False)


@cache
def _letter(kind: Any) -> str:
    return next((letter for family, letter in _LETTERS if kind in family), _PLAIN)
