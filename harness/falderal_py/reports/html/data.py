"""Pack a run into the JSON that `model.js` unpacks. Every text in it is printable."""

from __future__ import annotations

import shlex
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence

from falderal_adapters.session import as_shown
from falderal_py.model.case import Case
from falderal_py.model.results import NOT_RUN, PASSED, Result, Run
from falderal_py.model.text import one_line, printable
from falderal_py.reports import failure
from falderal_py.reports.entries import entry_results
from falderal_py.reports.html.cells import LEGEND, cell
from falderal_py.reports.html.document import fences
from falderal_py.reports.html.highlighting import Highlighter, Languages
from falderal_py.reports.html.pagination import Pages
from falderal_py.reports.matrix import (
    BY_CONCERN,
    Family,
    Matrix,
    Tally,
    by_functionality,
    by_section,
    document_names,
    section_label,
    under_documents,
)


class _Pool(dict[Hashable, int]):
    """Numbers each value on first use, so that what repeats is sent once."""

    def __missing__(self, value: Hashable) -> int:
        number = self[value] = len(self)
        return number


def page_data(run: Run, families: Sequence[Family]) -> dict[str, object]:
    documents: dict[str, dict[Case, list[Result]]] = defaultdict(lambda: defaultdict(list))
    for path, results in under_documents(run).items():
        for result in results:
            documents[path][result.case].append(result)
    packer = _Packer(run, document_names(run))
    packed = [
        packer.document(path, matrix, documents[path]) for path, matrix in by_section(run).items()
    ]
    matrices = [by_functionality(family.run) for family in families]
    return {
        "legend": {status: LEGEND[status]._asdict() for status in BY_CONCERN},
        "impls": [one_line(column.name) for column in run.implementations],
        "documents": packed,
        "functionalities": [matrix and packer.functionalities(matrix) for matrix in matrices],
        "names": [one_line(str(name)) for name in packer.names],
        "cells": list(packer.cells),
        "verdicts": list(packer.verdicts),
    }


def key_of(case: Case) -> str:
    """What names a case in a link. The files of one folder may have the same body."""
    return case.id if case.folder else case.key


class _Packer:
    def __init__(self, run: Run, documents: Mapping[str, str]) -> None:
        self.sources = run.sources
        self.documents = documents
        self.impls = {column.name: number for number, column in enumerate(run.implementations)}
        self.names, self.cells, self.verdicts = _Pool(), _Pool(), _Pool()
        self.languages, self.highlighter = Languages(run.sources), Highlighter()

    def document(
        self, path: str, matrix: Matrix, results: Mapping[Case, Sequence[Result]]
    ) -> dict[str, object]:
        layout = Pages(path, list(results), self.sources, self.documents, self.highlighter)
        anchors: dict[str, str] = {}
        cases = []
        for number, case in enumerate(results):
            page, anchor = layout.places[number]
            label = section_label(case)
            anchors.setdefault(label, anchor)
            cases.append(self._case(case, label, page, results[case]))
        sections = [
            (self.names[label], anchors[label], self._row(row.values()))
            for label, row in matrix.rows.items()
        ]
        return {
            "path": one_line(path),
            "title": one_line(layout.title or self.documents[path]),
            "columns": [self.impls[name] for name in matrix.columns],
            "totals": self._row(matrix.totals[name] for name in matrix.columns),
            "sections": sections,
            "headings": layout.headings,
            "pages": layout.pages,
            "cases": cases,
        }

    def functionalities(self, matrix: Matrix) -> dict[str, object]:
        return {
            "columns": [self.impls[name] for name in matrix.columns],
            "rows": [
                (self.names[name], self._row(row.values())) for name, row in matrix.rows.items()
            ],
        }

    def _row(self, tallies: Iterable[Tally]) -> list[int]:
        return [self.cells[cell(tally)] for tally in tallies]

    def _case(self, case: Case, section: str, page: int, results: Sequence[Result]) -> object:
        body, expected = printable(case.body), printable(case.expectation.text)
        extras = self._extras(case, results)
        colours = {} if case.entries else self._colours(case, body, expected)
        return (
            one_line(key_of(case)),
            self.names[case.spec],
            case.line,
            self.names[section],
            self.names[case.functionality],
            page,
            printable(case.description),
            body,
            self.names[failure.expectation_label(case.expectation)],
            expected,
            self._verdict(results),
            extras | colours,
        )

    def _extras(self, case: Case, results: Sequence[Result]) -> dict[str, object]:
        """What most cases do not have, by name."""
        texts = {
            "name": case.name or None,
            "args": shlex.join(case.args) or None,
            "input": case.input,
            "before": case.expectation.output,
        }
        extras: dict[str, object] = {
            name: printable(text) for name, text in texts.items() if text is not None
        }
        if case.tags:
            extras["tags"] = list(map(one_line, case.tags))
        if case.entries:
            extras["entries"] = self._entries(case, results)
        return extras

    def _entries(self, case: Case, results: Sequence[Result]) -> list[object]:
        """A session's entries, each with its results."""
        reached: list[list[Result]] = [[] for _ in case.entries]
        for result in results:
            for index, each in enumerate(entry_results(result)):
                reached[index].append(each)
        starts = {span.start for span in fences(case)}
        packed: list[object] = []
        for entry, answer, own in zip(case.entries, case.expectation.answers, reached, strict=True):
            texts = printable(entry.shown), printable(as_shown(answer.as_outcome()))
            packed.append((entry.line, entry.line in starts, *texts, self._verdict(own)))
        return packed

    def _colours(self, case: Case, body: str, expected: str) -> dict[str, str]:
        colours = {
            "colours": self.highlighter.colours(body, self.languages.of_body(case)),
            "expectedColours": self.highlighter.colours(expected, self.languages.of_output(case)),
        }
        return {name: runs for name, runs in colours.items() if runs}

    def _verdict(self, results: Sequence[Result]) -> int:
        groups = failure.grouped(results, by_streams=True)
        return self.verdicts[_disagree(results), tuple(map(self._group, groups))]

    def _group(self, results: Sequence[Result]) -> Hashable:
        first = results[0]
        return (
            first.status,
            tuple(self.impls[result.impl] for result in results),
            "" if first.status == "pass" else failure.headline(first),
            one_line(first.known) if first.status == "xfail" else "",
            "\n".join(_answer(first)),
            tuple((label, "\n".join(lines)) for label, lines in failure.wrong_streams(first)),
            self._commands(results),
        )

    def _commands(self, results: Sequence[Result]) -> tuple[int, ...]:
        """Which command ran for each, if any of them is an appliance."""
        commands = [result.command for result in results]
        return tuple(self.names[command] for command in commands) if any(commands) else ()


def _answer(result: Result) -> list[str]:
    """The diff of a wrong answer, or a right one that is not worded as in the document."""
    if result.status in NOT_RUN:
        return []
    if result.status not in PASSED:
        return failure.diff(result)
    reworded = result.actual.text != result.case.expectation.text
    return failure.excerpt(result.actual.text) if reworded else []


def _disagree(results: Sequence[Result]) -> bool:
    """Whether those that ran gave different answers. The wording of an error does not count."""
    answers = {
        None
        if result.status in PASSED
        else (result.actual.kind, result.actual.kind == "output" and result.actual.text)
        for result in results
        if result.status not in NOT_RUN
    }
    return len(answers) > 1
