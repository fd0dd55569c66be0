"""`falderal-py repl`. docs/adapters.md says what a language's own session class offers."""

from __future__ import annotations

import os
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import closing, suppress

from falderal_adapters.adapter import Context, Request
from falderal_adapters.outcome import Outcome, tidy
from falderal_py.authoring.record_session import Recording
from falderal_py.cli import console, options
from falderal_py.cli.commands.eval_command import describe
from falderal_py.cli.repl_sessions import Local, Remote
from falderal_py.config.file import find_config
from falderal_py.config.implementation import Binding
from falderal_py.config.registry import Registry
from falderal_py.documents.source import read_source, unix
from falderal_py.model.errors import FalderalError
from falderal_py.model.text import printable
from falderal_py.running.engine import Engine
from falderal_py.running.signals import Terminated

Session = Local | Remote


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="source files to load first")
    parser.add_argument("--impl", required=True, metavar="NAME")
    parser.add_argument("--record", metavar="FILE", help="append the session to this spec")
    options.add_functionality(parser)


def main(args: Namespace) -> int:
    config = find_config()
    implementation = Registry(config).get(args.impl)
    binding = options.available_binding(implementation, args.functionality)
    if not args.record:
        _talk(binding, _Conversation(args, None))
        return 0
    functionality = args.functionality or next(iter(implementation.bindings))
    recording = Recording(args.record, config, functionality, f"{args.impl}> ", args.files)
    try:
        _talk(binding, _Conversation(args, recording))
    finally:  # However it ends, what was typed is kept.
        if count := recording.save():
            noun = "entry" if count == 1 else "entries"
            console.note(f"recorded {count} {noun} in {args.record}")
    return 0


def _talk(binding: Binding, conversation: _Conversation) -> None:
    if binding.repl:
        conversation.hold(Local(binding))
    elif conversation.recording or binding.table.keys() & {"prompt", "prompt_pattern"}:
        _talk_in_one_process(binding, conversation)
    else:  # Every entry is a whole program.
        with closing(Engine()) as engine:
            conversation.hold(Remote(lambda text: engine.outcome_of(binding, Request(text))))


def _talk_in_one_process(binding: Binding, conversation: _Conversation) -> None:
    """As a transcript would be run. An entry with no answer ends it, since the state is lost."""

    def conduct(ask: Callable[[str], Outcome]) -> None:
        def answered(entry: str) -> Outcome:
            try:
                outcome = ask(entry)
            except Terminated:
                raise
            except KeyboardInterrupt:
                raise FalderalError("the session has ended: interrupted") from None
            if not outcome.answered:
                raise FalderalError(f"the session has ended: {describe(outcome)}")
            return outcome._replace(stdout=outcome.stdout if outcome.kind == "error" else "")

        conversation.hold(Remote(answered))

    with closing(Engine(context=Context(conduct=conduct, more=conversation.more))) as engine:
        outcome = engine.outcome_of(binding, Request("", entries=("",)))
    if not outcome.answered:
        raise FalderalError(f"{conversation.name}: {outcome.reason}")
    if not conversation.has_begun:
        raise FalderalError(
            f"{conversation.name}: its adapter holds only sessions that are written"
        )


class _Conversation:
    def __init__(self, args: Namespace, recording: Recording | None) -> None:
        self.name, self._files, self.recording = args.impl, args.files, recording
        self.has_begun = False
        # The lines of the entry under way. There are none while a file is loaded.
        self._entry: list[str] = []

    def hold(self, session: Session) -> None:
        self.has_begun = True
        for path in self._files:
            _attempt(session, session.load, unix(read_source(path).text), f"{path}: ")
        for entry in _typed(session, self.name) if sys.stdin.isatty() else _piped(session):
            if entry.strip():
                self._entry = [entry]
                answer = _attempt(session, session.evaluate, entry)
                self._record("\n".join(self._entry), answer, session)
            elif session.exit_on_empty_line:
                break

    def more(self) -> str | None:
        """The entry's next line, for a REPL that asks for one."""
        if not self._entry:
            return None
        try:
            line = input("... ".rjust(len(self.name) + 2) if sys.stdin.isatty() else "")
        except EOFError:
            return None
        self._entry.append(line.removesuffix("\r"))
        return self._entry[-1]

    def _record(self, entry: str, answer: Outcome | None, session: Session) -> None:
        """The answer is put together as the Python adapter does it."""
        if not self.recording:
            return
        if not answer or not answer.answered:
            console.note("this entry got no answer, and is not recorded")
            return
        if answer.kind == "output":
            text = "\n".join(filter(None, [answer.text, session.prefill()[0]]))
            answer = Outcome("output", answer.stdout + text)
        self.recording.add(entry, answer)


def _attempt(
    session: Session, action: Callable[[str], Outcome], text: str, where: str = ""
) -> Outcome | None:
    """Show the outcome. There is none if the user interrupts it."""
    try:
        outcome = action(text)
    except KeyboardInterrupt as interrupt:
        if isinstance(interrupt, Terminated) or not sys.stdin.isatty():
            raise
        console.note("interrupted")
        return None
    if outcome.kind != "output":
        # What a class of our own process printed has been shown already.
        if isinstance(session, Remote) and outcome.kind == "error" and outcome.status is None:
            _say(tidy(outcome.stdout))
        console.note(where + describe(outcome))
    else:
        _say(outcome.text)
    return outcome


def _say(text: str) -> None:
    if text:
        console.say(printable(text))


def _piped(session: Session) -> Iterator[str]:
    """What a terminal would offer for editing is printed instead."""
    lines: list[str] = []
    while line := sys.stdin.readline():
        lines.append(line.rstrip("\r\n"))
        if session.is_complete(entry := "\n".join(lines)):
            lines.clear()
            yield entry
            _say(session.prefill()[0])
    if lines:
        yield "\n".join(lines)


def _typed(session: Session, name: str) -> Iterator[str]:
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
    offer = session.prefill()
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
            offer = session.prefill()


def _history_file(name: str) -> str | None:
    state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    path = os.path.join(state, "falderal-py", re.sub(r"[^\w.-]", "_", name) + ".history")
    with suppress(OSError):
        os.makedirs(os.path.dirname(path), exist_ok=True)
        with open(path, "a"):
            return path
    return None
