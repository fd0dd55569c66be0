"""Try each mutant on the cases that reach it, the likeliest first, until one of them fails."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import closing

from falderal_py.authoring.strength.checks import Runner
from falderal_py.authoring.strength.mutants import Mutant
from falderal_py.authoring.strength.study import Part, Study
from falderal_py.authoring.strength.verdicts import Verdict


class Hunt:
    """Several threads may share one, each with its own runners."""

    def __init__(self, study: Study) -> None:
        self._hunts = [_PartHunt(part) for part in study.parts]

    def verdict(self, mutant: Mutant, runners: Sequence[Runner]) -> Verdict:
        verdict = Verdict(mutant, "unreached")
        for hunt, runner in zip(self._hunts, runners, strict=True):
            verdict = hunt.verdict(mutant, runner) or verdict
            if verdict.status == "caught":
                break
        return verdict


class _PartHunt:
    def __init__(self, part: Part) -> None:
        self._baseline, self._subject = part
        self._paths = {source.path for source in part.subject.sources}
        # How many mutants each case has caught, by file and then by line or by place.
        self._catches: defaultdict[tuple[str, int | str], Counter[int]] = defaultdict(Counter)

    def verdict(self, mutant: Mutant, runner: Runner) -> Verdict | None:
        """None if no case reaches it."""
        order = self._order(mutant, runner) if mutant.source.path in self._paths else []
        if not order:
            return None
        checks = [self._subject.checks[index] for index in order]
        with closing(runner.differences(mutant, checks)) as differences:
            for position, outcome, *_ in differences:
                how = "fail" if outcome.answered else outcome.kind
                if position is None:
                    return Verdict(mutant, "caught", how)
                if not self._baseline.passes(order[position], outcome):
                    for catches in self._catches_near(mutant):
                        catches[order[position]] += 1
                    return Verdict(mutant, "caught", how, self._baseline.cases[order[position]])
        return Verdict(mutant, "survived")

    def _order(self, mutant: Mutant, runner: Runner) -> list[int]:
        """A case that caught a neighbour is likeliest. Otherwise the quick ones go first."""
        direct, indirect = self._subject.reach(mutant, runner)
        on_line, in_place = self._catches_near(mutant)
        checks = self._subject.checks

        def rank(index: int) -> tuple[int, int, float]:
            return -on_line.get(index, 0), -in_place.get(index, 0), checks[index].limit

        return [*sorted(direct, key=rank), *sorted(indirect, key=rank)]

    def _catches_near(self, mutant: Mutant) -> tuple[Counter[int], Counter[int]]:
        path = mutant.source.path
        return self._catches[path, mutant.line], self._catches[path, mutant.fault.place]
