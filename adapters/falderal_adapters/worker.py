"""Converse with one long-lived process in JSON lines; docs/adapters.md defines the protocol."""

from __future__ import annotations

import itertools
import json

from falderal_adapters.adapter import Context, Request
from falderal_adapters.environment import environment
from falderal_adapters.keys import COMMAND
from falderal_adapters.kind import AdapterKind, Definition
from falderal_adapters.outcome import Outcome, decode, tidy
from falderal_adapters.process import Process, program
from falderal_adapters.resident import Resident
from falderal_adapters.shell import SHELL, files_named, missing_program

PROTOCOL = 1


class Worker(Resident):
    def __init__(self, command: str, functionality: str, cwd: str | None = None) -> None:
        super().__init__()
        self._command = command
        self._functionality = functionality
        self._cwd = cwd
        self._serial = itertools.count(1)
        # Whether the child has yet to show that it reads requests.
        self._starting = False

    def missing(self) -> str | None:
        return missing_program(self._command, self._cwd)

    def _start(self, context: Context) -> Outcome | None:
        argv = [SHELL, "-c", self._command]
        self._process = Process(program(argv, self._cwd, environment(self._cwd)))
        self._starting = True
        return None

    def _ask(self, request: Request, context: Context) -> Outcome:
        number = next(self._serial)
        message = {
            "protocol": PROTOCOL,
            "id": number,
            "functionality": self._functionality,
            "body": request.body,
            "input": request.input or "",
        }
        return self._exchange(json.dumps(message).encode() + b"\n", number, context)

    def _exchange(self, message: bytes, number: int, context: Context) -> Outcome:
        """The protocol has no greeting, so a worker has started once it reads a request."""
        process = self._process
        assert process
        startup = context.for_startup().timeout if self._starting else 0
        self._starting = False
        stopped = process.talk(message, context, until=b"\n", startup=startup)
        if context.log and process.stderr:
            context.log(tidy(decode(process.stderr)))
        if stopped and startup and process.ignored_input:
            return _not_started(process, startup)
        return stopped or _read_answer(decode(process.stdout), number)


def _not_started(process: Process, allowance: float) -> Outcome:
    why = f"read no request in {allowance:g} s" if process.status is None else process.ending()
    return Outcome("unavailable", process.excerpt(), f"cannot be started: {why}")


def _read_answer(line: str, number: int) -> Outcome:
    def nonsense(why: str) -> Outcome:
        return Outcome("crash", tidy(line), f"the worker's answer {why}")

    try:
        answer = json.loads(line)
    except (ValueError, RecursionError):
        answer = None
    if not isinstance(answer, dict):
        return nonsense("is not one JSON object on one line")
    if answer.get("protocol", PROTOCOL) != PROTOCOL:
        return nonsense(f"is not in protocol {PROTOCOL}")
    if answer.get("id") != number:
        return nonsense(f'lacks "id": {number}')
    match [(key, answer[key]) for key in ("output", "error", "crash") if key in answer]:
        case [("output", str(text))]:
            return Outcome("output", tidy(text))
        case [("error", str(text))]:
            return Outcome("error", tidy(text))
        case [("crash", str(text))]:
            reason, _, details = tidy(text).partition("\n")
            return Outcome("crash", details, reason)
    return nonsense('needs exactly one string, as "output", "error" or "crash"')


def _make(definition: Definition) -> Worker:
    return Worker(definition.value, definition.functionality, definition.folder)


KIND = AdapterKind(_make, COMMAND, sources=files_named)
