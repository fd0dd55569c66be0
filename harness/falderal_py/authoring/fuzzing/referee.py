"""Decide whether the implementations of one functionality disagree on a program."""

from __future__ import annotations

from contextlib import closing, suppress
from typing import Literal, NamedTuple

from falderal_py.authoring.fuzzing.agreement import Agreement, Camp, camps_of
from falderal_py.authoring.fuzzing.material import Material
from falderal_py.authoring.fuzzing.panel import Answers, Panel
from falderal_py.authoring.fuzzing.shrinking import shrink
from falderal_py.model.case import Case
from falderal_py.model.errors import FalderalError

Verdict = Literal["agreed", "rejected", "unfinished", "disagreed"]
# Many mutants loop, so each first gets only a multiple of the time that its example took.
_LEAST_SECONDS = 0.3
_PATIENCE = 10
# A timeout is a hang only if the limit is this many times what its worst pace would explain.
_HANG_MARGIN = 4
_SHRINK_TIMEOUTS = 12
_CONFIRMATIONS = 2


class Trial(NamedTuple):
    program: Case
    answers: Answers
    agreement: Agreement

    @property
    def camps(self) -> list[Camp]:
        return camps_of(self.answers.outcomes, self.agreement.holds)

    @property
    def split(self) -> tuple[tuple[tuple[str, ...], str], ...]:
        """Who sides with whom, and with what kind of outcome."""
        return tuple((camp.names, camp.outcome.kind) for camp in self.camps)

    @property
    def verdict(self) -> Verdict:
        if not self.answers.names("output", "error"):
            return "unfinished"
        if len(self.camps) > 1:
            return "disagreed"
        return "agreed" if self.answers.names("output") else "rejected"


class _TooManyTimeouts(Exception):
    pass


class Referee:
    """An example must go through `try_example` before the programs that are made from it."""

    def __init__(self, material: Material, timeout: float | None) -> None:
        self._material, self._timeout = material, timeout
        # A warm start is much faster, and no finding rests on it: see `confirms`.
        self._panel = Panel(material.bindings, timeout, warm=True)
        self._usual_seconds: dict[str, dict[str, float]] = {}
        # How many times slower than the fastest each has been on any example.
        self._worst_pace = dict.fromkeys(material.bindings, 1.0)

    def try_example(self, case: Case) -> Trial:
        if not self._usual_seconds:
            self._start(case)
        answers = self._panel.ask(case.request)
        self._usual_seconds[case.id] = seconds = answers.seconds
        for name in answers.names("output", "error"):
            pace = seconds[name] / min(seconds.values())
            self._worst_pace[name] = max(self._worst_pace[name], pace)
        return self._trial(case, answers)

    def try_briefly(self, program: Case) -> Trial:
        usual = self._usual_seconds[program.id]
        limits = {name: _LEAST_SECONDS + _PATIENCE * usual[name] for name in usual}
        return self._trial(program, self._panel.ask(program.request, limits))

    def given_more_time(self, trial: Trial) -> Trial | None:
        """None if one that has not finished may only be slower than the others."""
        late = {name: self._panel.limits[name] for name in trial.answers.names("timeout")}
        if not late:
            return trial
        if not all(self._should_have_finished(trial, name) for name in late):
            return None
        again = self._panel.ask(trial.program.request, late)
        return self._trial(trial.program, trial.answers.updated(again))

    def shrunk(self, trial: Trial) -> Trial:
        """The smallest program found that splits the implementations in the same way."""
        best, split, timeouts = trial, trial.split, 0

        def holds(body: str) -> bool:
            nonlocal best, timeouts
            candidate = self.try_briefly(trial.program._replace(body=body))
            if candidate.split == split:
                best = candidate
            timeouts += bool(candidate.answers.names("timeout"))
            if timeouts >= _SHRINK_TIMEOUTS:
                raise _TooManyTimeouts
            return best is candidate

        with suppress(_TooManyTimeouts):
            shrink(trial.program.body, holds)
        return best

    def confirms(self, trial: Trial) -> Trial | None:
        """Run it afresh, as `run` would. None unless each implementation repeats itself."""
        first = trial.answers.outcomes
        for _ in range(1 if trial.answers.names("timeout") else _CONFIRMATIONS):
            with closing(Panel(self._material.bindings, self._timeout, warm=False)) as panel:
                again = self._trial(trial.program, panel.ask(trial.program.request))
            pairs = ((first[name], again.answers.outcomes[name]) for name in first)
            if not all(trial.agreement.holds(*pair) for pair in pairs):
                return None
        return again

    def close(self) -> None:
        self._panel.close()

    def _start(self, case: Case) -> None:
        """A run of its own, so that the time to start is not taken for an example's."""
        for name, outcome in self._panel.ask(case.request).outcomes.items():
            if outcome.kind == "unavailable":
                raise FalderalError(f"{name} is unavailable: {outcome.reason}")

    def _should_have_finished(self, trial: Trial, name: str) -> bool:
        answers = trial.answers
        fastest = min(answers.seconds[each] for each in answers.names("output", "error"))
        return fastest * self._worst_pace[name] * _HANG_MARGIN < self._panel.limits[name]

    def _trial(self, program: Case, answers: Answers) -> Trial:
        """One that has started before, and now does not, was brought down by this program."""
        for name in answers.names("unavailable"):
            answers.outcomes[name] = answers.outcomes[name]._replace(kind="crash")
        return Trial(program, answers, self._material.agreements[program.id])
