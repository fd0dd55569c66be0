"""Tell which language a case is in, as Pygments names it. An empty name means unknown."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from os.path import splitext

from pygments.lexers import find_lexer_class_for_filename, get_all_lexers

from falderal_py.documents.markdown.outline import read_outline
from falderal_py.model.case import Case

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
