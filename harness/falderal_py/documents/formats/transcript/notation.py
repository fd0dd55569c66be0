"""How a session is written: its prompts, its errors, and the escape for lines that look so."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from falderal_adapters.outcome import Outcome, tidy
from falderal_adapters.session import ERROR_MARK

_ESCAPE = "\\"
_FENCE_MARKER = re.compile(r"\s*(?:```|~~~|:::)")


class Notation(NamedTuple):
    prompt: str = "> "
    # Empty where no entry spans lines.
    continuation: str = "... "
    # Empty where every answer is plain text.
    error_prefix: str = ERROR_MARK

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Notation:
        return cls(**{key: settings[key] for key in cls._fields if key in settings})

    def entry(self, line: str) -> str | None:
        """What is typed on this line, if it starts an entry."""
        return _after(self.prompt, line)

    def continued(self, line: str) -> str | None:
        """What is typed on this line, if it goes on with the entry above it."""
        return _after(self.continuation, line) if self.continuation else None

    def read_answer(self, lines: list[str]) -> Outcome:
        """An error runs from its mark to the end. What comes before it was printed first."""
        marked = (index for index, line in enumerate(lines) if self._starts_error(line))
        start = next(marked, len(lines))
        printed = self._unescape(lines[:start])
        if start == len(lines):
            return Outcome("output", tidy(printed))
        message = self._unescape(lines[start:]).removeprefix(self.error_prefix).removeprefix(" ")
        return Outcome("error", tidy(message), stdout=tidy(printed))

    def write_entry(self, text: str) -> list[str]:
        first, *rest = text.split("\n")
        return [_before(self.prompt, first), *(_before(self.continuation, line) for line in rest)]

    def write_answer(self, answer: Outcome) -> list[str]:
        if answer.kind == "output":
            return self._escape(answer.text)
        if not self.error_prefix:
            raise ValueError("it gave an error, and there is no error_prefix to write it with")
        first, _, rest = answer.text.partition("\n")
        return [
            *self._escape(tidy(answer.stdout)),
            _before(self.error_prefix, first),
            *self._escape(rest),
        ]

    def _escape(self, text: str) -> list[str]:
        lines = text.split("\n") if text else []
        return [
            _ESCAPE + line if self._needs_escape(line, first=not index) else line
            for index, line in enumerate(lines)
        ]

    def _unescape(self, lines: list[str]) -> str:
        return "\n".join(line[1:] if self._is_escaped(line) else line for line in lines)

    def _needs_escape(self, line: str, first: bool) -> bool:
        """Only an answer's first line could be taken to continue the entry."""
        continues = first and self.continued(line) is not None
        return continues or self._is_marked(line) or self._is_escaped(line)

    def _is_escaped(self, line: str) -> bool:
        bare = line.lstrip(_ESCAPE)
        return bare != line and (self._is_marked(bare) or self.continued(bare) is not None)

    def _is_marked(self, line: str) -> bool:
        is_entry = self.entry(line) is not None
        return is_entry or self._starts_error(line) or bool(_FENCE_MARKER.match(line))

    def _starts_error(self, line: str) -> bool:
        return bool(self.error_prefix) and line.startswith(self.error_prefix)


def _after(prompt: str, line: str) -> str | None:
    """A bare prompt is what an editor leaves of an empty entry when it trims trailing spaces."""
    if line.startswith(prompt):
        typed = line[len(prompt) :]
        return typed if prompt.endswith(" ") else typed.removeprefix(" ")
    return "" if line and line == prompt.rstrip() else None


def _before(prompt: str, text: str) -> str:
    if not text:
        return prompt.rstrip() or prompt
    return prompt + text if prompt.endswith(" ") else f"{prompt} {text}"
