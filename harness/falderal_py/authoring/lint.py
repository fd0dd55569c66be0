"""Find what is doubtful in a corpus, without running any command."""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import partial

from falderal_adapters.outcome import Outcome
from falderal_py.authoring.project import Project
from falderal_py.comparisons import COMPARISONS
from falderal_py.config.file import read_toml_text
from falderal_py.config.implementation import Implementation
from falderal_py.config.registry import Registry
from falderal_py.documents.problem_filters import said_once, without_accepted
from falderal_py.model.case import DEFAULT_COMPARISON, DEFAULT_ERROR_COMPARISON, Case, Expectation
from falderal_py.model.extensions import Extensions
from falderal_py.model.problems import Problem, Remark, Rule
from falderal_py.planning.corpus import Corpus
from falderal_py.planning.remedies import unimplemented
from falderal_py.results.known_failure_edits import case_lines
from falderal_py.results.known_failures import KnownFailure, known_path, read_known
from falderal_py.running.judge import Judge


def lint(corpus: Corpus) -> list[Problem]:
    registry = corpus.registry()
    tested = {name for document in corpus.documents for name in document.functionalities}
    implementations = registry.choose(tested, external=True)
    served = {name for each in implementations for name in each.bindings}
    found = [
        *_format_findings(corpus),
        *_repeats(corpus.cases, corpus.config.extensions),
        *_echoed_errors(corpus.cases, implementations),
        *_without_implementation(corpus, registry, tested - served),
        *([] if corpus.malformed else _stale_known_failures(corpus, registry)),
    ]
    return sorted({*corpus.problems, *without_accepted(found, corpus.config.accepted)})


def _finding(path: str, line: int, message: str, rule: Rule) -> Problem:
    return Problem(path, Remark(line, message, "warning", rule=rule))


def _format_findings(corpus: Corpus) -> Iterator[Problem]:
    for path, document in corpus.files.items():
        for format in document.formats:
            remarks = format.lint(document.source) if format.lint else ()
            yield from (Problem(path, remark) for remark in remarks)


def _repeats(cases: list[Case], extensions: Extensions) -> Iterator[Problem]:
    asked: dict[object, dict[Expectation, Case]] = {}
    for case in cases:
        earlier = asked.setdefault(case.identity, {})
        rivals = [
            each
            for each in earlier.values()
            if _contradict(each.expectation, case.expectation, extensions)
        ]
        twin = earlier.setdefault(case.expectation, case)
        if rivals:
            message = (
                f"contradicts {rivals[0].location}: the same body and input, another expectation"
            )
            yield _finding(case.spec, case.line, message, "contradiction")
        elif twin.location != case.location:
            yield _finding(case.spec, case.line, f"duplicate of {twin.location}", "duplicate")


def _contradict(a: Expectation, b: Expectation, extensions: Extensions) -> bool:
    """Whether no outcome can meet both. One error can hold two texts; two patterns may overlap."""
    if a.answers:
        return any(map(partial(_contradict, extensions=extensions), a.answers, b.answers))
    if a.kind != b.kind:
        return True
    if a.kind == "error" or a.alternatives or b.alternatives:
        return False
    judge = Judge(extensions)
    verdicts = [
        judge.satisfies(Outcome("output", answer.text), rival._replace(untrimmed=None))
        for answer, rival in ((a, b), (b, a))
        if _is_decisive(answer, rival, extensions)
    ]
    return bool(verdicts) and not any(verdicts)


def _is_decisive(answer: Expectation, rival: Expectation, extensions: Extensions) -> bool:
    """Whether the rival judges every output that meets `answer` as it judges that text."""
    if extensions.find(COMPARISONS, answer.comparison).pattern:
        return False
    return answer.comparison in (DEFAULT_COMPARISON, rival.comparison)


def _echoed_errors(cases: list[Case], implementations: list[Implementation]) -> Iterator[Problem]:
    """An implementation that names its `errors` gives no traceback, and so quotes no source."""
    may_quote = {
        name
        for each in implementations
        for name, binding in each.bindings.items()
        if not binding.errors
    }
    message = (
        "the expected error also occurs in the body, so any error that quotes the source would"
        " pass; expect more of the message"
    )
    for case in cases:
        if case.functionality in may_quote and _is_echoed(case):
            yield _finding(case.spec, case.line, message, "echoed-error")


def _is_echoed(case: Case) -> bool:
    expected = case.expectation
    in_part = expected.kind == "error" and expected.error_comparison == DEFAULT_ERROR_COMPARISON
    return in_part and bool(expected.text.strip()) and expected.text in case.body


def _without_implementation(corpus: Corpus, registry: Registry, names: set[str]) -> list[Problem]:
    return [
        _finding(path, remark.line, remark.message, "unimplemented")
        for path, remark in said_once(unimplemented(corpus, registry, names), corpus.documents, 1)
    ]


def _stale_known_failures(corpus: Corpus, registry: Registry) -> Iterator[Problem]:
    path = known_path(corpus.config)
    known = read_known(path)
    if not known:
        return
    project = Project(corpus.config, registry)
    ids = {case.id for document in corpus.documents for case in document.cases}
    names = {id.rpartition("::")[0] for id in ids}
    lines = case_lines(read_toml_text(path))
    for key, entry in known.items():
        is_linted = entry.case.rpartition("::")[0] in names
        if why := _why_stale(entry, project, is_linted, entry.case in ids):
            message = f"{entry.impl} is listed as failing {entry.case}, {why}; remove the entry"
            yield _finding(os.path.relpath(path), lines.get(key, 1), message, "stale-known-failure")


def _why_stale(entry: KnownFailure, project: Project, is_linted: bool, has_case: bool) -> str:
    if not is_linted:
        return "" if project.has_file_of(entry.case) else "whose file no longer exists"
    if not has_case:
        return "which no longer exists"
    return "" if project.has_implementation(entry.impl) else "but no implementation has that name"
