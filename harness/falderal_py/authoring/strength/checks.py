"""A check is a request with the true implementation's answer; a subject runs checks on mutants."""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from collections.abc import Generator, Mapping, Sequence
from typing import NamedTuple

from falderal_adapters.adapter import Request
from falderal_adapters.outcome import Outcome
from falderal_py.authoring.strength.mutants import Mutant, SourceFile

# A mutant is out of time once it has used this many times the true CPU time, and the margin.
SLOWDOWN = 10
MARGIN = 0.1
_keys = itertools.count()


class Check(NamedTuple):
    key: int
    request: Request
    # In seconds.
    limit: float
    # Of the true answer. With none, every answer counts as different.
    digest: str = ""

    @classmethod
    def of(cls, request: Request, limit: float, digest: str = "") -> Check:
        return cls(next(_keys), request, limit, digest)


class Observation(NamedTuple):
    """An outcome that is not the true one. Without a `position`, it is that of loading."""

    position: int | None
    outcome: Outcome
    seconds: float = 0.0
    digest: str = ""
    # What a measured run adds: the runs of statements, and the files of the new modules.
    counts: Mapping[str, Sequence[int]] = {}
    modules: Mapping[str, str] = {}

    def as_check(self, request: Request) -> Check:
        return Check.of(request, limit_for(self.seconds), self.digest)


# They end at the first that is a timeout or the death of the process.
Observations = Generator[Observation, None, None]


def limit_for(seconds: float) -> float:
    return MARGIN + SLOWDOWN * seconds


class Runner(ABC):
    """Runs one mutant at a time, from one thread."""

    @abstractmethod
    def differences(self, mutant: Mutant | None, checks: Sequence[Check]) -> Observations:
        """With no mutant, it runs the true implementation."""

    @abstractmethod
    def close(self) -> None: ...


class Subject(ABC):
    """An implementation that has passed its cases, which `checks` holds in their order."""

    sources: list[SourceFile]
    checks: list[Check]

    @abstractmethod
    def runner(self, cancel: int | None = None) -> Runner:
        """`cancel` is a descriptor that turns readable when the run must stop."""

    @abstractmethod
    def reach(self, mutant: Mutant, runner: Runner) -> tuple[Sequence[int], Sequence[int]]:
        """The cases that run the mutant's code or come near it, and others that it may affect."""
