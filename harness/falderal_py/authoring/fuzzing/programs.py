"""A seeded stream of new programs, made by mutating and splicing the bodies of cases."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from random import Random

from falderal_py.authoring.fuzzing.mutations import WEIGHTS
from falderal_py.authoring.fuzzing.units import cut, ending_like
from falderal_py.model.case import Case

# A longer body is slow to cut and to shrink, and one change in it tells little.
MAX_BODY = 20_000
_CHANGES = (1, 1, 1, 2, 2, 3, 4)
# The stream ends after this many attempts in a row have given nothing new.
_MAX_REPEATS = 500
_MAX_KEPT = 2000


def is_material(case: Case) -> bool:
    """The body of a session is no program."""
    return not case.entries and len(case.body) <= MAX_BODY


class Programs:
    """Iterate to get copies of the `cases`, each with a new body and all else unchanged.

    No program comes twice, and none is one of the cases. The `donors` only lend their pieces.
    """

    def __init__(self, cases: Iterable[Case], seed: int | str, donors: Iterable[Case] = ()) -> None:
        self._cases = list(filter(is_material, cases))
        everything = [*self._cases, *filter(is_material, donors)]
        self._donors = list(dict.fromkeys(case.body for case in everything))
        self._seen = {hash(case.request) for case in everything}
        self._kept: list[Case] = []
        self._random = Random(seed)

    def __iter__(self) -> Iterator[Case]:
        repeats = 0
        while self._cases and repeats < _MAX_REPEATS:
            program = self._mutant(self._parent())
            repeats += 1
            if self._is_new(program):
                repeats = 0
                yield program

    def keep(self, program: Case) -> None:
        """Build later programs on this one too, since it did something new."""
        self._kept = [*self._kept[-_MAX_KEPT:], program]

    def _parent(self) -> Case:
        """The cases keep most of the turns, or the programs would drift away from the spec."""
        from_kept = self._kept and self._random.random() < 1 / 3
        return self._random.choice(self._kept if from_kept else self._cases)

    def _mutant(self, parent: Case) -> Case:
        random, body = self._random, parent.body
        for mutation in random.choices([*WEIGHTS], [*WEIGHTS.values()], k=random.choice(_CHANGES)):
            # A program's own pieces use the names that it defines.
            donor = body if random.random() < 1 / 4 else random.choice(self._donors)
            with suppress(IndexError):
                body = mutation(cut(body), cut(donor), random)
        return parent._replace(body=ending_like(parent.body, body))

    def _is_new(self, program: Case) -> bool:
        key = hash(program.request)
        if key in self._seen or not program.body.strip() or not is_material(program):
            return False
        self._seen.add(key)
        return True
