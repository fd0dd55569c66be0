"""Keep implementations' processes alive from one case to the next."""

from __future__ import annotations

from falderal_adapters.adapter import Adapter
from falderal_py.config.implementation import Binding


class AdapterPool:
    """The adapters of one thread. At most `max_open` stay alive."""

    def __init__(self, max_open: int = 1, cancel: int | None = None) -> None:
        self._max_open = max_open
        # A descriptor that turns readable when the thread must stop.
        self.cancel = cancel
        # By the binding's identity, the least recently used first.
        self._open: dict[int, tuple[Binding, Adapter]] = {}

    def adapter(self, binding: Binding) -> Adapter:
        entry = self._open.pop(id(binding), None)
        if not entry:
            self._close_all_but(self._max_open - 1)
            entry = binding, binding.adapter()
        self._open[id(binding)] = entry
        return entry[1]

    def close(self) -> None:
        self._close_all_but(0)

    def _close_all_but(self, kept: int) -> None:
        while len(self._open) > kept:
            _, adapter = self._open.pop(next(iter(self._open)))
            adapter.close()
