"""How each implementation's score moved over a series of runs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from falderal_py.model.case import Case


class CaseChange(NamedTuple):
    case: Case
    before: str
    after: str


class Score(NamedTuple):
    """One implementation in one run, and what changed since it last ran each case."""

    passed: int
    total: int
    version: str = ""
    # Why the score covers less than the whole suite, such as "shard 1/3". Empty if it is whole.
    partial: str = ""
    regressions: tuple[CaseChange, ...] = ()
    fixes: tuple[CaseChange, ...] = ()
    # Counts of cases.
    added: int = 0
    added_failing: int = 0
    removed: int = 0


class Step(NamedTuple):
    """One run of the series. An implementation that ran nothing in it has no score."""

    label: str
    scores: Mapping[str, Score]
