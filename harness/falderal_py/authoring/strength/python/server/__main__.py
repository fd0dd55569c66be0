"""The server's loop, and the life of each child."""

from __future__ import annotations

import gc
import json
import mmap
import os
import resource
import signal
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from hashlib import blake2s
from importlib import import_module
from typing import Any, NoReturn

from falderal_adapters.python.host import Answer, Host, crash, limit_memory, take_pipes
from falderal_py.authoring.strength.python.server.limits import OUT_OF_TIME, limited
from falderal_py.authoring.strength.python.server.loading import HostLoader, Message
from falderal_py.authoring.strength.python.server.patching import CannotPatch

# The child's progress is the position of the check that it runs, or one of these.
_LOADING, _FINISHED, _UNPATCHABLE = -1, -2, -3
# Exit statuses that an implementation is unlikely to choose.
_TRUE, _FALSE = 213, 214


class ForkingServer:
    def __init__(self) -> None:
        self._requests, self._replies = take_pipes()
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, 1)
        os.dup2(nowhere, 2)
        # Memory that the child shares, so that we can tell what it died of.
        self._progress = memoryview(mmap.mmap(-1, 8)).cast("q")
        self._checks: dict[int, Message] = {}
        self._setup: Message = self._receive()
        limit_memory(self._setup["target"]["memory_mb"])
        self._loader = HostLoader(self._setup, self._fork)
        # These are set in a child.
        self._task: Message = {}
        self._load_limit = ExitStack()

    def serve(self) -> NoReturn:
        """The loader calls `_fork` on its way, so only children get past it."""
        try:
            if host := self._load():
                self._run_checks(host)
            self._progress[0] = _FINISHED
        except CannotPatch:
            self._progress[0] = _UNPATCHABLE
        finally:
            os._exit(0)

    def _fork(self) -> Message:
        """Returns once in each child, with its plan, and never in the server."""
        self._send({})
        while True:
            task = self._receive()
            self._checks.update(task["new"])
            gc.freeze()  # Or a child's first collection would touch, and so copy, every page.
            self._progress[0] = _LOADING
            if not (child := os.fork()):
                return self._begin(task)
            status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child, signal.SIGKILL)
            self._send(self._ending(status))

    def _ending(self, status: int) -> Message:
        position = self._progress[0]
        if position in (_FINISHED, _UNPATCHABLE):
            return {"ended": "finished" if position == _FINISHED else "unpatchable"}
        return {"ended": "timeout" if status == -OUT_OF_TIME else "crash", "position": position}

    def _begin(self, task: Message) -> Message:
        os.setpgid(0, 0)
        self._task, seconds = task, task["load_limit"]
        self._load_limit.enter_context(limited(seconds, max(seconds, self._setup["patience"])))
        return dict(task["plan"])

    def _load(self) -> Host | None:
        try:
            with self._load_limit:
                host = self._loader.load()
        except BaseException as error:
            if isinstance(error, CannotPatch) or not self._task:
                raise
            self._report([crash(error)], 0)
            return None
        return host if not self._task["measure"] or self._report([{"output": ""}], 0) else None

    def _run_checks(self, host: Host) -> None:
        for position, key in enumerate(self._task["keys"]):
            self._progress[0] = position
            check = self._checks[key]
            run = partial(self._run_check, host, check)
            if not (_in_own_process(run) if check["request"]["entries"] else run()):
                return

    def _run_check(self, host: Host, check: Message) -> bool:
        """Returns whether to go on."""
        started = time.process_time()
        with limited(check["limit"] + self._task["allowance"], self._setup["patience"]):
            answers = _answers_to(check["request"], host)
        unchanged = _digest(answers) == check["digest"]
        return unchanged or self._report(answers, started)

    def _report(self, answers: list[Answer], started: float) -> bool:
        seconds = time.process_time() - started
        report = {"position": self._progress[0], "answers": answers, "seconds": seconds}
        observed = self._loader.observations() if self._task["measure"] else {}
        self._send({**report, "digest": _digest(answers), **observed})
        return bool(self._receive())

    def _send(self, message: Message) -> None:
        self._replies.write(json.dumps(message) + "\n")
        self._replies.flush()

    def _receive(self) -> Any:
        if line := self._requests.readline():
            return json.loads(line)
        os._exit(0)


def _answers_to(request: dict[str, Any], host: Host) -> list[Answer]:
    """One answer or, for a session, that to its prelude and then one for each entry."""
    if not request["entries"]:
        return [host.respond(request)]
    opening = host.respond({**request, "session": "open"})
    if "output" not in opening:
        return [opening, opening]
    entries = ({**request, "session": "entry", "body": entry} for entry in request["entries"])
    return [opening, *map(host.respond, entries)]


def _in_own_process(action: Callable[[], bool]) -> bool:
    """For a session, as in a run. If that process dies, this one dies in the same way."""
    if not (child := os.fork()):
        try:
            os._exit(_TRUE if action() else _FALSE)
        finally:
            os._exit(1)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status == -OUT_OF_TIME:
        os.kill(os.getpid(), OUT_OF_TIME)
    if status not in (_TRUE, _FALSE):
        os._exit(1)
    return status == _TRUE


def _digest(answers: list[Answer]) -> str:
    return blake2s(ascii(answers).encode(), digest_size=16).hexdigest()


if __name__ == "__main__":
    import_module("traceback")  # Or each child that crashes would.
    sys.dont_write_bytecode = True
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    ForkingServer().serve()
