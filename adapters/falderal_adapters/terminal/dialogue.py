"""Type entries at a REPL's prompt, and tell its answers from its prompts and its echo."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from falderal_adapters.adapter import Context
from falderal_adapters.outcome import Outcome, tidy
from falderal_adapters.session import ERROR_MARK
from falderal_adapters.terminal.pty import Pty, Stopped

_ENTER = "\r"
_USUAL_CONTINUATION = "... "
# How long a REPL may wait for input at its start, before its prompt is taken to be another.
_PROMPT_WAIT = 10.0
_ECHO_WAIT = 1.0
# How long it may wait after a text that is no known prompt, before the user is asked for more.
_CONTINUATION_WAIT = 0.5
# The terminal would obey these, and not pass them on.
_KEY = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")


class ReplSettings(NamedTuple):
    """How a REPL presents itself. The fields are the keys of its table."""

    prompt: str = ""
    continuation: str | None = None
    prompt_pattern: str | None = None
    error_pattern: str = f"^{ERROR_MARK}"


class Dialogue:
    def __init__(self, pty: Pty, settings: ReplSettings) -> None:
        self._pty, self._settings = pty, settings
        pattern = settings.prompt_pattern or re.escape(settings.prompt.rstrip())
        self._prompt = re.compile(rf"(?:{pattern}) *\Z")
        # Unless one is configured, they are learnt from entries of several lines.
        self._continuations = {(settings.continuation or _USUAL_CONTINUATION).rstrip()}
        # Whether a line editor showed the last line that was typed at it. None before the first.
        self._editor_echoes: bool | None = None

    def await_prompt(self, context: Context) -> Outcome | None:
        """Wait for the first prompt. The result is None, or says why it did not come."""
        pty, seconds = self._pty, min(context.timeout, _PROMPT_WAIT)
        pty.begin(context.for_startup())
        try:
            pty.settle(lambda: self._at_prompt() or pty.has_waited(seconds))
        except Stopped as stop:
            return stop.outcome
        if not self._at_prompt():
            reason = f"it waits for input after {pty.last_line!r}, which is not its prompt"
            return Outcome("crash", tidy(pty.take()), reason)
        pty.take()
        return None

    def ask(self, entry: str, context: Context) -> Outcome:
        self._pty.begin(context)
        *lines, last = entry.split("\n")
        try:
            shown = [self._enter_part(line) for line in lines]
            if context.more:
                shown.append(self._enter_until_complete(last, context.more, context))
            else:
                shown.append(self._enter_last(last))
        except Stopped as stop:
            return stop.outcome
        return self._answer("".join(shown))

    def _enter_part(self, line: str) -> str:
        """What is printed after a line that is not the entry's last."""
        configured = self._settings.continuation is not None
        shown = self._enter(line, lambda: not configured or self._at_any_prompt())
        return self._split_learning(shown)[0]

    def _enter_last(self, line: str) -> str:
        """A blank line ends a block, as in Python, and shows whether ">> " is a prompt."""
        first = self._enter(line, self._at_any_prompt)
        shown, prompt = self._split_prompt(first)
        if prompt == "prompt" and not self._may_extend_prompt(first):
            return shown
        second = self._enter("", self._at_any_prompt)
        rest, prompt = self._split_prompt(second)
        if prompt == "continuation" or second == first:
            raise Stopped(Outcome("crash", reason="the REPL waits for the rest of the entry"))
        return shown + rest

    def _enter_until_complete(
        self, line: str, more: Callable[[], str | None], context: Context
    ) -> str:
        """With a user at hand, the REPL itself says where the entry ends."""
        shown = ""
        while True:
            part, prompt = self._split_learning(self._enter(line, self._wants_a_line))
            shown += part
            if prompt == "prompt":
                return shown
            following = more()
            self._pty.begin(context)  # The user's time does not count.
            if following is None:
                return shown + self._enter_last("")
            line = following

    def _enter(self, line: str, ready: Callable[[], bool]) -> str:
        """The line is typed before Enter is, since only so can an echo be told from an answer."""
        if key := _KEY.search(line):
            raise Stopped(Outcome("crash", reason=f"a terminal would take {key[0]!r} for a key"))
        pty = self._pty
        typed = self._type(line)
        echoed = self._editor_echoes if pty.is_raw and not pty.echoes else pty.echoes
        pty.type(_ENTER)
        pty.settle(ready)
        shown = pty.take()
        _, newline, after_echo = shown.partition("\n")
        return _late_output(typed, line) + (after_echo if echoed and newline else shown)

    def _type(self, line: str) -> str:
        """What is shown meanwhile. A line editor may draw a little after it has read."""
        pty = self._pty
        by_editor = bool(line) and pty.is_raw and not pty.echoes
        pty.type(line)
        if by_editor and self._editor_echoes is not False:
            pty.settle(lambda: pty.has_shown or pty.silence > _ECHO_WAIT)
        else:
            pty.settle()
        typed = pty.take()
        if by_editor:  # An entry may switch the echo off, or on again.
            self._editor_echoes = typed != _late_output(typed, line)
        return typed

    def _at_prompt(self) -> bool:
        return self._split_prompt(self._pty.last_line)[1] == "prompt"

    def _at_any_prompt(self) -> bool:
        return self._split_prompt(self._pty.last_line)[1] is not None

    def _wants_a_line(self) -> bool:
        if self._at_any_prompt():
            return True
        may_continue = self._may_be_continuation(self._pty.last_line)
        return may_continue and self._pty.has_waited(_CONTINUATION_WAIT)

    def _may_be_continuation(self, tail: str) -> bool:
        return (
            self._settings.continuation is None and bool(tail) and not tail.rstrip()[-1:].isalnum()
        )

    def _may_extend_prompt(self, shown: str) -> bool:
        """Whether it is just signs and then the prompt, as Lua's ">> " is beside "> "."""
        before, prompt = self._split_prompt(shown)
        is_signs = bool(re.fullmatch(r"[^\w\n]+", before))
        return self._settings.continuation is None and prompt == "prompt" and is_signs

    def _split_learning(self, shown: str) -> tuple[str, str | None]:
        """Within an entry, what the REPL shows last may be a continuation prompt not yet known."""
        before, prompt = self._split_prompt(shown)
        tail = shown.rpartition("\n")[2]
        if not (self._may_extend_prompt(shown) if prompt else self._may_be_continuation(tail)):
            return before, prompt
        if tail.strip():  # Mere indentation would be found at the end of every text.
            self._continuations.add(tail.rstrip())
        return shown.removesuffix(tail), "continuation"

    def _split_prompt(self, shown: str) -> tuple[str, str | None]:
        """The text before the prompt that ends it, and which prompt that is. The longest wins."""
        bare = shown.rstrip(" ")
        # A continuation prompt that was only guessed must be all of its line.
        line_start = shown.rfind("\n") + 1
        is_guess = self._settings.continuation is None
        starts = [
            (len(bare) - len(each), "continuation")
            for each in self._continuations
            if (bare[line_start:] == each if is_guess else bare.endswith(each))
        ]
        if prompt := self._prompt.search(shown, max(line_start, len(bare) - 1000)):
            starts.insert(0, (prompt.start(), "prompt"))
        if not starts:
            return shown, None
        start, which = min(starts, key=lambda found: found[0])
        return shown[:start], which

    def _answer(self, shown: str) -> Outcome:
        """An error starts with the line on which the pattern first matches."""
        pattern = self._settings.error_pattern
        match = re.search(pattern, shown, re.MULTILINE) if pattern else None
        if not match:
            return Outcome("output", tidy(shown), stdout=shown)
        start = shown.rfind("\n", 0, match.start()) + 1
        message = re.sub(rf"\A{ERROR_MARK} ?", "", shown[start:])
        return Outcome("error", tidy(message), stdout=shown[:start], on_screen=tidy(shown))


def _late_output(typed: str, line: str) -> str:
    """Whole lines that came after the last prompt. They must not vanish with the echo."""
    late, newline, _ = typed.rpartition("\n")
    is_wrapped_echo = late.replace("\n", "").strip() in line
    return "" if is_wrapped_echo else late + newline
