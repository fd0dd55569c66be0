"""Find a program on which a mutant and the true implementation differ, and shrink it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import closing
from typing import NamedTuple

from falderal_adapters.outcome import Outcome
from falderal_py.authoring.fuzzing.shrinking import shrink
from falderal_py.authoring.strength.checks import Check, Observation, Runner
from falderal_py.authoring.strength.mutants import Mutant
from falderal_py.comparisons import COMPARISONS
from falderal_py.model.case import DEFAULT_COMPARISON, Case, Expectation
from falderal_py.model.extensions import Extensions
from falderal_py.running.judge import Judge

_SHRINKING_TRIES = 200
# Each costs a whole time limit.
_MOST_TIMEOUTS = 20
_MOST_SUSPECTS = 5
_REPEATS = 10


class Answered(NamedTuple):
    """A new program, and what the true implementation makes of it."""

    program: Case
    answer: Outcome
    check: Check


class Examiner:
    """`limit` is the time that the true implementation gets for a new program."""

    def __init__(self, runner: Runner, extensions: Extensions, limit: float) -> None:
        self._runner, self._extensions, self._limit = runner, extensions, limit
        self._judge = Judge(extensions)
        self._timeouts = 0

    def answered(self, programs: Sequence[Case]) -> list[Answered]:
        """Those that the true implementation finishes."""
        checks = [Check.of(program.request, self._limit) for program in programs]
        found, done = [], 0
        while done < len(programs):
            run = list(self._runner.differences(None, checks[done:]))
            for program, seen in zip(programs[done:], run, strict=False):
                if seen.outcome.answered:
                    found.append(Answered(program, seen.outcome, seen.as_check(program.request)))
            done += len(run)
        return found

    def witness(self, mutant: Mutant, candidates: Sequence[Answered]) -> Answered | None:
        """The first of them that shows the mutant, if it does so again on its own."""
        for _ in range(_MOST_SUSPECTS):
            if not (suspect := self._first_showing(mutant, candidates)):
                break
            if self._is_confirmed(mutant, suspect):
                return suspect
            candidates = self._steady(candidates[candidates.index(suspect) + 1 :])
        return None

    def shrunk(self, mutant: Mutant, witness: Answered) -> Answered:
        """It keeps its kind of answer, or most would shrink to a syntax error."""
        self._timeouts = 0
        found = {witness.program.body: witness}

        def still_shows(body: str) -> bool:
            if self._timeouts > _MOST_TIMEOUTS:
                return False
            for each in self.answered([witness.program._replace(body=body)]):
                if each.answer.kind == witness.answer.kind and self._first_showing(mutant, [each]):
                    found[body] = each
            return body in found

        smallest = found[shrink(witness.program.body, still_shows, _SHRINKING_TRIES)]
        return smallest if self._is_confirmed(mutant, smallest) else witness

    def _is_confirmed(self, mutant: Mutant, suspect: Answered) -> bool:
        return bool(self._steady([suspect] * _REPEATS) and self._first_showing(mutant, [suspect]))

    def _steady(self, candidates: Sequence[Answered]) -> list[Answered]:
        """A program that reads a clock or draws lots differs from one run to the next."""
        checks = [each.check for each in candidates]
        run = self._runner.differences(None, checks)
        unsteady = {checks[seen.position or 0].key for seen in run}
        return [each for each in candidates if each.check.key not in unsteady]

    def _first_showing(self, mutant: Mutant, candidates: Sequence[Answered]) -> Answered | None:
        checks = [each.check for each in candidates]
        with closing(self._runner.differences(mutant, checks)) as differences:
            for seen in differences:
                self._timeouts += seen.outcome.kind == "timeout"
                if seen.position is not None and self._would_fail(candidates[seen.position], seen):
                    return candidates[seen.position]
        return None

    def _would_fail(self, candidate: Answered, seen: Observation) -> bool:
        """Whether a case that expects the true answer would catch the mutant."""
        true, outcome = candidate.answer, seen.outcome
        if true.kind == "error":
            return outcome.kind != "error" or _gist(true.text) not in _gist(outcome.text)
        comparison = candidate.program.expectation.comparison
        if self._extensions.find(COMPARISONS, comparison).pattern:
            comparison = DEFAULT_COMPARISON
        return not self._judge.satisfies(outcome, Expectation("output", true.text, comparison))


def _gist(error: str) -> str:
    """An error may cite a place in the implementation, which any fault before it moves."""
    return re.sub(r"\d+", "0", error.strip().partition("\n")[0])
