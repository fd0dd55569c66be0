"""A subject is an implementation that has passed its cases, and can run them on its mutants."""

from __future__ import annotations

import itertools
import os
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from falderal_adapters.adapter import Request
from falderal_adapters.outcome import Outcome
from falderal_py.authoring.strength.mutants import Mutant, SourceFile, is_within
from falderal_py.config.file import Config
from falderal_py.config.implementation import Binding
from falderal_py.model.case import Case, Expectation
from falderal_py.model.errors import FalderalError
from falderal_py.model.text import count
from falderal_py.running.engine import RunSettings, time_limit
from falderal_py.running.judge import Judge

# A mutant is out of time once it has used this many times the true time, and the margin.
SLOWDOWN = 10
MARGIN = 0.1
_MOST_LISTED = 10
_keys = itertools.count()


def limit_for(seconds: float) -> float:
    return MARGIN + SLOWDOWN * seconds


class Check(NamedTuple):
    """A request, and the digest of its true answer. With none, every answer counts as different."""

    key: int
    request: Request
    # In seconds: what a mutant gets, and what the case would get in a run.
    limit: float
    timeout: float
    digest: str = ""

    @classmethod
    def of(cls, request: Request, timeout: float) -> Check:
        return cls(next(_keys), request, timeout, timeout)

    def expecting(self, true: Observation) -> Check:
        return self._replace(key=next(_keys), limit=limit_for(true.seconds), digest=true.digest)


class Observation(NamedTuple):
    """An outcome that is not the true one. Without a `position`, it is that of loading."""

    position: int | None
    outcome: Outcome
    seconds: float = 0.0
    digest: str = ""
    # What a measured run adds: the runs of statements, and the files of the new modules.
    counts: Mapping[str, Sequence[int]] = {}
    modules: Mapping[str, str] = {}


# They end at the first that is a timeout or the death of the process.
Observations = Generator[Observation, None, None]


class SourceFilter(NamedTuple):
    """The files and folders to mutate, or none for all that the cases load; and those to skip."""

    named: Sequence[str] = ()
    omitted: Sequence[str] = ()

    def includes(self, path: str) -> bool:
        wanted = not self.named or any(is_within(path, place) for place in self.named)
        return wanted and not any(is_within(path, place) for place in self.omitted)


def files_in(places: Iterable[str], suffixes: tuple[str, ...]) -> list[str]:
    found = (path for place in places for path in _walk(place) if path.endswith(suffixes))
    return sorted({os.path.realpath(path) for path in found if os.path.isfile(path)})


def _walk(place: str) -> Iterator[str]:
    """Hidden folders and npm's hold no source of the project's own."""
    yield place
    for folder, inner, names in os.walk(place):
        inner[:] = [name for name in inner if name[0] != "." and name != "node_modules"]
        yield from (os.path.join(folder, name) for name in names)


class Baseline(NamedTuple):
    """The cases of one functionality, which the true implementation must pass."""

    impl: str
    binding: Binding
    cases: Sequence[Case]
    config: Config
    judge: Judge
    settings: RunSettings

    @property
    def longest_timeout(self) -> float:
        return max(map(self._timeout, self.cases))

    def open_checks(self, slowdown: float = 1) -> list[Check]:
        """Checks for a run whose answers are not known yet."""
        return [Check.of(case.request, self._timeout(case) * slowdown) for case in self.cases]

    def checks_from(self, run: Sequence[Observation]) -> list[Check]:
        """`run` has the true answer to each case, in their order."""
        return [check.expecting(true) for check, true in zip(self.open_checks(), run, strict=True)]

    def passes(self, index: int, outcome: Outcome) -> bool:
        return self.meets(outcome, self.cases[index].expectation)

    def meets(self, outcome: Outcome, expectation: Expectation) -> bool:
        spellings = filter(None, (outcome, outcome.verbatim))
        return any(self.judge.satisfies(each, expectation) for each in spellings)

    def verified(
        self, run: Iterable[Observation], order: Sequence[int], again: bool = False
    ) -> list[Observation]:
        """Refuse a run of the true implementation in which a case fails.

        `order` has the index of the case at each position of the run. `again` says that all of
        them have passed before.
        """
        observations = list(run)
        failed: dict[int, Outcome] = {}
        for position, outcome, *_ in observations:
            if position is None and outcome.kind != "output":
                raise FalderalError(f"{self.impl} cannot be loaded: {outcome.reason}")
            if position is not None and not self.passes(order[position], outcome):
                again = again or (not failed and position >= len(self.cases))
                failed.setdefault(order[position], outcome)
        if failed:
            raise CasesFail(self._refusal(failed, again))
        return observations

    def _timeout(self, case: Case) -> float:
        return time_limit(self.settings.timeout, self.binding, case)

    def _refusal(self, failed: Mapping[int, Outcome], again: bool) -> str:
        if again:
            when, remedy = "when cases are repeated or reordered", "it must keep no state"
        else:
            when, remedy = "already", "mend them, or list them with `run --record-failures REASON`"
        lines = [self._describe(index, outcome) for index, outcome in failed.items()]
        if len(lines) > _MOST_LISTED:
            lines[_MOST_LISTED:] = [f"  and {len(lines) - _MOST_LISTED} more"]
        failing = f"{self.impl} fails {count(len(failed), 'case')} {when}"
        return "\n".join(
            [f"{failing}, so a mutant's failure would prove nothing; {remedy}", *lines]
        )

    def _describe(self, index: int, outcome: Outcome) -> str:
        case = self.cases[index]
        mismatches = self.judge.result(case, self.impl, outcome).mismatches
        return f"  {case.location}: {mismatches[0].summary if mismatches else outcome.reason}"


class CasesFail(FalderalError):
    """The true implementation does not pass its baseline."""


class NotReached(FalderalError):
    """No change to the source has any effect on the cases."""


class Unbuildable(Exception):
    """The project's build refuses the mutant."""


class MutantRunner(ABC):
    """Runs one mutant at a time, from one thread."""

    @abstractmethod
    def differences(self, mutant: Mutant | None, checks: Sequence[Check]) -> Observations:
        """With no mutant, it runs the true implementation."""

    @abstractmethod
    def close(self) -> None: ...


class Subject(ABC):
    """One functionality of an implementation. Each kind has its own way to apply a mutant."""

    baseline: Baseline
    sources: list[SourceFile]
    # One for each case of the baseline.
    checks: list[Check]
    # Whether several mutants may run at once.
    parallel = True

    @abstractmethod
    def runner(self, cancel: int | None = None) -> MutantRunner:
        """`cancel` is a descriptor that turns readable when the run must stop."""

    @abstractmethod
    def reach(self, mutant: Mutant, runner: MutantRunner) -> tuple[Sequence[int], Sequence[int]]:
        """The cases that run the mutant's code or come near it, and others that it may affect."""

    def is_called(self, mutant: Mutant) -> bool | None:
        """Whether a case runs the function that it is in; None if there is none, or no telling."""
        return None

    def compiled_in(self, mutants: Sequence[Mutant]) -> Sequence[Mutant]:
        """Those whose code is not left out by the build."""
        return mutants

    def prove(self, mutants: Sequence[Mutant]) -> None:  # noqa: B027
        """Refuse to go on unless a change to the files of these reaches the implementation."""

    def close(self) -> None:  # noqa: B027
        """Remove what it has made."""

    def has(self, mutant: Mutant) -> bool:
        return any(source.path == mutant.source.path for source in self.sources)
