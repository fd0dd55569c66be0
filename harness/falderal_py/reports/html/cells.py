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
# The least percentage of each shade, from the palest.
SHADES = (95, 80, 50, 0)


class Cell(NamedTuple):
    status: Status
    figure: str
    # Such as `7 pass, 2 fail`.
    breakdown: str
    # An index of SHADES.
    shade: int
    # The share that passed, from 0 to 1, or -1 if nothing ran.
    score: float


def cell(tally: Tally) -> Cell | None:
    """None where the implementation has no part."""
    if not tally:
        return None
    if not tally.ran:
        return Cell(tally.worst, "n/a", tally.breakdown(), 0, -1)
    figure = f"{tally.passed:,}" + ("" if tally.worst == "pass" else f"/{tally.total():,}")
    shade = next(index for index, least in enumerate(SHADES) if tally.percent >= least)
    return Cell(tally.worst, figure, tally.breakdown(), shade, tally.passed / tally.total())


def duration(seconds: float) -> str:
    if seconds >= 99.5:
        minutes, rest = divmod(round(seconds), 60)
        return f"{minutes} min {rest:02} s"
    return f"{seconds:.1f} s" if seconds >= 0.9995 else f"{seconds * 1000:.0f} ms"
