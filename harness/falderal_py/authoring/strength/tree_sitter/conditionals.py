"""Find the branches of `#if` that a project's build leaves out.

The build itself is asked, so its compiler and flags decide: a branch is dead if the project
still builds with `#error` in it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

Span = tuple[int, int]

_COMMENT = r"/\*(?s:.*?)\*/|//(?:\\\n|.)*"
_LITERAL = r"""R"(?P<tag>\w*)\((?s:.*?)\)(?P=tag)"|"(?:\\(?s:.)|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'"""
_DIRECTIVE = rf"^[ \t]*#[ \t]*(?P<word>if|el|endif)(?:{_COMMENT}|\\\r?\n|.)*\n?"
_TOKEN = re.compile(f"{_DIRECTIVE}|{_COMMENT}|{_LITERAL}", re.MULTILINE)


def dead_spans(text: str, builds: Callable[[str], bool]) -> list[Span]:
    """`builds` says whether the project builds with another text in this file's place."""

    def are_dead(spans: Iterable[Span]) -> bool:
        changed = text
        for start, _ in sorted(spans, reverse=True):
            changed = f"{changed[:start]}#error\n{changed[start:]}"
        return builds(changed)

    branches = _branches(text)
    # A build that never reads the file says nothing about its branches.
    if not branches or are_dead([(0, len(text))]):
        return []
    if are_dead(branches):
        return branches
    return [each for each in branches if are_dead([each])]


def _branches(text: str) -> list[Span]:
    branches: list[Span] = []
    starts: list[int] = []
    for found in _TOKEN.finditer(text):
        if found["word"] in ("el", "endif") and starts:
            branches.append((starts.pop(), found.start()))
        if found["word"] in ("if", "el"):
            starts.append(found.end())
    return sorted(branches)
