"""Converse with one long-lived process in JSON lines; docs/adapters.md defines the protocol."""

from __future__ import annotations

import itertools
import json

from falderal_adapters.adapter import Adapter, Context, Request
from falderal_adapters.keys import COMMAND
from falderal_adapters.kind import AdapterKind, Definition
from falderal_adapters.missing import blame_missing
from falderal_adapters.outcome import Outcome, decode, tidy
from falderal_adapters.process import Process
from falderal_adapters.shell import SHELL, files_named, missing_program

PROTOCOL = 1


class Worker(Adapter):
    def __init__(self, command: str, functionality: str, cwd: str | None = None) -> None:
        self._command = command
        self._functionality = functionality
        self._cwd = cwd
        self._process: Process | None = None
        self._serial = itertools.count(1)

    def missing(self) -> str | None:
        return missing_program(self._command, self._cwd)

    def run(self, request: Request, context: Context) -> Outcome:
        if self._process and self._process.status is not None:
            self.close()
        try:
            outcome = self._ask(request.body, request.input, context)
        except OSError as error:
            outcome = Outcome("crash", reason=str(error))
        except BaseException:
            self.close()
            raise
        if not outcome.answered:
            self.close()
        return outcome

    def close(self) -> None:
        if self._process:
            self._process.close()
            self._process = None

    def _start(self, context: Context) -> Outcome | None:
        """Set `_process` going, or say why it cannot be."""
        self._process = Process([SHELL, "-c", self._command], self._cwd)
        return None

    def _ask(self, body: str, input: str | None, context: Context) -> Outcome:
        if not self._process and (failure := self._start(context)):
            return failure
        number = next(self._serial)
        request = {
            "protocol": PROTOCOL,
            "id": number,
            "functionality": self._functionality,
            "body": body,
            "input": input or "",
        }
        return self._exchange(json.dumps(request).encode() + b"\n", number, context)

    def _exchange(self, request: bytes, number: int, context: Context) -> Outcome:
        assert self._process
        stopped = self._process.talk(request, context, until=b"\n")
        if context.log and self._process.stderr:
            context.log(tidy(decode(self._process.stderr)))
        if stopped:
            return blame_missing(stopped, self._process.status, self._command, "")
        return _read_answer(decode(self._process.stdout), number)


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
