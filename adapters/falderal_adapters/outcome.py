"""The outcome of running one case."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Literal, NamedTuple

Kind = Literal["output", "error", "timeout", "crash", "unavailable"]


class Outcome(NamedTuple):
    """Only an `output` or an `error` is an answer; for the other kinds, `reason` says why not.

    Bytes that are not UTF-8 stay in `text` as lone surrogates, so they equal no expectation.
    """

    kind: Kind
    text: str = ""
    reason: str = ""
    # What was printed, untidied, and the exit status, where the adapter has them.
    stdout: str = ""
    stderr: str = ""
    status: int | None = None
    # For a session: the answer to each entry, as far as it got.
    answers: tuple[Outcome, ...] = ()
    # For an error on a terminal, which only its text marks as one: all that was shown.
    on_screen: str = ""
    # An error's text before it was tidied.
    untidied: str = ""
    # Whether an output keeps its line ends and is compared with them, as that of a file is.
    exact: bool = False
    # If the names of temporary files were shortened: the answer as it was printed.
    verbatim: Outcome | None = None
    # Whether it came from a warm start.
    warm: bool = False

    @property
    def answered(self) -> bool:
        return self.kind in ("output", "error")

    @property
    def signal(self) -> int | None:
        return fatal_signal(self.status)


def fatal_signal(status: int | None) -> int | None:
    """The signal that ended a process, or its last command: a shell gives 128 + N."""
    if status is not None and status < 0:
        return -status
    return status - 128 if status is not None and 128 < status < 160 else None


def check_status(outcome: Outcome, error_status: Collection[int]) -> Outcome:
    """Where statuses are listed, an error with any other is a crash."""
    if outcome.kind != "error" or not error_status or outcome.status in (None, *error_status):
        return outcome
    reason = f"exited with status {outcome.status}, which is not in error_status"
    return outcome._replace(kind="crash", reason=reason)


def decode(data: bytes | bytearray) -> str:
    return data.decode("utf-8", "surrogateescape")


def encode(text: str) -> bytes:
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:  # JSON can spell half of a surrogate pair, which stands for no byte.
        return encode(re.sub(r"[\ud800-\udc7f\udd00-\udfff]", "\ufffd", text))


def tidy(text: str) -> str:
    """Line ends as Falderal compares them."""
    return text.replace("\r\n", "\n").strip("\r\n")
