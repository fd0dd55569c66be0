"""Search the programs of a Hypothesis generator for one on which implementations disagree."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from contextlib import ExitStack, closing
from typing import NamedTuple

from falderal_adapters.adapter import Request
from falderal_adapters.outcome import Outcome
from falderal_py.authoring.fuzzing.agreement import camps_of, commonest
from falderal_py.authoring.fuzzing.generators import Generator, Spent, explore
from falderal_py.config.implementation import Binding
from falderal_py.model.errors import FalderalError
from falderal_py.model.text import printable
from falderal_py.running.engine import Engine, RunSettings

# Shrinking is bounded in runs, not in seconds, so that a seed gives one result on any machine.
SHRINK_RUNS = 1500
TIMEOUT_COSTS_RUNS = 750


class Disagreement(NamedTuple):
    body: str
    outcomes: Mapping[str, Outcome]


class Search(NamedTuple):
    # How many different programs every implementation answered alike, and how many none answered.
    agreed: int
    unanswered: int
    found: Disagreement | None


def search(
    generator: Generator, bindings: Mapping[str, Binding], seed: int, examples: int, timeout: float
) -> Search:
    with ExitStack() as stack:
        runners = {
            name: stack.enter_context(closing(Engine(settings=RunSettings(timeout=timeout))))
            for name in bindings
        }
        trial = _Trial(bindings, runners)
        explore(generator, seed, examples, trial.disagrees)
    smallest = min(trial.found, key=lambda found: len(found.body), default=None)
    return Search(trial.verdicts["agreed"], trial.verdicts["unanswered"], smallest)


class _Trial:
    def __init__(self, bindings: Mapping[str, Binding], runners: Mapping[str, Engine]) -> None:
        self._bindings, self._runners = bindings, runners
        self._seen: dict[str, bool] = {}
        self._budget = SHRINK_RUNS
        self.verdicts: Counter[str] = Counter()
        self.found: list[Disagreement] = []

    def disagrees(self, body: str) -> bool:
        if body not in self._seen:
            if self._budget <= 0:
                raise Spent
            self._seen[body] = self._try(body)
        return self._seen[body]

    def _try(self, body: str) -> bool:
        outcomes = {
            name: self._runners[name].outcome_of(binding, Request(body))
            for name, binding in self._bindings.items()
        }
        for name, outcome in outcomes.items():
            if outcome.kind == "unavailable":
                raise FalderalError(f"{name} is unavailable: {outcome.reason}")
        if self.found:
            timed_out = any(outcome.kind == "timeout" for outcome in outcomes.values())
            self._budget -= TIMEOUT_COSTS_RUNS if timed_out else 1
        if not any(outcome.answered for outcome in outcomes.values()):
            self.verdicts["unanswered"] += 1
        elif len(camps_of(outcomes, _agree)) == 1:
            self.verdicts["agreed"] += 1
        else:
            self.found.append(Disagreement(body, outcomes))
            return True
        return False


def _agree(one: Outcome, other: Outcome) -> bool:
    """Implementations word their errors as they please."""
    return one.kind == other.kind and (one.kind != "output" or one.text == other.text)


def as_block(found: Disagreement) -> str:
    """A Falderal test that expects the commonest answer."""
    answer = commonest(camps_of(found.outcomes, _agree))[0].outcome
    expected = [f"= {line}" for line in answer.text.split("\n")]
    lines = [f"| {line}" for line in found.body.split("\n")]
    lines += expected if answer.kind == "output" else ["? "]
    return printable("\n".join(f"    {line}" for line in lines))
