"""Before an implementation's first case: is it there, and does it build?"""

from __future__ import annotations

import json
from hashlib import blake2s
from pathlib import Path

from falderal_adapters.outcome import Outcome
from falderal_py.config.implementation import Binding
from falderal_py.model.files import locked


class Availability:
    """Each question is asked once. Processes with one `shared_folder` build once between them."""

    def __init__(self, shared_folder: str | None = None) -> None:
        self._shared_folder = shared_folder
        # The binding is kept so that its identity is not reused.
        self._faults: dict[int, tuple[Binding, Outcome | None]] = {}
        self._builds: dict[str, str | None] = {}

    def fault(self, binding: Binding) -> Outcome | None:
        """The outcome of all its cases, if it cannot run here."""
        if id(binding) not in self._faults:
            self._faults[id(binding)] = binding, self._find_fault(binding)
        return self._faults[id(binding)][1]

    def _find_fault(self, binding: Binding) -> Outcome | None:
        if reason := binding.failed_check():
            return Outcome("unavailable", reason=reason)
        failure = binding.build_command and self._build_once(binding)
        if reason := failure or binding.adapter().missing():
            # A check that succeeds says that this machine should have it.
            is_excused = binding.third_party or not binding.checks
            return Outcome("unavailable" if is_excused else "crash", reason=reason)
        return None

    def _build_once(self, binding: Binding) -> str | None:
        key = ascii((binding.build_command, binding.folder, binding.table.get("env")))
        if key not in self._builds:
            self._builds[key] = self._build(binding, key)
        return self._builds[key]

    def _build(self, binding: Binding, key: str) -> str | None:
        if not self._shared_folder:
            return binding.build()
        record = Path(self._shared_folder, f"falderal-build-{blake2s(key.encode()).hexdigest()}")
        with locked(self._shared_folder):
            if not record.exists():
                record.write_text(json.dumps(binding.build()))
            failure: str | None = json.loads(record.read_text())
        return failure
