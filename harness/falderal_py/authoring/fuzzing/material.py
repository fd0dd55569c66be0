"""Choose, from a plan, the implementations to compare and the examples to start from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from falderal_py.authoring.fuzzing.agreement import Agreement
from falderal_py.authoring.fuzzing.programs import MAX_BODY
from falderal_py.config.implementation import Binding, Implementation
from falderal_py.documents.document import Origin
from falderal_py.model.case import DEFAULT_COMPARISON, Case
from falderal_py.model.errors import FalderalError
from falderal_py.running.availability import Availability
from falderal_py.running.plan import Plan


class Material(NamedTuple):
    """What there is to fuzz for one functionality."""

    functionality: str
    bindings: Mapping[str, Binding]
    cases: list[Case]
    # By the id of the case.
    agreements: Mapping[str, Agreement]
    # How many cases are left out, by the reason.
    left_out: Counter[str]


def gather(plan: Plan, note: Callable[[str], None]) -> Iterator[Material]:
    """One for each functionality that has two implementations or more."""
    served: dict[str, dict[str, Case]] = {}
    for job in plan.jobs:
        served.setdefault(job.case.functionality, {})[job.case.id] = job.case
    for functionality, cases in served.items():
        bindings = dict(_present(plan.implementations, functionality, note))
        if len(bindings) > 1:
            yield _material(plan, functionality, bindings, list(cases.values()))
        else:
            note(f'"{functionality}" is left out: fewer than two implementations serve it')


def _present(
    implementations: list[Implementation], functionality: str, note: Callable[[str], None]
) -> Iterator[tuple[str, Binding]]:
    for each in implementations:
        if not (binding := each.bindings.get(functionality)):
            continue
        if not (reason := (fault := Availability().fault(binding)) and fault.reason):
            yield each.name, binding
        elif each.optional:
            note(f"{each.name} is left out: {reason}")
        else:
            raise FalderalError(f"{each.name} is unavailable: {reason}")


def _material(
    plan: Plan, functionality: str, bindings: Mapping[str, Binding], cases: list[Case]
) -> Material:
    lacked = {tag for binding in bindings.values() for tag in binding.lacks}
    reasons = {case.id: _why_unusable(case, lacked) for case in cases}
    usable = [case for case in cases if not reasons[case.id]]
    left_out = Counter(filter(None, reasons.values()))
    return Material(functionality, bindings, usable, _agreements(plan, usable), left_out)


def _why_unusable(case: Case, lacked: set[str]) -> str | None:
    if case.entries:
        return "a session is not a program"
    if len(case.body) > MAX_BODY:
        return f"over {MAX_BODY:,} characters"
    # Even a piece of it might bring the feature into another program.
    return "an implementation lacks its tag" if lacked.intersection(case.tags) else None


def _agreements(plan: Plan, cases: list[Case]) -> dict[str, Agreement]:
    """An example of an error may say nothing of outputs. It then goes by the other examples."""
    origins: dict[str, Origin] = {
        case.id: origin
        for document in plan.corpus.documents
        for case, origin in zip(document.cases, document.origins, strict=True)
    }
    used = Counter(
        case.expectation.comparison for case in cases if case.expectation.kind == "output"
    )
    usual = max(used, key=used.__getitem__, default=DEFAULT_COMPARISON)

    def agreement(case: Case) -> Agreement:
        origin = origins[case.id]
        unstated = usual if case.expectation.kind == "error" else DEFAULT_COMPARISON
        compare = origin.options.compare or unstated
        return Agreement(plan.corpus.config.extensions, compare, origin.format.untrimmed)

    return {case.id: agreement(case) for case in cases}
