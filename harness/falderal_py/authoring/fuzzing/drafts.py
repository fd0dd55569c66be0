"""Write a new case in the format of the one that it was made from, and check that it reads back."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Mapping
from typing import NamedTuple

from falderal_adapters.outcome import Outcome
from falderal_py.authoring.fuzzing.new_paths import new_path
from falderal_py.comparisons import COMPARISONS
from falderal_py.documents.document import Origin
from falderal_py.documents.formats import Example
from falderal_py.documents.loader import Loader
from falderal_py.documents.source import Source, path_beside
from falderal_py.model.case import DEFAULT_COMPARISON, DEFAULT_ERROR_COMPARISON, Case, Expectation
from falderal_py.model.results import printed
from falderal_py.model.text import printable
from falderal_py.running.corpus import Corpus
from falderal_py.running.judge import Judge

# The place that may open a message: `/tmp/a.lox:3: `.
_PLACE = re.compile(r".*/[\w.-]+/\S*(?: |$)")


class Draft(NamedTuple):
    # Safe to print. For a format of whole files, it shows each file under its name.
    text: str
    # Why it is only shown plainly, and cannot be pasted. Empty if it can.
    refusal: str = ""
    # Whether it is files to save, and not text to paste into a document.
    is_files: bool = False
    # Unless there is a refusal: the case as it reads back, under the rules of its suite.
    case: Case | None = None
    # Whether its format can write any case at all.
    is_writable: bool = True


def draft(corpus: Corpus, program: Case, answer: Outcome) -> Draft:
    """`program` is a case of the corpus with a new body, which is to expect this answer."""
    format = _origin(corpus, program).format
    try:
        text, case = _Writer(corpus, program, answer).written()
        return Draft(text, is_files=format.whole_file, case=case)
    except ValueError as refusal:
        parts = {"program": program.body, "input": program.input, answer.kind: answer.text}
        shown = {name: text for name, text in parts.items() if text is not None}
        return Draft(printable(_under_names(shown)), str(refusal), is_writable=bool(format.write))


def message_of(error: str) -> str:
    """The part of an error that will last: not a stack trace, and not a path of this machine."""
    lines = [line for line in error.split("\n") if line.strip()] or [""]
    return _PLACE.sub("", lines[-1 if error.startswith("Traceback") else 0]).strip()


def _under_names(texts: Mapping[str, str]) -> str:
    return "\n".join(f"==> {name} <==\n" + text.removesuffix("\n") for name, text in texts.items())


class _Writer:
    def __init__(self, corpus: Corpus, program: Case, answer: Outcome) -> None:
        self._corpus, self._program, self._answer = corpus, program, answer
        self._source = corpus.files[program.spec].source
        self._origin = _origin(corpus, program)

    def written(self) -> tuple[str, Case]:
        """Options that a section sets are written out, so that it can be pasted in any section."""
        options = self._overrides()
        alone = self._read(self._write(options))
        parts = self._write(self._lost_options(alone) | options)
        self._check(case := self._read(parts))
        text = self._shown(parts)
        if printable(text) != text:
            raise ValueError("it has control characters, which are shown as escapes")
        return text, case

    def _write(self, options: Mapping[str, str]) -> Mapping[str, str]:
        format = self._origin.format
        if not format.write:
            raise ValueError("its format cannot write a new case")
        readings = self._corpus.readings.of(self._source.path, lambda: self._source)
        settings = next(each.settings for each in readings if each.format == format)
        try:
            written = format.write(self._source, self._example(options), settings)
        except ValueError:
            raise
        except Exception as error:  # A user's format may have any fault.
            raise ValueError(f"its format failed to write it: {error!r}") from None
        return {"": written} if isinstance(written, str) else written

    def _example(self, options: Mapping[str, str]) -> Example:
        program, answer = self._program, self._answer
        new = self._origin.example._replace(body=program.body, options=options)
        if answer.kind == "error":
            return new._replace(output=None, error=message_of(answer.text))
        output = printed(answer) if self._origin.format.untrimmed else answer.text
        return new._replace(output=output, error=None)

    def _overrides(self) -> dict[str, str]:
        """An answer is no pattern, whatever the cases around it are."""
        options, extensions = self._origin.options, self._corpus.config.extensions
        if self._answer.kind == "error":
            plain = options.compare_errors in (None, DEFAULT_ERROR_COMPARISON)
            return {} if plain else {"compare_errors": DEFAULT_ERROR_COMPARISON}
        is_pattern = extensions.find(COMPARISONS, options.compare or DEFAULT_COMPARISON).pattern
        return {"compare": DEFAULT_COMPARISON} if is_pattern else {}

    def _lost_options(self, alone: Case) -> dict[str, str]:
        program, options = self._program, self._origin.options
        lost = {}
        if alone.args != program.args:
            lost["args"] = shlex.join(program.args)
        if alone.tags != program.tags:
            lost["tags"] = ",".join(program.tags)
        if options.prelude and alone.prelude != program.prelude:
            lost["prelude"] = os.path.relpath(options.prelude, os.path.dirname(program.spec) or ".")
        return lost | self._lost_checks(alone.expectation)

    def _lost_checks(self, alone: Expectation) -> dict[str, str]:
        options, answer = self._origin.options, self._answer
        if answer.kind == "error":
            return {"status": str(answer.status)} if options.status and answer.status else {}
        lost = options.compare not in (None, alone.comparison)
        return {"compare": str(options.compare)} if lost else {}

    def _read(self, parts: Mapping[str, str]) -> Case:
        path = self._source.path
        beside = {suffix: Source(text) for suffix, text in parts.items() if suffix}
        loader = Loader(self._corpus.config.root, self._corpus.readings)
        document = loader.parse(path, Source(parts[""], beside=beside))
        pairs = document.own_cases()
        cases = [case for case, origin in pairs if origin.format == self._origin.format]
        if document.problems or not cases:
            raise ValueError("its format cannot hold it")
        return next((case for case in cases if case.args == self._program.args), cases[0])

    def _check(self, case: Case) -> None:
        if case.request != self._program.request:
            raise ValueError("its format cannot hold the program")
        if not Judge(self._corpus.config.extensions).satisfies(self._answer, case.expectation):
            raise ValueError("its format cannot hold the answer")

    def _shown(self, parts: Mapping[str, str]) -> str:
        if not self._origin.format.whole_file:
            return parts[""].removesuffix("\n")
        path = new_path(self._source.path, parts, self._corpus.readings.suites)
        return _under_names({path_beside(path, s) if s else path: parts[s] for s in parts})


def _origin(corpus: Corpus, program: Case) -> Origin:
    document = corpus.files[program.document]
    return document.origins[[case.id for case in document.cases].index(program.id)]
