"""Run cases one after another, keeping implementations' processes alive between them."""

from __future__ import annotations

from falderal_adapters.adapter import DEFAULT_TIMEOUT, Adapter, Context, Request
from falderal_adapters.outcome import Outcome
from falderal_py.config.implementation import Binding


class CaseRunner:
    """A `timeout` of None leaves it to each implementation. At most `max_open` stay alive."""

    def __init__(
        self, timeout: float | None = None, context: Context | None = None, max_open: int = 1
    ) -> None:
        self._timeout = timeout
        self._context = context or Context()
        self._max_open = max_open
        # By the binding's identity, the least recently used first.
        self._open: dict[int, tuple[Binding, Adapter]] = {}

    def run(self, binding: Binding, request: Request) -> Outcome:
        context = self._context._replace(timeout=self.timeout_of(binding))
        adapter = self._adapter(binding)
        run = adapter.run_session if request.entries else adapter.run
        outcome = run(request, context)
        # An optional implementation may be absent, but this one is present and broken.
        broken = outcome.kind == "unavailable" and binding.optional
        return outcome._replace(kind="crash") if broken else outcome

    def timeout_of(self, binding: Binding) -> float:
        return self._timeout or binding.timeout or DEFAULT_TIMEOUT

    def close(self) -> None:
        self._close_all_but(0)

    def _adapter(self, binding: Binding) -> Adapter:
        entry = self._open.pop(id(binding), None)
        if not entry:
            self._close_all_but(self._max_open - 1)
            entry = binding, binding.adapter()
        self._open[id(binding)] = entry
        return entry[1]

    def _close_all_but(self, kept: int) -> None:
        while len(self._open) > kept:
            _, adapter = self._open.pop(next(iter(self._open)))
            adapter.close()
