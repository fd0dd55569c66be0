"""Start, stop and restart the long-lived child of a worker, a Python function or a Scheme."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable

from falderal_adapters.adapter import Adapter, Context, Request
from falderal_adapters.outcome import Outcome
from falderal_adapters.process import Process
from falderal_adapters.process.scratch import Scratch


class Resident(Adapter):
    """An adapter whose child serves many cases. A case with no answer costs the child."""

    # The seconds that a healthy child gets to exit by itself, and so to save coverage data.
    exit_allowance = 3.0

    def __init__(self) -> None:
        self._process: Process | None = None
        self._scratch = Scratch()
        self._has_started = False
        self._unavailable: Outcome | None = None

    @abstractmethod
    def _start(self, context: Context) -> Outcome | None:
        """Set `_process` going, or return an `unavailable` outcome."""

    @abstractmethod
    def _ask(self, request: Request, context: Context) -> Outcome:
        """Put a case to the child. It may call `_stop`, to get a new child for the next."""

    def run(self, request: Request, context: Context) -> Outcome:
        return self._with_child(lambda: self._ask(request, context), context)

    def close(self) -> None:
        try:
            self._retire()
        finally:
            self._scratch.remove()

    def _with_own_child(self, converse: Callable[[], Outcome], context: Context) -> Outcome:
        """For a session, which must neither see the state of another case nor leave any."""
        self._retire()
        outcome = self._with_child(converse, context)
        self._retire()
        return outcome

    def _retire(self) -> None:
        try:
            if self._process and self.exit_allowance:
                self._process.talk(b"", Context(self.exit_allowance))
        finally:
            self._stop()

    def _with_child(self, converse: Callable[[], Outcome], context: Context) -> Outcome:
        """Call `converse` with a child running, and stop the child unless it answers."""
        if self._unavailable:
            return self._unavailable
        try:
            outcome = self._note_availability(self._ensure_started(context) or converse())
        except OSError as error:
            outcome = Outcome("crash", reason=str(error))
            self._stop()
            self._scratch.remove()  # The fault may be that a case has damaged it.
        except BaseException:
            self._stop()
            raise
        if not outcome.answered:
            self._stop()
        return outcome

    def _ensure_started(self, context: Context) -> Outcome | None:
        if self._process and self._process.status is None:
            return None
        self._stop()
        return self._start(context)

    def _note_availability(self, outcome: Outcome) -> Outcome:
        """A child that cannot start is tried once, unless it has started before."""
        if outcome.kind != "unavailable":
            self._has_started = True
        elif self._has_started:
            return outcome._replace(kind="crash")
        else:
            self._unavailable = outcome
        return outcome

    def _stop(self) -> None:
        if self._process:
            self._process.close()
            self._process = None
