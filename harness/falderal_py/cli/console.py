"""Standard output and standard error: colour, progress, and a reader who has gone away."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from falderal_py.model.errors import FalderalError
from falderal_py.model.problems import DocumentError
from falderal_py.model.results import UNEXPECTED, Result
from falderal_py.model.text import printable

_WIDTH_IN_A_LOG = 160


def prepare() -> None:
    for name in ("stdin", "stdout", "stderr"):
        if getattr(sys, name) is None:  # It was closed before we started.
            setattr(sys, name, open(os.devnull, "r+"))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(text: str) -> None:
    """A closed pipe changes neither the run nor its exit status."""
    try:
        print(text, flush=True)
    except OSError as error:
        _silence(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            raise FalderalError(f"cannot write to standard output: {error.strerror}") from None


def note(text: object) -> None:
    try:
        print(printable(str(text)), file=sys.stderr, flush=True)
    except OSError:
        _silence(sys.stderr)


def complain(error: FalderalError) -> None:
    note(error if isinstance(error, DocumentError) else f"falderal-py: error: {error}")


def _silence(stream: TextIO) -> None:
    """Or else Python would fail again, loudly, as it flushes the stream on its way out."""
    with suppress(OSError), open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def _is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def paint(text: str, style: str) -> str:
    wanted = _is_terminal(sys.stdout) or os.environ.get("FORCE_COLOR")
    if not style or not wanted or os.environ.get("NO_COLOR"):
        return text
    from rich.color import ColorSystem
    from rich.style import Style

    return Style.parse(style).render(text, color_system=ColorSystem.STANDARD)


def width() -> int:
    if not sys.stdout.isatty():
        return _WIDTH_IN_A_LOG
    import shutil

    return shutil.get_terminal_size().columns


@contextmanager
def progress(total: int) -> Iterator[Callable[[Result], None] | None]:
    """A bar on a terminal, to be told of each result."""
    if not _is_terminal(sys.stderr):
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    screen = Console(stderr=True, color_system=None if os.environ.get("NO_COLOR") else "auto")
    columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), "[red]{task.description}")
    with Progress(*columns, console=screen, transient=True, redirect_stdout=False) as bar:
        task, unexpected = bar.add_task("", total=total), 0

        def advance(result: Result) -> None:
            nonlocal unexpected
            unexpected += result.status in UNEXPECTED
            bar.update(task, advance=1, description=f"{unexpected} failed" if unexpected else "")

        yield advance
