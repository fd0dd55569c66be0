"""The interface that every adapter offers to the harness."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from falderal_adapters.outcome import Outcome, encode

DEFAULT_TIMEOUT = 30.0
# Loading an implementation is not the first case's fault, so it has a clock of its own.
STARTUP_TIMEOUT = 120.0


class Request(NamedTuple):
    """What a case asks of an implementation."""

    body: str
    input: str | None = None
    args: tuple[str, ...] = ()
    # For a session: what is typed, entry by entry. `body` is then a prelude to run first.
    entries: tuple[str, ...] = ()
    # What a temporary file with the body should end in.
    suffix: str = ""
    # Where a file is one case: that file, absolute. Adapters use `path`.
    origin: str = ""

    @property
    def path(self) -> str:
        """The case's own file. Empty unless it holds just the body, which a prelude changes."""
        if self.origin:
            body = encode(self.body)
            with suppress(OSError), open(self.origin, "rb") as file:
                return self.origin if file.read(len(body) + 1) == body else ""
        return ""


class Context(NamedTuple):
    """How a case is run. `cancel` is a descriptor that turns readable when the run must stop."""

    timeout: float = DEFAULT_TIMEOUT
    cancel: int | None = None
    log: Callable[[str], None] | None = None
    # For a session whose entries are not known beforehand: it is given the function that puts an
    # entry to the REPL, in place of `Request.entries`. Each entry then has the whole time limit.
    conduct: Callable[[Callable[[str], Outcome]], None] | None = None
    # Whether to fork Python commands from a warm interpreter, where their tables do not say.
    warm: bool = False
    # Beside `conduct`: gives the entry's next line if the REPL asks for one, or None at the end.
    more: Callable[[], str | None] | None = None
    # Whether to start cold, whatever `warm` and the tables say.
    cold: bool = False
    # The seconds that a long-lived process has to start.
    startup: float = STARTUP_TIMEOUT

    def for_startup(self) -> Context:
        return self._replace(timeout=max(self.timeout, self.startup))


class Cancelled(Exception):
    """The run was stopped while this case was under way."""


def no_sessions(why: str) -> Outcome:
    reason = f'cannot hold a session: {why}; to skip sessions, set lacks = ["session"]'
    return Outcome("crash", reason=reason)


class Adapter(ABC):
    """Runs cases one at a time, from one thread. Making one starts nothing."""

    @property
    def ignores_args(self) -> bool:
        """Whether it runs a case without the case's `args`. The run then says so."""
        return False

    def missing(self) -> str | None:
        """Why the implementation cannot run here, if a quick look can tell."""
        return None

    def version(self) -> str:
        return ""

    @abstractmethod
    def run(self, request: Request, context: Context) -> Outcome: ...

    def run_session(self, request: Request, context: Context) -> Outcome:
        """Put `request.entries` to a fresh REPL, one after another."""
        return no_sessions("its kind of adapter has none")

    def close(self) -> None:  # noqa: B027
        """End every process and remove every file that the adapter made."""
