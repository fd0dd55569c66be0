"""A seeded stream of new programs, made by mutating and splicing the bodies of cases."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import accumulate
from random import Random

from falderal_py.authoring.fuzzing.habits import Habits
from falderal_py.authoring.fuzzing.mutations import OPERAND_WEIGHTS, WEIGHTS
from falderal_py.authoring.fuzzing.units import Span, cut, ending_like, features_of
from falderal_py.model.case import Case

# A longer body is slow to cut and to shrink, and one change in it tells little.
MAX_BODY = 20_000
# Most probes give nothing new, so they make up far fewer of the programs.
_PROBE_SHARE = 3 / 4
_CHANGES = (1, 1, 1, 1, 2, 2, 3)
# Some programs are taken as they come, since parsers differ most on what is odd.
_UNCHECKED_SHARE = 1 / 5
_TRIES_FOR_HABITS = 8
# A variation of an example of an error is mostly that error again.
_ERROR_WEIGHT = 1 / 4
# The stream ends after this many attempts in a row have given nothing new.
_MAX_REPEATS = 500


def is_material(case: Case) -> bool:
    """The body of a session is no program."""
    return not case.entries and len(case.body) <= MAX_BODY


class Programs:
    """Iterate to get copies of the `cases`, each with a new body and all else unchanged.

    No program comes twice, and none is one of the cases. The `donors` only lend their pieces.
    """

    def __init__(self, cases: Iterable[Case], seed: int | str, donors: Iterable[Case] = ()) -> None:
        self._cases = list(filter(is_material, cases))
        weights = (1 if _succeeds(case) else _ERROR_WEIGHT for case in self._cases)
        self._weights = list(accumulate(weights))
        everything = [*self._cases, *filter(is_material, donors)]
        self._donors = list(dict.fromkeys(case.body for case in everything))
        self._habits = Habits({case.body for case in everything if _succeeds(case)})
        self._uses = _uses_of_features(self._cases)
        self._seen = {hash(case.request) for case in everything}
        self._random = Random(seed)

    def __iter__(self) -> Iterator[Case]:
        repeats = 0
        while self._cases and repeats < _MAX_REPEATS:
            probing = self._uses and self._random.random() < _PROBE_SHARE
            program = self._probe() if probing else self._variation()
            repeats += 1
            if self._is_new(program):
                repeats = 0
                yield program

    def _probe(self) -> Case:
        """Change the operands of a feature. One that few examples use gets as many turns as any."""
        random = self._random
        parent, place = random.choice(random.choice(self._uses))
        [mutation] = random.choices([*OPERAND_WEIGHTS], [*OPERAND_WEIGHTS.values()])
        body, donor = parent.body, random.choice(self._donors)
        with suppress(IndexError):
            body = mutation(cut(body).around(place), cut(donor), random)
        return parent._replace(body=ending_like(parent.body, body))

    def _variation(self) -> Case:
        [parent] = self._random.choices(self._cases, cum_weights=self._weights)
        unchecked = self._random.random() < max(_UNCHECKED_SHARE, self._habits.doubt)
        tries = 1 if unchecked else _TRIES_FOR_HABITS
        body = parent.body
        for _ in range(self._random.choice(_CHANGES)):
            body = self._change(body, tries)
        return parent._replace(body=ending_like(parent.body, body))

    def _change(self, body: str, tries: int) -> str:
        """The first change that keeps to the language's habits, or else the last one tried."""
        random, changed = self._random, body
        for mutation in random.choices([*WEIGHTS], [*WEIGHTS.values()], k=tries):
            # A program's own pieces use the names that it defines.
            donor = body if random.random() < 1 / 4 else random.choice(self._donors)
            with suppress(IndexError):
                changed = mutation(cut(body), cut(donor), random)
                if changed != body and self._habits.allow(changed, body):
                    break
        return changed

    def _is_new(self, program: Case) -> bool:
        key = hash(program.request)
        if key in self._seen or not program.body.strip() or not is_material(program):
            return False
        self._seen.add(key)
        return True


def _uses_of_features(cases: list[Case]) -> list[list[tuple[Case, Span]]]:
    uses: dict[str, list[tuple[Case, Span]]] = {}
    for case in filter(_succeeds, cases):
        for feature, place in features_of(case.body).items():
            uses.setdefault(feature, []).append((case, place))
    return list(uses.values())


def _succeeds(case: Case) -> bool:
    return case.expectation.kind == "output"
