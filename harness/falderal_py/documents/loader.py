"""Read files as documents, each once, and follow their inclusions."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cache, cached_property, partial

from falderal_py.comparisons import COMPARISONS
from falderal_py.documents.document import Document
from falderal_py.documents.finding.format_choice import Reading, Readings
from falderal_py.documents.reader import Reader, Surroundings
from falderal_py.documents.source import (
    Source,
    path_beside,
    read_marked,
    read_source,
    read_verbatim,
    unix,
)
from falderal_py.model.errors import FalderalError
from falderal_py.model.problems import DocumentError, Problem

MAX_INCLUDE_DEPTH = 32
MAX_INCLUDED_CASES = 250_000


class Loader:
    """Ids name a document from `root`, so that they are the same in any working directory."""

    def __init__(self, root: str = ".", readings: Readings | None = None) -> None:
        self.readings = readings or Readings()
        self._preludes: dict[str, str] = {}
        self._root = os.path.realpath(root)
        self._real_folder = cache(os.path.realpath)
        self._documents: dict[str, Document] = {}
        self._includes: dict[str, list[Document]] = {}
        self._reading: dict[str, str] = {}
        self._included_cases = 0
        # Every file that was asked for, readable or not.
        self.files: set[str] = set()

    def load(self, path: str) -> Document:
        """A malformed document loads too, with its problems; a missing one is a FalderalError."""
        self.files.add(self._real(path))
        key = self._identity(path)
        if key not in self._documents:
            try:
                self._documents[key] = self._read(path)
            except DocumentError as error:
                self._includes[path] = []
                self._documents[key] = Document(path, Source("", path), problems=error.problems)
        return self._documents[key]

    def parse(self, path: str, source: Source) -> Document:
        """Read `source` as if it were the content of `path`."""
        source = source._replace(path=path)
        return self._parse(source, self.readings.of(path, lambda: source))

    def _read(self, path: str) -> Document:
        decoded = cache(partial(read_source, path))
        readings = self.readings.of(path, decoded)
        if any(each.format.whole_file for each in readings):
            source = read_verbatim(path)
        else:
            verbatim = any(each.format.verbatim for each in readings)
            source = read_marked(path) if verbatim else decoded()
        return self._parse(source._replace(beside=self._beside(path, readings)), readings)

    def _beside(self, path: str, readings: list[Reading]) -> dict[str, Source]:
        paths = {place: path_beside(path, place) for each in readings for place in each.beside}
        self.files.update(map(self._real, paths.values()))
        read = read_verbatim if paths and any(map(self._sees_marks, readings)) else read_marked
        return {place: read(paths[place]) for place in paths if os.path.lexists(paths[place])}

    def _sees_marks(self, reading: Reading) -> bool:
        names = filter(None, (reading.options.compare, reading.options.compare_errors))
        return any(self.readings.extensions.find(COMPARISONS, name).verbatim for name in names)

    def _real(self, path: str) -> str:
        return os.path.realpath(path) if os.path.islink(path) else self._place(path)

    def _place(self, path: str) -> str:
        folder, name = os.path.split(path)
        return os.path.join(self._real_folder(folder), name)

    def _identity(self, path: str) -> str:
        """The path by which a document is known. A link to a file that is a case is another case.

        Where the suites have only links to a file, the first of them goes by that file's path.
        """
        real, place = self._real(path), self._place(path)
        if real == place or self._first_places.get(real) == place:
            return real
        # Only a suite or --format can choose a format of whole files, so no text is needed.
        readings = self.readings.of(path, lambda: Source("", path))
        return place if any(reading.format.whole_file for reading in readings) else real

    @cached_property
    def _first_places(self) -> dict[str, str]:
        places: dict[str, str] = {}
        files = (path for suite in self.readings.suites for path in suite.files)
        for path in sorted(files, key=os.path.islink):
            places.setdefault(self._real(path), self._place(path))
        return places

    def _parse(self, source: Source, readings: list[Reading]) -> Document:
        real, name = self._real(source.path), self._identity(source.path)
        surroundings = Surroundings(
            # Read as UTF-8 whatever the locale, so that ids are the same on every machine.
            os.fsencode(os.path.relpath(name, self._root)).decode("utf-8", "surrogateescape"),
            partial(self._include, source.path),
            self._prelude,
            self.readings.extensions,
        )
        reader = Reader(source, surroundings)
        self._reading[real] = source.path
        self._includes[source.path] = []
        try:
            for reading in readings:
                reader.read(reading)
        finally:
            del self._reading[real]
        return reader.document()

    def _prelude(self, path: str) -> str:
        if path not in self._preludes:
            self.files.add(os.path.realpath(path))
            text = unix(read_source(path).text)
            self._preludes[path] = text.removesuffix("\n") + "\n" if text else ""
        return self._preludes[path]

    def with_included(self, documents: Iterable[Document]) -> list[Document]:
        """The documents, then all that they include, directly or not."""
        found = {document.path: document for document in documents}
        queue = list(found)
        for path in queue:
            for other in self._includes[path]:
                if other.path not in found:
                    found[other.path] = other
                    queue.append(other.path)
        return list(found.values())

    def is_included(self, document: Document) -> bool:
        return any(other is document for others in self._includes.values() for other in others)

    def problems(self, documents: list[Document]) -> list[Problem]:
        """All that is wrong with running these documents, in order of file and line."""
        strays = {document.path: [document.stray] for document in documents if document.stray}
        return [
            problem
            for document in self.with_included(documents)
            for problem in sorted([*document.problems, *strays.get(document.path, [])])
        ]

    def _include(self, includer: str, target: str) -> Document:
        if "\0" in target:
            raise FalderalError("a file's name cannot hold a NUL")
        path = os.path.join(os.path.dirname(includer), target)
        real = os.path.realpath(path)
        if os.path.realpath(short := os.path.normpath(path)) == real:
            path = short
        if real in self._reading:
            cycle = list(self._reading.values())[list(self._reading).index(real) :]
            raise FalderalError(f"include cycle: {' -> '.join([*cycle, path])}; remove one Include")
        if len(self._reading) > MAX_INCLUDE_DEPTH:
            raise FalderalError(f"includes nest past the limit of {MAX_INCLUDE_DEPTH}")
        if not os.path.isfile(path):
            self.files.add(real)
            raise FalderalError(f"cannot include {path}: no such file; name it from this folder")
        document = self.load(path)
        self._includes[includer].append(document)
        self._included_cases += len(document.cases)
        if document.cases and self._included_cases > MAX_INCLUDED_CASES:
            raise FalderalError(f"includes expand past the limit of {MAX_INCLUDED_CASES:,} cases")
        return document
