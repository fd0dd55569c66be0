"""Hold a session as a run does: in a process of its own, entry by entry."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

from falderal_adapters.python.host import Answer, Host
from falderal_py.authoring.strength.server.limits import OUT_OF_TIME

# Exit statuses that an implementation is unlikely to choose.
_TRUE, _FALSE = 213, 214


def answers_to(request: dict[str, Any], host: Host) -> list[Answer]:
    """One answer or, for a session, that to its prelude and then one for each entry."""
    if not request["entries"]:
        return [host.respond(request)]
    opening = host.respond({**request, "session": "open"})
    if "output" not in opening:
        return [opening, opening]
    entries = ({**request, "session": "entry", "body": entry} for entry in request["entries"])
    return [opening, *map(host.respond, entries)]


def in_own_process(action: Callable[[], bool]) -> bool:
    """If that process dies, this one dies in the same way."""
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
