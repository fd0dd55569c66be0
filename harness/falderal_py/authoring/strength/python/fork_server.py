"""Start a server, and have its children try mutants."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from falderal_adapters.adapter import STARTUP_TIMEOUT, Context, Request
from falderal_adapters.outcome import Outcome
from falderal_adapters.process import Process
from falderal_adapters.python.adapter import Python
from falderal_adapters.session import finished, prelude_failed
from falderal_adapters.worker import outcome_of
from falderal_py.authoring.strength.python.server.patching import CannotPatch
from falderal_py.authoring.strength.subject import Check, Observation, Observations
from falderal_py.model.errors import FalderalError

_SERVER = "falderal_py.authoring.strength.python.server"
# The children keep their own time. This is for one that has taken over their timers.
_LAST_RESORT = 20


class ServerSetup(NamedTuple):
    # How long a case may be blocked.
    patience: float
    # The implementation's own modules, by path; see `packed`.
    codes: Mapping[str, str] = {}
    # Other modules, to import once for all children.
    preload: Sequence[str] = ()
    # If not None, the server loads the implementation and runs these, and children patch it.
    primers: Sequence[Request] | None = None
    # Otherwise, if this is given, it loads the implementation up to the import of this file.
    fork_at: str | None = None


class ChildTask(NamedTuple):
    # What the child is to load; see `HostLoader`.
    plan: Mapping[str, Any]
    load_limit: float = STARTUP_TIMEOUT
    # Added to the limit of each check, for work that only the first may have to do.
    allowance: float = 0.0
    # Whether to report the loading too, and what was run and imported.
    measure: bool = False


class ForkServer:
    def __init__(self, adapter: Python, setup: ServerSetup, cancel: int | None = None) -> None:
        self._adapter, self._setup, self._cancel = adapter, setup, cancel
        self._process: Process | None = None
        self._sent: set[int] = set()

    def run(self, task: ChildTask, checks: Sequence[Check]) -> Observations:
        if not self._process:
            self._start()
        seconds = task.load_limit + sum(check.limit + task.allowance for check in checks)
        reply = self._exchange({**task._asdict(), **self._named(checks)}, seconds)
        while "ended" not in reply:
            try:
                yield _observation(reply)
            except GeneratorExit:
                self._exchange(False, 0)
                raise
            reply = self._exchange(True, seconds)
        if reply["ended"] == "unpatchable":
            raise CannotPatch
        if reply["ended"] != "finished":
            yield Observation(_position(reply), _death(reply))

    def change(self, setup: ServerSetup) -> None:
        if setup != self._setup:
            self._stop()
            self._setup = setup

    def close(self) -> None:
        self._stop()
        self._adapter.close()

    def _named(self, checks: Sequence[Check]) -> dict[str, object]:
        """The server keeps each check, so that later tasks need send only its key."""
        new = [(check.key, _as_message(check)) for check in checks if check.key not in self._sent]
        self._sent.update(key for key, _ in new)
        return {"new": new, "keys": [check.key for check in checks]}

    def _start(self) -> None:
        self._process = self._adapter.launch(_SERVER)
        primers = self._setup.primers
        message = {
            **self._setup._asdict(),
            "target": self._adapter.target._asdict(),
            "primers": None if primers is None else [_request_fields(each) for each in primers],
        }
        if reason := self._exchange(message, STARTUP_TIMEOUT).get("reason"):
            raise FalderalError(f"the process that runs the mutants did not start: it {reason}")

    def _exchange(self, message: object, seconds: float) -> dict[str, Any]:
        """If the server itself is lost, the reply blames the mutant, and the next gets another."""
        assert self._process
        context = Context(_LAST_RESORT * (seconds + self._setup.patience), self._cancel)
        try:
            lost = self._process.talk(json.dumps(message).encode() + b"\n", context, until=b"\n")
        except BaseException:
            self._stop()
            raise
        if lost:
            self._stop()
            return {"ended": lost.kind, "position": -1, "reason": lost.reason}
        reply: dict[str, Any] = json.loads(self._process.stdout)
        return reply

    def _stop(self) -> None:
        if self._process:
            self._process.close()
        self._process, self._sent = None, set()


def _request_fields(request: Request) -> dict[str, object]:
    own_file = {"path": path} if (path := request.path) else {}
    return {**request._asdict(), "input": request.input or "", **own_file}


def _as_message(check: Check) -> dict[str, object]:
    return {"request": _request_fields(check.request), "limit": check.limit, "digest": check.digest}


def _position(reply: Mapping[str, Any]) -> int | None:
    return None if reply["position"] < 0 else int(reply["position"])


def _observation(reply: Mapping[str, Any]) -> Observation:
    measured = reply.get("counts", {}), reply.get("modules", {})
    first, *entries = [outcome_of(answer) for answer in reply["answers"]]
    outcome = _session_outcome(first, entries) if entries else first
    return Observation(_position(reply), outcome, reply["seconds"], reply["digest"], *measured)


def _session_outcome(opening: Outcome, answers: Sequence[Outcome]) -> Outcome:
    if opening.kind != "output":
        return prelude_failed(opening)
    return next((answer for answer in answers if not answer.answered), None) or finished(answers)


def _death(reply: Mapping[str, Any]) -> Outcome:
    usual = "ran out of time" if reply["ended"] == "timeout" else "ended without answering"
    return Outcome(reply["ended"], reason=reply.get("reason", usual))
