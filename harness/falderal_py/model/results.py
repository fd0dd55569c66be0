"""Results, and the run that holds them: all that any report may draw on."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal, NamedTuple, get_args

from falderal_adapters.outcome import Outcome
from falderal_py.model.case import Case
from falderal_py.model.problems import Unread

if TYPE_CHECKING:
    from falderal_py.model.history import Step

Status = Literal["pass", "fail", "timeout", "crash", "xfail", "xpass", "skip", "unavailable"]
STATUSES: tuple[Status, ...] = get_args(Status)
PASSED = frozenset({"pass", "xpass"})
FAILED = frozenset({"fail", "timeout", "crash"})
UNEXPECTED = FAILED | {"xpass"}
NOT_RUN = frozenset({"skip", "unavailable"})
MAX_SHARDS = 10_000


class Mismatch(NamedTuple):
    """One way in which an answer is wrong. The texts differ only where the comparison cares."""

    summary: str
    expected: str = ""
    actual: str = ""
    # For a session: the entry whose answer it is, counted from 0.
    entry: int | None = None


class Result(NamedTuple):
    case: Case
    impl: str
    status: Status
    # None when it is the very output that the case expects.
    outcome: Outcome | None = None
    # The reason given for a known failure.
    known: str = ""
    seconds: float = 0.0
    mismatches: tuple[Mismatch, ...] = ()
    # For a skip: the case's tags that the implementation lacks.
    lacks: tuple[str, ...] = ()
    # Where a report shows an appliance as `impl`: the command that ran. It is not stored.
    command: str = ""

    @property
    def id(self) -> str:
        return f"{self.case.id}[{self.impl}]"

    @property
    def line(self) -> int:
        """Where a reader should look: in a session, at the first entry that went wrong."""
        entry = self.mismatches[0].entry if self.mismatches else None
        return self.case.line if entry is None else self.case.entries[entry].line

    @property
    def location(self) -> str:
        return f"{self.case.spec}:{self.line}"

    @property
    def actual(self) -> Outcome:
        return self.outcome or Outcome("output", self.case.expectation.text)


class Column(NamedTuple):
    """An implementation, as the matrix knows it. An `optional` one may be unavailable."""

    name: str
    version: str = ""
    optional: bool = False
    # Pairs of a functionality and the name of an appliance that declares it for that one.
    appliances: tuple[tuple[str, str], ...] = ()
    # The names of the pragmas' implementations whose place it has taken.
    replaces: tuple[str, ...] = ()

    def shown_as(self, functionality: str) -> list[str]:
        """The columns in which reports count its results."""
        return [name for served, name in self.appliances if served == functionality] or [self.name]


class Shard(NamedTuple):
    """Part `number` of `total`. `plan` is a digest that all the parts of one run share."""

    number: int
    total: int
    plan: str = ""


class Run(NamedTuple):
    """`results` are in the order of the cases, and within a case in that of the columns."""

    results: tuple[Result, ...]
    implementations: tuple[Column, ...]
    # The text of each document and of each file that it includes, by path, with LF line ends.
    sources: Mapping[str, str]
    complete: bool = True
    shard: Shard | None = None
    # The filters that left planned results out, as the user wrote them, and how many they left.
    narrowed_by: tuple[str, ...] = ()
    deselected: int = 0
    # How many results were selected and never came, where that is known.
    missing: int = 0
    # What failed the run apart from its results, such as another test of the same pytest session.
    errors: tuple[str, ...] = ()
    # Under `report --history`: the earlier runs and then this one. It is not stored.
    history: tuple[Step, ...] = ()
    unread: tuple[Unread, ...] = ()

    @property
    def unread_cases(self) -> int:
        return sum(each.cases for each in self.unread)

    def unavailable(self) -> dict[str, str]:
        """Each implementation that could not run some case, with the reason."""
        return {
            result.impl: result.actual.reason
            for result in self.results
            if result.status == "unavailable"
        }

    def gaps(self) -> list[str]:
        """What makes this run prove less than was asked of it."""
        tried = {result.case.id for result in self.results if result.status != "unavailable"}
        spare_shard = self.shard and not self.results
        if not tried and not spare_shard:
            return [*self.errors, "nothing ran"]
        return [
            *self.errors,
            *self._missing_implementations(),
            *self._untested_functionalities(tried),
        ]

    def _missing_implementations(self) -> list[str]:
        optional = {column.name for column in self.implementations if column.optional}
        return [f"{name} did not run" for name in self.unavailable() if name not in optional]

    def _untested_functionalities(self, tried: set[str]) -> list[str]:
        names = {each.case.functionality for each in self.results if each.case.id not in tried}
        return [f'no implementation of "{name}" is available' for name in sorted(names)]

    @property
    def exit_status(self) -> int:
        """0, every result is as expected; 1, some result is not; 2, some of it did not run."""
        if not self.complete or self.gaps():
            return 2
        return int(any(result.status in UNEXPECTED for result in self.results))


def printed(outcome: Outcome) -> str:
    """All that an answer printed, with the newlines at its ends."""
    text = outcome.stdout if outcome.kind == "error" else outcome.stdout or outcome.text
    return text.replace("\r\n", "\n")
