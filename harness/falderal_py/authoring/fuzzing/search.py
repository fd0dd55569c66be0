"""Search the variations of a spec's examples for disagreements that the spec does not hold."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Literal

from falderal_py.authoring.fuzzing.likeness import Traits, traits_of
from falderal_py.authoring.fuzzing.material import Material
from falderal_py.authoring.fuzzing.programs import Programs
from falderal_py.authoring.fuzzing.referee import Referee, Trial
from falderal_py.model.case import Case

# What came of a program that is no finding.
Dismissal = Literal["agreed", "rejected", "unfinished", "known", "unsteady"]
# Shrinking is dear, so a finding is held against only the examples that are most like it.
_NEAREST_EXAMPLES = 4


class Search:
    """For one functionality. Call `survey`, and then take from `attempts`."""

    def __init__(self, material: Material, referee: Referee) -> None:
        self._material, self._referee = material, referee
        self.usable: list[Case] = []
        self.left_out: Counter[str] = material.left_out.copy()
        # The disagreements on examples, until they are shrunk and join the known ones.
        self._held: list[tuple[Traits, Trial]] = []
        self._known: list[Traits] = []

    def survey(self, case: Case) -> None:
        """Run an example as it is, to see if it can be built on."""
        trial = self._referee.try_example(case)
        if trial.verdict == "unfinished" or trial.answers.names("timeout"):
            self.left_out["an implementation does not finish it"] += 1
        elif trial.verdict == "disagreed":
            self.left_out["the implementations already disagree on it"] += 1
            self._held.append((traits_of(trial), trial))
        else:
            self.usable.append(case)

    def attempts(self, seed: int) -> Iterator[Trial | Dismissal]:
        """One for each program: a finding, shrunk and confirmed, or why it is none."""
        examples = {case.request for case in self._material.cases}
        for program in Programs(self.usable, seed):
            if program.request not in examples:
                yield self._attempt(program)

    def _attempt(self, program: Case) -> Trial | Dismissal:
        trial: Trial | None = self._referee.try_briefly(program)
        if trial and trial.verdict == "disagreed":
            if self._is_explained(trial):
                return "known"
            trial = self._referee.given_more_time(trial)
        if not trial:
            return "unfinished"
        verdict = trial.verdict
        return self._pursue(trial) if verdict == "disagreed" else verdict

    def _is_explained(self, trial: Trial) -> bool:
        traits = traits_of(trial)
        return any(known.explains(traits) for known in self._known)

    def _pursue(self, trial: Trial) -> Trial | Dismissal:
        smallest = self._referee.shrunk(trial)
        traits = traits_of(smallest)
        if self._is_known(traits):
            self._known.append(traits)
            return "known"
        confirmed = self._referee.confirms(smallest)
        # Shrinking allows little time, so it may have turned a hang into mere slowness.
        if not confirmed and trial.answers.names("timeout"):
            confirmed = self._referee.confirms(trial)
        if not confirmed:
            return "unsteady"
        self._known.append(traits)
        return confirmed

    def _is_known(self, traits: Traits) -> bool:
        if any(map(traits.is_like, self._known)):
            return True
        for held in self._nearest_examples(traits):
            self._held.remove(held)
            self._known.append(traits_of(self._referee.shrunk(held[1])))
            if traits.is_like(self._known[-1]):
                return True
        return False

    def _nearest_examples(self, traits: Traits) -> list[tuple[Traits, Trial]]:
        def distance(held: tuple[Traits, Trial]) -> tuple[float, bool, int]:
            other = held[0]
            return -traits.share_in(other), other.symptom != traits.symptom, len(other.tokens)

        alike = (held for held in self._held if held[0].split == traits.split)
        return sorted(alike, key=distance)[:_NEAREST_EXAMPLES]
