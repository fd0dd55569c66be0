"""What became of each mutant, and the score that follows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from falderal_py.authoring.strength.mutants import Mutant, SourceFile
from falderal_py.model.case import Case

Status = Literal["caught", "survived", "unreached"]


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
        return "equivalent" if self.equivalent and self.status != "caught" else self.status


class Strength(NamedTuple):
    impl: str
    cases: int
    sources: Sequence[SourceFile]
    # In the order of the files and of their lines.
    verdicts: Sequence[Verdict]
    # Whether every mutant has a verdict.
    complete: bool = True

    def having(self, standing: str) -> list[Verdict]:
        return [verdict for verdict in self.verdicts if verdict.standing == standing]

    @property
    def score(self) -> float:
        """The percentage caught. Code that no case reaches is a gap in the spec like any other."""
        counted = len(self.verdicts) - len(self.having("equivalent"))
        return 100 * len(self.having("caught")) / counted if counted else 100.0

    @property
    def shown_score(self) -> str:
        """Rounded down, so that it never seems to meet a minimum that it misses."""
        return f"{int(self.score * 10 + 1e-9) / 10:.1f}%"


def by_place(verdicts: Sequence[Verdict]) -> dict[tuple[str, str], list[Verdict]]:
    places: dict[tuple[str, str], list[Verdict]] = {}
    for verdict in verdicts:
        places.setdefault(verdict.mutant.place, []).append(verdict)
    return places
