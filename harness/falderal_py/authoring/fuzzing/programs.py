"""A seeded stream of new programs, made by mutating and splicing the bodies of cases."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import accumulate
from random import Random

from falderal_py.authoring.fuzzing.mutator import OPERAND_WEIGHTS, WEIGHTS
from falderal_py.authoring.fuzzing.operators import Combiner
from falderal_py.authoring.fuzzing.reducer import shrink
from falderal_py.authoring.fuzzing.syntax import (
    Span,
    cut,
    ending_like,
    features_of,
    kind_of,
    marks_of,
)
from falderal_py.model.case import Case

# A longer body is slow to cut and to shrink, and one change in it tells little.
MAX_BODY = 20_000
# Attempts at new operands, at two operators together, and at any change. Most of the first
# give nothing new, so they make up far fewer of the programs.
_SHARES = (9, 2, 3)
_CHANGES = (1, 1, 1, 1, 2, 2, 3)
# Some programs are taken as they come, since parsers differ most on what is odd.
_UNCHECKED_SHARE = 1 / 5
_TRIES_FOR_MODEL = 8
# A variation of an example of an error is mostly that error again.
_ERROR_WEIGHT = 1 / 4
# The stream ends after this many attempts in a row have given nothing new.
_MAX_REPEATS = 500
# A name that programs define seldom stands alone in one: at most in this share of them.
_ALONE_SHARE = 1 / 4


def can_mutate(case: Case) -> bool:
    """The body of a session is no program."""
    return not case.entries and len(case.body) <= MAX_BODY


class Programs:
    """Iterate to get copies of the `cases`, each with a new body and all else unchanged.

    No program comes twice, and none is one of the cases. The `donors` only lend their pieces.
    """

    shrink = staticmethod(shrink)

    def __init__(self, cases: Iterable[Case], seed: int | str, donors: Iterable[Case] = ()) -> None:
        self._cases = list(filter(can_mutate, cases))
        weights = (1 if _succeeds(case) else _ERROR_WEIGHT for case in self._cases)
        self._weights = list(accumulate(weights))
        everything = [*self._cases, *filter(can_mutate, donors)]
        self._donors = list(dict.fromkeys(case.body for case in everything))
        self._model = TokenModel({case.body for case in everything if _succeeds(case)})
        self._uses = _uses_of_features(self._cases)
        self._combiner = Combiner(list(filter(_succeeds, self._cases)), self._model.built_in)
        self._seen = {hash(case.identity) for case in everything}
        self._random = Random(seed)

    def __iter__(self) -> Iterator[Case]:
        repeats = 0
        while self._cases and repeats < _MAX_REPEATS:
            [make] = self._random.choices(
                (self._probe, self._combination, self._variation), _SHARES
            )
            program = make()
            repeats += 1
            if self._is_new(program):
                repeats = 0
                yield program

    def _combination(self) -> Case:
        return self._combiner.combined(self._random) if self._combiner.operators else self._probe()

    def _probe(self) -> Case:
        """Change the operands of a feature. One that few examples use gets as many turns as any."""
        if not self._uses:
            return self._variation()
        random = self._random
        parent, place = random.choice(random.choice(self._uses))
        [mutation] = random.choices([*OPERAND_WEIGHTS], [*OPERAND_WEIGHTS.values()])
        body, donor = parent.body, random.choice(self._donors)
        with suppress(IndexError):
            body = mutation(cut(body).around(place), cut(donor), random)
        return parent._replace(body=ending_like(parent.body, body))

    def _variation(self) -> Case:
        [parent] = self._random.choices(self._cases, cum_weights=self._weights)
        unchecked = self._random.random() < max(_UNCHECKED_SHARE, self._model.doubt)
        tries = 1 if unchecked else _TRIES_FOR_MODEL
        body = parent.body
        for _ in range(self._random.choice(_CHANGES)):
            body = self._change(body, tries)
        return parent._replace(body=ending_like(parent.body, body))

    def _change(self, body: str, tries: int) -> str:
        """The first change that the model allows, or else the last one tried."""
        random, changed = self._random, body
        for mutation in random.choices([*WEIGHTS], [*WEIGHTS.values()], k=tries):
            # A program's own pieces use the names that it defines.
            donor = body if random.random() < 1 / 4 else random.choice(self._donors)
            with suppress(IndexError):
                changed = mutation(cut(body), cut(donor), random)
                if changed != body and self._model.allows(changed, body):
                    break
        return changed

    def _is_new(self, program: Case) -> bool:
        key = hash(program.identity)
        if key in self._seen or not program.body.strip() or not can_mutate(program):
            return False
        self._seen.add(key)
        return True


class TokenModel:
    """What the well-formed programs of a language have in common, learnt from its examples.

    Most blind changes give a program that is rejected. Telling those apart here is far cheaper
    than running them.
    """

    def __init__(self, bodies: Collection[str]) -> None:
        trigrams = Counter(each for body in bodies for each in _trigrams(body))
        self._trigrams = set(trigrams)
        unique = sum(any(trigrams[each] == 1 for each in _trigrams(body)) for body in bodies)
        # The share of the examples that the others would not allow. With few, it is most of them.
        self.doubt = unique / len(bodies) if bodies else 1.0
        self.built_in = _built_in_words(bodies)

    def allows(self, body: str, parent: str) -> bool:
        """What is odd in the parent already does not count against the body."""
        return (
            _stray_brackets(body) <= _stray_brackets(parent)
            and _trigrams(body) - self._trigrams <= _trigrams(parent)
            and _lone_words(body) - self.built_in <= _lone_words(parent)
        )


def _built_in_words(bodies: Collection[str]) -> set[str]:
    used = Counter(word for body in bodies for word in _words(body))
    alone = Counter(word for body in bodies for word in _lone_words(body))
    return {word for word in used if alone[word] > _ALONE_SHARE * used[word]}


@lru_cache(maxsize=4096)
def _words(body: str) -> Counter[str]:
    return Counter(mark for mark in marks_of(body) if mark[0].isalpha())


def _lone_words(body: str) -> set[str]:
    return {word for word, times in _words(body).items() if times == 1}


@lru_cache(maxsize=4096)
def _trigrams(body: str) -> set[tuple[str, ...]]:
    """Each three tokens in a row, with all words alike, and all numbers."""
    shapes = ["", *(kind_of(mark) if mark[0].isalnum() else mark for mark in marks_of(body)), ""]
    return set(zip(shapes, shapes[1:], shapes[2:], strict=False))


def _stray_brackets(body: str) -> int:
    unpaired = sum(abs(body.count(left) - body.count(right)) for left, right in ("()", "[]", "{}"))
    return unpaired + body.count('"') % 2


def _uses_of_features(cases: list[Case]) -> list[list[tuple[Case, Span]]]:
    uses: dict[str, list[tuple[Case, Span]]] = {}
    for case in filter(_succeeds, cases):
        for feature, place in features_of(case.body).items():
            uses.setdefault(feature, []).append((case, place))
    return list(uses.values())


def _succeeds(case: Case) -> bool:
    return case.expectation.kind == "output"
