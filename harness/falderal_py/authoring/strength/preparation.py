"""Turn a plan into subjects, and their sources into mutants."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from typing import Any, NamedTuple

from falderal_py.authoring.strength.command.subject import CommandSubject
from falderal_py.authoring.strength.mutants import MUTATORS, Mutant, SourceFile, digest, mutants_of
from falderal_py.authoring.strength.python.subject import PythonSubject
from falderal_py.authoring.strength.python.syntax import definitions_only_for
from falderal_py.authoring.strength.subject import (
    Baseline,
    NotReached,
    SourceFilter,
    Subject,
    files_in,
)
from falderal_py.authoring.strength.towers import ForkedTower, StackedTower
from falderal_py.authoring.strength.verdicts import Strength, Verdict
from falderal_py.comparisons import COMPARISONS
from falderal_py.config.implementation import Binding
from falderal_py.documents.formats import FORMATS
from falderal_py.model.errors import FalderalError
from falderal_py.model.extensions import ExtensionPoint
from falderal_py.model.text import count
from falderal_py.planning.plan import Job, Plan
from falderal_py.reports import REPORTS
from falderal_py.results.known_failures import project_known
from falderal_py.running.availability import Availability
from falderal_py.running.engine import RunSettings
from falderal_py.running.judge import Judge


class Sample(NamedTuple):
    """How many mutants to try, or None for all."""

    size: int | None = None
    seed: int = 0

    def of(self, mutants: Sequence[Mutant]) -> list[Mutant]:
        """The choice goes by their ids, so that an edit elsewhere changes little of it."""
        names = sorted((each.id for each in mutants), key=lambda name: digest((self.seed, name)))
        chosen = set(names[: self.size])
        return [mutant for mutant in mutants if mutant.id in chosen]


class MutationPlan(NamedTuple):
    # One for each functionality that is under test.
    subjects: Sequence[Subject]
    sources: Sequence[SourceFile]
    mutants: Sequence[Mutant]
    # Those of the mutants that are to be tried.
    chosen: Sequence[Mutant]

    @property
    def impl(self) -> str:
        return self.subjects[0].baseline.impl

    def strength(self, found: Mapping[str, Verdict], reasons: Mapping[str, str]) -> Strength:
        """Both go by the mutant's id. `reasons` has those that are marked as equivalent."""
        names = [mutant.id for mutant in self.chosen if mutant.id in found]
        verdicts = [found[name]._replace(equivalent=reasons.get(name, "")) for name in names]
        cases = sum(len(subject.baseline.cases) for subject in self.subjects)
        complete = len(verdicts) == len(self.chosen)
        population = len(self.mutants) if len(self.chosen) < len(self.mutants) else None
        uncalled = _uncalled(self.subjects, self.mutants)
        return Strength(self.impl, cases, self.sources, verdicts, complete, population, uncalled)


@contextmanager
def prepared(
    plan: Plan, wanted: SourceFilter, sample: Sample, settings: RunSettings
) -> Iterator[MutationPlan]:
    with ExitStack() as stack:
        subjects = [
            stack.enter_context(closing(_subject(baseline, wanted, list(plan.corpus.files))))
            for baseline in _baselines(plan, settings)
        ]
        loaded = {source.path: source for subject in subjects for source in subject.sources}
        sources = [loaded[path] for path in sorted(loaded) if wanted.includes(path)]
        mutants = _mutants(subjects, sources)
        if not mutants:
            where = "the files that were chosen" if any(wanted) else "its source"
            raise FalderalError(f"{subjects[0].baseline.impl} has nothing to mutate in {where}")
        chosen = sample.of(mutants)
        _prove(subjects, chosen)
        _note_never_loaded(subjects[0].baseline, loaded, wanted)
        yield MutationPlan(subjects, sources, mutants, chosen)


def is_built(binding: Binding) -> bool:
    """Whether its mutants are made in copies of the project."""
    return binding.kinds != ("python",) and "tower" not in binding.kinds


def _baselines(plan: Plan, settings: RunSettings) -> Iterator[Baseline]:
    config, jobs = plan.corpus.config, _usable(plan, settings.note)
    judge = Judge(config.extensions)
    for functionality in dict.fromkeys(job.case.functionality for job in jobs):
        own = [job for job in jobs if job.case.functionality == functionality]
        cases = [job.case for job in own]
        yield Baseline(own[0].impl, own[0].binding, cases, config, judge, settings)


def _usable(plan: Plan, note: Callable[[str], None]) -> list[Job]:
    """A case that the implementation does not claim to pass can say nothing about a mutant."""
    known = project_known(plan.corpus.config)
    jobs, notes = plan.jobs, []
    for reason, is_left_out in (
        ("listed as known failures", lambda job: (job.impl, job.case.id) in known),
        ("with a tag that it lacks", lambda job: job.binding.lacking(job.case)),
        ("needing a session, which it cannot hold here", _lacks_session),
    ):
        kept = [job for job in jobs if not is_left_out(job)]
        if len(kept) < len(jobs):
            notes.append(f"left out {count(len(jobs) - len(kept), 'case')} {reason}")
        jobs = kept
    if not jobs:
        raise FalderalError("; ".join(["there is no case to run", *notes]))
    for each in notes:
        note(each)
    return jobs


def _lacks_session(job: Job) -> bool:
    binding = job.binding
    if binding.kinds == ("command",):
        return bool(job.case.entries) and "prompt" not in binding.table
    has_repl = binding.kinds == ("python",) and binding.repl
    return bool(job.case.entries) and not (has_repl or is_built(binding))


def _subject(baseline: Baseline, wanted: SourceFilter, documents: Sequence[str]) -> Subject:
    binding = baseline.binding
    if is_built(binding):
        return CommandSubject(baseline, wanted, documents)
    if fault := Availability().fault(binding):
        raise FalderalError(f"{baseline.impl} is unavailable: {fault.reason}")
    if binding.kinds == ("python",):
        return PythonSubject(baseline, wanted)
    return ForkedTower(baseline) if binding.kinds == ("tower",) else StackedTower(baseline)


def _mutants(subjects: Sequence[Subject], sources: Sequence[SourceFile]) -> list[Mutant]:
    extensions, references = subjects[0].baseline.config.extensions, _tools(subjects)
    mutants: list[Mutant] = []
    for source in sources:
        tools = _tools_in(source, references)
        mutants += [
            mutant
            for mutant in mutants_of(source, extensions)
            if mutant.fault.place.partition(".")[0] not in tools or _is_called(subjects, mutant)
        ]
    live = {each.id for subject in subjects for each in subject.compiled_in(mutants)}
    return [mutant for mutant in mutants if mutant.id in live]


def _prove(subjects: Sequence[Subject], mutants: Sequence[Mutant]) -> None:
    """The source may serve only some of the functionalities."""
    refusals = []
    for subject in subjects:
        try:
            subject.prove(mutants)
        except NotReached as refusal:
            refusals.append(refusal)
    if len(refusals) == len(subjects):
        raise refusals[0]


def _tools(subjects: Sequence[Subject]) -> set[str]:
    """The functions that serve the suite, such as its comparison, as `module:attribute`."""
    config = subjects[0].baseline.config
    extensions = config.extensions
    points: list[ExtensionPoint[Any]] = [COMPARISONS, FORMATS, MUTATORS, REPORTS]
    named = {
        extensions.locate(point, name)[0] for point in points for name in extensions.names(point)
    }
    expected = [case.expectation for subject in subjects for case in subject.baseline.cases]
    used = {name for each in expected for name in (each.comparison, each.error_comparison)}
    return {*named, *used, *config.generators.values()}


def _tools_in(source: SourceFile, references: set[str]) -> set[str]:
    """The names of those that this file defines, and of the helpers that only they use."""
    if not source.path.endswith(".py"):
        return set()
    module = source.path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
    pairs = (reference.partition(":")[::2] for reference in references)
    names = {name.partition(".")[0] for home, name in pairs if name and module.endswith(f".{home}")}
    return definitions_only_for(names, source.text) if names else names


def _is_called(subjects: Sequence[Subject], mutant: Mutant) -> bool | None:
    answers = {subject.is_called(mutant) for subject in subjects if subject.has(mutant)}
    return True if True in answers else None if None in answers else False


def _uncalled(subjects: Sequence[Subject], mutants: Sequence[Mutant]) -> list[list[Mutant]]:
    """The mutants of each function that no case runs."""
    places: dict[tuple[str, str], list[Mutant]] = {}
    for mutant in mutants:
        places.setdefault(mutant.place, []).append(mutant)
    return [
        group
        for (_, name), group in places.items()
        if name and {_is_called(subjects, mutant) for mutant in group} - {None} == {False}
    ]


def _note_never_loaded(
    baseline: Baseline, loaded: Mapping[str, SourceFile], wanted: SourceFilter
) -> None:
    """Such a file may be a tool beside the language, or a part of it that the spec forgot."""
    packages = {os.path.dirname(path) for path in loaded if path.endswith(f"{os.sep}__init__.py")}
    beside = {path for path in files_in(packages, (".py",)) if os.path.dirname(path) in packages}
    if missed := sorted(filter(wanted.includes, beside - loaded.keys())):
        names = ", ".join(SourceFile.at(path, "", baseline.config.root).name for path in missed)
        baseline.settings.note(
            f"not mutated, since no case loads them (--source adds them): {names}"
        )
