"""The variables of a command, and the temporary files that they name."""

from __future__ import annotations

import os
import re
import shlex
import shutil
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from falderal_adapters.adapter import Request
from falderal_adapters.keys import suggestion
from falderal_adapters.outcome import decode, encode
from falderal_adapters.process import MAX_OUTPUT
from falderal_adapters.process.scratch import Scratch

# The words that each of a command's variables stands for.
Values = dict[str, tuple[str, ...]]


class Variable(NamedTuple):
    about: str
    value: Callable[[CaseFiles], str | tuple[str, ...]]
    # The part of the case that it hands over, which standard input then need not carry.
    carries: str = ""
    # Whether it has a meaning for a REPL, at which the case is typed.
    on_terminal: bool = False


VARIABLES = {
    "test-file": Variable(
        "the case's own file, or else a temporary one", lambda case: case.own_file, "body"
    ),
    "test-dir": Variable("that file's folder", lambda case: os.path.dirname(case.own_file) or "."),
    "test-name": Variable(
        "that file's bare name", lambda case: os.path.basename(case.own_file), "body"
    ),
    "test-body-file": Variable(
        "a temporary file with the body", lambda case: case.body_file, "body"
    ),
    "test-body-text": Variable("the body itself", lambda case: case.request.body, "body"),
    "test-input-file": Variable(
        "a temporary file with the input", lambda case: case.store("input", case.input), "input"
    ),
    "test-input-text": Variable("the input itself", lambda case: case.input, "input"),
    "output-file": Variable(
        "a file to take in place of standard output", lambda case: case.store("output", "")
    ),
    "test-args": Variable(
        "a word for each of the case's args",
        lambda case: tuple(case.request.args),
        on_terminal=True,
    ),
    "project-dir": Variable("the project's folder", lambda case: case.project, on_terminal=True),
    "scratch-dir": Variable(
        "an empty folder for this case alone", lambda case: case.empty_folder(), on_terminal=True
    ),
}
VARIABLE = re.compile(rf"%\(({'|'.join(VARIABLES)})\)")
ARGS = "%(test-args)"
_FIRST_WORDS = sorted({"input", "body", *(name.partition("-")[0] for name in VARIABLES)})
_LIKE_A_VARIABLE = re.compile(rf"(?i)%\((?:{'|'.join(_FIRST_WORDS)})[\w-]*\)(?![sdr])")
# Short names that older documents use.
_RENAMED = {"%(test)": "test-body-file", "%(test-text)": "test-body-text"}


def substitute(command: str, values: Values) -> str:
    """In one pass, so that a variable's name inside a body stays text."""
    return VARIABLE.sub(lambda match: shlex.join(values[match[1]]), command)


def expand(words: list[str], values: Values) -> Iterator[str]:
    """The arguments that unquoted words stand for. `%(test-args)` must be a word by itself."""
    for word in words:
        if word == ARGS:
            yield from values["test-args"]
        else:
            yield VARIABLE.sub(lambda match: values[match[1]][0], word)


def unknown_variables(command: str) -> Iterator[tuple[str, str]]:
    """What looks like a variable but is none, with the text of a warning."""
    for name in _LIKE_A_VARIABLE.findall(command):
        if not VARIABLE.fullmatch(name):
            known = [_RENAMED[name]] if name in _RENAMED else VARIABLES
            near = suggestion(name, (f"%({each})" for each in known), 0)
            yield name, f"{name} is no variable, and reaches the shell as it is{near}"


class CaseFiles:
    """Files named "body", "input", "output" and "scratch", as far as an answer can tell.

    Their real names are new for each case, since some implementations cache by name and time
    stamp. `anonymise` takes the folder and the new part out of what the command prints.
    """

    def __init__(
        self, request: Request, scratch: Scratch, cwd: str | None, project: str | None = None
    ) -> None:
        self.request: Request = request
        self.input: str = request.input or ""
        self._scratch, self._cwd, self._project = scratch, cwd or ".", project
        self._prefix = f"tmp{os.urandom(6).hex()}"
        self._paths: dict[str, str] = {}

    def values(self, names: set[str]) -> Values:
        found = {name: VARIABLES[name].value(self) for name in names}
        return {name: (each,) if isinstance(each, str) else each for name, each in found.items()}

    def standard_input(self, names: set[str]) -> str:
        carried = {VARIABLES[name].carries for name in names}
        if "body" not in carried:
            return self.request.body
        return "" if "input" in carried else self.input

    @property
    def project(self) -> str:
        return os.path.abspath(self._project or self._cwd)

    @cached_property
    def own_file(self) -> str:
        if not (path := self.request.path):
            return self.body_file
        # The usual case first: relpath costs much beside a quick command.
        relative = path.removeprefix(self._cwd + os.sep)
        if relative == path:
            relative = os.path.relpath(path, os.path.realpath(self._cwd))
        return f"./{relative}" if relative.startswith("-") else relative

    @cached_property
    def body_file(self) -> str:
        return self.store("body", self.request.body, self.request.suffix)

    def store(self, name: str, text: str, suffix: str = "") -> str:
        with open(path := self._new_path(name, suffix), "wb") as file:
            file.write(encode(text))
        return path

    def empty_folder(self) -> str:
        os.mkdir(path := self._new_path("scratch"))
        return path

    def output(self) -> str | None:
        """The content of the output file, if the command was given one."""
        if "output" not in self._paths:
            return None
        try:
            with open(self._paths["output"], "rb") as file:
                content = file.read(MAX_OUTPUT + 1)
        except OSError as error:
            raise OSError(f"its output file cannot be read: {error.strerror}") from None
        if len(content) > MAX_OUTPUT:
            raise OSError(f"wrote more than {MAX_OUTPUT >> 20} MiB to its output file")
        return decode(content)

    @property
    def are_temporary(self) -> bool:
        """Whether the command was given any path that `anonymise` would shorten."""
        return bool(self._paths)

    def anonymise(self, text: str) -> str:
        if not self._paths:
            return text
        folder = self._scratch.path
        if os.path.basename(folder) in text:
            spellings = {folder, os.path.relpath(folder, self._cwd)}
            for spelling in sorted(spellings, key=len, reverse=True):
                text = text.replace(f"{spelling}/", "").replace(spelling, ".")
        if self._prefix in text.lower():  # A module's name may be the file's, in capitals.
            text = text.replace(f"{self._prefix}body{self.request.suffix}", "body")
            text = re.sub(self._prefix, "", text, flags=re.IGNORECASE)
        return text

    def close(self) -> None:
        if "scratch" in self._paths:
            shutil.rmtree(self._paths["scratch"], ignore_errors=True)
        for path in self._paths.values():
            with suppress(OSError):
                os.unlink(path)

    def _new_path(self, name: str, suffix: str = "") -> str:
        self._paths[name] = os.path.join(self._scratch.path, self._prefix + name + suffix)
        return self._paths[name]
