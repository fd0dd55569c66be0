"""What the well-formed programs of a language have in common, learnt from its examples.

Most blind changes give a program that is rejected. Telling those apart here is far cheaper than
running them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from functools import lru_cache

from falderal_py.authoring.fuzzing.units import kind_of, marks_of

# A name that programs define seldom stands alone in one: at most in this share of them.
_ALONE_SHARE = 1 / 4


class Habits:
    def __init__(self, bodies: Collection[str]) -> None:
        runs = Counter(run for body in bodies for run in _runs(body))
        self._runs = set(runs)
        unique = sum(any(runs[run] == 1 for run in _runs(body)) for body in bodies)
        # The share of the examples that the others would not allow. With few, it is most of them.
        self.doubt = unique / len(bodies) if bodies else 1.0
        self._built_in = _built_in_names(bodies)

    def allow(self, body: str, parent: str) -> bool:
        """What is odd in the parent already does not count against the body."""
        return (
            _stray_brackets(body) <= _stray_brackets(parent)
            and _runs(body) - self._runs <= _runs(parent)
            and self._lone_names(body) <= self._lone_names(parent)
        )

    def _lone_names(self, body: str) -> set[str]:
        return {word for word, times in _words(body).items() if times == 1} - self._built_in


def _built_in_names(bodies: Collection[str]) -> set[str]:
    used: Counter[str] = Counter()
    alone: Counter[str] = Counter()
    for words in map(_words, bodies):
        used.update(words.keys())
        alone.update(word for word in words if words[word] == 1)
    return {word for word in used if alone[word] > _ALONE_SHARE * used[word]}


@lru_cache(maxsize=4096)
def _words(body: str) -> Counter[str]:
    return Counter(mark for mark in marks_of(body) if mark[0].isalpha())


@lru_cache(maxsize=4096)
def _runs(body: str) -> set[tuple[str, ...]]:
    """Each three tokens in a row, with all words alike, and all numbers."""
    padded = ["", *map(_shape, marks_of(body)), ""]
    return set(zip(padded, padded[1:], padded[2:], strict=False))


def _shape(mark: str) -> str:
    kind = kind_of(mark)
    return kind if kind in ("word", "number") else mark


def _stray_brackets(body: str) -> int:
    unpaired = sum(abs(body.count(left) - body.count(right)) for left, right in ("()", "[]", "{}"))
    return unpaired + body.count('"') % 2
