"""Peg for other programs: `run` evaluates a program, and `Session` serves the REPL."""

import io
from dataclasses import replace

from falderal_langs.peg.interpreter import GAVE_UP, Evaluation, Interpreter, library
from falderal_langs.peg.session import Session
from falderal_langs.peg.syntax import read_program
from falderal_langs.peg.values import IO

__all__ = ["Session", "run"]


def run(body: str, input: str = "", *, results: int = 5) -> str:
    """What the program writes, then its last line's results, or that line if it has none."""
    if results < 1:
        raise ValueError("results must be at least 1")
    source, sink = io.StringIO(input, newline=None), io.StringIO()
    interpreter = Interpreter(replace(library(), results=results))
    shown = ""
    for line in read_program(body, lambda: IO(source, sink.write)):
        evaluation = Evaluation(line)
        interpreter.evaluate(evaluation)
        shown = "\n".join(_listing(evaluation))
    written = sink.getvalue()
    return f"{written}\n{shown}" if written and not written.endswith("\n") else written + shown


def _listing(evaluation: Evaluation) -> list[str]:
    lines = [text for result in evaluation.results for text in (result.text, *result.constraints)]
    return [*lines, GAVE_UP] if evaluation.gave_up else lines or [evaluation.line.text]
