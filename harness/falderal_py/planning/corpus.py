"""The corpus of a run: the documents and cases that the user's paths, or the suites, name."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from falderal_py.config.file import Config
from falderal_py.config.registry import Registry
from falderal_py.documents.document import Document
from falderal_py.documents.finding.discovery import find_documents
from falderal_py.documents.finding.format_choice import Readings
from falderal_py.documents.finding.walk import is_within
from falderal_py.documents.loader import Loader
from falderal_py.documents.problem_filters import (
    MAX_NAMED,
    first_of_each,
    said_once,
    without_accepted,
)
from falderal_py.model.case import Case
from falderal_py.model.errors import FalderalError
from falderal_py.model.problems import DocumentError, Problem, Remark, Unread, advice, not_read
from falderal_py.planning.setup_warnings import empty_suites, orphans, setup_warnings

if TYPE_CHECKING:
    from falderal_py.documents.finding.suite import Suite

_EMPTY = Remark(1, "no test or pragma was found in this file; does it need a --format?", "warning")
_NO_PRAGMA = "not run: it seems to have tests, but no `Tests for` pragma"
_OTHER_FORMAT = "not run: it has cases in another format; name it, or put it in a [[suite]]"


class Corpus(NamedTuple):
    config: Config
    readings: Readings
    documents: list[Document]
    # The documents and every file that they include, by path.
    files: dict[str, Document]
    # Those of the documents, less any that a `file:line` leaves out.
    cases: list[Case]
    problems: list[Problem]
    unread: tuple[Unread, ...] = ()

    @property
    def warnings(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.remark.severity == "warning"]

    @property
    def malformed(self) -> bool:
        return any(map(_is_error, self.problems))

    def checked(self) -> Corpus:
        if self.malformed:
            problems = [each for each in self.problems if each.remark.severity != "note"]
            raise DocumentError(problems, first_of_each(problems))
        return self

    def registry(self) -> Registry:
        return Registry(self.config, self.documents)

    def sources(self) -> dict[str, str]:
        return {path: document.shown_text for path, document in self.files.items()}


class _Named(NamedTuple):
    """What the arguments name. A line of None stands for the whole document."""

    documents: dict[str, Document]
    lines: dict[str, set[int | None]]
    suspects: list[str]


def read_corpus(
    paths: Sequence[str] | None,
    config: Config,
    loader: Loader | None = None,
    suspects: Sequence[str] = (),
    suites: Sequence[Suite] | None = None,
) -> Corpus:
    """With None for `paths`, the suites. Malformed documents are in it too: see `checked`.

    `suspects` are files that the caller passed over, though they may hold tests. `suites` are
    those that it asks for in full, where the paths do not show that.
    """
    loader = loader or config.loader()
    if suites is None:
        suites = config.suites if paths is None else _suites_under(paths, config)
    if paths is None:
        paths = [path for suite in suites for path in suite.files]
    named = _load(paths, loader)
    documents, left_out = _runnable(named.documents.values(), loader)
    found = [
        *loader.problems(documents),
        *left_out,
        *_empty(documents),
        *_passed_over([*named.suspects, *suspects], config, loader),
        *setup_warnings(documents, config),
        *empty_suites(suites, config, loader),
        *orphans(suites, config),
    ]
    files = {document.path: document for document in loader.with_included(documents)}
    problems = without_accepted(said_once(found, documents, MAX_NAMED), config.accepted)
    corpus = Corpus(config, loader.readings, documents, files, [], problems, _unread(found))
    lines = {} if corpus.malformed else named.lines
    for document in documents:
        corpus.cases.extend(_cases_at(document, lines.get(document.path, {None})))
    return corpus


def _unread(problems: list[Problem]) -> tuple[Unread, ...]:
    """Only a comment at the place says that it is no case. Accepting a whole rule does not."""
    counted = without_accepted((each for each in problems if each.remark.unread), ())
    places = (Unread(path, each.line, each.message, each.unread) for path, each in counted)
    return tuple(dict.fromkeys(places))


def _runnable(found: Iterable[Document], loader: Loader) -> tuple[list[Document], list[Problem]]:
    """The documents to run, and a warning for each that is left out with its cases.

    A file of bare tests runs only through the documents that include it. A file that no glob
    asks for by itself may be a helper, so its faults stop no run.
    """
    documents, left_out = [], []
    for document in found:
        if _is_bare(document) and loader.is_included(document):
            continue
        errors = list(filter(_is_error, loader.problems([document])))
        if (document.cases and not errors) or not _is_only_implied(document.path, loader.readings):
            documents.append(document)
        elif errors:
            path, error = errors[0]
            remark = advice(error.line, f"not run: {error.message}", len(document.cases) or 1)
            left_out.append(Problem(path, remark))
    return documents, left_out


def _is_bare(document: Document) -> bool:
    return not document.functionalities and not document.is_whole_file


def _is_error(problem: Problem) -> bool:
    return problem.remark.severity == "error"


def _is_only_implied(path: str, readings: Readings) -> bool:
    suites = [suite for suite in readings.suites if suite.has(path)]
    return bool(suites) and all(suite.only_implies(path) for suite in suites)


def split_location(argument: str) -> tuple[str, int | None]:
    match = re.fullmatch(r"(.+):(\d{1,18})", argument)
    if match and not os.path.exists(argument) and not os.path.isdir(match[1]):
        return match[1], int(match[2])
    return argument, None


def _suites_under(paths: Iterable[str], config: Config) -> list[Suite]:
    folders = [path for path in paths if os.path.isdir(path)] if config.suites else []
    return [
        suite for suite in config.suites if any(_is_within(suite.folder, path) for path in folders)
    ]


def _is_within(path: str, folder: str) -> bool:
    return is_within(os.path.abspath(path), os.path.abspath(folder))


def _load(arguments: Iterable[str], loader: Loader) -> _Named:
    named = _Named({}, {}, [])
    for argument in arguments:
        path, line = split_location(argument)
        files = _search(path, loader.readings, named) if os.path.isdir(path) else [path]
        for document in map(loader.load, files):
            named.documents[document.path] = document
            named.lines.setdefault(document.path, set()).add(line)
    return named


def _search(folder: str, readings: Readings, named: _Named) -> list[str]:
    """A suite's files count even where a search would not look, as in a hidden folder."""
    found = dict(find_documents(folder, readings))
    named.suspects.extend(path for path in found if found[path] == "suspect")
    in_suites = (path for suite in readings.suites for path in suite.files)
    return [
        *(path for path in found if found[path] == "document"),
        *(path for path in in_suites if _is_within(path, folder)),
    ]


def _empty(documents: list[Document]) -> Iterator[Problem]:
    for document in documents:
        is_empty = not (document.cases or document.functionalities or document.problems)
        if is_empty and not document.is_whole_file:
            yield Problem(document.path, _EMPTY)


def _passed_over(suspects: list[str], config: Config, loader: Loader) -> Iterator[Problem]:
    """Each is read aside, only to count its cases."""
    aside = config.loader()
    for path in (path for path in suspects if os.path.realpath(path) not in loader.files):
        try:
            document = aside.load(path)
        except FalderalError as error:
            yield Problem(path, advice(1, f"not run: {error}", unread=1))
            continue
        cases = len(document.cases) or 1
        if document.functionalities:
            yield Problem(path, advice(1, _OTHER_FORMAT, cases))
        else:
            yield Problem(path, not_read(1, _NO_PRAGMA, cases))


def _cases_at(document: Document, lines: set[int | None]) -> Sequence[Case]:
    chosen = {index for line in lines if line is not None for index in _places_at(document, line)}
    return document.cases if None in lines else [document.cases[each] for each in sorted(chosen)]


def _places_at(document: Document, line: int) -> Sequence[int]:
    """A line picks the test that it is in, or all that the `Include` on it brings."""
    places = document.inclusions.get(line) or [
        index
        for index, case in enumerate(document.cases)
        if not case.included and case.line <= line <= case.end_line
    ]
    if not places:
        starts = [*(case.line for case, _ in document.own_cases()), *document.inclusions]
        nearest = min(starts, key=lambda start: abs(start - line), default=None)
        hint = f"; the nearest is at line {nearest}" if nearest else ""
        raise FalderalError(f"{document.path}:{line}: there is no test on this line{hint}")
    return places
