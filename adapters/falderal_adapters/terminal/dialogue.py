"""Type entries at a REPL's prompt, and tell its answers from its prompts and its echo."""

from __future__ import annotations

import re
from typing import NamedTuple

from falderal_adapters.adapter import Context
from falderal_adapters.outcome import Outcome, tidy
from falderal_adapters.session import ERROR_MARK
from falderal_adapters.terminal.pty import Pty, Stopped

_ENTER = "\r"
_USUAL_CONTINUATION = "... "
# How long a REPL may wait for input at its start, before its prompt is taken to be another.
_PATIENCE = 10.0
_ECHO_PATIENCE = 1.0
# The terminal would obey these, and not pass them on.
_KEY = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")


class Manners(NamedTuple):
    """How a REPL presents itself. The fields are the keys of its table."""

    prompt: str
    continuation: str | None = None
    prompt_pattern: str | None = None
    error_pattern: str = f"^{ERROR_MARK}"


class Dialogue:
    def __init__(self, pty: Pty, manners: Manners) -> None:
        self._pty, self._manners = pty, manners
        pattern = manners.prompt_pattern or re.escape(manners.prompt.rstrip())
        self._prompt = re.compile(rf"(?:{pattern}) *\Z")
        # Unless one is configured, they are learnt from entries of several lines.
        self._continuations = {(manners.continuation or _USUAL_CONTINUATION).rstrip()}
        # None until a line has been typed at a line editor.
        self._editor_echoes: bool | None = None

    def greet(self, context: Context) -> Outcome | None:
        """Wait for the first prompt. The result is None, or says why it did not come."""
        pty, patience = self._pty, min(context.timeout, _PATIENCE)
        pty.begin(context.for_startup())
        try:
            pty.settle(lambda: self._at_prompt() or pty.has_waited(patience))
        except Stopped as stop:
            return stop.outcome
        if not self._at_prompt():
            reason = f"it waits for input after {pty.last_line!r}, which is not its prompt"
            return Outcome("crash", tidy(pty.take()), reason)
        pty.take()
        return None

    def ask(self, entry: str, context: Context) -> Outcome:
        if key := _KEY.search(entry):
            return Outcome("crash", reason=f"a terminal would take {key[0]!r} for a key")
        self._pty.begin(context)
        *lines, last = entry.split("\n")
        try:
            shown = [self._enter_part(line) for line in lines]
            shown.append(self._enter_last(last))
        except Stopped as stop:
            return stop.outcome
        return self._answer("".join(shown))

    def _enter_part(self, line: str) -> str:
        """What is printed after a line that is not the entry's last."""
        configured = self._manners.continuation is not None
        shown = self._enter(line, wait_for_prompt=configured)
        tail = shown.rpartition("\n")[2].rstrip()
        unknown = self._split_prompt(shown)[1] is None
        if unknown and not configured and tail and not tail[-1].isalnum():
            self._continuations.add(tail)
        return self._split_prompt(shown)[0]

    def _enter_last(self, line: str) -> str:
        shown, prompt = self._split_prompt(self._enter(line, wait_for_prompt=True))
        if prompt == "continuation":  # A blank line ends a block, as in Python.
            rest, prompt = self._split_prompt(self._enter("", wait_for_prompt=True))
            shown += rest
        if prompt == "continuation":
            raise Stopped(Outcome("crash", tidy(shown), "the REPL waits for the rest of the entry"))
        return shown

    def _enter(self, line: str, wait_for_prompt: bool) -> str:
        """The line is typed before Enter is, since only so can an echo be told from an answer."""
        pty = self._pty
        typed = self._type(line)
        echoed = self._editor_echoes if pty.is_raw and not pty.echoes else pty.echoes
        pty.type(_ENTER)
        pty.settle(lambda: not wait_for_prompt or self._split_prompt(pty.last_line)[1] is not None)
        shown = pty.take()
        _, newline, after_echo = shown.partition("\n")
        return _late_output(typed, line) + (after_echo if echoed and newline else shown)

    def _type(self, line: str) -> str:
        """What is shown meanwhile. A line editor may draw a little after it has read."""
        pty = self._pty
        by_editor = bool(line) and pty.is_raw and not pty.echoes
        pty.type(line)
        if by_editor and self._editor_echoes is not False:
            pty.settle(lambda: pty.has_shown or pty.silence > _ECHO_PATIENCE)
            self._editor_echoes = self._editor_echoes or pty.has_shown
        else:
            pty.settle()
        return pty.take()

    def _at_prompt(self) -> bool:
        return self._split_prompt(self._pty.last_line)[1] == "prompt"

    def _split_prompt(self, shown: str) -> tuple[str, str | None]:
        """The text before the prompt that ends it, and which prompt that is. The longest wins."""
        bare = shown.rstrip(" ")
        starts = [
            (len(bare) - len(each), "continuation")
            for each in self._continuations
            if bare.endswith(each)
        ]
        if prompt := self._prompt.search(shown, max(shown.rfind("\n") + 1, len(shown) - 1000)):
            starts.insert(0, (prompt.start(), "prompt"))
        if not starts:
            return shown, None
        start, which = min(starts, key=lambda found: found[0])
        return shown[:start], which

    def _answer(self, shown: str) -> Outcome:
        """An error starts with the line on which the pattern first matches."""
        match = re.search(self._manners.error_pattern, shown, re.MULTILINE)
        if not match:
            return Outcome("output", tidy(shown))
        start = shown.rfind("\n", 0, match.start()) + 1
        message = re.sub(rf"\A{ERROR_MARK} ?", "", shown[start:])
        return Outcome("error", tidy(message), stdout=shown[:start])


def _late_output(typed: str, line: str) -> str:
    """Whole lines that came after the last prompt. They must not vanish with the echo."""
    late, newline, _ = typed.rpartition("\n")
    is_wrapped_echo = late.replace("\n", "").strip() in line
    return "" if is_wrapped_echo else late + newline
