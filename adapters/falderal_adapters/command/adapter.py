"""Run each case as a shell command, with Falderal's variables."""

from __future__ import annotations

import errno
import os
import re
import shlex
from collections.abc import Collection, Iterator
from contextlib import closing, suppress
from functools import cached_property
from typing import TYPE_CHECKING

from falderal_adapters import terminal
from falderal_adapters.adapter import Adapter, Context, Request, no_sessions
from falderal_adapters.command.case_files import CaseFiles
from falderal_adapters.command.command_line import ARGS, VARIABLE, Values, expand
from falderal_adapters.command.missing import find_program, missing_program
from falderal_adapters.keys import COMMAND, ENVIRONMENT, FLAG, STATUSES
from falderal_adapters.kind import AdapterKind, Definition
from falderal_adapters.outcome import Outcome, check_status, decode, encode, tidy
from falderal_adapters.process import SHELL, Process, program
from falderal_adapters.process.environment import Variables, environment, would_be_inherited
from falderal_adapters.process.scratch import Scratch

if TYPE_CHECKING:  # Most runs need neither, and start faster without them.
    from falderal_adapters.command.start_check import StartCheck
    from falderal_adapters.warm.interpreter import WarmInterpreter

_PLAIN = re.compile(rf" *([\w./][\w./+-]*)(?:(?= )(?:[ \w./+,:@=-]|{VARIABLE.pattern})*)?")
_USE_FILES = "use %(test-body-file) or %(test-input-file)"


def run_command(
    command: str, context: Context, cwd: str | None = None, env: Variables | None = None
) -> Outcome:
    """The outcome of a command that takes no case, such as a check. It runs exactly once."""
    with closing(Shell(command, cwd, shortcut=False, env=env, warm=False)) as shell:
        return shell.execute(Request(""), context)


class Shell(Adapter):
    """With `shortcut`, a command of only plain words starts without the shell, as in make."""

    def __init__(
        self,
        command: str,
        cwd: str | None = None,
        shortcut: bool = True,
        env: Variables | None = None,
        error_status: Collection[int] = (),
        warm: bool | None = None,
    ) -> None:
        self._command = command
        self._cwd = cwd
        self._shortcut = shortcut
        self._env = environment(cwd, env)
        self._error_status = error_status
        self._warm = warm
        self._interpreter: WarmInterpreter | None = None
        self._variables = set(VARIABLE.findall(command))
        self._scratch = Scratch()
        self._has_worked = False

    @property
    def ignores_args(self) -> bool:
        return "test-args" not in self._variables

    def missing(self) -> str | None:
        return missing_program(self._command, self._cwd, self._env)

    def run(self, request: Request, context: Context) -> Outcome:
        outcome = self.execute(request, context)
        only_complained = bool(outcome.stderr) and not outcome.text
        if outcome.kind == "output" and not only_complained:
            self._has_worked = True
            return outcome
        outcome = self._start_check.review(outcome, request, context)
        if outcome.kind == "unavailable" and self._has_worked:
            return outcome._replace(kind="crash")  # It costs only the case that meets it.
        return check_status(outcome, self._error_status)

    def run_session(self, request: Request, context: Context) -> Outcome:
        return no_sessions("its command has no prompt")

    def execute(self, request: Request, context: Context) -> Outcome:
        """Run the command once, and take its exit status at its word."""
        try:
            with closing(CaseFiles(self._scratch, self._cwd)) as files:
                return self._execute(request, files, context)
        except OSError as error:
            if error.errno == errno.E2BIG:
                return Outcome("crash", reason=f"too long for a command line; {_USE_FILES}")
            return Outcome("crash", reason=str(error))

    def close(self) -> None:
        if self._interpreter:
            self._interpreter.close()
        self._scratch.remove()

    def _execute(self, request: Request, files: CaseFiles, context: Context) -> Outcome:
        values = {variable: _value(variable, request, files) for variable in self._variables}
        # One pass, so that a variable's name inside a body stays text.
        command = VARIABLE.sub(lambda match: shlex.join(values[match[1]]), self._command)
        if "\0" in command:
            return Outcome("crash", reason=f"a command line cannot hold a NUL; {_USE_FILES}")
        if context.log:
            context.log(command)
        with closing(self._start(command, values, context)) as process:
            stopped = process.talk(encode(self._standard_input(request)), context)
            if stopped:
                return stopped._replace(text=files.anonymise(stopped.text))
            return self._outcome(process, files)

    def _start(self, command: str, values: Values, context: Context) -> Process:
        if process := self._fork(values, context):
            return process
        if self._program:
            argv = [encode(word) for word in expand(self._command.split(), values)]
            with suppress(OSError):  # The shell can run a script with no #! line, or say why not.
                return Process(program(argv, self._cwd, self._child_env, self._program))
        return Process(program([SHELL, "-c", encode(command)], self._cwd, self._shell_env))

    def _fork(self, values: Values, context: Context) -> Process | None:
        if not (context.warm if self._warm is None else self._warm):
            return None
        if not self._interpreter:
            from falderal_adapters.warm.interpreter import WarmInterpreter

            self._interpreter = WarmInterpreter(self._command, self._cwd, self._env)
        return self._interpreter.start(values, context)

    @cached_property
    def _start_check(self) -> StartCheck:
        from falderal_adapters.command.start_check import StartCheck

        return StartCheck(self._command, self._cwd, self._env, self._error_status, self.execute)

    @cached_property
    def _child_env(self) -> Variables | None:
        return None if would_be_inherited(self._env) else self._env

    @cached_property
    def _shell_env(self) -> Variables | None:
        """The shell corrects PWD by itself, so that alone is no reason to pass variables."""
        return None if would_be_inherited(self._env, but_for="PWD") else self._env

    @cached_property
    def _program(self) -> str | None:
        """The file to start, if the command needs no shell."""
        plain = _PLAIN.fullmatch(self._command) if self._shortcut else None
        if not plain or any(ARGS in word and word != ARGS for word in self._command.split()):
            return None
        return find_program(plain[1], self._cwd, self._env)

    def _standard_input(self, request: Request) -> str:
        for subject, text in (("body", request.body), ("input", request.input)):
            if self._variables.isdisjoint((f"test-{subject}-file", f"test-{subject}-text")):
                return text or ""
        return ""

    def _outcome(self, process: Process, files: CaseFiles) -> Outcome:
        status, written = process.status, files.output()
        stdout = files.anonymise(decode(process.stdout)) if written is None else written
        stderr = files.anonymise(decode(process.stderr))
        if status == 0:
            text = tidy(stdout) if written is None else written
            return Outcome("output", text, "", stdout, stderr, status, exact=written is not None)
        message = stderr if tidy(stderr) else stdout
        text = tidy(message)
        if process.fatal_signal() and status not in self._error_status:
            return Outcome("crash", text, process.ending(), stdout, stderr, status)
        return Outcome("error", text, "", stdout, stderr, status, untidied=message)


def _value(variable: str, request: Request, files: CaseFiles) -> tuple[str, ...]:
    if variable == "test-args":
        return tuple(request.args)
    subject, form = variable.removeprefix("test-").split("-")
    text = {"body": request.body, "input": request.input or "", "output": ""}[subject]
    return (files.store(subject, text) if form == "file" else text,)


def files_named(definition: Definition) -> Iterator[str]:
    """The files that a command names, but not those that it writes to."""
    command = re.sub(r"(?:>|\s-o\s)\s*\S+", " ", definition.value)
    for word in re.findall(r"[^\s'\";|&<>()=]+", command):
        path = os.path.join(definition.folder or "", word)
        if not path.startswith("/dev/") and os.path.isfile(path):
            yield path


def _make(definition: Definition) -> Adapter:
    table = definition.table
    if not terminal.KEYS.keys().isdisjoint(table):
        from falderal_adapters.terminal.adapter import make

        return make(definition)
    env, statuses = table.get("env"), table.get("error_status", ())
    return Shell(
        definition.value, definition.folder, env=env, error_status=statuses, warm=table.get("warm")
    )


KIND = AdapterKind(
    _make,
    COMMAND,
    {"env": ENVIRONMENT, "error_status": STATUSES, "warm": FLAG, **terminal.KEYS},
    sources=files_named,
)
