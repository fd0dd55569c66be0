"""Pack a run into the JSON that `model.js` unpacks. Every text in it is printable."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence

from falderal_py.model.case import Case
from falderal_py.model.results import NOT_RUN, PASSED, Result, Run
from falderal_py.model.text import one_line, printable
from falderal_py.reports import failure
from falderal_py.reports.html.cells import LEGEND, cell
from falderal_py.reports.html.pages import Book
from falderal_py.reports.html.session import pack_session
from falderal_py.reports.matrix import BY_CONCERN, Matrix, by_section, section_label, short_names


class _Pool(dict[Hashable, int]):
    """Numbers each value on first use, so that what repeats is sent once."""

    def __missing__(self, value: Hashable) -> int:
        number = self[value] = len(self)
        return number


def page_data(run: Run) -> dict[str, object]:
    documents: dict[str, dict[Case, list[Result]]] = defaultdict(lambda: defaultdict(list))
    for result in run.results:
        documents[result.case.shown_under][result.case].append(result)
    packer = _Packer(run, short_names(documents))
    packed = [
        packer.document(path, matrix, documents[path]) for path, matrix in by_section(run).items()
    ]
    return {
        "legend": {status: LEGEND[status]._asdict() for status in BY_CONCERN},
        "impls": [one_line(column.name) for column in run.implementations],
        "documents": packed,
        "names": [one_line(str(name)) for name in packer.names],
        "cells": list(packer.cells),
        "verdicts": list(packer.verdicts),
    }


class _Packer:
    def __init__(self, run: Run, documents: Mapping[str, str]) -> None:
        self.sources = run.sources
        self.documents = documents
        self.impls = {column.name: number for number, column in enumerate(run.implementations)}
        self.names, self.cells, self.verdicts = _Pool(), _Pool(), _Pool()

    def document(
        self, path: str, matrix: Matrix, results: Mapping[Case, Sequence[Result]]
    ) -> dict[str, object]:
        book = Book(path, list(results), self.sources, self.documents)
        anchors: dict[str, str] = {}
        cases = []
        for number, case in enumerate(results):
            page, anchor = book.places[number]
            label = section_label(case)
            anchors.setdefault(label, anchor)
            cases.append(self._case(case, label, page, results[case]))
        sections = [
            (self.names[label], anchors[label], [self.cells[cell(t)] for t in row.values()])
            for label, row in matrix.rows.items()
        ]
        return {
            "path": one_line(path),
            "title": one_line(book.title or self.documents[path]),
            "columns": [self.impls[name] for name in matrix.columns],
            "totals": [self.cells[cell(matrix.totals[name])] for name in matrix.columns],
            "sections": sections,
            "headings": book.headings,
            "pages": book.pages,
            "cases": cases,
        }

    def _case(self, case: Case, section: str, page: int, results: Sequence[Result]) -> object:
        return (
            one_line(case.key),
            self.names[case.spec],
            case.line,
            self.names[section],
            self.names[case.functionality],
            page,
            printable(case.description),
            printable(case.body),
            None if case.input is None else printable(case.input),
            self.names[failure.expectation_label(case.expectation)],
            printable(case.expectation.text),
            self._verdict(results),
            one_line(case.name),
            *([pack_session(case, results, self._verdict)] if case.entries else []),
        )

    def _verdict(self, results: Sequence[Result]) -> int:
        return self.verdicts[_disagree(results), tuple(map(self._group, failure.grouped(results)))]

    def _group(self, results: Sequence[Result]) -> Hashable:
        first = results[0]
        lines: list[str] = []
        if first.status in PASSED:
            if first.actual.text != first.case.expectation.text:
                lines = failure.excerpt(first.actual.text)
        elif first.status not in NOT_RUN:
            lines = failure.diff(first)
        return (
            first.status,
            tuple(self.impls[result.impl] for result in results),
            "" if first.status == "pass" else failure.headline(first),
            one_line(first.known) if first.status == "xfail" else "",
            "\n".join(lines),
        )


def _disagree(results: Sequence[Result]) -> bool:
    """Those that ran differ in substance. Two wordings of an error, or of a pass, do not."""
    answers = {
        None
        if result.status in PASSED
        else (result.actual.kind, result.actual.kind == "output" and result.actual.text)
        for result in results
        if result.status not in NOT_RUN
    }
    return len(answers) > 1
