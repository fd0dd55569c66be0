"""Group implementations by their answers to one program."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from falderal_adapters.outcome import Outcome
from falderal_py.comparisons import COMPARISONS, Comparison
from falderal_py.model.case import DEFAULT_COMPARISON, Expectation
from falderal_py.model.extensions import Extensions
from falderal_py.model.results import printed
from falderal_py.running.judge import Judge


class AnswerGroup(NamedTuple):
    """Implementations that agree, with the outcome of the first."""

    names: tuple[str, ...]
    outcome: Outcome


def group_answers(
    outcomes: Mapping[str, Outcome], agree: Callable[[Outcome, Outcome], bool]
) -> list[AnswerGroup]:
    """In the order of their first members."""
    members: dict[str, list[str]] = {}
    for name, outcome in outcomes.items():
        first = next((other for other in members if agree(outcomes[other], outcome)), name)
        members.setdefault(first, []).append(name)
    return [AnswerGroup(tuple(names), outcomes[first]) for first, names in members.items()]


def commonest(groups: list[AnswerGroup]) -> list[AnswerGroup]:
    """The largest of those that have an answer. There may be a tie."""
    answers = [group for group in groups if group.outcome.answered]
    most = max(len(group.names) for group in answers)
    return [group for group in answers if len(group.names) == most]


class Agreement(NamedTuple):
    """When two outcomes count as the same. Implementations word their errors as they please."""

    extensions: Extensions
    compare: str = DEFAULT_COMPARISON
    # Whether the format keeps the newlines at the ends of an output.
    untrimmed: bool = False

    @property
    def comparison(self) -> Comparison:
        return self.extensions.find(COMPARISONS, self.compare)

    def holds(self, one: Outcome, other: Outcome) -> bool:
        if one.kind != other.kind:
            return False
        # An example has a pattern because its output may vary.
        if one.kind != "output" or self.comparison.pattern:
            return True
        return self._text(one) == self._text(other) or self._either_would_do(one, other)

    def texts(self, one: Outcome, other: Outcome) -> tuple[str, str]:
        """Two outputs, differing only where it counts."""
        texts = self._text(one), self._text(other)
        try:
            return self.comparison.for_diff(*texts) if self.comparison.for_diff else texts
        except Exception:  # A user's function may choke on an odd answer.
            return texts

    def _text(self, outcome: Outcome) -> str:
        return printed(outcome) if self.untrimmed and self.comparison.untrimmed else outcome.text

    def _either_would_do(self, one: Outcome, other: Outcome) -> bool:
        """Whether one of them, as an expectation, would pass both."""
        judge = Judge(self.extensions)
        pairs = (one, other), (other, one)
        return any(judge.satisfies(actual, self._expecting(model)) for model, actual in pairs)

    def _expecting(self, model: Outcome) -> Expectation:
        untrimmed = printed(model) if self.untrimmed else None
        return Expectation("output", model.text, self.compare, untrimmed=untrimmed)
