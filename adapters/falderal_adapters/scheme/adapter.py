"""Run many cases in one process of a real Scheme, by conversing with driver.scm."""

from __future__ import annotations

import os
import shlex
from collections.abc import Sequence
from pathlib import Path

from falderal_adapters.adapter import Adapter, Context, Request, no_sessions
from falderal_adapters.keys import ENVIRONMENT, MEGABYTES, Key
from falderal_adapters.kind import AdapterKind, Definition
from falderal_adapters.outcome import Outcome, encode
from falderal_adapters.process.environment import Variables
from falderal_adapters.process.resident import Resident
from falderal_adapters.scheme.installed import TAKES_NO_ARGS, Installed, trial_failure
from falderal_adapters.scheme.plain import PlainScheme
from falderal_adapters.scheme.profile import Profile, read_profile
from falderal_adapters.scheme.protocol import Exchange, driver_text
from falderal_adapters.scheme.session import Session
from falderal_adapters.scheme.source import Inspection, inspect
from falderal_adapters.stacked import layer_fault, read_layer

# Every case leaves symbols behind, which a Scheme with a small heap never frees.
CASES_PER_PROCESS = 1000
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
        self._installed = Installed(profile, cwd, env)
        self._layers = tuple(layers)
        self._served = 0
        self._tower: dict[str, Inspection] = {}

    def with_layers(self, layers: Sequence[str]) -> Scheme:
        profile, cwd, env = self._installed
        return Scheme(profile, layers, cwd, env)

    def missing(self) -> str | None:
        return self._installed.missing() or layer_fault(self._layers)

    def version(self) -> str:
        return self._installed.version()

    def run_session(self, request: Request, context: Context) -> Outcome:
        if self._layers:
            return no_sessions("a tower takes one expression")
        if request.args:
            return TAKES_NO_ARGS

        def hold() -> Outcome:
            assert self._process
            session = Session(self._installed.profile, self._process, self._workspace())
            return session.hold(request, context)

        return self._with_own_child(hold, context)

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
            for number, text in enumerate(map(read_layer, self._layers), 1)
        }
        self._launch(context)
        trial = self._evaluate(_TRIAL, "", {}, context.for_startup())
        if failure := trial_failure(trial, _TRIAL_OUTPUT):
            return failure
        if not self._process:
            return Outcome("unavailable", reason="cannot be started: it ends after one case")
        return None

    def _launch(self, context: Context) -> None:
        """Requests arrive on descriptor 3.

        Standard input stays empty, so that a case cannot eat them, and so that a Scheme which
        falls into its REPL ends at once.
        """
        driver = self._store("driver.scm", driver_text(self._installed.profile))
        standard_input = os.devnull if self._installed.reads_a_file else driver
        redirections = f"3<&0 <{shlex.quote(standard_input)}"
        self._process = self._installed.start(driver, context, redirections)
        self._served = 0

    def _ask(self, request: Request, context: Context) -> Outcome:
        if request.args:
            return TAKES_NO_ARGS
        return self._evaluate(request.body, request.input or "", self._tower, context)

    def _evaluate(
        self, body: str, input: str, tower: dict[str, Inspection], context: Context
    ) -> Outcome:
        assert self._process
        exchange = Exchange(self._installed.profile, self._process, self._workspace())
        outcome = exchange.ask(body, input, tower, context)
        self._served += 1
        if not exchange.clean or self._served > CASES_PER_PROCESS:
            self._stop()
        return outcome


def _make(definition: Definition) -> Adapter:
    profile = read_profile(definition.value)
    profile = profile._replace(memory_mb=definition.table.get("memory_mb", profile.memory_mb))
    cwd, env = definition.folder, definition.table.get("env")
    if profile.plain:
        return PlainScheme(Installed(profile, cwd, env))
    return Scheme(profile, (), cwd, env)


KIND = AdapterKind(
    _make,
    Key(lambda value: isinstance(value, str | dict), "a Scheme's name or a profile"),
    {"memory_mb": MEGABYTES, "env": ENVIRONMENT},
    parallel=True,
    third_party=True,
)
