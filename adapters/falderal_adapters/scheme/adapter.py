"""Run many cases in one process of a real Scheme, by conversing with driver.scm."""

from __future__ import annotations

import os
import re
import shlex
import shutil
from collections.abc import Sequence
from pathlib import Path

from falderal_adapters.adapter import Context, Request
from falderal_adapters.environment import Variables, environment
from falderal_adapters.keys import ENVIRONMENT, MEGABYTES, Key
from falderal_adapters.kind import AdapterKind, Definition
from falderal_adapters.outcome import Outcome, decode, encode
from falderal_adapters.process import SHELL, Process, program
from falderal_adapters.resident import Resident
from falderal_adapters.scheme.profile import DRIVER_FILE, PROGRAM, Profile, read_profile
from falderal_adapters.scheme.protocol import Exchange, driver_text
from falderal_adapters.scheme.source import Source, inspect
from falderal_adapters.shell import run_command

# Requests arrive on descriptor 3. Standard input stays empty, so that a case cannot eat them, and
# so that a Scheme which falls into its REPL ends at once. The stack has its usual size everywhere,
# since a larger one would hide a lack of tail calls.
_LAUNCH = """\
{{ ulimit -c 0; ulimit -d {memory_kb}; ulimit -s 8192; }} 2>/dev/null
exec "$@" 3<&0 <{standard_input}"""
# Every case leaves symbols behind, which a Scheme with a small heap never frees.
CASES_PER_PROCESS = 1000
_VERSION = re.compile(r"\d+(?:[-.a-z]\d+)+")
_VERSION_TIMEOUT = 10.0
# Shows that the driver, the printer and the hooks work, before any case is blamed.
_TRIAL, _TRIAL_OUTPUT = "(write ''#t) (cons 1 2)", "(quote #t)(1 . 2)"


class Scheme(Resident):
    """`layers` are the paths of interpreters to stack on the Scheme, bottom first."""

    exit_allowance = 0  # The driver has nothing to save.

    def __init__(
        self,
        profile: Profile,
        layers: Sequence[str] = (),
        cwd: str | None = None,
        env: Variables | None = None,
    ) -> None:
        super().__init__()
        self._profile = profile
        self._layers = tuple(layers)
        self._cwd = cwd
        self._env = environment(cwd, {"LC_ALL": "C.UTF-8", **(env or {})})
        self._served = 0
        self._tower: dict[str, Source] = {}

    def with_layers(self, layers: Sequence[str]) -> Scheme:
        return Scheme(self._profile, layers, self._cwd, self._env)

    def missing(self) -> str | None:
        if not self._program():
            advice = self._profile.install and f"; install it with: {self._profile.install}"
            return f"{self._profile.program[0]}: not found{advice}"
        return next(filter(None, map(_layer_fault, self._layers)), None)

    def version(self) -> str:
        if not (path := self._program()):
            return ""
        command = self._profile.version.replace(PROGRAM, shlex.quote(path))
        answer = run_command(
            f"exec 2>&1; {command}", Context(_VERSION_TIMEOUT), self._cwd, self._env
        )
        match = _VERSION.search(answer.text)
        return match[0] if match else ""

    def _program(self) -> str | None:
        for name in self._profile.program:
            place = os.path.join(self._cwd or "", name) if "/" in name else name
            if found := shutil.which(place, path=self._env.get("PATH")):
                return os.path.abspath(found)
        return None

    def _workspace(self) -> Path:
        return Path(self._scratch.path).absolute()

    def _store(self, name: str, text: str) -> str:
        path = self._workspace() / name
        path.write_bytes(encode(text))
        return str(path)

    def _start(self, context: Context) -> Outcome | None:
        if reason := self.missing():
            return Outcome("unavailable", reason=reason)
        self._tower = {
            self._store(f"layer{number}.scm", text): inspect(text)
            for number, text in enumerate(map(_read_layer, self._layers), 1)
        }
        self._launch(context)
        trial = self._evaluate(_TRIAL, "", {}, context.for_startup())
        if (trial.kind, trial.text) != ("output", _TRIAL_OUTPUT) or not self._process:
            why = trial.reason or f"a trial case gave the wrong {trial.kind}"
            return Outcome("unavailable", trial.text, f"cannot be started: {why}")
        return None

    def _launch(self, context: Context) -> None:
        profile = self._profile
        driver = self._store("driver.scm", driver_text(profile))
        command = [self._program() or profile.program[0]]
        command += [word.replace(DRIVER_FILE, driver) for word in profile.arguments]
        if context.log:
            context.log(shlex.join(command))
        named = any(DRIVER_FILE in word for word in profile.arguments)
        launch = _LAUNCH.format(
            memory_kb=profile.memory_mb << 10,
            standard_input=shlex.quote(os.devnull if named else driver),
        )
        self._process = Process(
            program([SHELL, "-c", launch, SHELL, *command], self._cwd, self._env)
        )
        self._served = 0

    def _ask(self, request: Request, context: Context) -> Outcome:
        if request.args:
            return Outcome("crash", reason="the case has args, but a Scheme takes none")
        return self._evaluate(request.body, request.input or "", self._tower, context)

    def _evaluate(
        self, body: str, input: str, tower: dict[str, Source], context: Context
    ) -> Outcome:
        assert self._process
        exchange = Exchange(self._profile, self._process, self._workspace())
        outcome = exchange.ask(body, input, tower, context)
        self._served += 1
        if not exchange.clean or self._served > CASES_PER_PROCESS:
            self._stop()
        return outcome


def _read_layer(path: str) -> str:
    return decode(Path(path).read_bytes()).removeprefix("\ufeff") + "\n"


def _layer_fault(path: str) -> str | None:
    try:
        source = inspect(_read_layer(path))
    except OSError as error:
        return f"{path}: {error.strerror}"
    if source.fault:
        return f"{path}: {source.fault}"
    if source.forms not in (1, None):
        return f"{path}: an interpreter is one expression, not {source.forms}"
    return None


def _make(definition: Definition) -> Scheme:
    profile = read_profile(definition.value)
    memory = definition.table.get("memory_mb", profile.memory_mb)
    return Scheme(
        profile._replace(memory_mb=memory), cwd=definition.folder, env=definition.table.get("env")
    )


KIND = AdapterKind(
    _make,
    Key(lambda value: isinstance(value, str | dict), "a Scheme's name or a profile"),
    {"memory_mb": MEGABYTES, "env": ENVIRONMENT},
    parallel=True,
    third_party=True,
)
