"""What there is to fuzz: the implementations to compare, and the examples to start from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from falderal_py.authoring.fuzzing.agreement import Agreement
from falderal_py.authoring.fuzzing.drafts import as_program, origin_of
from falderal_py.authoring.fuzzing.generators import Generator
from falderal_py.authoring.fuzzing.programs import MAX_BODY
from falderal_py.config.file import Config
from falderal_py.config.implementation import Binding, Implementation
from falderal_py.documents.loader import Loader
from falderal_py.documents.source import Source
from falderal_py.model.case import DEFAULT_COMPARISON, Case
from falderal_py.model.errors import FalderalError
from falderal_py.planning.corpus import Corpus
from falderal_py.planning.plan import Plan
from falderal_py.running.availability import Availability


class FuzzTarget(NamedTuple):
    """One functionality. Each program is one of its `cases` with a new body."""

    functionality: str
    bindings: Mapping[str, Binding]
    corpus: Corpus
    cases: list[Case]
    # By the id of the case.
    agreements: Mapping[str, Agreement]
    # How many cases are left out, by the reason.
    left_out: Counter[str]
    # Gives the bodies, in place of mutation.
    generator: Generator | None = None


def planned_targets(plan: Plan, note: Callable[[str], None]) -> Iterator[FuzzTarget]:
    """One for each functionality that has two implementations or more."""
    served: dict[str, dict[str, Case]] = {}
    for job in plan.jobs:
        served.setdefault(job.case.functionality, {})[job.case.id] = job.case
    for functionality, cases in served.items():
        bindings = dict(_present(plan.implementations, functionality, note))
        if len(bindings) > 1:
            yield _target(plan.corpus, functionality, bindings, list(cases.values()))
        else:
            note(f'"{functionality}" is left out: fewer than two implementations serve it')


def generated_target(
    config: Config, functionality: str, bindings: Mapping[str, Binding], generator: Generator
) -> FuzzTarget:
    """Its programs stand in the place of one plain Falderal test, and are written like it."""
    loader = Loader(config.root)
    document = loader.parse("generated.md", Source("    | body\n    = output\n"))
    cases = list(document.cases)
    corpus = Corpus(config, loader.readings, [document], {document.path: document}, cases, [])
    return _target(corpus, functionality, bindings, cases)._replace(generator=generator)


def _present(
    implementations: list[Implementation], functionality: str, note: Callable[[str], None]
) -> Iterator[tuple[str, Binding]]:
    availability = Availability()
    for each in implementations:
        if not (binding := each.bindings.get(functionality)):
            continue
        if not (fault := availability.fault(binding)):
            yield each.name, binding
        elif each.optional:
            note(f"{each.name} is left out: {fault.reason}")
        else:
            raise FalderalError(f"{each.name} is unavailable: {fault.reason}")


def _target(
    corpus: Corpus, functionality: str, bindings: Mapping[str, Binding], cases: list[Case]
) -> FuzzTarget:
    reasons = {case.id: _why_unusable(case, bindings) for case in cases}
    usable = [as_program(corpus, case) for case in cases if not reasons[case.id]]
    left_out = Counter(filter(None, reasons.values()))
    agreements = dict(_agreements(corpus, usable))
    return FuzzTarget(functionality, bindings, corpus, usable, agreements, left_out)


def _why_unusable(case: Case, bindings: Mapping[str, Binding]) -> str | None:
    if case.entries:
        return "a session is not a program"
    if len(case.body) > MAX_BODY:
        return f"over {MAX_BODY:,} characters"
    # Even a piece of it might bring the feature into another program.
    is_lacked = any(binding.lacking(case) for binding in bindings.values())
    return "an implementation lacks its tag" if is_lacked else None


def _agreements(corpus: Corpus, cases: list[Case]) -> Iterator[tuple[str, Agreement]]:
    """An example of an error may say nothing of outputs. It then goes by the other examples."""
    expected = [case.expectation for case in cases]
    used = Counter(each.comparison for each in expected if each.kind == "output")
    usual = max(used, key=used.__getitem__, default=DEFAULT_COMPARISON)
    for case in cases:
        origin = origin_of(corpus, case)
        unstated = usual if case.expectation.kind == "error" else DEFAULT_COMPARISON
        compare = origin.options.compare or unstated
        yield case.id, Agreement(corpus.config.extensions, compare, origin.format.untrimmed)
