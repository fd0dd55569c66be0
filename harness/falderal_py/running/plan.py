"""Pair the chosen cases with the chosen implementations. Planning runs no command."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from hashlib import blake2s
from typing import NamedTuple

from falderal_py.config.implementation import Binding, Implementation
from falderal_py.config.registry import Registry
from falderal_py.documents.repeats import said_once
from falderal_py.model.case import Case, Expectation
from falderal_py.model.errors import suggestion
from falderal_py.model.problems import DocumentError, Problem, Remark
from falderal_py.model.results import Column, Shard
from falderal_py.running.corpus import Corpus
from falderal_py.running.selection import Selection


class Job(NamedTuple):
    case: Case
    impl: str
    binding: Binding


class Plan(NamedTuple):
    corpus: Corpus
    selection: Selection
    registry: Registry
    implementations: list[Implementation]
    jobs: list[Job]
    shard: Shard | None = None
    # Whether this is a shard left over, when there are more shards than cases.
    spare: bool = False

    def columns(self, versions: bool) -> tuple[Column, ...]:
        """Asking for versions may start a process for each implementation."""
        return tuple(
            Column(each.name, self.registry.version(each) if versions else "", each.optional)
            for each in self.implementations
        )


def make_plan(corpus: Corpus, selection: Selection) -> Plan:
    registry = corpus.registry()
    implementations = _choose_implementations(corpus, selection, registry)
    cases = selection.filter(corpus.cases)
    serving = _serving(implementations, cases)
    # With --impl, leaving out the other functionalities is what the user asked for.
    if not selection.impls and (orphans := {name for name in serving if not serving[name]}):
        raise DocumentError(unimplemented(corpus, registry, orphans))
    cases = [case for case in cases if serving[case.functionality]]
    shard, dealt = selection.shard, cases
    if shard:
        shard = shard._replace(plan=_digest(cases, implementations))
        dealt = cases[shard.number - 1 :: shard.total]
    jobs = [Job(case, *server) for case in dealt for server in serving[case.functionality]]
    spare = len(dealt) == 0 < len(cases)
    return Plan(corpus, selection, registry, implementations, jobs, shard, spare)


def _choose_implementations(
    corpus: Corpus, selection: Selection, registry: Registry
) -> list[Implementation]:
    tested = {case.functionality for document in corpus.documents for case in document.cases}
    commands = registry.add_commands(selection.commands, sorted(tested))
    return registry.choose(tested, [*selection.impls, *commands], selection.external)


def _serving(
    implementations: Sequence[Implementation], cases: Sequence[Case]
) -> dict[str, list[tuple[str, Binding]]]:
    """For each functionality of the cases, the name and binding of all that serve it."""
    return {
        name: [
            (each.name, each.bindings[name]) for each in implementations if name in each.bindings
        ]
        for name in {case.functionality for case in cases}
    }


def unimplemented(corpus: Corpus, registry: Registry, names: set[str]) -> list[Problem]:
    return said_once(_each_unimplemented(corpus, registry, names), corpus.documents, most=1)


def _each_unimplemented(corpus: Corpus, registry: Registry, names: set[str]) -> Iterator[Problem]:
    known = {served for name in registry.names() for served in registry.get(name).bindings}
    for document in corpus.documents:
        for name, line in document.functionalities.items():
            if name in names:
                remedy = suggestion(name, known - {name}, 0.9) or (
                    "; give one with --command, declare one in falderal.toml, or write"
                    f' `-> Functionality "{name}" is implemented by shell command "COMMAND"`'
                )
                message = f'the functionality "{name}" has no implementation{remedy}'
                yield Problem(document.path, Remark(line, message))


def _digest(cases: list[Case], implementations: list[Implementation]) -> str:
    digest = blake2s(ascii([each.name for each in implementations]).encode(), digest_size=8)
    for case in cases:
        digest.update(ascii((case.id, *_fingerprint(case))).encode())
    return digest.hexdigest()


def _fingerprint(case: Case) -> tuple[object, ...]:
    """A case without options keeps the short form, so that shards of results format 1 merge."""
    expected = case.expectation
    short = expected.kind, expected.text, expected.comparison
    if expected == Expectation(*short) and not (case.args or case.prelude):
        return short
    return *expected, case.args, case.prelude
