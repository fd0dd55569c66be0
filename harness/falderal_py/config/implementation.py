"""An implementation: a name, and a binding for each functionality that it serves."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from falderal_adapters.adapter import Adapter, Context
from falderal_adapters.command.adapter import run_command
from falderal_adapters.outcome import Outcome
from falderal_py.model.case import Case

BUILD_TIMEOUT = 3600.0
_BUILD_LINES = 10
_VERSION_TIMEOUT = 10.0
_VERSION_LENGTH = 120


class Binding(NamedTuple):
    """How an implementation runs the cases of one functionality."""

    # Makes an adapter, and starts nothing.
    adapter: Callable[[], Adapter]
    # The keys that would define it in a configuration.
    table: Mapping[str, Any]
    # The keys of `table` that name its adapter kinds.
    kinds: tuple[str, ...] = ()
    # None: one case at a time, unless the user passes -j.
    parallel: bool | None = None
    # It is available if any of these shell commands succeeds, or if there are none.
    checks: tuple[str, ...] = ()
    # Whether its program is installed apart from the project, so that a machine may lack it.
    third_party: bool = False
    # Where its commands run and its modules are; None for the working directory.
    folder: str | None = None
    # Lists the files and folders that it is made of, as far as its definition tells.
    sources: Callable[[], Iterable[str]] = tuple
    # The tags of the cases that it does not claim to support.
    lacks: tuple[str, ...] = ()
    # Runs in `folder` before the first case.
    build_command: str = ""

    @property
    def timeout(self) -> float | None:
        return self.table.get("timeout")

    @property
    def repl(self) -> str | None:
        return self.table.get("repl")

    @property
    def errors(self) -> str | None:
        return self.table.get("errors")

    @property
    def reads_input(self) -> bool:
        return bool(self.table.get("reads_input"))

    @property
    def optional(self) -> bool:
        """Whether a run can pass while it is unavailable."""
        return self.third_party or bool(self.checks)

    def version(self) -> str:
        """The first line that its `version` command prints, or else what its adapter says."""
        if "version" not in self.table:
            return self.adapter().version()
        outcome = self._run(self.table["version"], Context(_VERSION_TIMEOUT))
        printed = (outcome.text or outcome.stderr) if outcome.kind == "output" else ""
        return printed.strip().partition("\n")[0].strip()[:_VERSION_LENGTH]

    def failed_check(self) -> str | None:
        """Why this machine is not expected to have it. This runs the checks."""
        outcomes = (self._run(check, Context().for_startup()) for check in self.checks)
        if self.checks and not any(outcome.kind == "output" for outcome in outcomes):
            return f"its check failed: {self.checks[0]}"
        return None

    def build(self, cancel: int | None = None) -> str | None:
        """Run its `build` command, and say why if that fails."""
        outcome = self._run(self.build_command, Context(BUILD_TIMEOUT, cancel))
        if outcome.kind == "output":
            return None
        how = outcome.reason or f"status {outcome.status}"
        last_lines = outcome.text.split("\n")[-_BUILD_LINES:] if outcome.text else []
        return "\n".join([f"its build failed ({how}): {self.build_command}", *last_lines])

    def lacking(self, case: Case) -> tuple[str, ...]:
        return tuple(tag for tag in case.tags if tag in self.lacks)

    def _run(self, command: str, context: Context) -> Outcome:
        return run_command(command, context, self.folder, self.table.get("env"))


class Implementation(NamedTuple):
    name: str
    bindings: Mapping[str, Binding]
    # Whether a run can pass while it is unavailable.
    optional: bool = False
    # Whether it runs only with --external, or when named.
    external: bool = False
    # Each key of its table that has no effect, with the text of a warning.
    ignored: Mapping[str, str] = {}

    def with_bindings(self, bindings: Mapping[str, Binding]) -> Implementation:
        optional = all(binding.optional for binding in bindings.values())
        return self._replace(bindings=bindings, optional=optional)
