"""Show the commands of an appliance as one column."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from falderal_py.model.results import Column, Result, Run


def by_appliance(run: Run) -> Run:
    """The run as the matrix shows it. Take its gaps and exit status from the run itself."""
    if not any(column.appliances for column in run.implementations):
        return run
    columns = {column.name: column for column in run.implementations}
    results = [
        result._replace(impl=name, command="" if name == result.impl else result.impl)
        for result in run.results
        for name in columns[result.impl].shown_as(result.case.functionality)
    ]
    shown = {result.impl for result in results}
    return run._replace(
        results=tuple(_without_spare_commands(results)),
        implementations=tuple(each for each in _columns(run) if each.name in shown),
    )


def _columns(run: Run) -> list[Column]:
    columns: dict[str, Column] = {}
    versions: dict[str, dict[str, None]] = defaultdict(dict)
    for column in run.implementations:
        for _, name in column.appliances:
            optional = column.optional and columns.get(name, column).optional
            if column.version:
                versions[name][column.version] = None
            columns[name] = Column(name, ", ".join(versions[name]), optional)
        columns.setdefault(column.name, column._replace(appliances=()))
    return list(columns.values())


def _without_spare_commands(results: list[Result]) -> Iterator[Result]:
    """Where one command of an appliance ran a case, that another is absent lowers no score."""
    for _, group in groupby(results, lambda result: result.case.id):
        of_case = list(group)
        ran = {result.impl for result in of_case if result.status != "unavailable"}
        yield from (
            each for each in of_case if each.status != "unavailable" or each.impl not in ran
        )
