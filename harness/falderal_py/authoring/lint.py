"""Find what is doubtful in a corpus, without running any command."""

from __future__ import annotations

import os
from collections.abc import Iterator

from falderal_adapters.adapter import Request
from falderal_adapters.outcome import Outcome
from falderal_py.comparisons import COMPARISONS
from falderal_py.config.file import read_toml_text
from falderal_py.model.case import DEFAULT_COMPARISON, Case, Expectation
from falderal_py.model.extensions import Extensions
from falderal_py.model.problems import Problem, Remark
from falderal_py.results.known_failures import known_path, read_known
from falderal_py.running.corpus import Corpus
from falderal_py.running.judge import Judge
from falderal_py.running.plan import unimplemented


def lint(corpus: Corpus) -> list[Problem]:
    found = [
        *corpus.problems,
        *_repeats(corpus.cases, corpus.config.extensions),
        *_without_implementation(corpus),
    ]
    if not corpus.malformed:
        found += _stale_known_failures(corpus)
    return sorted(set(found))


def _repeats(cases: list[Case], extensions: Extensions) -> Iterator[Problem]:
    asked: dict[tuple[str, Request], dict[Expectation, Case]] = {}
    for case in cases:
        request = case.request._replace(input=case.input or "")
        earlier = asked.setdefault((case.functionality, request), {})
        rival = next(
            (each for each in earlier.values() if _contradict(each, case, extensions)), None
        )
        twin = earlier.setdefault(case.expectation, case)
        if rival:
            message = f"contradicts {rival.location}: the same body and input, another expectation"
        elif twin.location != case.location:
            message = f"duplicate of {twin.location}"
        else:
            continue
        yield Problem(case.spec, Remark(case.line, message, "warning"))


def _contradict(one: Case, other: Case, extensions: Extensions) -> bool:
    """Whether no outcome can meet both. One error can hold two texts; two patterns may overlap."""
    a, b = one.expectation, other.expectation
    if a.kind != b.kind:
        return True
    if a.kind == "error":
        return False
    judge = Judge(extensions)
    verdicts = [
        judge.satisfies(Outcome("output", answer.text), rival)
        for answer, rival in ((a, b), (b, a))
        if _is_decisive(answer, rival, extensions)
    ]
    return bool(verdicts) and not any(verdicts)


def _is_decisive(answer: Expectation, rival: Expectation, extensions: Extensions) -> bool:
    """Whether the rival judges every output that meets `answer` as it judges that text."""
    if extensions.find(COMPARISONS, answer.comparison).pattern:
        return False
    return answer.comparison in (DEFAULT_COMPARISON, rival.comparison)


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
