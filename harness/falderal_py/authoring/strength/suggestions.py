"""Suggest a case for each mutant that was missed: find a program that shows it, and shrink it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from functools import partial
from itertools import islice, product
from statistics import median
from typing import NamedTuple

from falderal_adapters.outcome import Outcome
from falderal_py.authoring.fuzzing.drafts import Draft, as_program, draft, message_of
from falderal_py.authoring.fuzzing.generators import generators, sample
from falderal_py.authoring.fuzzing.programs import Programs, can_mutate
from falderal_py.authoring.fuzzing.reducer import shrink
from falderal_py.authoring.strength.execution import RunnerPool
from falderal_py.authoring.strength.mutants import Mutant
from falderal_py.authoring.strength.subject import (
    Baseline,
    Check,
    MutantRunner,
    Subject,
    Unbuildable,
)
from falderal_py.authoring.strength.verdicts import Suggestion, Verdict, by_place
from falderal_py.model.case import Case, Expectation
from falderal_py.planning.corpus import Corpus

_SEED = 0
# Programs that every mutant meets: from the generator or, with none, from all of the cases.
_GENERATED, _MUTATED = 300, 1000
# Programs for one mutant, from each of a few cases that come near it.
_PARENTS, _OFFSPRING = 6, 60
# Those that are tried before them: the same cases, with a constant from the code near the mutant.
_SUBSTITUTIONS = 100
# Where the limit of a typical case is above this, each number is a tenth.
_SLOW_LIMIT = 0.5
_LINES_AROUND = 2
_BATCH = 8
_SHRINKING_TRIES = 200
# Each costs a whole time limit.
_MOST_TIMEOUTS = 20
_MOST_SUSPECTS = 5
_REPEATS = 10
_EXCEPTION_NAME = re.compile(r"\A\w+: ")
_TOKEN = re.compile(r"\w+")
_LITERAL = re.compile(r"""\b(\d{1,30})\b|"([^"\n]{1,30})"|'([^'\n]{1,30})'""")


def batches(missed: Sequence[Verdict]) -> list[list[Verdict]]:
    """A few neighbours at a time, so that one long function does not leave the other cores idle."""
    places = by_place(missed).values()
    return [place[at : at + _BATCH] for place in places for at in range(0, len(place), _BATCH)]


class Candidate(NamedTuple):
    """A new program, and what the true implementation makes of it."""

    program: Case
    answer: Outcome
    check: Check


class Suggester:
    def __init__(
        self,
        subjects: Sequence[Subject],
        corpus: Corpus,
        verdicts: Sequence[Verdict],
        pool: RunnerPool,
    ) -> None:
        self._searches = [_CaseSearch(subject, corpus, verdicts, pool) for subject in subjects]
        for number, search in enumerate(self._searches):
            search.prepare(number)

    def suggested(
        self, missed: Sequence[Verdict], runners: Sequence[MutantRunner]
    ) -> list[Verdict]:
        """The mutants are of one place, so the case for one often serves the next."""
        for search, runner in zip(self._searches, runners, strict=True):
            missed = list(search.suggested(missed, runner))
        return list(missed)


class _CaseSearch:
    """The search among the programs of one functionality."""

    def __init__(
        self, subject: Subject, corpus: Corpus, verdicts: Sequence[Verdict], pool: RunnerPool
    ) -> None:
        self._baseline, self._subject, self._pool = subject.baseline, subject, pool
        self._writer = _CaseWriter(subject.baseline, corpus)
        usable = filter(can_mutate, self._baseline.cases)
        self._programs = {case.id: as_program(corpus, case) for case in usable}
        self._cases = list(self._programs.values())
        self._limit = median(check.limit for check in self._subject.checks)
        self._thinning = 10 if self._limit > _SLOW_LIMIT else 1
        self._catches = [each for each in verdicts if each.case and each.case.id in self._programs]
        self._common: list[Candidate] = []

    def prepare(self, number: int) -> None:
        programs = self._generated() or self._mutated()
        (self._common,) = self._pool.results(
            lambda batch, runners: self._replayer(runners[number]).answered(batch), [programs]
        )

    def suggested(self, missed: Sequence[Verdict], runner: MutantRunner) -> Iterator[Verdict]:
        replayer = self._replayer(runner)
        found: list[Candidate] = []
        for verdict in missed:
            mutant, best = verdict.mutant, None
            if not verdict.suggestion and self._subject.has(mutant):
                with suppress(Unbuildable):  # An unreached mutant has not been built before.
                    best = replayer.catching(mutant, found) or self._search(
                        mutant, replayer, runner
                    )
            found += [best] if best and best not in found else []
            yield verdict._replace(suggestion=self._writer.suggestion(best)) if best else verdict

    def _search(
        self, mutant: Mutant, replayer: _Replayer, runner: MutantRunner
    ) -> Candidate | None:
        """An output says more than an error, which the language may even leave undefined."""
        parents, constants = self._parents(mutant, runner), _constants_around(mutant)
        edits = list(islice(_substitutions(parents, constants), _SUBSTITUTIONS // self._thinning))
        first = replayer.answered(edits)
        found = replayer.catching(mutant, [each for each in first if each.answer.kind == "output"])
        if not found:
            near = replayer.answered(self._variations(parents, constants, mutant.id))
            rest = [*(each for each in first if each.answer.kind == "error"), *near, *self._common]
            rest.sort(key=lambda each: (each.answer.kind == "error", len(each.program.body)))
            found = replayer.catching(mutant, rest)
        return found and replayer.shrunk(mutant, found)

    def _replayer(self, runner: MutantRunner) -> _Replayer:
        return _Replayer(runner, self._writer, self._limit, self._pool)

    def _generated(self) -> list[Case]:
        generator = generators(self._baseline.config).get(self._baseline.cases[0].functionality)
        if not generator or not self._cases:
            return []
        plainest = min(self._cases, key=lambda case: (bool(case.input), case.args, case.tags))
        bodies = sample(generator, _SEED, _GENERATED // self._thinning)
        return [plainest._replace(body=body) for body in bodies]

    def _mutated(self) -> list[Case]:
        return list(islice(Programs(self._cases, _SEED), _MUTATED // self._thinning))

    def _variations(self, parents: Sequence[Case], constants: list[str], seed: str) -> list[Case]:
        programs: list[Case] = []
        for parent in parents:
            stream = Programs([parent], seed, [parent._replace(body=" ".join(constants))])
            programs += islice(stream, _OFFSPRING // self._thinning)
        blends = Programs(parents, seed, self._cases)
        return [*programs, *islice(blends, _PARENTS * _OFFSPRING // 2 // self._thinning)]

    def _parents(self, mutant: Mutant, runner: MutantRunner) -> list[Case]:
        """The cases that caught the nearest mutants, and then the shortest that reach it."""
        in_file = [each for each in self._catches if each.mutant.source is mutant.source]
        in_file.sort(key=lambda each: abs(each.mutant.fault.start - mutant.fault.start))
        catchers = [each.case for each in in_file[: 2 * _PARENTS] if each.case]
        reaching = [self._baseline.cases[index] for index in self._subject.reach(mutant, runner)[0]]
        shortest = sorted(filter(can_mutate, reaching), key=lambda case: len(case.body))
        nearest = [*list(dict.fromkeys(catchers))[: _PARENTS - 2], *shortest, *catchers]
        return [self._programs[case.id] for case in dict.fromkeys(nearest)][:_PARENTS]


class _CaseWriter:
    """Writes a candidate as a case of its suite, and says what that case would expect."""

    def __init__(self, baseline: Baseline, corpus: Corpus) -> None:
        self.baseline, self._corpus = baseline, corpus
        self._drafts: dict[int, Draft] = {}

    def suggestion(self, candidate: Candidate) -> Suggestion:
        new = self._draft(candidate)
        return Suggestion(new.text, "" if new.is_files else candidate.program.location, new.refusal)

    def saved(self, candidate: Candidate) -> Case | None:
        """As the suite would read it. Its body may have gained comments."""
        new, answer = self._draft(candidate), self._portable(candidate.answer)
        if new.is_writable:
            return new.case
        # The user must write it, like the case that it came from. That may accept any error.
        model = candidate.program.expectation
        if answer.kind == "output":
            expected = Expectation("output", answer.text, model.comparison)
        else:
            is_checked = model.kind == "error" and model.text
            expected = Expectation("error", message_of(answer.text) if is_checked else "")
        return candidate.program._replace(expectation=expected)

    def _draft(self, candidate: Candidate) -> Draft:
        if (key := candidate.check.key) not in self._drafts:
            answer = self._portable(candidate.answer)
            self._drafts[key] = draft(self._corpus, candidate.program, answer)
        return self._drafts[key]

    def _portable(self, answer: Outcome) -> Outcome:
        """Without `errors`, a function's error starts with the name of its exception.

        The harness put it there, so the same implementation as a command does not say it.
        """
        binding = self.baseline.binding
        if answer.kind == "error" and binding.kinds == ("python",) and not binding.errors:
            return answer._replace(text=_EXCEPTION_NAME.sub("", answer.text))
        return answer


class _Replayer:
    """Runs new programs. `limit` is the time that the true implementation gets for one."""

    def __init__(
        self, runner: MutantRunner, writer: _CaseWriter, limit: float, pool: RunnerPool
    ) -> None:
        self._runner, self._writer, self._limit = runner, writer, limit
        self._timeout, self._meets = (
            writer.baseline.longest_timeout,
            partial(pool.meets, writer.baseline),
        )
        self._timeouts = 0

    def answered(self, programs: Sequence[Case]) -> list[Candidate]:
        """Those that the true implementation finishes."""
        checks = [Check.of(program.request, self._limit) for program in programs]
        found, done = [], 0
        while done < len(programs):
            run = list(self._runner.differences(None, checks[done:]))
            for program, check, seen in zip(programs[done:], checks[done:], run, strict=False):
                if seen.outcome.answered:
                    known = check.expecting(seen)._replace(timeout=self._timeout)
                    found.append(Candidate(program, seen.outcome, known))
            done += len(run)
        return found

    def catching(self, mutant: Mutant, candidates: Sequence[Candidate]) -> Candidate | None:
        """The first of them that catches the mutant, if it does so again on its own."""
        for _ in range(_MOST_SUSPECTS):
            if not (suspect := self._first_catching(mutant, candidates)):
                break
            if self._is_confirmed(mutant, suspect):
                return suspect
            candidates = self._steady(candidates[candidates.index(suspect) + 1 :])
        return None

    def shrunk(self, mutant: Mutant, first: Candidate) -> Candidate:
        """It keeps its kind of answer, or most would shrink to a syntax error."""
        self._timeouts = 0
        found = {first.program.body: first}

        def still_catches(body: str) -> bool:
            if self._timeouts > _MOST_TIMEOUTS:
                return False
            for each in self.answered([first.program._replace(body=body)]):
                if each.answer.kind == first.answer.kind and self._first_catching(mutant, [each]):
                    found[body] = each
            return body in found

        smallest = found[shrink(first.program.body, still_catches, _SHRINKING_TRIES)]
        return smallest if self._is_confirmed(mutant, smallest) else first

    def _is_confirmed(self, mutant: Mutant, suspect: Candidate) -> bool:
        """Saved, it must pass on the true implementation and fail on the mutant."""
        case = self._writer.saved(suspect)
        if not case or not self._steady([suspect] * _REPEATS):
            return False
        check = Check.of(case.request, self._timeout)._replace(limit=suspect.check.limit)
        true, wrong = (list(self._runner.differences(each, [check])) for each in (None, mutant))
        return [self._meets(seen.outcome, case.expectation) for seen in (*true, *wrong)] == [
            True,
            False,
        ]

    def _steady(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        """A program that reads a clock or draws lots differs from one run to the next."""
        checks = [each.check for each in candidates]
        run = self._runner.differences(None, checks)
        unsteady = {checks[seen.position or 0].key for seen in run}
        return [each for each in candidates if each.check.key not in unsteady]

    def _first_catching(self, mutant: Mutant, candidates: Sequence[Candidate]) -> Candidate | None:
        checks = [each.check for each in candidates]
        with closing(self._runner.differences(mutant, checks)) as differences:
            for position, outcome, *_ in differences:
                self._timeouts += outcome.kind == "timeout"
                if position is not None and self._would_fail(candidates[position], outcome):
                    return candidates[position]
        return None

    def _would_fail(self, candidate: Candidate, outcome: Outcome) -> bool:
        true = candidate.answer
        if true.kind == outcome.kind == "error" and _differ_in_numbers(true, outcome):
            return False
        case = self._writer.saved(candidate)
        return case is not None and not self._meets(outcome, case.expectation)


def _differ_in_numbers(one: Outcome, other: Outcome) -> bool:
    """An error may cite a place in the implementation, which any fault before it moves."""
    return one.text != other.text and re.sub(r"\d+", "0", one.text) == re.sub(
        r"\d+", "0", other.text
    )


def _substitutions(parents: Sequence[Case], constants: Sequence[str]) -> Iterator[Case]:
    """Each constant in the place of each token: first numbers for numbers and words for words."""
    shortest = sorted(parents, key=lambda case: len(case.body))
    for alike, parent in product((True, False), shortest):
        for token, constant in product(_TOKEN.finditer(parent.body), constants):
            if alike == (constant.lstrip("-").isdigit() == token[0].isdigit()):
                before, after = parent.body[: token.start()], parent.body[token.end() :]
                yield parent._replace(body=before + constant + after)


def _constants_around(mutant: Mutant) -> list[str]:
    """The texts and numbers on the nearby lines, and the neighbours of each number."""
    first = max(0, mutant.line - 1 - _LINES_AROUND)
    lines = mutant.source.text.split("\n")[first : mutant.line + _LINES_AROUND]
    words: list[object] = []
    for number, *texts in _LITERAL.findall("\n".join(lines)):
        words += [int(number) - 1, number, int(number) + 1] if number else ["".join(texts)]
    return list(dict.fromkeys(map(str, [*words, 0, -1])))
