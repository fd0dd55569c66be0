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
from contextlib import suppress
from functools import partial
from hashlib import blake2s
from typing import Any, NoReturn

from falderal_adapters.host import Answer, Host, crash, limit_memory, take_pipes
from falderal_py.authoring.strength.python.patching import CannotPatch
from falderal_py.authoring.strength.server.limits import OUT_OF_TIME, limited
from falderal_py.authoring.strength.server.loading import Loader, Message
from falderal_py.authoring.strength.server.sessions import answers_to, in_own_process

# The child's progress is the position of the check that it runs, or one of these.
_LOADING, _FINISHED, _UNPATCHABLE = -1, -2, -3


class Server:
    def __init__(self) -> None:
        self._requests, self._replies = take_pipes()
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, 1)
        os.dup2(nowhere, 2)
        # Memory that the child shares, so that we can tell what it died of.
        self._progress = memoryview(mmap.mmap(-1, 8)).cast("q")
        self._checks: dict[int, Message] = {}
        setup = self._receive()
        self._patience = setup["patience"]
        limit_memory(setup["target"]["memory_mb"])
        self._loader = Loader(setup)
        if setup["primers"] is not None:
            self._loader.warm_up(setup["primers"])

    def serve(self) -> NoReturn:
        self._send({})
        while True:
            trial = self._receive()
            self._checks.update(trial["new"])
            gc.freeze()  # Or a child's first collection would touch, and so copy, every page.
            self._progress[0] = _LOADING
            if not (child := os.fork()):
                self._live_as_child(trial)
            status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child, signal.SIGKILL)
            self._send(self._ending(status))

    def _ending(self, status: int) -> Message:
        position = self._progress[0]
        if position in (_FINISHED, _UNPATCHABLE):
            return {"ended": "finished" if position == _FINISHED else "unpatchable"}
        return {"ended": "timeout" if status == -OUT_OF_TIME else "crash", "position": position}

    def _live_as_child(self, trial: Message) -> NoReturn:
        try:
            os.setpgid(0, 0)
            self._try(trial)
            self._progress[0] = _FINISHED
        except CannotPatch:
            self._progress[0] = _UNPATCHABLE
        finally:
            os._exit(0)

    def _try(self, trial: Message) -> None:
        measuring, started = trial["measure"], time.process_time()
        try:
            with limited(trial["load_limit"], max(self._patience, trial["load_limit"])):
                host = self._loader.load(trial["plan"])
        except CannotPatch:
            raise
        except BaseException as error:
            self._report([crash(error)], started, measuring)
            return
        if measuring and not self._report([{"output": ""}], started, measuring):
            return
        for position, key in enumerate(trial["keys"]):
            self._progress[0] = position
            check = self._checks[key]
            run = partial(self._run_check, host, check, trial)
            if not (in_own_process(run) if check["request"]["entries"] else run()):
                return

    def _run_check(self, host: Host, check: Message, trial: Message) -> bool:
        """Returns whether to go on."""
        started = time.process_time()
        with limited(check["limit"] + trial["allowance"], self._patience):
            answers = answers_to(check["request"], host)
        unchanged = _digest(answers) == check["digest"]
        return unchanged or self._report(answers, started, trial["measure"])

    def _report(self, answers: list[Answer], started: float, measuring: bool) -> bool:
        seconds = time.process_time() - started
        report = {"position": self._progress[0], "answers": answers, "seconds": seconds}
        observed = self._loader.observations() if measuring else {}
        self._send({**report, "digest": _digest(answers), **observed})
        return bool(self._receive())

    def _send(self, message: Message) -> None:
        self._replies.write(json.dumps(message) + "\n")
        self._replies.flush()

    def _receive(self) -> Any:
        if line := self._requests.readline():
            return json.loads(line)
        os._exit(0)


def _digest(answers: list[Answer]) -> str:
    return blake2s(ascii(answers).encode(), digest_size=16).hexdigest()


if __name__ == "__main__":
    sys.dont_write_bytecode = True
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    Server().serve()
