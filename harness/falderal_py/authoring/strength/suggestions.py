"""Suggest a case for each mutant that was missed."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from statistics import median

from falderal_py.authoring.fuzzing.drafts import draft
from falderal_py.authoring.fuzzing.generators import generators, sample
from falderal_py.authoring.fuzzing.programs import Programs, is_material
from falderal_py.authoring.strength.checks import Runner
from falderal_py.authoring.strength.mutants import Mutant
from falderal_py.authoring.strength.pool import Pool
from falderal_py.authoring.strength.study import Part, Study
from falderal_py.authoring.strength.verdicts import Suggestion, Verdict, by_place
from falderal_py.authoring.strength.witnesses import Answered, Examiner
from falderal_py.model.case import Case
from falderal_py.running.corpus import Corpus

_SEED = 0
# Programs that every mutant meets: from the generator or, with none, from all of the cases.
_GENERATED, _MUTATED = 300, 1000
# Programs for one mutant, from each of a few cases that come near it.
_PARENTS, _OFFSPRING = 6, 60
# Where the limit of a typical case is above this, each number is a tenth.
_SLOW_LIMIT = 0.5
_LINES_AROUND = 2
_BATCH = 8
_LITERAL = re.compile(r"""\b(\d{1,30})\b|"([^"\n]{1,30})"|'([^'\n]{1,30})'""")


def batches(missed: Sequence[Verdict]) -> list[list[Verdict]]:
    """A few neighbours at a time, so that one long function does not leave the other cores idle."""
    places = by_place(missed).values()
    return [place[at : at + _BATCH] for place in places for at in range(0, len(place), _BATCH)]


class Suggester:
    def __init__(
        self, study: Study, corpus: Corpus, verdicts: Sequence[Verdict], pool: Pool
    ) -> None:
        self._searches = [_Search(part, corpus, verdicts) for part in study.parts]
        for number, search in enumerate(self._searches):
            search.prepare(pool, number)

    def suggested(self, missed: Sequence[Verdict], runners: Sequence[Runner]) -> list[Verdict]:
        """The mutants are of one place, so the case for one often serves the next."""
        for search, runner in zip(self._searches, runners, strict=True):
            missed = list(search.suggested(missed, runner))
        return list(missed)


class _Search:
    """The search among the programs of one functionality."""

    def __init__(self, part: Part, corpus: Corpus, verdicts: Sequence[Verdict]) -> None:
        self._baseline, self._subject = part
        self._corpus = corpus
        self._cases = [case for case in self._baseline.cases if is_material(case)]
        self._limit = median(check.limit for check in self._subject.checks)
        self._thinning = 10 if self._limit > _SLOW_LIMIT else 1
        usable = set(self._cases)
        self._catches = [verdict for verdict in verdicts if verdict.case in usable]
        self._common: list[Answered] = []

    def prepare(self, pool: Pool, part_number: int) -> None:
        programs = self._generated() or self._mutated()
        (self._common,) = pool.results(
            lambda batch, runners: self._examiner(runners[part_number]).answered(batch), [programs]
        )

    def suggested(self, missed: Sequence[Verdict], runner: Runner) -> Iterator[Verdict]:
        examiner = self._examiner(runner)
        found: list[Answered] = []
        paths = {source.path for source in self._subject.sources}
        for verdict in missed:
            mutant = verdict.mutant
            if verdict.suggestion or mutant.source.path not in paths:
                yield verdict
                continue
            witness = examiner.witness(mutant, found) or self._search(mutant, examiner, runner)
            found += [witness] if witness and witness not in found else []
            yield verdict._replace(suggestion=witness and self._written(witness))

    def _search(self, mutant: Mutant, examiner: Examiner, runner: Runner) -> Answered | None:
        candidates = [*examiner.answered(self._near(mutant, runner)), *self._common]
        # An output says more than an error, which the language may even leave undefined.
        candidates.sort(key=lambda each: (each.answer.kind == "error", len(each.program.body)))
        witness = examiner.witness(mutant, candidates)
        return witness and examiner.shrunk(mutant, witness)

    def _examiner(self, runner: Runner) -> Examiner:
        return Examiner(runner, self._baseline.config.extensions, self._limit)

    def _generated(self) -> list[Case]:
        generator = generators(self._baseline.config).get(self._baseline.cases[0].functionality)
        if not generator or not self._cases:
            return []
        plainest = min(self._cases, key=lambda case: (bool(case.input), case.args, case.tags))
        bodies = sample(generator, _SEED, _GENERATED // self._thinning)
        return [plainest._replace(body=body) for body in bodies]

    def _mutated(self) -> list[Case]:
        return list(islice(Programs(self._cases, _SEED), _MUTATED // self._thinning))

    def _near(self, mutant: Mutant, runner: Runner) -> list[Case]:
        """Variations on the cases that come nearest, with the constants that the code has there."""
        programs: list[Case] = []
        parents = self._parents(mutant, runner)
        for parent in parents:
            donors = [parent._replace(body=_constants_around(mutant))]
            stream = Programs([parent], mutant.id, [each for each in donors if each.body])
            programs += islice(stream, _OFFSPRING // self._thinning)
        blends = Programs(parents, mutant.id, self._cases)
        return [*programs, *islice(blends, _PARENTS * _OFFSPRING // 2 // self._thinning)]

    def _parents(self, mutant: Mutant, runner: Runner) -> list[Case]:
        """The cases that caught the nearest mutants, and then the shortest that reach it."""
        in_file = [each for each in self._catches if each.mutant.source is mutant.source]
        in_file.sort(key=lambda each: abs(each.mutant.fault.start - mutant.fault.start))
        catchers = [each.case for each in in_file[: 2 * _PARENTS] if each.case]
        reaching = [self._baseline.cases[index] for index in self._subject.reach(mutant, runner)[0]]
        shortest = sorted(filter(is_material, reaching), key=lambda case: len(case.body))
        nearest = [*list(dict.fromkeys(catchers))[: _PARENTS - 2], *shortest, *catchers]
        return list(dict.fromkeys(nearest))[:_PARENTS]

    def _written(self, witness: Answered) -> Suggestion:
        new = draft(self._corpus, witness.program, witness.answer)
        return Suggestion(new.text, "" if new.is_files else witness.program.location, new.refusal)


def _constants_around(mutant: Mutant) -> str:
    """The texts and numbers on the nearby lines, and the neighbours of each number."""
    first = max(0, mutant.line - 1 - _LINES_AROUND)
    lines = mutant.source.text.split("\n")[first : mutant.line + _LINES_AROUND]
    words: list[object] = []
    for number, *texts in _LITERAL.findall("\n".join(lines)):
        words += [int(number) - 1, number, int(number) + 1] if number else ["".join(texts)]
    return " ".join(dict.fromkeys(map(str, words)))
