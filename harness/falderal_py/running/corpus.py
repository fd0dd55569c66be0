"""From the paths that a user names to the documents, and the cases, that they mean."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from falderal_py.config.file import Config
from falderal_py.config.registry import Registry
from falderal_py.documents.discovery import find_documents
from falderal_py.documents.document import Document
from falderal_py.documents.loader import Loader
from falderal_py.documents.source import unix
from falderal_py.model.case import Case
from falderal_py.model.errors import FalderalError
from falderal_py.model.problems import DocumentError, Problem, Remark
from falderal_py.running.setup_warnings import doubts


class Corpus(NamedTuple):
    config: Config
    documents: list[Document]
    # The documents and every file that they include, by path.
    files: dict[str, Document]
    # Those of the documents, less any that a `file:line` leaves out.
    cases: list[Case]
    problems: list[Problem]

    @property
    def warnings(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.remark.severity == "warning"]

    @property
    def malformed(self) -> bool:
        return any(problem.remark.severity == "error" for problem in self.problems)

    def checked(self) -> Corpus:
        if self.malformed:
            raise DocumentError(each for each in self.problems if each.remark.severity != "note")
        return self

    def registry(self) -> Registry:
        declarations = (each for document in self.documents for each in document.declarations)
        return Registry(self.config, declarations)

    def sources(self) -> dict[str, str]:
        return {path: unix(document.source.text) for path, document in self.files.items()}


def read_corpus(
    paths: Iterable[str],
    config: Config,
    loader: Loader | None = None,
    skip: Callable[[str], bool] = lambda path: False,
) -> Corpus:
    """Malformed documents are in it too, with their problems: see `checked`."""
    loader = loader or Loader(config.root)
    named: dict[str, Document] = {}
    lines: dict[str, set[int | None]] = {}
    suspects = []
    for argument in paths:
        path, line = split_location(argument)
        found = find_documents(path, skip) if os.path.isdir(path) else [(path, "document")]
        for file, verdict in found:
            if verdict == "suspect":
                suspects.append(file)
                continue
            document = loader.load(file)
            named[document.path] = document
            lines.setdefault(document.path, set()).add(line)
    # A file of bare tests takes its functionality from the document that includes it.
    documents = [
        document
        for document in named.values()
        if document.functionalities or not loader.is_included(document)
    ]
    problems = loader.problems(documents) + [
        Problem(document.path, Remark(1, "no test or pragma was found in this file", "warning"))
        for document in documents
        if not (document.cases or document.functionalities or document.problems)
    ]
    passed_over = Remark(1, "not run: it seems to have tests, but no `Tests for` pragma", "warning")
    problems += [
        Problem(file, passed_over)
        for file in suspects
        if os.path.realpath(file) not in loader.files
    ]
    problems += doubts(documents, config)
    files = {document.path: document for document in loader.with_included(documents)}
    corpus = Corpus(config, documents, files, [], problems)
    malformed = corpus.malformed
    for document in documents:
        wanted = {None} if malformed else lines[document.path]
        corpus.cases.extend(_cases_at(document, wanted))
    return corpus


def split_location(argument: str) -> tuple[str, int | None]:
    match = re.fullmatch(r"(.+):(\d{1,18})", argument)
    if match and not os.path.exists(argument) and not os.path.isdir(match[1]):
        return match[1], int(match[2])
    return argument, None


def _cases_at(document: Document, lines: Iterable[int | None]) -> Iterable[Case]:
    """A line picks the test that it is in, or all that the `Include` on it brings."""
    chosen: set[int] = set()
    for line in lines:
        if line is None:
            chosen.update(range(len(document.cases)))
            continue
        found = document.inclusions.get(line) or [
            index
            for index, case in enumerate(document.cases)
            if not case.included and case.line <= line <= case.end_line
        ]
        if not found:
            starts = sorted([*document.examples, *document.inclusions], key=lambda n: abs(n - line))
            near = f"; the nearest is at line {starts[0]}" if starts else ""
            raise FalderalError(f"{document.path}:{line}: there is no test on this line{near}")
        chosen.update(found)
    return [document.cases[index] for index in sorted(chosen)]
