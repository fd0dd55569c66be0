"""Append a session that was just held to a spec, as a transcript."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Sequence

from falderal_adapters.outcome import Outcome, tidy
from falderal_py.config.file import Config
from falderal_py.documents.document import Document
from falderal_py.documents.finding.format_choice import Readings
from falderal_py.documents.formats import DEFAULT_FORMAT, FORMATS
from falderal_py.documents.formats.transcript import FORMAT
from falderal_py.documents.formats.transcript.notation import Notation
from falderal_py.documents.formats.transcript.settings import TAG
from falderal_py.documents.loader import Loader
from falderal_py.documents.source import Source, read_source
from falderal_py.model.errors import FalderalError
from falderal_py.model.files import prepare, write_atomically


class Recording:
    """Making one refuses a file that could not take a session, before any is typed."""

    def __init__(
        self, path: str, config: Config, functionality: str, prompt: str, loaded: Sequence[str]
    ) -> None:
        if len(loaded) > 1:
            raise FalderalError("a recorded session can load one file, which becomes its prelude")
        prepare(path)
        self._path, self._config, self._functionality = path, config, functionality
        self._attributes = {"prompt": prompt}
        if loaded:
            self._attributes["prelude"] = os.path.relpath(loaded[0], os.path.dirname(path) or ".")
        self._exchanges: list[tuple[str, Outcome]] = []
        self._appended([("1", Outcome("output", "1"))])

    def add(self, entry: str, answer: Outcome) -> None:
        self._exchanges.append((entry.strip("\n"), answer._replace(text=tidy(answer.text))))

    def save(self) -> int:
        """The number of entries saved. If they cannot be, the error holds the transcript."""
        if self._exchanges:
            try:
                write_atomically(self._path, self._appended(self._exchanges).encode())
            except FalderalError as error:
                lines = _transcript(self._exchanges, Notation(self._attributes["prompt"]))
                raise FalderalError("\n".join([f"{error}; it was:", *lines])) from None
        return len(self._exchanges)

    def _appended(self, exchanges: Sequence[tuple[str, Outcome]]) -> Source:
        """The file with the session at its end, and a pragma before it only if it needs one."""
        old = read_source(self._path) if os.path.exists(self._path) else Source("", self._path)
        fence = self._fence(old, exchanges)
        kept = self._ids(old)
        pragma = [f'    -> Tests for functionality "{self._functionality}"', ""]
        for lines in [fence, pragma + fence] if self._may_name_it(old) else [fence]:
            new = _with_lines(old, lines)
            if self._reads_back(new, exchanges) and kept <= self._ids(new):
                return new
        raise FalderalError(f"{self._path} cannot take the session; check it with lint")

    def _fence(self, source: Source, exchanges: Sequence[tuple[str, Outcome]]) -> list[str]:
        """In a suite of transcripts, it is written as the suite says."""
        readings = self._readings().of(self._path, lambda: source)
        settings = next((each.settings for each in readings if each.format == FORMAT), {})
        attributes = {key: text for key, text in self._attributes.items() if key not in settings}
        notation = Notation.of({**self._attributes, **settings})
        words = [f"{key}={_quoted(text)}" for key, text in attributes.items()]
        if settings.get("join") or "join=true" in source.text:
            words.append("join=false")
        info = " ".join([settings.get("fence", TAG), *words])
        try:
            return [f"```{info}", *_transcript(exchanges, notation), "```"]
        except ValueError as error:
            raise FalderalError(f"{self._path} cannot take the session: {error}") from None

    def _reads_back(self, source: Source, exchanges: Sequence[tuple[str, Outcome]]) -> bool:
        document = self._parse(source)
        if not document or not document.cases:
            return False
        case = max(document.cases, key=lambda case: (not case.included, case.line))
        if case.functionality != self._functionality and self._may_name_it(source):
            return False
        answers = zip(case.entries, case.expectation.answers, strict=True)
        read = [(entry.text, answer.kind, answer.text) for entry, answer in answers]
        return read == [(entry, answer.kind, answer.text) for entry, answer in exchanges]

    def _ids(self, source: Source) -> set[str]:
        """A first fence would hide the indented sessions of a file that is not Markdown."""
        document = self._parse(source)
        return {case.id for case in document.cases} if document else set()

    def _may_name_it(self, source: Source) -> bool:
        """Whether a pragma can name the functionality. Elsewhere the suite does."""
        readings = self._readings()
        format = readings.of(self._path, lambda: source)[0].format
        if format == FORMAT:
            return not readings.in_suite(self._path)
        return format == self._config.extensions.find(FORMATS, DEFAULT_FORMAT)

    def _parse(self, source: Source) -> Document | None:
        try:
            source.encode()
        except UnicodeEncodeError:
            return None
        return Loader(self._config.root, self._readings()).parse(self._path, source)

    def _readings(self) -> Readings:
        return Readings(self._config.extensions, self._config.suites)


def _transcript(exchanges: Sequence[tuple[str, Outcome]], notation: Notation) -> list[str]:
    return [
        line
        for entry, answer in exchanges
        for line in notation.write_entry(entry) + notation.write_answer(answer)
    ]


def _quoted(text: str) -> str:
    return shlex.quote(text) if re.search(r'["\\$]', text) else f'"{text}"'


def _with_lines(source: Source, lines: list[str]) -> Source:
    """After a blank line, and with the file's own line ends."""
    ending = match[0] if (match := re.search(r"\r\n?|\n", source.text)) else "\n"
    text = source.text
    while text and not text.endswith(2 * ending):
        text += ending
    return source._replace(text=text + ending.join(lines) + ending)
