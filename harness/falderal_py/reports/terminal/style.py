"""How much the terminal shows, and in what colours."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from falderal_py.model.results import UNEXPECTED
from falderal_py.reports.matrix import Tally

DIFF_STYLES = {"-": "red", "+": "green", "@": "dim"}
FAILURES_SHOWN = 10


def plain(text: str, style: str) -> str:
    return text


class View(NamedTuple):
    # Gives text a rich style, or leaves it as it is.
    paint: Callable[[str, str], str] = plain
    width: int = 160
    # Below 0: a line for each failure, and no matrix. Above 0: the sections of every document.
    verbosity: int = 0
    # How many failures are shown. None shows all of them, each in full.
    failures: int | None = FAILURES_SHOWN

    def score(self, tally: Tally) -> str:
        if tally.worst in UNEXPECTED:
            return self.paint(tally.cell(), "bold red")
        return self.paint(tally.cell(), "green" if tally.worst == "pass" else "yellow")
