"""`falderal-py repl`. docs/adapters.md says what a language's own session class offers."""

from __future__ import annotations

import os
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from typing import Any

from falderal_adapters.adapter import Request
from falderal_adapters.loading import load
from falderal_py.cli import console, options
from falderal_py.cli.eval_command import describe
from falderal_py.config.file import find_config
from falderal_py.config.implementation import Binding
from falderal_py.config.registry import Registry
from falderal_py.documents.source import read_source, unix
from falderal_py.model.errors import FalderalError
from falderal_py.model.text import printable
from falderal_py.running.case_runner import CaseRunner
from falderal_py.running.signals import Terminated


class _NoOutput(Exception):
    pass


class _EachAlone:
    """The session of an implementation that has none: every entry is a whole program."""

    def __init__(self, binding: Binding, runner: CaseRunner) -> None:
        self._binding, self._slot = binding, runner

    def is_complete(self, text: str) -> bool:
        """Brackets are only a guess at the language's syntax, so a blank line submits anyway."""
        code = re.sub(r'"(?:[^"\\]|\\.)*"', "", text)
        unclosed = sum(map(code.count, "([{")) - sum(map(code.count, ")]}"))
        return unclosed <= 0 or text.endswith("\n")

    def evaluate(self, text: str) -> str:
        outcome = self._slot.run(self._binding, Request(text))
        if outcome.kind != "output":
            raise _NoOutput(describe(outcome))
        return outcome.text


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="source files to load first")
    parser.add_argument("--impl", required=True, metavar="NAME")
    options.add_functionality(parser)


def main(args: Namespace) -> int:
    binding = options.available_binding(Registry(find_config()).get(args.impl), args.functionality)
    with closing(CaseRunner()) as runner:
        session, errors = _open_session(binding, runner)
        for path in args.files:
            text = unix(read_source(path).text)
            _attempt(getattr(session, "load", session.evaluate), text, errors, f"{path}: ")
        for entry in _typed(session, args.impl) if sys.stdin.isatty() else _piped(session):
            if entry.strip():
                _attempt(session.evaluate, entry, errors)
            elif getattr(session, "exit_on_empty_line", False):
                break
    return 0


def _open_session(binding: Binding, runner: CaseRunner) -> tuple[Any, Any]:
    if not binding.repl:
        return _EachAlone(binding, runner), Exception
    try:
        make: Any = load(binding.repl, binding.folder)
        return make(), load(binding.errors, binding.folder) if binding.errors else Exception
    except Exception as error:
        raise FalderalError(f"cannot load {binding.repl}: {error!r}") from None


def _attempt(action: Callable[[str], str], text: str, errors: Any, where: str = "") -> None:
    try:
        if output := action(text):
            console.say(printable(output))
    except KeyboardInterrupt as interrupt:
        if isinstance(interrupt, Terminated) or not sys.stdin.isatty():
            raise
        console.note("interrupted")
    except _NoOutput as error:
        console.note(f"{where}{error}")
    except Exception as error:
        console.note(
            where + (f"error: {error}" if isinstance(error, errors) else f"crash: {error!r}")
        )


def _piped(session: Any) -> Iterator[str]:
    """What a terminal would offer for editing is printed instead."""
    lines: list[str] = []
    while line := sys.stdin.readline():
        lines.append(line.rstrip("\r\n"))
        if session.is_complete(entry := "\n".join(lines)):
            lines.clear()
            yield entry
            if offer := _prefill(session)[0]:
                console.say(printable(offer))
    if lines:
        yield "\n".join(lines)


def _prefill(session: Any) -> tuple[str, int]:
    return session.prefill() if hasattr(session, "prefill") else ("", 0)


def _typed(session: Any, name: str) -> Iterator[str]:
    from prompt_toolkit import PromptSession
    from prompt_toolkit.document import Document
    from prompt_toolkit.history import FileHistory
    from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent

    keys = KeyBindings()

    @keys.add("enter")
    def enter(event: KeyPressEvent) -> None:
        if session.is_complete(event.current_buffer.text):
            event.current_buffer.validate_and_handle()
        else:
            event.current_buffer.newline(copy_margin=False)

    history = _history_file(name)
    prompt: PromptSession[str] = PromptSession(
        f"{name}> ",
        multiline=True,
        key_bindings=keys,
        history=FileHistory(history) if history else None,
        prompt_continuation=lambda width, _line, _wrapped: "... ".rjust(width),
    )
    offer = _prefill(session)
    while True:
        try:
            entry = prompt.prompt(default=Document(*offer))
        except Terminated:
            raise
        except KeyboardInterrupt:
            offer = "", 0
        except EOFError:
            return
        else:
            yield entry
            offer = _prefill(session)


def _history_file(name: str) -> str | None:
    state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    path = os.path.join(state, "falderal-py", re.sub(r"[^\w.-]", "_", name) + ".history")
    with suppress(OSError):
        os.makedirs(os.path.dirname(path), exist_ok=True)
        with open(path, "a"):
            return path
    return None
