"""Pair the chosen cases with the chosen implementations. Planning runs no command."""

from __future__ import annotations

from collections import Counter, namedtuple
from collections.abc import Collection, Sequence
from hashlib import blake2s
from typing import NamedTuple

from falderal_py.config.implementation import Binding, Implementation
from falderal_py.config.registry import Registry
from falderal_py.documents.problem_filters import said_once
from falderal_py.model.case import Case, Expectation
from falderal_py.model.problems import DocumentError
from falderal_py.model.results import Column, Shard
from falderal_py.planning.corpus import Corpus
from falderal_py.planning.selection import Selection

# The fields that an expectation had in version 0.2.0. Its name is part of a plan's digest.
_Released = namedtuple(  # type: ignore[name-match]
    "Expectation", "kind text comparison error_comparison status output untrimmed answers quiet"
)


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
    # The filters that left cases out, and how many results those would have had.
    narrowed_by: tuple[str, ...] = ()
    deselected: int = 0

    def columns(self, versions: bool) -> tuple[Column, ...]:
        """Asking for versions may start a process for each implementation."""
        return tuple(
            Column(
                each.name,
                self.registry.version(each) if versions else "",
                each.optional,
                self.registry.appliances_of(each.name, self.selection.impls),
                self.registry.replaced_by(each.name),
            )
            for each in self.implementations
        )


def make_plan(corpus: Corpus, selection: Selection, refused: Collection[str] = ()) -> Plan:
    """The documents in `refused` cannot be run. Their cases are neither planned nor deselected."""
    corpus = _without_cases_of(refused, corpus)
    registry = corpus.registry()
    implementations = _choose_implementations(corpus, selection, registry)
    cases = selection.filter(corpus.cases)
    serving = _serving(implementations, cases)
    # With --impl, leaving out the other functionalities is what the user asked for.
    if not selection.impls and (orphans := {name for name in serving if not serving[name]}):
        from falderal_py.planning.remedies import unimplemented

        problems = unimplemented(corpus, registry, orphans)
        raise DocumentError(problems, said_once(problems, corpus.documents, most=1))
    cases = [case for case in cases if serving[case.functionality]]
    shard, dealt = selection.shard, cases
    if shard:
        shard = shard._replace(plan=_digest(cases, implementations))
        dealt = cases[shard.number - 1 :: shard.total]
    jobs = [Job(case, *server) for case in dealt for server in serving[case.functionality]]
    spare = len(dealt) == 0 < len(cases)
    plan = Plan(corpus, selection, registry, implementations, jobs, shard, spare)
    return _with_narrowing(plan, cases, refused)


def _without_cases_of(documents: Collection[str], corpus: Corpus) -> Corpus:
    return corpus._replace(cases=[case for case in corpus.cases if case.document not in documents])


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


def _with_narrowing(plan: Plan, kept: list[Case], refused: Collection[str]) -> Plan:
    corpus = _without_documents(refused, plan.corpus)
    left_out = Counter(case.functionality for each in corpus.documents for case in each.cases)
    left_out.subtract(case.functionality for case in kept)
    deselected = sum(left_out[name] for each in plan.implementations for name in each.bindings)
    if not deselected:
        return plan
    filters = *_line_filters(corpus), *plan.selection.case_filters()
    # Merging adds the counts up, so only the first shard gives one.
    is_later_shard = plan.shard and plan.shard.number > 1
    return plan._replace(narrowed_by=filters, deselected=0 if is_later_shard else deselected)


def _without_documents(paths: Collection[str], corpus: Corpus) -> Corpus:
    return corpus._replace(documents=[each for each in corpus.documents if each.path not in paths])


def _line_filters(corpus: Corpus) -> list[str]:
    chosen = Counter(case.document for case in corpus.cases)
    in_part = (each for each in corpus.documents if chosen[each.path] < len(each.cases))
    return [f"lines of {document.path}" for document in in_part]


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
    later = filter(None, expected[len(_Released._fields) :])
    return *_as_released(expected), case.args, case.prelude, *later


def _as_released(expected: Expectation) -> tuple[object, ...]:
    """A field that was added later counts only where it is set, so that older shards merge."""
    answers = tuple(map(_as_released, expected.answers))
    untrimmed = expected.untrimmed and expected.untrimmed.replace("\r\n", "\n")
    fields = expected._replace(untrimmed=untrimmed)[: len(_Released._fields)]
    return _Released(*fields)._replace(answers=answers)
