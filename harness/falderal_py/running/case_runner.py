"""Run cases one after another, keeping one implementation's process alive between them."""

from __future__ import annotations

from falderal_adapters.adapter import DEFAULT_TIMEOUT, Adapter, Context, Request
from falderal_adapters.outcome import Outcome
from falderal_py.config.implementation import Binding


class CaseRunner:
    """A `timeout` of None leaves it to each implementation."""

    def __init__(self, timeout: float | None = None, context: Context | None = None) -> None:
        self._timeout = timeout
        self._context = context or Context()
        self._open: tuple[Binding, Adapter] | None = None

    def run(self, binding: Binding, request: Request) -> Outcome:
        if not self._open or self._open[0] is not binding:
            self.close()
            self._open = binding, binding.adapter()
            timeout = self._timeout or binding.timeout or DEFAULT_TIMEOUT
            self._context = self._context._replace(timeout=timeout)
        outcome = self._open[1].run(request, self._context)
        # Only absence from the start is excused; this one is there, and broken.
        broken = outcome.kind == "unavailable" and binding.optional
        return outcome._replace(kind="crash") if broken else outcome

    def close(self) -> None:
        if self._open:
            self._open[1].close()
            self._open = None
