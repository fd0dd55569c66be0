"""Tell a text's language, as Pygments names it, and colour it. An empty name means unknown.

Colours are runs that `code.js` lays over the text, so no markup is made from it. `1_6k` means one
plain character and then six of a keyword. The plain end of a text is left out.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from itertools import groupby
from os.path import splitext
from typing import Any

from pygments.lexer import Lexer
from pygments.lexers import find_lexer_class_for_filename, get_all_lexers, get_lexer_by_name
from pygments.token import Comment, Generic, Keyword, Literal, Name, Number, Operator, String

from falderal_py.documents.markdown.outline import read_outline
from falderal_py.model.case import Case
from falderal_py.model.cpu_limit import TooSlow, within

# Pygments also knows "peg", "red", "text" and many more, which a functionality may use in
# another sense. So only these words count in a functionality's name.
_WORDS = """
    awk bash befunge brainfuck c c# c++ clojure cobol css dart elixir erlang forth fortran graphql
    haskell html java javascript json julia kotlin latex lisp llvm lua markdown ocaml pascal perl
    php prolog python racket ruby rust scala scheme smalltalk sml sql tcl toml typescript verilog
    wast xml yaml zig
""".split()  # noqa: SIM905
_NAMED = {word: word for word in _WORDS} | {"commonmark": "markdown", "sqlite": "sql"}
# As in "Compile Lox to C".
_TARGET = re.compile(r"\b(?:to|into|as)\b")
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


class Languages:
    def __init__(self, sources: Mapping[str, str]) -> None:
        self._sources = sources
        self._fences: dict[str, dict[int, str]] = {}

    def of_body(self, case: Case) -> str:
        written_in = _of_suffix(splitext(case.spec)[1]) if case.folder else self._of_fence(case)
        return written_in or _of_functionality(case.functionality)[0] or known(case.language)

    def of_output(self, case: Case) -> str:
        """A comparison that is named after a language, such as `json`, reads that language."""
        if case.expectation.kind != "output":
            return ""
        return _NAMED.get(case.expectation.comparison) or _of_functionality(case.functionality)[1]

    def _of_fence(self, case: Case) -> str:
        if case.spec not in self._fences:
            text = self._sources.get(case.spec, "")
            fences = read_outline(text).fences if re.search("```|~~~|:::", text) else []
            self._fences[case.spec] = {fence.line: known(fence.language) for fence in fences}
        return self._fences[case.spec].get(case.line, "")


def known(name: str) -> str:
    """The name, if Pygments has a lexer by it."""
    return name.lower() if name and name.lower() in _aliases() else ""


@cache
def _aliases() -> frozenset[str]:
    lexers = get_all_lexers(plugins=False)
    return frozenset(alias for _, aliases, _, _ in lexers for alias in aliases) - {"text"}


@cache
def _of_suffix(suffix: str) -> str:
    lexer = find_lexer_class_for_filename(f"case{suffix}") if suffix else None
    return known(lexer.aliases[0]) if lexer and lexer.aliases else ""


@cache
def _of_functionality(name: str) -> tuple[str, str]:
    """The languages of the body and of the output."""
    source, target, *_ = [*_TARGET.split(name.lower(), maxsplit=1), ""]
    return _first_named(source), _first_named(target)


def _first_named(text: str) -> str:
    return next((_NAMED[word] for word in re.findall(r"[\w+#]+", text) if word in _NAMED), "")


class Highlighter:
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
