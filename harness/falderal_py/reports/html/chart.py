"""Lay out the history for the page: a chart for each implementation, and each step's changes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil, floor
from typing import NamedTuple

from falderal_py.model.history import Score, Step
from falderal_py.reports.history import account, implementations, partial_reasons

# The plotting area, in the units of the SVG.
WIDTH, HEIGHT = 240, 72
# The least range of the axis, in percent, so that one case in a thousand is not drawn as a cliff.
_MIN_RANGE = 5


class Point(NamedTuple):
    x: float
    y: float
    label: str
    score: Score


class Chart(NamedTuple):
    impl: str
    # The ends of the axis, in percent.
    low: int
    high: int
    points: list[Point]

    @property
    def whole(self) -> list[Point]:
        """The points that the line joins."""
        return [point for point in self.points if not point.score.partial]

    @property
    def trend(self) -> str:
        """The change from the first whole run to the last."""
        if len(self.whole) < 2:
            return "no two whole runs to compare"
        first, last = self.whole[0], self.whole[-1]
        if _fraction(first.score) == _fraction(last.score):
            return f"as in {first.label}"
        return f"from {_fraction(first.score)} in {first.label}"


class Row(NamedTuple):
    """What changed for one implementation in one step."""

    impl: str
    words: str
    score: Score | None


class StepChanges(NamedTuple):
    label: str
    partial: list[str]
    rows: list[Row]


def charts(steps: Sequence[Step]) -> list[Chart]:
    return [_chart(name, steps) for name in implementations(steps)]


def _chart(name: str, steps: Sequence[Step]) -> Chart:
    scores = {index: step.scores[name] for index, step in enumerate(steps) if name in step.scores}
    low, high = _axis([_percent(score) for score in scores.values() if not score.partial])
    points = []
    for index, score in scores.items():
        x = WIDTH * index / max(len(steps) - 1, 1)
        # A partial score cannot be compared, so it is marked below the axis and not plotted.
        y = HEIGHT + 12 if score.partial else HEIGHT * (high - _percent(score)) / (high - low)
        points.append(Point(round(x, 1), round(y, 1), steps[index].label, score))
    return Chart(name, low, high, points)


def _axis(percents: Sequence[float]) -> tuple[int, int]:
    low, high = floor(min(percents, default=0)), ceil(max(percents, default=100))
    high = min(max(high, low + _MIN_RANGE), 100)
    return min(low, high - _MIN_RANGE), high


def _percent(score: Score) -> float:
    return 100 * score.passed / score.total


def _fraction(score: Score) -> str:
    return f"{score.passed:,}/{score.total:,}"


def changes(steps: Sequence[Step]) -> list[StepChanges]:
    """For each step but the first, the latest first."""
    versions = {name: score.version for name, score in steps[0].scores.items()}
    found = []
    for previous, step in pairwise(steps):
        rows = [*_changed(step, versions), *_absent(previous, step)]
        found.append(StepChanges(step.label, partial_reasons(step), rows))
        versions |= {
            name: score.version or versions.get(name, "") for name, score in step.scores.items()
        }
    return found[::-1]


def _changed(step: Step, versions: dict[str, str]) -> Iterator[Row]:
    """`versions` has the last known version of each implementation that has run before."""
    for name, score in step.scores.items():
        old = versions.get(name)
        phrases = ["first run" if old is None else account(score)]
        if old and score.version not in ("", old):
            phrases.append(f"version {old} → {score.version}")
        if any(phrases):
            yield Row(name, "; ".join(filter(None, phrases)), score)


def _absent(previous: Step, step: Step) -> Iterator[Row]:
    return (Row(name, "not run", None) for name in previous.scores if name not in step.scores)
