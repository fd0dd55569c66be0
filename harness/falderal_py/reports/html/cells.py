"""How the page shows a status and a cell: always by a mark and words, never by colour alone."""

from __future__ import annotations

from typing import NamedTuple

from falderal_py.model.results import UNEXPECTED, Status
from falderal_py.reports.matrix import Tally


class Sign(NamedTuple):
    mark: str
    meaning: str
    # The filter that finds results of this status.
    show: str


_SIGNS: dict[Status, tuple[str, str]] = {
    "pass": ("✓", "gives what the document expects"),
    "fail": ("✗", "gives something else"),
    "timeout": ("✗", "gives no answer in time"),
    "crash": ("✗", "dies without an answer"),
    "xfail": ("≈", "fails for a known reason"),
    "xpass": ("!", "passes, but is listed as a known failure"),
    "skip": ("○", "needs what the implementation lacks"),
    "unavailable": ("○", "could not be run"),
}
LEGEND = {
    status: Sign(
        *sign, "failures" if status in UNEXPECTED else "known" if status == "xfail" else "all"
    )
    for status, sign in _SIGNS.items()
}


class Cell(NamedTuple):
    status: Status
    figure: str
    # Such as `7 pass, 2 fail`.
    breakdown: str


def cell(tally: Tally) -> Cell | None:
    """None where the implementation has no part."""
    if not tally:
        return None
    figure = f"{tally.passed:,}"
    if not tally.ran:
        figure = "n/a"
    elif tally.worst != "pass":
        figure += f"/{tally.total():,}"
    return Cell(tally.worst, figure, tally.breakdown())
