"""The REPL's side of Peg: the first result of a line is the next line, ready to edit."""

import sys

from falderal_langs.errors import LanguageError, Position, is_finished
from falderal_langs.peg.interpreter import GAVE_UP, Evaluation, Interpreter, library
from falderal_langs.peg.results import Result
from falderal_langs.peg.solver.store import Store
from falderal_langs.peg.syntax import Line, read_program
from falderal_langs.peg.values import IO

# Tells a line that goes on with the last result's `?x` from one that starts a new `?x`.
_CONSTRAINED = "{- constrained -}"


class Session:
    """Programs read and write through standard input and output, as they run."""

    exit_on_empty_line = True

    def __init__(self) -> None:
        self._interpreter = Interpreter(library())
        self._next = "", 0
        self._offered: Result | None = None
        self._line_open = False

    def is_complete(self, text: str) -> bool:
        """Any part of a Peg expression is an expression, so only a comment can be unfinished."""
        return is_finished(self._read, text)

    def prefill(self) -> tuple[str, int]:
        """The next line, and where its cursor goes."""
        return self._next

    def load(self, text: str) -> str:
        """Evaluate a file for its definitions and effects, and name the lines that failed."""
        failed = [line for line in self._read(text) if not self._evaluate(line, None).results]
        return "\n".join(
            f"-- line {Position.of(text, line.start).line} has no result" for line in failed
        )

    def evaluate(self, text: str) -> str:
        """What stands above the next prompt: constraints, and all results but the first."""
        self._next = text, len(text)  # what comes back after an interrupt
        try:
            lines = self._read(text)
        except LanguageError as error:
            self._next = text, _offset(text, error.position)
            raise
        if not lines:
            self._next = "", 0
            return ""
        if self._offered and not any(sign in text for sign in _signs(self._offered)):
            self._offered = None
        for line in lines:
            evaluation = self._evaluate(line, self._offered.world.store if self._offered else None)
        if evaluation.results:
            return "\n".join(self._offer(evaluation))
        self._next = _with_gap(text[line.start :].rstrip(), evaluation.gap)
        return "\n".join(self._offered.constraints if self._offered else ())

    def _read(self, text: str) -> list[Line]:
        return read_program(text, lambda: IO(sys.stdin, self._write))

    def _write(self, text: str) -> None:
        print(text, end="", flush=True)
        self._line_open = not text.endswith("\n") if text else self._line_open

    def _evaluate(self, line: Line, store: Store | None) -> Evaluation:
        evaluation = Evaluation(line)
        try:
            self._interpreter.evaluate(evaluation, store)
        except KeyboardInterrupt as interrupt:
            # A subclass is the host's own signal to stop, not the user's Ctrl-C.
            if not evaluation.results or type(interrupt) is not KeyboardInterrupt:
                raise
            evaluation.gave_up = True
        finally:
            if self._line_open:
                self._write("\n")
        return evaluation

    def _offer(self, evaluation: Evaluation) -> list[str]:
        first, *others = evaluation.results
        text = f"{first.text} {_CONSTRAINED}" if _CONSTRAINED in _signs(first) else first.text
        self._offered, self._next = first, (text, len(text))
        above = []
        if evaluation.gave_up:
            above.append(GAVE_UP)
        elif evaluation.unfinished:
            above.append(f"-- there may be more; ask with {4 * len(evaluation.results)} :results")
        for result in reversed(others):
            above += [f"| {each}" for each in (*result.constraints, result.text)]
        return [*above, *first.constraints]


def _signs(result: Result) -> list[str]:
    """Texts by which a line shows that it goes on from this result, and needs its constraints."""
    if not result.constraints:
        return []
    return [var if var.startswith("?_") else _CONSTRAINED for var in result.variables]


def _with_gap(text: str, gap: int | None) -> tuple[str, int]:
    """With a space after the cursor, so that what is typed does not run into the next token."""
    if gap is None:
        return text, len(text)
    if not sys.stdin.isatty():  # nobody can type into the line, so it comes back as it was
        return text, gap
    before = text[:gap] + " " if gap else ""
    return f"{before} {text[gap:].lstrip()}", len(before)


def _offset(text: str, position: Position | None) -> int:
    if position is None:
        return len(text)
    return sum(len(row) + 1 for row in text.split("\n")[: position.line - 1]) + position.column - 1
