"""Hold a session with driver.scm: each entry is a request, and nothing is undone after it."""

from __future__ import annotations

from pathlib import Path

from falderal_adapters.adapter import Context, Request
from falderal_adapters.outcome import Outcome
from falderal_adapters.process import Process
from falderal_adapters.scheme.profile import Profile
from falderal_adapters.scheme.protocol import Exchange
from falderal_adapters.scheme.source import Inspection
from falderal_adapters.session import hold, prelude_failed


class Session(Exchange):
    """All entries share one token, since one may resume a continuation of another."""

    def __init__(self, profile: Profile, process: Process, folder: Path) -> None:
        super().__init__(profile, process, folder)
        self._after_error = False

    def hold(self, request: Request, context: Context) -> Outcome:
        if request.body and (prelude := self._enter(request.body, context)).kind != "output":
            return prelude_failed(prelude)
        return hold(request.entries, self._enter, context)

    def _enter(self, entry: str, context: Context) -> Outcome:
        if self._after_error and self._process.status is not None:
            return Outcome("crash", reason="this Scheme cannot go on after an error")
        answer = self.ask(entry, "", {}, context)
        self._after_error = answer.kind == "error"
        return answer

    def _isolation_fields(self, evaluated: Inspection, *quoted: Inspection) -> list[str]:
        """Those of a case that needs no isolation, so that it runs at top level."""
        return ["#t", "#f", "()"]
