"""Converse with one long-lived process in JSON lines; docs/adapters.md defines the protocol."""

from __future__ import annotations

import itertools
import json
from collections.abc import Collection
from typing import Any

from falderal_adapters.adapter import Context, Request, no_sessions
from falderal_adapters.command.adapter import files_named
from falderal_adapters.command.missing import missing_program
from falderal_adapters.keys import COMMAND, ENVIRONMENT, MEGABYTES, STATUSES
from falderal_adapters.kind import AdapterKind, Definition
from falderal_adapters.outcome import Outcome, check_status, decode, tidy
from falderal_adapters.process import SHELL, Process, program
from falderal_adapters.process.environment import Variables, environment
from falderal_adapters.process.resident import Resident
from falderal_adapters.session import hold, prelude_failed

PROTOCOL = 1
_KEYS = {"env": ENVIRONMENT, "error_status": STATUSES, "memory_mb": MEGABYTES}


class Worker(Resident):
    def __init__(
        self,
        command: str,
        functionality: str,
        cwd: str | None = None,
        env: Variables | None = None,
        error_status: Collection[int] = (),
        memory_mb: int | None = None,
    ) -> None:
        super().__init__()
        self._command = command
        self._functionality = functionality
        self._cwd = cwd
        self._env = environment(cwd, env)
        self._error_status = error_status
        self._memory_mb = memory_mb
        self._serial = itertools.count(1)
        # Whether the child has yet to show that it reads requests.
        self._starting = False
        self._refusal: Outcome | None = None

    def missing(self) -> str | None:
        return missing_program(self._command, self._cwd, self._env)

    def _start(self, context: Context) -> Outcome | None:
        argv = [SHELL, "-c", self._command]
        self._process = Process(program(argv, self._cwd, self._env, memory_mb=self._memory_mb))
        self._starting = True
        return None

    def run_session(self, request: Request, context: Context) -> Outcome:
        return self._refusal or self._with_own_child(lambda: self._hold(request, context), context)

    def _hold(self, request: Request, context: Context) -> Outcome:
        """A worker must say that it has opened the session, since it may ignore unknown keys."""
        opening = self._ask(request, context, session="open")
        if not opening.answered:
            return opening._replace(reason=f"cannot open a session: {opening.reason}")
        assert self._process
        if json.loads(decode(self._process.stdout)).get("session") != "opened":
            self._refusal = no_sessions('the worker did not answer with "session": "opened"')
            return self._refusal
        if opening.kind == "error":
            return prelude_failed(opening)

        def enter(entry: str, context: Context) -> Outcome:
            return self._ask(request._replace(body=entry), context, session="entry")

        return hold(request.entries, enter, context)

    def _ask(self, request: Request, context: Context, **more: str) -> Outcome:
        number = next(self._serial)
        message = {
            "protocol": PROTOCOL,
            "id": number,
            "functionality": self._functionality,
            "body": request.body,
            "input": request.input or "",
            "args": request.args,
            **more,
        }
        if path := request.path:
            message["path"] = path
        return self._exchange(json.dumps(message).encode() + b"\n", number, context)

    def _exchange(self, message: bytes, number: int, context: Context) -> Outcome:
        """The protocol has no greeting, so a worker has started once it reads a request."""
        process = self._process
        assert process
        startup = context.for_startup().timeout if self._starting else 0
        self._starting = False
        stopped = process.talk(message, context, until=b"\n", startup=startup)
        stderr = decode(process.stderr)
        if context.log and stderr:
            context.log(tidy(stderr))
        if stopped and startup and process.ignored_input:
            return _not_started(process, startup)
        if stopped:
            return stopped._replace(status=process.status)
        outcome = _read_answer(decode(process.stdout), number)
        return check_status(outcome, self._error_status)._replace(stderr=stderr)


def _not_started(process: Process, allowance: float) -> Outcome:
    why = f"read no request in {allowance:g} s" if process.status is None else process.ending()
    return Outcome("unavailable", process.excerpt(), f"cannot be started: {why}")


def _read_answer(line: str, number: int) -> Outcome:
    try:
        return outcome_of(_parse(line, number))
    except ValueError as fault:
        return Outcome("crash", tidy(line), f"the worker's answer {fault}")


def _parse(line: str, number: int) -> dict[str, Any]:
    try:
        answer = json.loads(line)
    except (ValueError, RecursionError):
        answer = None
    if not isinstance(answer, dict):
        raise ValueError("is not one JSON object on one line")
    if answer.get("protocol", PROTOCOL) != PROTOCOL:
        raise ValueError(f"is not in protocol {PROTOCOL}")
    if answer.get("id") != number:
        raise ValueError(f'lacks "id": {number}')
    return answer


def outcome_of(answer: dict[str, Any]) -> Outcome:
    match [(key, answer[key]) for key in ("output", "error", "crash") if key in answer]:
        case [("output", str(text))]:
            return Outcome("output", tidy(text), stdout=text)
        case [("error", str(text))]:
            return _error(text, answer.get("stdout"), answer.get("status"))
        case [("crash", str(text))]:
            reason, _, details = tidy(text).partition("\n")
            return Outcome("crash", details, reason)
    raise ValueError('needs exactly one string, as "output", "error" or "crash"')


def _error(text: str, stdout: object, status: object) -> Outcome:
    """Values of other types are ignored, since an older worker may use these keys as it likes."""
    return Outcome(
        "error",
        tidy(text),
        stdout=stdout if isinstance(stdout, str) else "",
        status=status if type(status) is int else None,
        untidied=text,
    )


def _make(definition: Definition) -> Worker:
    keys = {key: definition.table[key] for key in _KEYS if key in definition.table}
    return Worker(definition.value, definition.functionality, definition.folder, **keys)


KIND = AdapterKind(_make, COMMAND, _KEYS, sources=files_named)
