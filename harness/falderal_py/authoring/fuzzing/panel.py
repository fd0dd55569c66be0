"""Run one program on several implementations."""

from __future__ import annotations

from collections.abc import Mapping
from time import perf_counter
from typing import NamedTuple

from falderal_adapters.adapter import Context, Request
from falderal_adapters.outcome import Outcome
from falderal_py.config.implementation import Binding

TIMEOUT = 5.0


class Answers(NamedTuple):
    """Both are by the name of the implementation."""

    outcomes: dict[str, Outcome]
    seconds: dict[str, float]

    def names(self, *kinds: str) -> list[str]:
        return [name for name, outcome in self.outcomes.items() if outcome.kind in kinds]

    def updated(self, newer: Answers) -> Answers:
        return Answers(self.outcomes | newer.outcomes, self.seconds | newer.seconds)


class Panel:
    """Its processes stay alive until `close`. A `timeout` of None leaves it to each binding."""

    def __init__(self, bindings: Mapping[str, Binding], timeout: float | None, warm: bool) -> None:
        self._adapters = {name: binding.adapter() for name, binding in bindings.items()}
        self._context = Context(warm=warm)
        self.limits = {name: timeout or each.timeout or TIMEOUT for name, each in bindings.items()}

    def ask(self, request: Request, limits: Mapping[str, float] | None = None) -> Answers:
        """With `limits`, only those that it names are asked, each for at most so many seconds."""
        answers = Answers({}, {})
        for name, limit in (limits or self.limits).items():
            context = self._context._replace(timeout=min(limit, self.limits[name]))
            start = perf_counter()
            answers.outcomes[name] = self._adapters[name].run(request, context)
            answers.seconds[name] = perf_counter() - start
        return answers

    def close(self) -> None:
        for adapter in self._adapters.values():
            adapter.close()
