"""Show how far a long piece of work has come."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from falderal_py.cli import console

T = TypeVar("T")
_SECONDS_BETWEEN_LINES = 15


def counting(items: Iterable[T], total: int, what: str) -> Iterator[T]:
    """Pass the items on, with a bar on a terminal and an occasional line in a log."""
    if sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
        return _with_bar(items, total, what)
    return _with_lines(items, total, what)


def _with_bar(items: Iterable[T], total: int, what: str) -> Iterator[T]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    screen = Console(stderr=True, color_system=None if os.environ.get("NO_COLOR") else "auto")
    columns = (BarColumn(), MofNCompleteColumn(), what, TimeRemainingColumn())
    with Progress(*columns, console=screen, transient=True, redirect_stdout=False) as bar:
        yield from bar.track(items, total)


def _with_lines(items: Iterable[T], total: int, what: str) -> Iterator[T]:
    last = time.monotonic()
    for done, item in enumerate(items, 1):
        if time.monotonic() - last > _SECONDS_BETWEEN_LINES:
            console.note(f"{done}/{total} {what}")
            last = time.monotonic()
        yield item
