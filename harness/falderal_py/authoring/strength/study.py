"""Turn a plan into subjects, and their sources into mutants."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from falderal_py.authoring.strength.baseline import Baseline
from falderal_py.authoring.strength.checks import Subject
from falderal_py.authoring.strength.mutants import Mutant, SourceFile, is_within, mutants_of
from falderal_py.authoring.strength.python.subject import PythonSubject, python_files
from falderal_py.authoring.strength.towers import ForkedTower, StackedTower
from falderal_py.config.file import Config
from falderal_py.model.errors import FalderalError
from falderal_py.model.text import count
from falderal_py.results.known_failures import project_known
from falderal_py.running.judge import Judge
from falderal_py.running.plan import Job, Plan


class Scope(NamedTuple):
    """The files and folders to mutate, or none for all that the cases load; and those to skip."""

    named: Sequence[str] = ()
    omitted: Sequence[str] = ()

    def includes(self, path: str) -> bool:
        wanted = not self.named or any(is_within(path, place) for place in self.named)
        return wanted and not any(is_within(path, place) for place in self.omitted)


class Part(NamedTuple):
    """An implementation has one for each functionality that is under test."""

    baseline: Baseline
    subject: Subject


class Study(NamedTuple):
    parts: Sequence[Part]
    sources: Sequence[SourceFile]
    mutants: Sequence[Mutant]
    # What was left out, and why.
    notes: Sequence[str]


def prepare(plan: Plan, scope: Scope, timeout: float | None) -> Study:
    config = plan.corpus.config
    jobs, notes = _usable(plan)
    parts = [Part(each, _subject(each, scope)) for each in _baselines(jobs, config, timeout)]
    loaded = _sources_of(parts)
    sources = [loaded[path] for path in sorted(loaded) if scope.includes(path)]
    mutants = [mutant for source in sources for mutant in mutants_of(source, config.extensions)]
    if not mutants:
        where = "the files that were chosen" if any(scope) else "its source"
        raise FalderalError(f"{jobs[0].impl} has nothing to mutate in {where}")
    return Study(parts, sources, mutants, [*notes, *_never_loaded(parts, scope)])


def _baselines(jobs: Sequence[Job], config: Config, timeout: float | None) -> Iterator[Baseline]:
    judge = Judge(config.extensions)
    for functionality in dict.fromkeys(job.case.functionality for job in jobs):
        own = [job for job in jobs if job.case.functionality == functionality]
        cases = [job.case for job in own]
        yield Baseline(own[0].impl, own[0].binding, cases, config, judge, timeout)


def _sources_of(parts: Sequence[Part]) -> dict[str, SourceFile]:
    return {source.path: source for part in parts for source in part.subject.sources}


def _usable(plan: Plan) -> tuple[list[Job], list[str]]:
    """A case that the implementation does not claim to pass can say nothing about a mutant."""
    known = project_known(plan.corpus.config)
    jobs, notes = plan.jobs, []
    for reason, is_left_out in (
        ("listed as known failures", lambda job: (job.impl, job.case.id) in known),
        ("with a tag that it lacks", lambda job: set(job.case.tags) & set(job.binding.lacks)),
        ("needing a session, which it cannot hold here", _lacks_session),
    ):
        kept = [job for job in jobs if not is_left_out(job)]
        if len(kept) < len(jobs):
            notes.append(f"left out {count(len(jobs) - len(kept), 'case')} {reason}")
        jobs = kept
    if not jobs:
        raise FalderalError("; ".join(["there is no case to run", *notes]))
    return jobs, notes


def _lacks_session(job: Job) -> bool:
    return bool(job.case.entries) and not (job.binding.kinds == ("python",) and job.binding.repl)


def _subject(baseline: Baseline, scope: Scope) -> Subject:
    kinds = baseline.binding.kinds
    if kinds != ("python",) and "tower" not in kinds:
        served = "strength needs an implementation with the key `python` or `tower`"
        raise FalderalError(f"{served}, and {baseline.impl} has `{kinds[0]}`")
    if reason := baseline.binding.failed_check() or baseline.binding.adapter().missing():
        raise FalderalError(f"{baseline.impl} is unavailable: {reason}")
    if kinds == ("python",):
        return PythonSubject(baseline, scope.named)
    return ForkedTower(baseline) if kinds == ("tower",) else StackedTower(baseline)


def _never_loaded(parts: Sequence[Part], scope: Scope) -> Iterator[str]:
    """Such a file may be a tool beside the language, or a part of it that the spec forgot."""
    loaded = _sources_of(parts)
    packages = {os.path.dirname(path) for path in loaded if path.endswith(f"{os.sep}__init__.py")}
    beside = {path for path in python_files(packages) if os.path.dirname(path) in packages}
    missed = sorted(filter(scope.includes, beside - loaded.keys()))
    if missed:
        root = parts[0].baseline.config.root
        names = ", ".join(SourceFile.at(path, "", root).name for path in missed)
        yield f"not mutated, since no case loads them (--source adds them): {names}"
