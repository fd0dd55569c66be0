"""The child process of the Python adapter: load one function, then answer requests with it."""

import json
import os
import resource
import sys
from collections.abc import Callable
from contextlib import suppress
from types import FunctionType
from typing import Any, TextIO

from falderal_adapters.loading import load

Answer = dict[str, str]


def take_pipes() -> tuple[TextIO, TextIO]:
    """Keep the protocol's pipes from the implementation, which may well print or read."""
    requests = os.fdopen(os.dup(0), encoding="ascii")
    answers = os.fdopen(os.dup(1), "w", encoding="ascii")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    # Printing a body that is not UTF-8 must not raise, since that would pass for an error.
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    return requests, answers


def limit_memory(megabytes: int) -> None:
    with suppress(ValueError, OSError):  # A lower limit is already in force.
        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20, hard))


def summary(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def crash(error: BaseException) -> Answer:
    import traceback

    return {"crash": "".join([summary(error), "\n", *traceback.format_exception(error, limit=-8)])}


def failure(error: BaseException, errors: type[Exception] | None) -> Answer:
    """An error of the program, with what it printed first, or else a crash."""
    if errors:
        is_error, message = isinstance(error, errors), str(error)
    else:
        exited_badly = isinstance(error, SystemExit) and bool(error.code)
        is_error, message = isinstance(error, Exception) or exited_badly, summary(error)
    if not is_error:
        return crash(error)
    printed = getattr(error, "output", None)
    return {"error": message, "stdout": printed if isinstance(printed, str) else ""}


def answer(
    run: Callable[..., object], errors: type[Exception] | None, *texts: str, **keywords: object
) -> Answer:
    try:
        output = run(*texts, **keywords)
    except MemoryError:
        pass  # Answer below, once the traceback has let go of the memory.
    except BaseException as error:
        return crash(error) if _call_was_refused(run, error) else failure(error, errors)
    else:
        if isinstance(output, str):
            return {"output": output}
        return {"crash": f"returned {type(output).__name__}, not str"}
    return {"crash": "ran out of memory"}


def _call_was_refused(run: object, error: BaseException) -> bool:
    """Whether the function never ran, because its parameters do not fit."""
    entered = error.__traceback__ is not None and error.__traceback__.tb_next is not None
    return isinstance(error, TypeError) and isinstance(run, FunctionType) and not entered


def parameter_of(run: Callable[..., object], name: str) -> str:
    """Whether the function's parameter of this name is "required", "optional" or "absent"."""
    unwrapped = isinstance(run, FunctionType) and not hasattr(run, "__wrapped__")
    if unwrapped and name not in run.__code__.co_varnames:
        return "absent"  # The usual case, which can do without the slow import below.
    import inspect

    try:
        # The first two get the body and the input, whatever they are called.
        parameter = dict(list(inspect.signature(run).parameters.items())[2:])[name]
    except (KeyError, ValueError):
        return "absent"
    if parameter.kind not in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
        return "absent"
    return "required" if parameter.default is parameter.empty else "optional"


class Host:
    def __init__(self, settings: dict[str, Any]) -> None:
        self._name = settings["function"]
        self._folder = os.getcwd()
        run: Any = load(self._name, settings["folder"])
        if settings["arguments"] is not None:
            run = run(*settings["arguments"])
        if not callable(run):
            raise TypeError(f"{self._name} is not a function")
        self._run = run
        self._errors: Any = settings["errors"] and load(settings["errors"])
        self._args, self._path = parameter_of(run, "args"), parameter_of(run, "path")
        self._repl: str | None = settings["repl"]

    def respond(self, request: dict[str, Any]) -> Answer:
        if "session" in request:
            return self._converse(request)
        os.chdir(self._folder)  # An earlier case may have left it.
        args = request["args"]
        if args and self._args == "absent":
            return {"crash": f'the case has args, but {self._name} has no parameter "args"'}
        keywords = {"args": args} if args or self._args == "required" else {}
        if self._path == "required" or (self._path == "optional" and "path" in request):
            keywords["path"] = request.get("path")
        return answer(self._run, self._errors, request["body"], request["input"], **keywords)

    def _converse(self, request: dict[str, Any]) -> Answer:
        if request["session"] == "entry":
            return self._session.enter(request["body"])
        if request["args"]:
            return {"crash": "the case has args, but a repl class takes none"}
        from falderal_adapters.python.host_session import HostedSession

        try:
            make: Any = load(self._repl or "", self._folder)
            self._session: HostedSession = HostedSession(
                make, lambda run, text: answer(run, self._errors, text)
            )
        except BaseException as error:
            return crash(error)
        return self._session.open(request["body"]) | {"session": "opened"}


def serve(settings: dict[str, Any]) -> None:
    requests, answers = take_pipes()

    def send(number: int, message: Answer) -> None:
        with suppress(ValueError, AttributeError):  # The implementation has closed or replaced it.
            sys.stdout.flush()
        answers.write(json.dumps({"id": number, **message}) + "\n")
        answers.flush()

    limit_memory(settings["memory_mb"])
    if settings["verbose"]:
        import logging

        logging.basicConfig(level=logging.INFO, format="%(message)s")
    try:
        host = Host(settings)
    except BaseException as error:
        send(0, crash(error))
        return
    send(0, {"output": "ready"})
    for line in requests:
        request = json.loads(line)
        send(request["id"], host.respond(request))


if __name__ == "__main__":
    serve(json.loads(sys.argv[1]))
