"""Run a mutant's cases as `run` does, where each mutant has a binding or a build of its own."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from contextlib import closing
from time import perf_counter

from falderal_adapters.adapter import Request
from falderal_adapters.outcome import Outcome
from falderal_py.authoring.strength.mutants import Mutant, digest
from falderal_py.authoring.strength.subject import (
    Check,
    MutantRunner,
    Observation,
    Observations,
    limit_for,
)
from falderal_py.config.implementation import Binding
from falderal_py.running.adapter_pool import AdapterPool
from falderal_py.running.engine import Engine

# In seconds, added to a second try: wall time is far less steady than CPU time.
_WALL_MARGIN = 0.75


class EngineClient:
    """Puts requests to one binding, from one thread. After `close`, it starts afresh."""

    def __init__(self, engine: Engine, binding: Binding, cancel: int | None = None) -> None:
        self._engine, self._binding, self._pool = engine, binding, AdapterPool(cancel=cancel)

    def observe(self, request: Request, limit: float, cold: bool = True) -> Observation:
        started = perf_counter()
        outcome = self._outcome(request, limit, cold)
        return Observation(None, outcome, perf_counter() - started, digest(_answer(outcome)))

    def differences(
        self, checks: Sequence[Check], true: EngineClient | None = None
    ) -> Observations:
        """`true` is given if this is a mutant, whose limits are too tight to be trusted at once."""
        for position, check in enumerate(checks):
            # Most mutants fail their first case, so a warm start would not pay for that one.
            seen = self.observe(check.request, min(check.limit, check.timeout), cold=not position)
            if true and seen.outcome.kind == "timeout":
                seen = self.observe(check.request, true.generous_limit(check))
            elif seen.outcome.warm and check.digest not in ("", seen.digest):
                seen = self.observe(check.request, (true or self).generous_limit(check))
            if seen.digest != check.digest:
                yield seen._replace(position=position)
            if not seen.outcome.answered:
                return

    def generous_limit(self, check: Check) -> float:
        """The machine may have become busier since the case was timed, so time it again."""
        now = limit_for(self.observe(check.request, check.timeout).seconds)
        return min(max(check.limit, now) + _WALL_MARGIN, check.timeout)

    def close(self) -> None:
        self._pool.close()

    def _outcome(self, request: Request, limit: float, cold: bool) -> Outcome:
        return self._engine.outcome_of(self._binding, request, limit, self._pool, cold)


class EngineRunner(MutantRunner):
    def __init__(self, true: EngineClient) -> None:
        self._true = true

    @abstractmethod
    def _client_for(self, mutant: Mutant) -> EngineClient:
        """Apply the mutant."""

    def differences(self, mutant: Mutant | None, checks: Sequence[Check]) -> Observations:
        if not mutant:
            yield from self._true.differences(checks)
            return
        with closing(self._client_for(mutant)) as client:
            yield from client.differences(checks, self._true)

    def close(self) -> None:
        self._true.close()


def _answer(outcome: Outcome) -> Outcome:
    """Without what differs between two runs that give the same answer."""
    return outcome._replace(verbatim=None, warm=False, answers=tuple(map(_answer, outcome.answers)))
