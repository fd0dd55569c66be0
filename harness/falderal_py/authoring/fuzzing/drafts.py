"""Write a new case in the format of the one that it was made from, and check that it reads back."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fnmatch import fnmatchcase
from hashlib import sha256
from typing import Any, NamedTuple

from falderal_adapters.outcome import Outcome
from falderal_py.comparisons import COMPARISONS
from falderal_py.documents.document import Origin
from falderal_py.documents.finding.suite import Suite
from falderal_py.documents.formats import Example
from falderal_py.documents.formats.comments import writing as comments
from falderal_py.documents.loader import Loader
from falderal_py.documents.source import Source, path_beside
from falderal_py.model.case import DEFAULT_COMPARISON, DEFAULT_ERROR_COMPARISON, Case, Expectation
from falderal_py.model.results import printed
from falderal_py.model.text import printable
from falderal_py.planning.corpus import Corpus
from falderal_py.running.judge import Judge

# The place that may open a message: `/tmp/a.lox:3: `.
_PLACE = re.compile(r".*/[\w.-]+/\S*(?: |$)")
# A shorter value of a variable, such as `true`, is too likely to be in an answer by chance.
_SHORTEST_VALUE = 6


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
    try:
        return _DraftWriter(corpus, program, answer).draft()
    except ValueError as refusal:
        is_writable = bool(origin_of(corpus, program).format.write)
        return refused(program, answer, str(refusal))._replace(is_writable=is_writable)


def refused(program: Case, answer: Outcome, why: str) -> Draft:
    said = without_environment(answer.text, program.body)
    parts = {"program": program.body, "input": program.input, answer.kind: said}
    shown = {name: text for name, text in parts.items() if text is not None}
    return Draft(printable(_under_names(shown)), why)


def without_environment(answer: str, body: str) -> str:
    """Show `$NAME` for the value of a variable. It may be a secret, and a log may be public."""
    for name, value in sorted(os.environ.items(), key=lambda each: -len(each[1])):
        if len(value) >= _SHORTEST_VALUE and value not in body:
            answer = answer.replace(value, f"${name}")
        elif value and f"{name}={value}" not in body:
            answer = answer.replace(f"{name}={value}", f"{name}=${name}")
    return answer


def as_program(corpus: Corpus, case: Case) -> Case:
    """The case without the comments in its body that say what it expects."""
    if origin_of(corpus, case).format.write is not comments.write:
        return case
    return case._replace(body=comments.program_of(case.body, _settings(corpus, case)))


def origin_of(corpus: Corpus, program: Case) -> Origin:
    document = corpus.files[program.document]
    return document.origins[[case.id for case in document.cases].index(program.id)]


def _settings(corpus: Corpus, program: Case) -> Mapping[str, Any]:
    source, format = corpus.files[program.spec].source, origin_of(corpus, program).format
    readings = corpus.readings.of(source.path, lambda: source)
    return next(each.settings for each in readings if each.format == format)


def message_of(error: str) -> str:
    """The part of an error that will last: not a stack trace, and not a path of this machine."""
    lines = [line for line in error.split("\n") if line.strip()] or [""]
    return _PLACE.sub("", lines[-1 if error.startswith("Traceback") else 0]).strip()


def _under_names(texts: Mapping[str, str]) -> str:
    return "\n".join(f"==> {name} <==\n" + text.removesuffix("\n") for name, text in texts.items())


class _DraftWriter:
    def __init__(self, corpus: Corpus, program: Case, answer: Outcome) -> None:
        self._corpus, self._program, self._answer = corpus, program, answer
        self._source = corpus.files[program.spec].source
        self._origin = origin_of(corpus, program)

    def draft(self) -> Draft:
        """It expects as little of an error as its format allows."""
        answer, format = self._answer, self._origin.format
        new = self._origin.example._replace(body=self._program.body, output=None, error=None)
        if answer.kind == "output":
            return self._draft(
                new._replace(output=printed(answer) if format.untrimmed else answer.text)
            )
        if format.write is comments.write:
            whole = new._replace(output=answer.stdout, error=answer.text)
            with suppress(ValueError):
                return self._draft(whole, {"status": str(answer.status)} if answer.status else {})
        return self._draft(new._replace(error=message_of(answer.text)))

    def _draft(self, example: Example, options: Mapping[str, str] = {}) -> Draft:
        """Options that a section sets are written out, so that it can be pasted in any section."""
        options = self._overrides() | dict(options)
        alone = self._read(self._write(example, options))
        parts = self._write(example, self._lost_options(alone) | options)
        self._check(case := self._read(parts))
        said = f"{example.output}\n{example.error}"
        if without_environment(said, example.body) != said:
            raise ValueError("its answer has the value of a variable of this environment")
        text = self._shown(parts)
        if printable(text) != text:
            raise ValueError("it has control characters, which are shown as escapes")
        return Draft(text, is_files=self._origin.format.whole_file, case=case)

    def _write(self, example: Example, options: Mapping[str, str]) -> Mapping[str, str]:
        if not (write := self._origin.format.write):
            raise ValueError("its format cannot write a new case")
        settings = _settings(self._corpus, self._program)
        try:
            written = write(self._source, example._replace(options=options), settings)
        except ValueError:
            raise
        except Exception as error:  # A user's format may have any fault.
            raise ValueError(f"its format failed to write it: {error!r}") from None
        return {"": written} if isinstance(written, str) else written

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
        again = self._program._replace(
            body=case.body, prelude=case.prelude, input=case.input, args=case.args
        )
        if (
            as_program(self._corpus, again).identity
            != as_program(self._corpus, self._program).identity
        ):
            raise ValueError("its format cannot hold the program")
        if not Judge(self._corpus.config.extensions).satisfies(self._answer, case.expectation):
            raise ValueError("its format cannot hold the answer")

    def _shown(self, parts: Mapping[str, str]) -> str:
        if not self._origin.format.whole_file:
            return parts[""].removesuffix("\n")
        path = _new_path(self._source.path, parts, self._corpus.readings.suites)
        return _under_names({path_beside(path, s) if s else path: parts[s] for s in parts})


def _new_path(old_path: str, parts: Mapping[str, str], suites: Sequence[Suite]) -> str:
    """The old path with a digest of the new case in its name, so that no case replaces another.

    The digest goes where the globs that find the old file find the new one, or it would never run.
    """
    folder, old = os.path.split(old_path)
    digest = sha256(ascii(sorted(parts.items())).encode()).hexdigest()[:8]
    names = [f"{old[:at]}-{digest}{old[at:]}" for at in range(len(os.path.splitext(old)[0]), 0, -1)]
    names.insert(1, f"{digest}-{old}")
    globs = [os.path.basename(glob) for each in suites if each.has(old_path) for glob in each.paths]
    globs = [glob for glob in globs if fnmatchcase(old, glob)]
    best = max(names, key=lambda name: sum(fnmatchcase(name, glob) for glob in globs))
    return os.path.join(folder, best)
