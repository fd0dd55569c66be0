"""Turn what a program sends to a terminal into the text that a reader would see."""

from __future__ import annotations

import re

from falderal_adapters.outcome import decode

# So large that nothing is wrapped or paged.
ROWS, COLUMNS = 10_000, 30_000
_CONTROL = re.compile(
    r"""
      \x1b\[ (?P<count>[0-9]{0,4}) [0-?]* [ -/]* (?P<action>[@-~])  # colours, and cursor moves
    | \x1b[\]P^_] [^\x07\x1b]* (?:\x07|\x1b\\)                      # titles and links
    | \x1b [ -/]* [0-~]                                             # modes and character sets
    | [\r\x07\x08\x0e\x0f]
    """,
    re.VERBOSE,
)


def render(data: bytes | bytearray) -> str:
    """Moves within a line are obeyed. Those between lines are dropped, as colours are."""
    text = decode(data).replace("\r\n", "\n")
    if not _CONTROL.search(text):
        return text
    return "\n".join(map(_render_line, text.split("\n")))


def _render_line(text: str) -> str:
    line, start = _Line(), 0
    for control in _CONTROL.finditer(text):
        line.write(text[start : control.start()])
        line.obey(control["action"] or control[0], int(control["count"] or 0))
        start = control.end()
    line.write(text[start:])
    return "".join(line.cells)


class _Line:
    def __init__(self) -> None:
        self.cells: list[str] = []
        self._column = 0
        # Where a carriage return goes: the start of the last row, if the line has wrapped.
        self._row_start = 0

    def write(self, text: str) -> None:
        if text:
            self.cells += " " * (self._column - len(self.cells))
            self.cells[self._column : self._column + len(text)] = text
            self._column += len(text)

    def obey(self, action: str, count: int) -> None:
        match action:
            case "\r" | "G":
                self._drop_padding()
                self._column = self._row_start + max(count - 1, 0)
            case "\b" | "D":
                self._column = max(self._column - (count or 1), 0)
            case "C":
                # A program finds the width by moving far to the right, and prints nothing there.
                self._column = min(self._column + (count or 1), len(self.cells) + 200)
            case "K" | "J":
                del self.cells[self._row_start if count else self._column :]

    def _drop_padding(self) -> None:
        """zsh and fish print a row of spaces, which wraps only if it follows unfinished output."""
        width = self._column - self._row_start
        if width >= COLUMNS - 1:
            self.cells = list("".join(self.cells).rstrip(" "))
        if width >= COLUMNS:
            self._row_start = len(self.cells)
