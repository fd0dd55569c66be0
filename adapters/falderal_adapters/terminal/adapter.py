"""The adapter: a new process on a new terminal for each session."""

from __future__ import annotations

import os
from contextlib import closing

from falderal_adapters.adapter import Adapter, Context, Request
from falderal_adapters.command.missing import missing_program
from falderal_adapters.command.variables import ARGS, VARIABLE, VARIABLES, CaseFiles, substitute
from falderal_adapters.kind import Definition
from falderal_adapters.outcome import Outcome
from falderal_adapters.process import with_memory_limit
from falderal_adapters.process.environment import Variables, environment
from falderal_adapters.process.scratch import Scratch
from falderal_adapters.session import hold, prelude_failed
from falderal_adapters.terminal.dialogue import Dialogue, ReplSettings
from falderal_adapters.terminal.pty import Pty

# Most REPLs then do without colours, a pager and a full-screen editor.
_PLAIN_TERMINAL = {
    "TERM": "dumb",
    "PAGER": "cat",
    "PROMPT_EOL_MARK": "",  # zsh would add "%" to an answer that does not end its line.
    "INPUTRC": os.path.join(os.path.dirname(__file__), "inputrc"),
}


class Terminal(Adapter):
    def __init__(
        self,
        command: str,
        settings: ReplSettings,
        cwd: str | None = None,
        env: Variables | None = None,
        project: str | None = None,
    ) -> None:
        self._project = project
        self._command, self._settings, self._cwd = command, settings, cwd
        self._env = environment(cwd, {**_PLAIN_TERMINAL, **(env or {})})
        for size in {"COLUMNS", "LINES"}.difference(env or ()):
            self._env.pop(size, None)
        self._has_started = False
        self._unavailable: Outcome | None = None

    @property
    def ignores_args(self) -> bool:
        return ARGS not in self._command

    def missing(self) -> str | None:
        return missing_program(self._command, self._cwd, self._env)

    def run(self, request: Request, context: Context) -> Outcome:
        """An ordinary case is a session of one entry."""
        if request.input:
            return Outcome("crash", reason="a REPL on a terminal has no place for a case's input")
        entries = (request.body.removesuffix("\n"),)
        outcome = self.run_session(Request("", None, request.args, entries), context)
        return outcome.answers[0] if outcome.answered else outcome

    def run_session(self, request: Request, context: Context) -> Outcome:
        if self._unavailable:
            return self._unavailable
        scratch = Scratch()
        files = CaseFiles(request, scratch, self._cwd, self._project)
        try:
            command = substitute(self._command, files.values(set(VARIABLE.findall(self._command))))
            if context.log:
                context.log(command)
            with closing(Pty(command, self._cwd, self._env)) as pty:
                return self._run_on(Dialogue(pty, self._settings), request, context)
        except OSError as error:
            return Outcome("crash", reason=str(error))
        finally:
            scratch.remove()

    def _run_on(self, dialogue: Dialogue, request: Request, context: Context) -> Outcome:
        if failure := dialogue.await_prompt(context):
            return self._not_started(failure, request)
        self._has_started = True
        if request.body:
            prelude = dialogue.ask(request.body.rstrip("\n"), context)
            if prelude.kind != "output":
                return prelude_failed(prelude)
        return hold(request.entries, dialogue.ask, context)

    def _not_started(self, failure: Outcome, request: Request) -> Outcome:
        """A REPL that cannot start is tried once, unless the fault may be in the case's args."""
        outcome = Outcome("crash", failure.text, f"cannot be started: {failure.reason}")
        if self._has_started or request.args:
            return outcome
        self._unavailable = outcome._replace(kind="unavailable")
        return self._unavailable


def make(definition: Definition) -> Terminal:
    table = definition.table
    if "prompt" not in table and "prompt_pattern" not in table:
        raise ValueError('a REPL on a terminal needs prompt = "TEXT"')
    if "error_status" in table:
        raise ValueError('"error_status" has no effect beside prompt; use error_pattern')
    if table.get("warm"):
        raise ValueError('"warm" has no effect beside prompt; remove it')
    named = VARIABLE.findall(definition.value)
    if unusable := [name for name in named if not VARIABLES[name].on_terminal]:
        raise ValueError(f"a command with a prompt is typed at, so it has no %({min(unusable)})")
    settings = ReplSettings(**{key: table[key] for key in ReplSettings._fields if key in table})
    command = with_memory_limit(definition.value, table.get("memory_mb"))
    return Terminal(command, settings, definition.folder, table.get("env"), definition.project)
