"""Search the programs of a Hypothesis generator for one on which implementations disagree."""

from __future__ import annotations

import tempfile
from collections import Counter
from collections.abc import Mapping
from contextlib import ExitStack, closing, suppress
from random import Random
from typing import Any, NamedTuple

import hypothesis
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.errors import NoSuchExample
from hypothesis.strategies import SearchStrategy

from falderal_adapters.adapter import Request
from falderal_adapters.loading import load
from falderal_adapters.outcome import Outcome
from falderal_py.authoring.fuzzing.agreement import camps_of, commonest
from falderal_py.config.implementation import Binding
from falderal_py.model.errors import FalderalError
from falderal_py.model.text import printable
from falderal_py.running.case_runner import CaseRunner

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
    generator: tuple[str, str | None],
    bindings: Mapping[str, Binding],
    seed: int,
    examples: int,
    timeout: float,
) -> Search:
    with ExitStack() as stack:
        # Or Hypothesis would leave a cache in the user's folder.
        set_hypothesis_home_dir(stack.enter_context(tempfile.TemporaryDirectory()))
        stack.callback(set_hypothesis_home_dir, None)
        runners = {name: stack.enter_context(closing(CaseRunner(timeout))) for name in bindings}
        trial = _Trial(bindings, runners)
        settings = hypothesis.settings(
            hypothesis.settings.get_profile("default"),
            max_examples=examples,
            database=None,
            deadline=None,
            derandomize=False,
            phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
            suppress_health_check=list(hypothesis.HealthCheck),
            verbosity=hypothesis.Verbosity.quiet,
        )
        try:
            with suppress(NoSuchExample, _Spent):
                programs = _strategy(*generator)
                hypothesis.find(programs, trial.disagrees, settings=settings, random=Random(seed))
        except (FalderalError, OSError):
            raise
        except Exception as error:
            raise FalderalError(f"the generator {generator[0]} failed: {error!r}") from None
    smallest = min(trial.found, key=lambda found: len(found.body), default=None)
    return Search(trial.verdicts["agreed"], trial.verdicts["unanswered"], smallest)


def _strategy(reference: str, folder: str | None) -> SearchStrategy[Any]:
    made: Any = load(reference, folder)
    strategy = made if isinstance(made, SearchStrategy) else made()
    if not isinstance(strategy, SearchStrategy):
        raise FalderalError(f"the generator {reference} must give a Hypothesis strategy")
    return strategy


class _Spent(BaseException):
    """Not an Exception, which Hypothesis would take for one more failure to shrink."""


class _Trial:
    def __init__(self, bindings: Mapping[str, Binding], runners: Mapping[str, CaseRunner]) -> None:
        self._bindings, self._runners = bindings, runners
        self._seen: dict[str, bool] = {}
        self._budget = SHRINK_RUNS
        self.verdicts: Counter[str] = Counter()
        self.found: list[Disagreement] = []

    def disagrees(self, body: object) -> bool:
        if not isinstance(body, str):
            raise FalderalError(f"a generator must give programs as text, not {body!r:.60}")
        if body not in self._seen:
            if self._budget <= 0:
                raise _Spent
            self._seen[body] = self._try(body)
        return self._seen[body]

    def _try(self, body: str) -> bool:
        outcomes = {
            name: self._runners[name].run(binding, Request(body))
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
    answer = commonest(camps_of(found.outcomes, _agree)).outcome
    expected = [f"= {line}" for line in answer.text.split("\n")]
    lines = [f"| {line}" for line in found.body.split("\n")]
    lines += expected if answer.kind == "output" else ["? "]
    return printable("\n".join(f"    {line}" for line in lines))
