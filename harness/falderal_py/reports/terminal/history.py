"""The latest scores of `report --history`, in a terminal."""

from __future__ import annotations

from collections.abc import Sequence

from tabulate import tabulate

from falderal_py.model.history import Step
from falderal_py.model.text import one_line
from falderal_py.reports.history import recent_notes, recent_table


def render(steps: Sequence[Step]) -> str:
    headers, *rows = ([one_line(text) for text in row] for row in recent_table(steps))
    table = tabulate(rows, headers, disable_numparse=True)
    return "\n".join([table, *map(one_line, recent_notes(steps))])
