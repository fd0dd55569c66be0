"""Run each case as a shell command, with Falderal's variables."""

from __future__ import annotations

import errno
import itertools
import os
import re
import shlex
import shutil
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import cached_property

from falderal_adapters.adapter import Adapter, Context, Request
from falderal_adapters.environment import environment
from falderal_adapters.keys import COMMAND
from falderal_adapters.kind import AdapterKind, Definition
from falderal_adapters.missing import blame_missing
from falderal_adapters.outcome import Outcome, decode, encode, tidy
from falderal_adapters.process import MAX_OUTPUT, Process, program
from falderal_adapters.scratch import Scratch

SHELL = "/bin/sh"
_VARIABLE = re.compile(r"%\((test-body-(?:file|text)|test-input-(?:file|text)|output-file)\)")
_PROGRAM = re.compile(r"\s*([\w./+-]+)(?![^\s;|&<>])(?!\s*\()")
_PLAIN = re.compile(rf" *([\w./][\w./+-]*)(?:(?= )(?:[ \w./+,:@=-]|{_VARIABLE.pattern})*)?")
_USE_FILES = "use %(test-body-file) or %(test-input-file)"


def run_command(command: str, context: Context, cwd: str | None = None) -> Outcome:
    """The outcome of a command that takes no case, such as a check."""
    with closing(Shell(command, cwd, shortcut=False)) as shell:
        return shell.run(Request(""), context)


def _external_program(name: str, cwd: str | None) -> str | None:
    """What the shell would make of a name: a file's path, "" for a built-in, or None."""
    found = run_command(f"command -v {name}", Context(), cwd)
    return None if found.kind != "output" else found.text if "/" in found.text else ""


def missing_program(command: str, cwd: str | None) -> str | None:
    """Why the command's first word cannot be run, if it is a plain name."""
    match = _PROGRAM.match(command)
    if not match or "||" in command:
        return None
    name = match[1]
    if "/" in name:
        path = os.path.join(cwd or "", name)
        if shutil.which(path):
            return None
        return f"{name}: {'not executable' if os.path.exists(path) else 'not found'}"
    if shutil.which(name) or _external_program(name, cwd) is not None:
        return None
    return f"{name}: not found"


class Shell(Adapter):
    """With `shortcut`, a command of only plain words starts without the shell, as in make."""

    def __init__(self, command: str, cwd: str | None = None, shortcut: bool = True) -> None:
        self._command = command
        self._cwd = cwd
        self._shortcut = shortcut
        self._variables = set(_VARIABLE.findall(command))
        self._scratch = Scratch()
        self._serial = itertools.count()

    def missing(self) -> str | None:
        return missing_program(self._command, self._cwd)

    def run(self, request: Request, context: Context) -> Outcome:
        body, input = request.body, request.input
        texts = {"test-body": body, "test-input": input or "", "output": ""}
        files: dict[str, str] = {}
        try:
            words = {}
            for variable in self._variables:
                subject, form = variable.rsplit("-", 1)
                words[variable] = texts[subject]
                if form == "file":
                    words[variable] = files[subject] = self._store(texts[subject])
            if "\0" in "".join([self._command, *words.values()]):
                return Outcome("crash", reason=f"a command line cannot hold a NUL; {_USE_FILES}")
            with closing(self._start(words, context)) as process:
                stopped = process.talk(encode(self._standard_input(texts)), context)
                outcome = stopped or _outcome(process, files.get("output"))
                return blame_missing(outcome, process.status, self._command, f"{body}\n{input}")
        except OSError as error:
            if error.errno == errno.E2BIG:
                return Outcome("crash", reason=f"too long for a command line; {_USE_FILES}")
            return Outcome("crash", reason=str(error))
        finally:
            for path in files.values():
                with suppress(OSError):
                    os.unlink(path)

    def close(self) -> None:
        self._scratch.remove()

    def _start(self, words: dict[str, str], context: Context) -> Process:
        # One pass, so that a variable's name inside a body stays text.
        command = _VARIABLE.sub(lambda match: shlex.quote(words[match[1]]), self._command)
        if context.log:
            context.log(command)
        if self._program:
            argv = [_VARIABLE.sub(lambda m: words[m[1]], word) for word in self._command.split()]
            with suppress(OSError):  # The shell can run a script with no #! line, or say why not.
                return Process(
                    program(list(map(encode, argv)), self._cwd, self._env, self._program)
                )
        return Process(program([SHELL, "-c", encode(command)], self._cwd, self._env))

    @cached_property
    def _program(self) -> str | None:
        plain = _PLAIN.fullmatch(self._command) if self._shortcut else None
        return _external_program(plain[1], self._cwd) if plain else None

    @cached_property
    def _env(self) -> dict[str, str]:
        return environment(self._cwd)

    def _standard_input(self, texts: dict[str, str]) -> str:
        for subject in ("test-body", "test-input"):
            if self._variables.isdisjoint((f"{subject}-file", f"{subject}-text")):
                return texts[subject]
        return ""

    def _store(self, text: str) -> str:
        """A new name each time, since some implementations cache by name and time stamp."""
        path = os.path.join(self._scratch.path, f"tmp{next(self._serial)}")
        with open(path, "wb") as file:
            file.write(encode(text))
        return path


def _outcome(process: Process, output_file: str | None) -> Outcome:
    stdout, stderr, status = decode(process.stdout), decode(process.stderr), process.status
    if status == 0:
        return Outcome("output", _answer(process, output_file), "", stdout, stderr, status)
    text = tidy(stderr) or tidy(_answer(process, output_file))
    if process.fatal_signal():
        return Outcome("crash", text, process.ending(), stdout, stderr, status)
    return Outcome("error", text, "", stdout, stderr, status)


def _answer(process: Process, output_file: str | None) -> str:
    if output_file is None:
        return tidy(decode(process.stdout))
    with open(output_file, "rb") as file:
        content = file.read(MAX_OUTPUT + 1)
    if len(content) > MAX_OUTPUT:
        raise OSError(f"wrote more than {MAX_OUTPUT >> 20} MiB to its output file")
    return decode(content)


def files_named(definition: Definition) -> Iterator[str]:
    """The files that a command names, but not those that it writes to."""
    command = re.sub(r"(?:>|\s-o\s)\s*\S+", " ", definition.value)
    for word in re.findall(r"[^\s'\";|&<>()=]+", command):
        path = os.path.join(definition.folder or "", word)
        if not path.startswith("/dev/") and os.path.isfile(path):
            yield path


def _make(definition: Definition) -> Shell:
    return Shell(definition.value, definition.folder)


KIND = AdapterKind(_make, COMMAND, sources=files_named)
