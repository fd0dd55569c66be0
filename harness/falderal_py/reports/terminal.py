"""The report that ends a run: its failures, its matrix, and one line of totals."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import groupby

from falderal_py.model.results import UNEXPECTED, Result, Run
from falderal_py.model.text import clip, count, one_line
from falderal_py.reports import failure
from falderal_py.reports.matrix import INCOMPLETE, Matrix, Tally, by_section
from falderal_py.reports.rerun import rerun_command
from falderal_py.running.plan import Plan

# Gives text a rich style, or leaves it as it is.
Paint = Callable[[str, str], str]
DIFF_STYLES = {"-": "red", "+": "green", "@": "dim"}
_NAME_WIDTH = 24
_LABEL_WIDTH = 48


def plain(text: str, style: str) -> str:
    return text


def render(run: Run, paint: Paint = plain, width: int = 160, plan: Plan | None = None) -> str:
    failures = (_failure(group, paint, plan) for group in _alike(run))
    return "\n\n".join([*failures, summary(run, paint, width)])


def summary(run: Run, paint: Paint = plain, width: int = 160) -> str:
    """All but the failures."""
    parts = [
        table
        for path, matrix in by_section(run).items()
        for table in _tables(path, matrix, paint, width)
    ]
    return "\n\n".join([*parts, "\n".join(_closing(run, paint))])


def _alike(run: Run) -> Iterator[list[Result]]:
    """Implementations that go wrong in the very same way share one account."""
    unexpected = (result for result in run.results if result.status in UNEXPECTED)
    for _, results in groupby(unexpected, lambda result: result.case.id):
        yield from failure.grouped(results)


def _failure(results: list[Result], paint: Paint, plan: Plan | None) -> str:
    result, case = results[0], results[0].case
    where = result.location + (f" (included by {case.document})" if case.included else "")
    title = one_line(f"{where} [{', '.join(each.impl for each in results)}]")
    lines = [f"{paint(result.status.upper(), 'bold red')} {paint(title, 'bold')}"]
    lines.append(f"  {failure.headline(result)}")
    for label, content in failure.sections(result):
        styles = DIFF_STYLES if label.startswith("Diff") else {}
        lines.append(paint(f"  {label}:", "cyan"))
        lines += [f"    {paint(line, styles.get(line[:1], ''))}" for line in content]
    lines.append(f"  {paint('Rerun:', 'cyan')} {rerun_command(results, plan)}")
    return "\n".join(lines)


def _style(tally: Tally) -> str:
    if tally.worst in UNEXPECTED:
        return "bold red"
    return "green" if tally["pass"] == tally.total() else "yellow"


def _tables(path: str, matrix: Matrix, paint: Paint, width: int) -> Iterator[str]:
    """As many as it takes to fit the columns into the width."""
    if len(matrix.rows) == len(matrix.columns) == 1:
        # One cell needs no table, and importing tabulate takes longer than rerunning a case.
        [row], [(name, tally)] = matrix.rows, matrix.totals.items()
        yield f"{one_line(f'{path}  {row}  {name}')}  {paint(tally.cell(), _style(tally))}"
        return
    from tabulate import tabulate

    labels = [one_line(path), *(clip(one_line(row), _LABEL_WIDTH) for row in matrix.rows), "Total"]
    room = width - max(map(len, labels))
    groups: list[list[list[str]]] = []
    legend: list[str] = []
    used = width
    for name in matrix.columns:
        heading = one_line(name)
        if len(heading) > _NAME_WIDTH:
            legend.append(f"[{len(legend) + 1}] {heading}")
            heading = clip(legend[-1], _NAME_WIDTH)
        tallies = [*(row[name] for row in matrix.rows.values()), matrix.totals[name]]
        needed = max(len(heading) + 2, *(len(tally.cell()) for tally in tallies)) + 2
        if (used := used + needed) > room:
            groups.append([labels])
            used = needed
        groups[-1].append([heading, *(paint(tally.cell(), _style(tally)) for tally in tallies)])
    for columns in groups:
        headers, *rows = zip(*columns, strict=True)
        yield tabulate(rows, headers, disable_numparse=True)
    if legend:
        yield "\n".join(legend)


def _closing(run: Run, paint: Paint) -> Iterator[str]:
    for name, reason in run.unavailable().items():
        yield paint(one_line(f"{name} is unavailable: {reason}"), "yellow")
    if not run.complete:
        yield paint(INCOMPLETE, "bold red")
    for gap in run.gaps() if run.complete else []:
        yield paint(one_line(f"error: {gap}"), "bold red")
    tally = Tally(result.status for result in run.results)
    shard = f"shard {run.shard.number}/{run.shard.total}: " if run.shard else ""
    totals = f"{shard}{count(len(run.results), 'result')}: {tally.breakdown() or 'none'}"
    yield paint(totals, "bold red" if run.exit_status else "bold green")
