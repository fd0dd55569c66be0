"""Find what is doubtful in a corpus, without running any command."""

from __future__ import annotations

import os
from collections.abc import Iterator

from falderal_adapters.outcome import Outcome
from falderal_py.config.file import read_toml_text
from falderal_py.model.case import Case, Expectation
from falderal_py.model.problems import Problem, Remark
from falderal_py.results.known_failures import known_path, read_known
from falderal_py.running.corpus import Corpus
from falderal_py.running.judge import satisfies
from falderal_py.running.plan import unimplemented


def lint(corpus: Corpus) -> list[Problem]:
    found = [*corpus.problems, *_repeats(corpus.cases), *_without_implementation(corpus)]
    if not corpus.malformed:
        found += _stale_known_failures(corpus)
    return sorted(set(found))


def _repeats(cases: list[Case]) -> Iterator[Problem]:
    asked: dict[tuple[str, str, str], dict[Expectation, Case]] = {}
    for case in cases:
        earlier = asked.setdefault((case.functionality, case.body, case.input or ""), {})
        rival = next((each for each in earlier.values() if _contradict(each, case)), None)
        twin = earlier.setdefault(case.expectation, case)
        if rival:
            message = f"contradicts {rival.location}: the same body and input, another expectation"
        elif twin.location != case.location:
            message = f"duplicate of {twin.location}"
        else:
            continue
        yield Problem(case.spec, Remark(case.line, message, "warning"))


def _contradict(one: Case, other: Case) -> bool:
    """Whether no outcome can meet both. One error can hold two texts; two patterns may overlap."""
    a, b = one.expectation, other.expectation
    if a.kind != b.kind:
        return True
    if a.kind == "error":
        return False
    strictness = ("exact", "whitespace", "regex")
    strict, loose = sorted((a, b), key=lambda each: strictness.index(each.comparison))
    if strict.comparison != "exact" and loose.comparison == "regex":
        return False
    return not satisfies(Outcome("output", strict.text), loose)


def _without_implementation(corpus: Corpus) -> Iterator[Problem]:
    registry = corpus.registry()
    tested = {name for document in corpus.documents for name in document.functionalities}
    served = {name for each in registry.choose(tested, external=True) for name in each.bindings}
    for path, remark in unimplemented(corpus, registry, tested - served):
        yield Problem(path, remark._replace(severity="warning"))


def _stale_known_failures(corpus: Corpus) -> Iterator[Problem]:
    path = known_path(corpus.config)
    ids = {case.id for document in corpus.documents for case in document.cases}
    documents = {id.rpartition("::")[0] for id in ids}
    stale = [
        (impl, id)
        for impl, id in read_known(path)
        if id not in ids and id.rpartition("::")[0] in documents
    ]
    text = read_toml_text(path) if stale else ""
    lines = {line.partition("=")[2].strip(" \"'"): n for n, line in enumerate(text.split("\n"), 1)}
    for impl, id in stale:
        message = f"{impl} is listed as failing {id}, which no longer exists; remove the entry"
        yield Problem(os.path.relpath(path), Remark(lines.get(id, 1), message, "warning"))
