"""One of each extension type: sums written as `1 + 1 -> 2`, run on SQLite, reported as CSV."""

import csv
import io
import math
import sqlite3
import time
from collections.abc import Iterator, Mapping
from contextlib import closing
from typing import Any

from falderal_py import (
    Adapter,
    AdapterKind,
    Comparison,
    Context,
    Edit,
    Example,
    Format,
    Outcome,
    Remark,
    Report,
    Request,
    Run,
    Source,
)


def read_arrows(source: Source, settings: Mapping[str, Any]) -> Iterator[Example | Remark]:
    for number, line in enumerate(source.lines(), 1):
        body, arrow, output = line.partition(" -> ")
        if arrow:
            yield Example(number, number, body, output=output)
        elif line.strip():
            yield Remark(number, "write each line as SUM -> ANSWER")


def rewrite_arrow(source: Source, example: Example, answer: Outcome) -> list[Edit]:
    if answer.kind == "error":
        raise ValueError("this format cannot expect an error")
    return [Edit(example.line, example.end_line, [f"{example.body} -> {answer.text}"])]


def is_close(expected: str, actual: str) -> bool:
    return math.isclose(float(expected), float(actual), rel_tol=1e-6)


class Sqlite(Adapter):
    def __init__(self, database: str) -> None:
        self.database = database

    def version(self) -> str:
        return sqlite3.sqlite_version

    def run(self, request: Request, context: Context) -> Outcome:
        deadline = time.monotonic() + context.timeout
        with closing(sqlite3.connect(self.database)) as connection:
            connection.set_progress_handler(lambda: time.monotonic() > deadline, 10_000)
            try:
                [value] = connection.execute(f"SELECT {request.body}").fetchone()
            except sqlite3.Error as error:
                if time.monotonic() > deadline:
                    return Outcome("timeout", reason="no answer in time")
                return Outcome("error", str(error))
        return Outcome("output", str(value))


def render_csv(run: Run) -> str:
    text = io.StringIO()
    rows = ((result.case.location, result.impl, result.status) for result in run.results)
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


ARROWS = Format(read_arrows, rewrite_arrow)
CLOSE = Comparison(is_close, "to six digits")
SQLITE = AdapterKind(lambda definition: Sqlite(definition.value), parallel=True)
CSV = Report(render_csv)
