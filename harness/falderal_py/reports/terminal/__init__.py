"""The report that ends a run: its failures, its matrix, and one line of totals."""

from __future__ import annotations

from collections.abc import Iterator

from falderal_py.model.results import Run
from falderal_py.model.text import count, one_line
from falderal_py.planning.plan import Plan
from falderal_py.reports.appliances import by_appliance
from falderal_py.reports.matrix import Tally, incompleteness, narrowing
from falderal_py.reports.terminal.style import View
from falderal_py.reports.terminal.tables import tables

_PLAIN = View()


def render(run: Run, view: View = _PLAIN, plan: Plan | None = None) -> str:
    if not run.exit_status:
        return summary(run, view)
    from falderal_py.reports.terminal.failures import failures  # Diffs take a while to import.

    separator = "\n" if view.verbosity < 0 else "\n\n"
    return separator.join([*failures(run, view, plan), summary(run, view)])


def summary(run: Run, view: View = _PLAIN) -> str:
    """All but the failures."""
    matrix = tables(by_appliance(run), view) if view.verbosity >= 0 and run.results else []
    return "\n\n".join([*matrix, "\n".join(_closing(run, view))])


def _closing(run: Run, view: View) -> Iterator[str]:
    for name, why in run.unavailable().items():
        # A failed build's reason ends with the compiler's lines.
        lines = map(one_line, f"{name} is unavailable: {why}".split("\n"))
        yield view.paint("\n    ".join(lines), "yellow")
    for note in narrowing(run._replace(unread=())):
        yield view.paint(one_line(note), "yellow")
    gaps = [f"error: {gap}" for gap in (run.gaps() if run.complete else run.errors)]
    for error in [*incompleteness(run), *gaps]:
        yield view.paint(one_line(error), "bold red")
    yield view.paint(_totals(run), "bold red" if run.exit_status else "bold green")


def _totals(run: Run) -> str:
    tally = Tally(result.status for result in run.results)
    shard = f"shard {run.shard.number}/{run.shard.total}: " if run.shard else ""
    unread = f"; {count(run.unread_cases, 'case')} not read" if run.unread else ""
    return f"{shard}{count(len(run.results), 'result')}: {tally.breakdown() or 'none'}{unread}"
