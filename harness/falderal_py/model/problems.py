"""What can be wrong with a document."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, get_args

from falderal_py.model.errors import FalderalError
from falderal_py.model.text import count, one_line

# An error stops the run, a warning is shown before it, and only `lint` shows a note.
Severity = Literal["error", "warning", "note"]
# The kinds of warning, by which an author can accept one.
Rule = Literal[
    "near-miss",
    "setup",
    "duplicate",
    "contradiction",
    "echoed-error",
    "unimplemented",
    "stale-known-failure",
    # Every new check is of this kind, which fails `lint` only under --strict.
    "advice",
]
RULES: tuple[Rule, ...] = get_args(Rule)


class Remark(NamedTuple):
    """A problem at a line. `legacy` is Falderal 0.14's wording, where it has one."""

    line: int
    message: str
    severity: Severity = "error"
    legacy: str = ""
    rule: Rule = "near-miss"
    # How many cases it stands for that are not read. Every report of the run counts them.
    unread: int = 0
    # The first line of each of those, if they are records that another suite may read.
    lines: tuple[int, ...] = ()


def not_read(line: int, message: str, cases: int = 1) -> Remark:
    """A warning that what is at this line looks like a case, and will not run."""
    return Remark(line, message, "warning", unread=cases)


def advice(line: int, message: str, unread: int = 0) -> Remark:
    """A warning about what an earlier release accepted in silence."""
    return Remark(line, message, "warning", rule="advice", unread=unread)


def skipped(lines: Sequence[int]) -> Remark:
    """A warning that a suite leaves out the records that start on these lines."""
    message = f"not run: `skip_if` leaves out {count(len(lines), 'case')}, from this one on"
    return advice(lines[0], message, len(lines))._replace(lines=tuple(lines))


class Problem(NamedTuple):
    path: str
    remark: Remark

    def __str__(self) -> str:
        remark = self.remark
        label = "error" if remark.severity == "error" else "warning"
        return one_line(f"{self.path}:{remark.line}: {label}: {remark.message}")

    def warn(self) -> None:
        message = one_line(self.remark.message)
        warnings.warn_explicit(message, FalderalWarning, self.path, self.remark.line)


class Unread(NamedTuple):
    """A place that seems to hold this many cases, and is not read."""

    path: str
    line: int
    message: str
    cases: int


class FalderalWarning(UserWarning):
    """Something in a document looks like a test or a pragma, and is not read as one."""


class DocumentError(FalderalError):
    """At least one of `problems` is an error; the rest are warnings that may explain it."""

    def __init__(self, problems: Iterable[Problem], shown: Iterable[Problem] = ()) -> None:
        """The message has all the problems, unless fewer are `shown` for them."""
        self.problems = tuple(problems)
        super().__init__("\n".join(map(str, tuple(shown) or self.problems)))
