"""The REPL's side of Peg: the first result of a line is the next line, ready to edit."""

import sys

from falderal_langs.errors import IncompleteError, LanguageError, Position
from falderal_langs.peg.interpreter import GAVE_UP, Evaluation, Interpreter, library
from falderal_langs.peg.results import Result
from falderal_langs.peg.syntax import Line, read_program
from falderal_langs.peg.values import IO


class Session:
    """Programs read and write through standard input and output, as they run."""

    exit_on_empty_line = True

    def __init__(self) -> None:
        self._interpreter = Interpreter(library())
        self._next = "", 0
        self._offered: Result | None = None
        self._editing = False
        self._line_open = False

    def is_complete(self, text: str) -> bool:
        """Any part of a Peg expression is an expression, so only a comment can be unfinished."""
        try:
            self._read(text)
        except LanguageError as error:
            return not isinstance(error, IncompleteError)
        return True

    def prefill(self) -> tuple[str, int]:
        """The next line and its cursor. Until this is first called, all results are printed."""
        self._editing = True
        return self._next

    def load(self, text: str) -> str:
        """Evaluate a file for its definitions and effects, and name the lines that failed."""
        failed = []
        for line in self._read(text):
            if not self._evaluate(line).results:
                failed.append(f"-- line {Position.of(text, line.start).line} has no result")
        return "\n".join(failed)

    def evaluate(self, text: str) -> str:
        self._next = text, len(text)  # what comes back after an error or an interrupt
        try:
            lines = self._read(text)
        except LanguageError as error:
            self._next = text, _offset(text, error.position)
            raise
        if not lines:
            self._next = "", 0
            return ""
        for line in lines:
            evaluation = self._evaluate(line)
        return "\n".join(self._offer(evaluation) if self._editing else evaluation.listing())

    def _read(self, text: str) -> list[Line]:
        return read_program(text, lambda: IO(sys.stdin, self._write))

    def _write(self, text: str) -> None:
        print(text, end="", flush=True)
        self._line_open = not text.endswith("\n") if text else self._line_open

    def _evaluate(self, line: Line) -> Evaluation:
        offered = self._offered
        if offered and not (offered.constraints and line.text.startswith(offered.text)):
            offered = self._offered = None
        evaluation = Evaluation(line)
        try:
            self._interpreter.evaluate(evaluation, offered.world.store if offered else None)
        except KeyboardInterrupt:
            if not evaluation.results:
                raise
            evaluation.gave_up = True
        finally:
            if self._line_open:
                self._write("\n")
        return evaluation

    def _offer(self, evaluation: Evaluation) -> list[str]:
        """Set up the next line, and give what stands above it: the other results, last first."""
        if not evaluation.results:
            text, gap = evaluation.line.text, evaluation.gap
            self._next = (text, len(text)) if gap is None else _open_gap(text, gap)
            return list(self._offered.constraints) if self._offered else []
        first, *others = evaluation.results
        self._offered, self._next = first, (first.text, len(first.text))
        above = []
        if evaluation.gave_up:
            above.append(GAVE_UP)
        elif evaluation.unfinished:
            above.append(f"-- there may be more: add `{4 * len(evaluation.results)} :results`")
        for result in reversed(others):
            above += [f"| {text}" for text in (*result.constraints, result.text)]
        return [*above, *first.constraints]


def _open_gap(text: str, gap: int) -> tuple[str, int]:
    """With a space after the cursor, so that what is typed does not run into the next token."""
    before = text[:gap] + " " if gap else ""
    return f"{before} {text[gap:].lstrip()}", len(before)


def _offset(text: str, position: Position | None) -> int:
    if position is None:
        return len(text)
    return sum(len(row) + 1 for row in text.split("\n")[: position.line - 1]) + position.column - 1
