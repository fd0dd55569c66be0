"""The child process of the Python adapter: load one function, then answer requests with it."""

import json
import os
import resource
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TextIO

from falderal_adapters.loading import load


def take_pipes() -> tuple[TextIO, TextIO]:
    """Keep the protocol's pipes from the implementation, which may well print or read."""
    requests = os.fdopen(os.dup(0), encoding="ascii")
    answers = os.fdopen(os.dup(1), "w", encoding="ascii")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return requests, answers


def limit_memory(megabytes: int) -> None:
    with suppress(ValueError, OSError):  # A lower limit is already in force.
        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20, hard))


def summary(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def crash(error: BaseException) -> dict[str, str]:
    import traceback

    return {"crash": "".join([summary(error), "\n", *traceback.format_exception(error, limit=-8)])}


def answer(
    run: Callable[[str, str], object], errors: type[Exception] | None, body: str, input: str
) -> dict[str, str]:
    try:
        output = run(body, input)
    except MemoryError:
        pass  # Answer below, once the traceback has let go of the memory.
    except BaseException as error:
        if errors:
            return {"error": str(error)} if isinstance(error, errors) else crash(error)
        failed = isinstance(error, Exception) or (isinstance(error, SystemExit) and error.code)
        return {"error": summary(error)} if failed else crash(error)
    else:
        if isinstance(output, str):
            return {"output": output}
        return {"crash": f"returned {type(output).__name__}, not str"}
    return {"crash": "ran out of memory"}


def prepare(settings: dict[str, Any]) -> tuple[Any, Any]:
    if settings["verbose"]:
        import logging

        logging.basicConfig(level=logging.INFO, format="%(message)s")
    run: Any = load(settings["function"], settings["folder"])
    if settings["arguments"] is not None:
        run = run(*settings["arguments"])
    if not callable(run):
        raise TypeError(f"{settings['function']} is not a function")
    return run, settings["errors"] and load(settings["errors"])


def serve(settings: dict[str, Any]) -> None:
    requests, answers = take_pipes()

    def send(number: int, message: dict[str, str]) -> None:
        sys.stdout.flush()
        answers.write(json.dumps({"id": number, **message}) + "\n")
        answers.flush()

    limit_memory(settings["memory_mb"])
    try:
        run, errors = prepare(settings)
    except BaseException as error:
        send(0, crash(error))
        return
    send(0, {"output": "ready"})
    for line in requests:
        request = json.loads(line)
        send(request["id"], answer(run, errors, request["body"], request["input"]))


if __name__ == "__main__":
    serve(json.loads(sys.argv[1]))
