"""Try each mutant on the cases that reach it, the likeliest first, until one of them fails."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import closing

from falderal_py.authoring.strength.checks import Runner
from falderal_py.authoring.strength.mutants import Mutant
from falderal_py.authoring.strength.study import Part, Study
from falderal_py.authoring.strength.verdicts import Verdict

_TEXT = re.compile(r"""(["'])(.+?)\1""")
_MOST_TEXTS = 8
# A text that more cases have says nothing about them.
_RARE = 30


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
        self._spellings = [f"{case.body}\n{case.expectation.text}" for case in part.baseline.cases]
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
        """Likeliest is a case that spells a text on its line, or has caught a neighbour."""
        direct, indirect = self._subject.reach(mutant, runner)
        on_line, in_place = self._catches_near(mutant)
        checks, mentions = self._subject.checks, self._mentions(mutant)

        def rank(index: int) -> tuple[float, ...]:
            catches = -on_line.get(index, 0), -in_place.get(index, 0)
            return -mentions.get(index, 0), *catches, checks[index].limit

        return [*sorted(direct, key=rank), *sorted(indirect, key=rank)]

    def _mentions(self, mutant: Mutant) -> dict[int, float]:
        """For each case, the rarity of the rarest such text that it has. Most tables have some."""
        before, after = mutant.surroundings
        texts = _TEXT.findall(mutant.original) or _TEXT.findall(before + mutant.original + after)
        rarity: dict[int, float] = {}
        for _, text in texts[:_MOST_TEXTS]:
            having = [index for index, spelling in enumerate(self._spellings) if text in spelling]
            if len(having) <= _RARE:
                rarity |= {index: max(1 / len(having), rarity.get(index, 0)) for index in having}
        return rarity

    def _catches_near(self, mutant: Mutant) -> tuple[Counter[int], Counter[int]]:
        path = mutant.source.path
        return self._catches[path, mutant.line], self._catches[path, mutant.fault.place]
