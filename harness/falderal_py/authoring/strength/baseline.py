"""The cases that strength starts from, and the proof that the true implementation passes them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from falderal_adapters.adapter import DEFAULT_TIMEOUT
from falderal_adapters.outcome import Outcome
from falderal_py.authoring.strength.checks import Check, Observation
from falderal_py.config.file import Config
from falderal_py.config.implementation import Binding
from falderal_py.model.case import Case
from falderal_py.model.errors import FalderalError
from falderal_py.model.text import count
from falderal_py.running.judge import Judge

_MOST_LISTED = 10


class Baseline(NamedTuple):
    """Cases that one binding runs."""

    impl: str
    binding: Binding
    cases: Sequence[Case]
    config: Config
    judge: Judge
    # From the command line, if it gave one.
    chosen_timeout: float | None = None

    @property
    def timeout(self) -> float:
        return self.chosen_timeout or self.binding.timeout or DEFAULT_TIMEOUT

    def open_checks(self, slowdown: float = 1) -> list[Check]:
        """Checks for a run whose answers are not known yet."""
        return [Check.of(case.request, self.timeout * slowdown) for case in self.cases]

    def passes(self, index: int, outcome: Outcome) -> bool:
        return self.judge.satisfies(outcome, self.cases[index].expectation)

    def verified(self, run: Iterable[Observation], order: Sequence[int]) -> list[Observation]:
        """Refuse a run of the true implementation in which a case fails.

        `order` has the index of the case at each position of the run.
        """
        observations = list(run)
        failed: dict[int, tuple[int, Outcome]] = {}
        for position, outcome, *_ in observations:
            if position is None and outcome.kind != "output":
                raise FalderalError(f"{self.impl} cannot be loaded: {outcome.reason}")
            if position is not None and not self.passes(order[position], outcome):
                failed.setdefault(order[position], (position, outcome))
        if failed:
            raise FalderalError(self._refusal(failed))
        return observations

    def _refusal(self, failed: dict[int, tuple[int, Outcome]]) -> str:
        in_first_pass = {index: each for index, each in failed.items() if each[0] == index}
        if in_first_pass:
            when, remedy = "already", "mend them, or list them with `run --record-failures REASON`"
        else:
            when, remedy = "when cases are repeated or reordered", "it must keep no state"
        listed = in_first_pass or failed
        lines = [self._describe(index, outcome) for index, (_, outcome) in listed.items()]
        if len(lines) > _MOST_LISTED:
            lines[_MOST_LISTED:] = [f"  and {len(lines) - _MOST_LISTED} more"]
        failing = f"{self.impl} fails {count(len(listed), 'case')} {when}"
        return "\n".join(
            [f"{failing}, so a mutant's failure would prove nothing; {remedy}", *lines]
        )

    def _describe(self, index: int, outcome: Outcome) -> str:
        case = self.cases[index]
        mismatches = self.judge.result(case, self.impl, outcome).mismatches
        return f"  {case.location}: {mismatches[0].summary if mismatches else outcome.reason}"
