"""Tell a new disagreement from a trivial variant of one that is known."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from falderal_py.authoring.fuzzing.drafts import message_of
from falderal_py.authoring.fuzzing.oracle import Trial
from falderal_py.authoring.fuzzing.syntax import kind_of, tokens_of
from falderal_py.model.case import Case

# Only the start of a long output is looked at, since matching takes quadratic time.
_MAX_COMPARED = 2000
_FEW_EXAMPLES = 5


class Signature(NamedTuple):
    # Who sides with whom, and the kind of each side's outcome.
    sides: tuple[tuple[str, ...], ...]
    kinds: tuple[str, ...]
    # The tokens of the program, less its numbers, one-letter names and common tokens.
    tokens: Counter[str]
    # Those of them that are no mere values, as one that is a whole answer is.
    needs: Counter[str]
    # How the outcomes differ, less what they merely quote from the program.
    symptom: frozenset[Hashable]

    def share_in(self, other: Signature) -> float:
        """How many of its tokens the other has too, from 0 to 1."""
        return len(self.tokens & other.tokens) / len(self.tokens) if self.tokens else 1.0

    def has_symptom_of(self, other: Signature) -> bool:
        return (self.sides, self.kinds, self.symptom) == (other.sides, other.kinds, other.symptom)

    def explains(self, larger: Signature) -> bool:
        """Whether a program that is not yet shrunk seems to show only this same disagreement."""
        return self.has_symptom_of(larger) and self.share_in(larger) == 1

    def repeats(self, known: Signature) -> bool:
        """Both must have been shrunk, so that every token counts."""
        if self.has_symptom_of(known):
            return max(self.share_in(known), known.share_in(self)) > 1 / 2
        return self.sides == known.sides and Counter() < known.needs <= self.tokens

    def distance(self, larger: Signature) -> tuple[bool, float, bool, int]:
        """Sorts programs that are not yet shrunk by how likely they are to show the same."""
        share, size = self.share_in(larger), len(larger.tokens)
        return larger.sides != self.sides, -share, not self.has_symptom_of(larger), size


def common_tokens(cases: Sequence[Case]) -> set[str]:
    """Those that most examples have, such as `print`. They tell no two findings apart."""
    used = Counter(token for case in cases for token in set(tokens_of(case.body)))
    return {token for token in used if used[token] > max(_FEW_EXAMPLES, len(cases) / 2)}


def signature_of(trial: Trial, common: Collection[str]) -> Signature:
    tokens, groups = tokens_of(trial.program.body), trial.groups
    telling = Counter(filter(_is_telling, tokens))
    telling = Counter(each for each in telling.elements() if each not in common) or telling
    outputs = {group.outcome.text for group in groups}
    needs = Counter({token: times for token, times in telling.items() if token not in outputs})
    sides, kinds = zip(*trial.split, strict=True)
    return Signature(sides, kinds, telling, needs, frozenset(_symptom(trial, set(tokens))))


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
    """The tokens that only one of them has in some place."""
    for tag, *ends in SequenceMatcher(None, one, other, autojunk=False).get_opcodes():
        if tag != "equal":
            yield from (*one[ends[0] : ends[1]], *other[ends[2] : ends[3]])
