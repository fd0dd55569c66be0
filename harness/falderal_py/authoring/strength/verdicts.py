"""What became of each mutant, and the score that follows."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil, sqrt
from typing import Literal, NamedTuple

from falderal_py.authoring.strength.mutants import Mutant, SourceFile
from falderal_py.model.case import Case

Status = Literal["caught", "survived", "unreached", "unbuildable"]
MISSED = ("survived", "unreached")
# For a confidence of 95%.
_Z = 1.96


class Suggestion(NamedTuple):
    """A case that would catch a mutant. It expects the answer of the true implementation."""

    # In the format of the document, unless there is a `refusal`, which says why not.
    text: str
    # The case after which it can be pasted. Empty if it is files of its own.
    after: str
    refusal: str = ""


class Verdict(NamedTuple):
    mutant: Mutant
    status: Status
    # For a caught mutant: "fail", "timeout" or "crash", and the case, unless it did not load.
    how: str = ""
    case: Case | None = None
    # The reason, if it is marked as equivalent.
    equivalent: str = ""
    suggestion: Suggestion | None = None

    @property
    def standing(self) -> str:
        """How it counts."""
        return "equivalent" if self.equivalent and self.status in MISSED else self.status


class Strength(NamedTuple):
    impl: str
    cases: int
    sources: Sequence[SourceFile]
    # In the order of the files and of their lines.
    verdicts: Sequence[Verdict]
    # Whether every mutant has a verdict.
    complete: bool = True
    # If the verdicts are those of a sample: the number of all mutants.
    population: int | None = None
    # For each function that no case runs, all of its mutants.
    uncalled: Sequence[Sequence[Mutant]] = ()

    def having(self, standing: str) -> list[Verdict]:
        return [verdict for verdict in self.verdicts if verdict.standing == standing]

    @property
    def counted(self) -> int:
        """Code that no case reaches is a gap in the spec like any other."""
        return sum(verdict.standing in ("caught", *MISSED) for verdict in self.verdicts)

    @property
    def score(self) -> float:
        """The percentage caught."""
        return 100 * len(self.having("caught")) / self.counted if self.counted else 100.0

    @property
    def margin(self) -> float:
        """How far, in points, the score of all mutants may be from that of the sample.

        It is the wider side of Wilson's interval, for a sample drawn without replacement.
        """
        if not self.population:
            return 0.0
        if not self.counted:
            return 100.0
        share, untried = self.score / 100, self.population - len(self.verdicts)
        weight = _Z**2 / self.counted * untried / (self.population - 1)
        centre = (share + weight / 2) / (1 + weight)
        radius = sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
        return 100 * (abs(centre - share) + radius)

    @property
    def shown_score(self) -> str:
        """Rounded down, so that it never seems to meet a minimum that it misses."""
        margin = f" ± {ceil(self.margin * 10) / 10:.1f}" if self.population else ""
        return f"{int(self.score * 10 + 1e-9) / 10:.1f}%{margin}"


def by_place(verdicts: Sequence[Verdict]) -> dict[tuple[str, str], list[Verdict]]:
    places: dict[tuple[str, str], list[Verdict]] = {}
    for verdict in verdicts:
        places.setdefault(verdict.mutant.place, []).append(verdict)
    return places
