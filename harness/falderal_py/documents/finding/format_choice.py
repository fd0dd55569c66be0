"""Decide how each file is read: in which format, and with what its suites say."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from falderal_py.documents.formats import DEFAULT_FORMAT, FORMATS, Format
from falderal_py.documents.options import NO_OPTIONS, Options, read_options
from falderal_py.documents.source import Source
from falderal_py.model.errors import FalderalError
from falderal_py.model.extensions import Extensions

if TYPE_CHECKING:
    from falderal_py.documents.finding.suite import Suite


class Reading(NamedTuple):
    """One way to read a file. A file that is in several suites is read once for each."""

    format: Format
    settings: Mapping[str, Any]
    # Holds until the document names another.
    functionality: str | None
    options: Options
    # The folder of its suite.
    folder: str

    @property
    def beside(self) -> tuple[str, ...]:
        """The suffixes of the files that belong to the one that is read."""
        return tuple(self.format.beside(self.settings))


class Overrides(NamedTuple):
    """What the command line says about every file."""

    format: str | None = None
    compare: str | None = None
    # Whether a folder is searched for files in any format, and not only in the default one.
    any_format: bool = False


NO_OVERRIDES = Overrides()


class Readings:
    def __init__(
        self,
        extensions: Extensions | None = None,
        suites: Sequence[Suite] = (),
        overrides: Overrides = NO_OVERRIDES,
    ) -> None:
        self.extensions = extensions or Extensions()
        self.suites = suites
        self.overrides = overrides
        self._options = self._read({"compare": overrides.compare} if overrides.compare else {})

    def of(self, path: str, source: Callable[[], Source]) -> list[Reading]:
        """`source` is called only if the format has to be told from the text."""
        suites: Sequence[Suite | None] = [suite for suite in self.suites if suite.has(path)]
        suites = suites or [suite for suite in self.suites if suite.has_target_of(path)]
        return [self._reading(path, suite, source) for suite in suites or [None]]

    def in_suite(self, path: str) -> bool:
        return any(suite.has(path) for suite in self.suites)

    def searched_formats(self) -> list[Format]:
        """The formats to look for in a folder."""
        names = self._names() if self.overrides.any_format else [DEFAULT_FORMAT]
        if self.overrides.format:
            names = [self.overrides.format]
        return [self.extensions.find(FORMATS, name) for name in names]

    def _reading(self, path: str, suite: Suite | None, source: Callable[[], Source]) -> Reading:
        name = (suite and suite.format) or self.overrides.format or self._recognise(source())
        format = self.extensions.find(FORMATS, name)
        # Only the default format can name its functionality itself.
        functionality = None if name == DEFAULT_FORMAT else name
        options = self._read(format.options).narrowed_by(suite.options if suite else NO_OPTIONS)
        options = options.narrowed_by(self._options)
        if not suite:
            return Reading(format, {}, functionality, options, os.path.dirname(path) or ".")
        functionality = suite.functionality or functionality
        return Reading(format, suite.settings, functionality, options, suite.folder)

    def _recognise(self, source: Source) -> str:
        for name in self._names():
            recognises = self.extensions.find(FORMATS, name).recognises
            if recognises and recognises(source):
                return name
        return DEFAULT_FORMAT

    def _names(self) -> list[str]:
        """The default comes first, so that a new format never takes one of its documents."""
        return list(dict.fromkeys([DEFAULT_FORMAT, *self.extensions.names(FORMATS)]))

    def _read(self, values: Mapping[str, Any]) -> Options:
        try:
            return read_options(values, ".", self.extensions, may_import=True)
        except ValueError as error:
            raise FalderalError(str(error)) from None
