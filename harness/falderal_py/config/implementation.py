"""An implementation: a name, and how to run a case for each functionality that it serves."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from falderal_adapters.adapter import Adapter, Context
from falderal_adapters.shell import run_command


class Binding(NamedTuple):
    """How an implementation serves one functionality."""

    # Makes an adapter, and starts nothing.
    adapter: Callable[[], Adapter]
    # The keys that would define it in a configuration.
    table: Mapping[str, Any]
    # None: one case at a time, unless the user passes -j.
    parallel: bool | None = None
    # It is available if any of these shell commands succeeds, or if there are none.
    checks: tuple[str, ...] = ()
    # Where its commands run and its modules are; None for the working directory.
    folder: str | None = None
    # The files and folders that it is made of, as far as its definition tells.
    sources: tuple[str, ...] = ()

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
    def may_be_absent(self) -> bool:
        """Whether a machine without its program is excused."""
        return "scheme" in self.table or self.table.get("external", False)

    @property
    def optional(self) -> bool:
        return self.may_be_absent or bool(self.checks)

    def missing(self, context: Context) -> str | None:
        """Why it cannot run here. This runs the checks."""
        outcomes = (run_command(check, context, self.folder) for check in self.checks)
        if self.checks and not any(outcome.kind == "output" for outcome in outcomes):
            return f"its check failed: {self.checks[0]}"
        # Once its check has passed it is due, and a missing program fails its cases.
        return None if self.checks and not self.may_be_absent else self.adapter().missing()


class Implementation(NamedTuple):
    name: str
    bindings: Mapping[str, Binding]
    # Whether it may be missing from a machine without failing the run.
    optional: bool = False
    # Whether it runs only with --external, or when named.
    external: bool = False
