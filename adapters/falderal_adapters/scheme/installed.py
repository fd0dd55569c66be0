"""A Scheme's program on this machine: find it, ask its version, and start it under limits."""

from __future__ import annotations

import os
import re
import shlex
import shutil
from typing import NamedTuple

from falderal_adapters.adapter import Context
from falderal_adapters.command.adapter import run_command
from falderal_adapters.outcome import Outcome
from falderal_adapters.process import SHELL, Process, program
from falderal_adapters.process.environment import Variables, environment
from falderal_adapters.scheme.profile import DRIVER_FILE, PROGRAM, Profile

# The stack has its usual size everywhere, since a larger one would hide a lack of tail calls.
_LAUNCH = """\
{{ ulimit -c 0; ulimit -d {memory_kb}; ulimit -s 8192; }} 2>/dev/null
exec "$@" {redirections}"""
_VERSION = re.compile(r"\d+(?:[-.a-z]\d+)+")
_VERSION_TIMEOUT = 10.0
TAKES_NO_ARGS = Outcome("crash", reason="the case has args, but a Scheme takes none")


class Installed(NamedTuple):
    profile: Profile
    cwd: str | None = None
    env: Variables | None = None

    @property
    def reads_a_file(self) -> bool:
        """If not, it reads its program from standard input."""
        return any(DRIVER_FILE in word for word in self.profile.arguments)

    def missing(self) -> str | None:
        if self._find():
            return None
        advice = self.profile.install and f"; install it with: {self.profile.install}"
        return f"{self.profile.program[0]}: not found{advice}"

    def version(self) -> str:
        if not (path := self._find()):
            return ""
        command = self.profile.version.replace(PROGRAM, shlex.quote(path))
        context = Context(_VERSION_TIMEOUT)
        answer = run_command(f"exec 2>&1; {command}", context, self.cwd, self._variables())
        match = _VERSION.search(answer.text)
        return match[0] if match else ""

    def start(self, file: str, context: Context, redirections: str = "") -> Process:
        command = [self._find() or self.profile.program[0]]
        command += [word.replace(DRIVER_FILE, file) for word in self.profile.arguments]
        if context.log:
            context.log(shlex.join(command))
        launch = _LAUNCH.format(memory_kb=self.profile.memory_mb << 10, redirections=redirections)
        return Process(program([SHELL, "-c", launch, SHELL, *command], self.cwd, self._variables()))

    def _variables(self) -> Variables:
        return environment(self.cwd, {"LC_ALL": "C.UTF-8", **(self.env or {})})

    def _find(self) -> str | None:
        search_path = (self.env or {}).get("PATH")
        for name in self.profile.program:
            place = os.path.join(self.cwd or "", name) if "/" in name else name
            if found := shutil.which(place, path=search_path):
                return os.path.abspath(found)
        return None


def trial_failure(trial: Outcome, expected: str) -> Outcome | None:
    """The outcome of every case on a Scheme that has failed its trial case."""
    if (trial.kind, trial.text) == ("output", expected):
        return None
    why = trial.reason or f"a trial case gave the wrong {trial.kind}"
    return Outcome("unavailable", trial.text, f"cannot be started: {why}")
