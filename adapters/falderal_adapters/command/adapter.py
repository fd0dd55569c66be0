"""Run each case as a shell command, with Falderal's variables."""

from __future__ import annotations

import errno
import os
import re
import resource
from collections.abc import Callable, Collection, Iterator
from contextlib import closing, suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING

from falderal_adapters import terminal
from falderal_adapters.adapter import Adapter, Context, Request, no_sessions
from falderal_adapters.command.missing import find_program, missing_program
from falderal_adapters.command.variables import (
    ARGS,
    VARIABLE,
    CaseFiles,
    Values,
    expand,
    substitute,
)
from falderal_adapters.keys import COMMAND, ENVIRONMENT, FLAG, MEGABYTES, STATUSES
from falderal_adapters.kind import AdapterKind, Definition
from falderal_adapters.outcome import Outcome, check_status, decode, encode, tidy
from falderal_adapters.process import SHELL, Process, program
from falderal_adapters.process.environment import Variables, environment, would_be_inherited
from falderal_adapters.process.scratch import Scratch

if TYPE_CHECKING:  # Most runs do not need it, and start faster without it.
    from falderal_adapters.warm.interpreter import WarmInterpreter

_PLAIN = re.compile(rf" *([\w./][\w./+-]*)(?:(?= )(?:[ \w./+,:@=-]|{VARIABLE.pattern})*)?")
_KEYS = {"env": ENVIRONMENT, "error_status": STATUSES, "warm": FLAG, "memory_mb": MEGABYTES}
_USE_FILES = "use %(test-body-file) or %(test-input-file)"


def run_command(
    command: str, context: Context, cwd: str | None = None, env: Variables | None = None
) -> Outcome:
    """The outcome of a command that takes no case, such as a check. It runs exactly once."""
    with closing(Shell(command, cwd, shortcut=False, env=env, warm=False)) as shell:
        return shell.run(Request(""), context)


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
        memory_mb: int | None = None,
        project: str | None = None,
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
        self._memory_mb, self._project = memory_mb, project
        self._warm_is_checked = False

    @property
    def ignores_args(self) -> bool:
        return "test-args" not in self._variables

    def missing(self) -> str | None:
        return missing_program(self._command, self._cwd, self._env)

    def run(self, request: Request, context: Context) -> Outcome:
        outcome = self._run_once(request, context)
        if outcome.warm and not self._warm_is_checked:
            self._warm_is_checked = True
            cold = self._run_once(request, context._replace(cold=True))
            if cold._replace(verbatim=None) != outcome._replace(verbatim=None, warm=False):
                self._warm = False
                if context.log:
                    context.log(f"{self._command} runs cold: its first warm answer was different")
            return cold
        return outcome

    def run_session(self, request: Request, context: Context) -> Outcome:
        return no_sessions("its command has no prompt")

    def _run_once(self, request: Request, context: Context) -> Outcome:
        try:
            with closing(CaseFiles(request, self._scratch, self._cwd, self._project)) as files:
                return self._execute(files, context)
        except OSError as error:
            if error.errno == errno.E2BIG:
                return Outcome("crash", reason=f"too long for a command line; {_USE_FILES}")
            return Outcome("crash", reason=str(error))

    def close(self) -> None:
        if self._interpreter:
            self._interpreter.close()
        self._scratch.remove()

    def _execute(self, files: CaseFiles, context: Context) -> Outcome:
        values = files.values(self._variables)
        command = substitute(self._command, values)
        if "\0" in command:
            return Outcome("crash", reason=f"a command line cannot hold a NUL; {_USE_FILES}")
        if context.log:
            context.log(command)
        forked = self._fork(values, context)
        with closing(forked or self._start(command, values)) as process:
            stopped = process.talk(encode(files.standard_input(self._variables)), context)
            if stopped:
                return stopped._replace(text=files.anonymise(stopped.text), warm=bool(forked))
            written = files.output()
            verbatim = self._outcome(process, written, str)
            if not files.are_temporary and not forked:
                return verbatim
            outcome = self._outcome(process, written, files.anonymise)
            return outcome._replace(
                verbatim=None if outcome == verbatim else verbatim, warm=bool(forked)
            )

    def _start(self, command: str, values: Values) -> Process:
        start = partial(program, cwd=self._cwd, memory_mb=self._memory_mb)
        if self._program:
            argv = [encode(word) for word in expand(self._command.split(), values)]
            with suppress(OSError):  # The shell can run a script with no #! line, or say why not.
                return Process(start(argv, env=self._child_env, executable=self._program))
        return Process(start([SHELL, "-c", encode(command)], env=self._shell_env))

    def _fork(self, values: Values, context: Context) -> Process | None:
        if context.cold or not (context.warm if self._warm is None else self._warm):
            return None
        if not self._interpreter:
            from falderal_adapters.warm.interpreter import WarmInterpreter

            self._interpreter = WarmInterpreter(self._command, self._cwd, self._env)
        process = self._interpreter.start(values, context)
        if process and self._memory_mb:
            with suppress(OSError):  # It has ended, or a lower limit is in force.
                resource.prlimit(process.pid, resource.RLIMIT_DATA, (self._memory_mb << 20,) * 2)
        return process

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

    def _outcome(
        self, process: Process, written: str | None, rename: Callable[[str], str]
    ) -> Outcome:
        status = process.status
        stdout = rename(decode(process.stdout) if written is None else written)
        stderr = rename(decode(process.stderr))
        if status == 0:
            text = tidy(stdout) if written is None else stdout
            return Outcome("output", text, "", stdout, stderr, status, exact=written is not None)
        message = stderr if tidy(stderr) else stdout
        text = tidy(message)
        if process.fatal_signal() and status not in self._error_status:
            return Outcome("crash", text, process.ending(), stdout, stderr, status)
        error = Outcome("error", text, "", stdout, stderr, status, untidied=message)
        return check_status(error, self._error_status)


def files_named(definition: Definition) -> Iterator[str]:
    """The files that a command names, but not those that it writes to."""
    command = re.sub(r"(?:>|\s-o\s)\s*\S+", " ", definition.value.replace("%(project-dir)", "."))
    for word in re.findall(r"[^\s'\";|&<>()=]+", command):
        path = os.path.join(definition.folder or "", word)
        if not path.startswith("/dev/") and os.path.isfile(path):
            yield path


def _make(definition: Definition) -> Adapter:
    table = definition.table
    if not terminal.KEYS.keys().isdisjoint(table):
        from falderal_adapters.terminal.adapter import make

        return make(definition)
    return Shell(
        definition.value,
        definition.folder,
        project=definition.project,
        **{key: table[key] for key in _KEYS if key in table},
    )


KIND = AdapterKind(
    _make,
    COMMAND,
    _KEYS | terminal.KEYS,
    sources=files_named,
)
