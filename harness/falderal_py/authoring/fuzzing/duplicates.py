"""Tell a new disagreement from a trivial variant of one that is known."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from falderal_py.authoring.fuzzing.drafts import message_of
from falderal_py.authoring.fuzzing.oracle import Trial
from falderal_py.authoring.fuzzing.syntax import kind_of, tokens_of

# Only the start of a long output is looked at, since matching takes quadratic time.
_MAX_COMPARED = 2000


class Signature(NamedTuple):
    split: Hashable
    # The tokens of the program, less its numbers and one-letter names.
    tokens: frozenset[str]
    # How the outcomes differ, less what they merely quote from the program.
    symptom: frozenset[Hashable]

    def share_in(self, other: Signature) -> float:
        """How many of its tokens the other has too, from 0 to 1."""
        return len(self.tokens & other.tokens) / len(self.tokens) if self.tokens else 1.0

    def distance(self, larger: Signature) -> tuple[bool, float, bool, int]:
        """Sorts programs that are not yet shrunk by how likely they are to show the same."""
        share, size = self.share_in(larger), len(larger.tokens)
        return larger.split != self.split, -share, larger.symptom != self.symptom, size

    def explains(self, larger: Signature) -> bool:
        """Whether a program that is not yet shrunk seems to show only this same disagreement."""
        same_symptom = (self.split, self.symptom) == (larger.split, larger.symptom)
        return same_symptom and self.share_in(larger) == 1

    def is_like(self, other: Signature) -> bool:
        """Both must have been shrunk, so that every token counts."""
        if self.split != other.split:
            return False
        shared = max(self.share_in(other), other.share_in(self))
        return self.tokens == other.tokens or (self.symptom == other.symptom and shared > 1 / 2)


def signature_of(trial: Trial) -> Signature:
    tokens = tokens_of(trial.program.body)
    telling = frozenset(token for token in tokens if _is_telling(token))
    return Signature(trial.split, telling, frozenset(_symptom(trial, set(tokens))))


def _is_telling(token: str) -> bool:
    is_short_name = len(token) == 1 and token.isascii() and token.isalpha()
    return not (token.isspace() or token.isdecimal() or is_short_name)


def _symptom(trial: Trial, quoted: set[str]) -> Iterator[Hashable]:
    def plain(text: str) -> list[str]:
        return [_plain(token, quoted) for token in tokens_of(text[:_MAX_COMPARED])]

    outcomes = [group.outcome for group in trial.groups]
    for outcome in outcomes:
        if outcome.kind in ("error", "crash"):
            yield frozenset(filter(str.isalpha, plain(message_of(outcome.text))))
    for pair in pairwise(outcome for outcome in outcomes if outcome.kind == "output"):
        yield from _changes(*map(plain, trial.agreement.texts(*pair)))


def _plain(token: str, quoted: set[str]) -> str:
    kind = kind_of(token)
    return "0" if kind == "number" or (kind == "word" and token in quoted) else token


def _changes(one: list[str], other: list[str]) -> Iterator[Hashable]:
    """The tokens that only the first has in some place, and those that only the second has."""
    matcher = SequenceMatcher(None, one, other, autojunk=False)
    for tag, start, stop, other_start, other_stop in matcher.get_opcodes():
        if tag != "equal":
            yield from (("-", token) for token in one[start:stop])
            yield from (("+", token) for token in other[other_start:other_stop])
