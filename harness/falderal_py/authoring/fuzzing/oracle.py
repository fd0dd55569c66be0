"""Decide whether the implementations of one functionality disagree on a program."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import closing
from time import perf_counter
from typing import Literal, NamedTuple

from falderal_adapters.outcome import Outcome
from falderal_py.authoring.fuzzing.agreement import Agreement, AnswerGroup, group_answers
from falderal_py.authoring.fuzzing.corpus import FuzzTarget
from falderal_py.model.case import Case
from falderal_py.model.errors import FalderalError
from falderal_py.running.engine import Engine, RunSettings, time_limit

TIMEOUT = 5.0
# Many programs loop, so each first gets only a multiple of the time that a similar one took.
_LEAST_SECONDS = 0.3
_PATIENCE = 10
# A timeout is a hang only if the limit is this many times what its worst pace would explain.
_HANG_MARGIN = 4
_SHRINK_TIMEOUTS = 12
_CONFIRMATIONS = 2


class Trial(NamedTuple):
    """A program, with the outcome and the time of each implementation."""

    program: Case
    agreement: Agreement
    outcomes: dict[str, Outcome]
    seconds: dict[str, float]

    def names(self, *kinds: str) -> list[str]:
        return [name for name, outcome in self.outcomes.items() if outcome.kind in kinds]

    @property
    def groups(self) -> list[AnswerGroup]:
        return group_answers(self.outcomes, self.agreement.holds)

    @property
    def split(self) -> tuple[tuple[tuple[str, ...], str], ...]:
        """Who sides with whom, and with what kind of outcome."""
        return tuple((group.names, group.outcome.kind) for group in self.groups)

    @property
    def verdict(self) -> Literal["agreed", "rejected", "unfinished", "disagreed"]:
        if not self.names("output", "error"):
            return "unfinished"
        if len(self.groups) > 1:
            return "disagreed"
        return "agreed" if self.names("output") else "rejected"


class Oracle:
    """`timeout` is the limit that the user gave. Processes stay alive until `close`."""

    def __init__(self, target: FuzzTarget, timeout: float | None) -> None:
        self._target, self._timeout = target, timeout
        # A warm start is much faster, and no finding rests on it: see `confirmed`.
        self._engine = Engine(settings=RunSettings(warm=True))
        # How many times slower than the fastest each has been, with the whole time limit.
        self._pace: dict[str, float] = {}

    def run(self, program: Case, like: Trial | None = None) -> Trial:
        """With `like`, each gets only a multiple of the time that it needs for that."""
        limits = self._limits(program)
        if like:
            brief = {name: _LEAST_SECONDS + _PATIENCE * self._needs(like, name) for name in limits}
            return self._run(program, {name: min(limits[name], brief[name]) for name in limits})
        if not self._pace:
            self._start(program)
        trial = self._run(program, limits)
        for name in trial.names("output", "error"):
            pace = trial.seconds[name] / min(trial.seconds.values())
            self._pace[name] = max(self._pace[name], pace)
        return trial

    def given_more_time(self, trial: Trial) -> Trial | None:
        """None if one that has not finished may only be slower than the others."""
        limits = self._limits(trial.program)
        late = {name: limits[name] for name in trial.names("timeout")}
        if any(self._needs(trial, name) * _HANG_MARGIN >= late[name] for name in late):
            return None
        again = self._run(trial.program, late)
        outcomes, seconds = trial.outcomes | again.outcomes, trial.seconds | again.seconds
        return trial._replace(outcomes=outcomes, seconds=seconds)

    def shrunk(self, trial: Trial, shrink: Callable[[str, Callable[[str], bool]], object]) -> Trial:
        """The smallest program that `shrink` finds to split the implementations in the same way."""
        found, timeouts = [trial], 0

        def holds(body: str) -> bool:
            nonlocal timeouts
            if timeouts >= _SHRINK_TIMEOUTS:
                return False
            candidate = self.run(trial.program._replace(body=body), like=trial)
            timeouts += bool(candidate.names("timeout"))
            if candidate.split == trial.split:
                found.append(candidate)
            return found[-1] is candidate

        shrink(trial.program.body, holds)
        return min(reversed(found), key=lambda each: len(each.program.body))

    def confirmed(self, trial: Trial) -> Trial | None:
        """Run it cold, in new processes. None unless each implementation repeats itself."""
        for _ in range(1 if trial.names("timeout") else _CONFIRMATIONS):
            with closing(Engine()) as engine:
                again = self._run(trial.program, self._limits(trial.program), engine)
            if not all(
                map(trial.agreement.holds, trial.outcomes.values(), again.outcomes.values())
            ):
                return None
        return again

    def close(self) -> None:
        self._engine.close()

    def _limits(self, program: Case) -> dict[str, float]:
        bindings = self._target.bindings.items()
        return {name: time_limit(self._timeout, each, program, TIMEOUT) for name, each in bindings}

    def _needs(self, trial: Trial, name: str) -> float:
        """Seconds. For one that ran out of time, what its pace and the fastest answer suggest."""
        if trial.outcomes[name].kind != "timeout":
            return trial.seconds[name]
        return self._pace[name] * min(
            trial.seconds[each] for each in trial.names("output", "error")
        )

    def _start(self, program: Case) -> None:
        """A run of its own, so that the time to start is not taken for a program's."""
        for name, limit in self._limits(program).items():
            outcome = self._engine.outcome_of(self._target.bindings[name], program.request, limit)
            if outcome.kind == "unavailable":
                raise FalderalError(f"{name} is unavailable: {outcome.reason}")
            self._pace[name] = 1.0

    def _run(self, program: Case, limits: Mapping[str, float], cold: Engine | None = None) -> Trial:
        trial = Trial(program, self._target.agreements[program.id], {}, {})
        engine = cold or self._engine
        for name, limit in limits.items():
            binding, start = self._target.bindings[name], perf_counter()
            outcome = engine.outcome_of(binding, program.request, limit, cold=bool(cold))
            trial.seconds[name] = perf_counter() - start
            # One that has started before, and now does not, was brought down by this program.
            is_down = outcome.kind == "unavailable"
            trial.outcomes[name] = outcome._replace(kind="crash") if is_down else outcome
        return trial
