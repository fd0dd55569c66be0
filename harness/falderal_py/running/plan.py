"""Pair the chosen cases with the chosen implementations. Planning runs no command."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from hashlib import blake2s
from typing import NamedTuple

from falderal_py.config.implementation import Binding, Implementation
from falderal_py.config.registry import Registry
from falderal_py.model.case import Case
from falderal_py.model.errors import suggestion
from falderal_py.model.problems import DocumentError, Problem, Remark
from falderal_py.model.results import Column, Result, Shard
from falderal_py.running.corpus import Corpus


class Job(NamedTuple):
    case: Case
    impl: str
    binding: Binding


class Selection(NamedTuple):
    impls: Sequence[str] = ()
    external: bool = False
    keyword: str = ""
    shard: Shard | None = None


class Plan(NamedTuple):
    corpus: Corpus
    selection: Selection
    registry: Registry
    implementations: list[Implementation]
    jobs: list[Job]
    shard: Shard | None

    @property
    def spare(self) -> bool:
        """Whether this is a shard left over when there are more shards than cases."""
        return bool(self.shard and self.shard.number > 1 and not self.jobs)

    def columns(self, versions: bool) -> tuple[Column, ...]:
        """Asking for versions may start a process for each implementation."""
        return tuple(
            Column(each.name, self.registry.version(each) if versions else "", each.optional)
            for each in self.implementations
        )

    def companions(self, result: Result) -> list[str]:
        """The other document that a rerun needs, when the implementation is declared there."""
        declaring = [
            document.path
            for document in self.corpus.documents
            for functionality, command, _ in document.declarations
            if (functionality, command) == (result.case.functionality, result.impl)
        ]
        return [] if result.case.document in declaring else declaring[:1]


def make_plan(corpus: Corpus, selection: Selection) -> Plan:
    registry = corpus.registry()
    in_documents = {case.functionality for document in corpus.documents for case in document.cases}
    implementations = registry.choose(in_documents, selection.impls, selection.external)
    cases = matching(corpus.cases, selection.keyword)
    serving = {
        name: [
            (each.name, each.bindings[name]) for each in implementations if name in each.bindings
        ]
        for name in {case.functionality for case in cases}
    }
    # With --impl, leaving out the other functionalities is what the user asked for.
    if not selection.impls and (orphans := {name for name in serving if not serving[name]}):
        raise DocumentError(unimplemented(corpus, registry, orphans))
    cases = [case for case in cases if serving[case.functionality]]
    if shard := selection.shard:
        shard = shard._replace(plan=_digest(cases, implementations))
        cases = cases[shard.number - 1 :: shard.total]
    jobs = [Job(case, *server) for case in cases for server in serving[case.functionality]]
    return Plan(corpus, selection, registry, implementations, jobs, shard)


def matching(cases: list[Case], keyword: str) -> list[Case]:
    """A whole id picks its case alone, though it starts the ids of that case's twins."""

    def text(case: Case) -> str:
        return "\n".join((case.id, *case.section, case.description, case.body)).casefold()

    if not keyword:
        return cases
    named = [case for case in cases if case.id == keyword]
    return named or [case for case in cases if keyword.casefold() in text(case)]


def unimplemented(corpus: Corpus, registry: Registry, names: set[str]) -> Iterator[Problem]:
    known = {served for name in registry.names() for served in registry.get(name).bindings}
    for document in corpus.documents:
        for name, line in document.functionalities.items():
            if name in names:
                remedy = suggestion(name, known - {name}, 0.9) or (
                    f'; declare one in falderal.toml, or with `-> Functionality "{name}" is'
                    ' implemented by shell command "COMMAND"`'
                )
                message = f'the functionality "{name}" has no implementation{remedy}'
                yield Problem(document.path, Remark(line, message))


def _digest(cases: list[Case], implementations: list[Implementation]) -> str:
    digest = blake2s(ascii([each.name for each in implementations]).encode(), digest_size=8)
    for case in cases:
        digest.update(ascii((case.id, *case.expectation)).encode())
    return digest.hexdigest()
