"""Run tests through the engine as 0.14 would, and report them in its words."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from falderal_adapters.command.adapter import Shell
from falderal_adapters.outcome import Outcome
from falderal_py.compat import texts
from falderal_py.compat.texts import LegacyTest
from falderal_py.config.implementation import Binding
from falderal_py.model.extensions import Extensions
from falderal_py.model.results import Result
from falderal_py.planning.plan import Job
from falderal_py.running.engine import Engine, RunSettings
from falderal_py.running.judge import Judge


class LegacyRun:
    """Strictly in order, test by test, since a script may count on it."""

    def __init__(self, say: Callable[[str], None], verbose: bool) -> None:
        self._say, self._verbose = say, verbose
        # 0.14 has no known failures, and shows every output whole.
        settings = RunSettings(log=self._echo if verbose else None)
        self._engine = Engine(Judge(Extensions(), max_kept=None, legacy=True), settings)
        self._bindings: dict[str, Binding] = {}
        self._command = ""
        # Where each body was run on each command.
        self._runs: dict[tuple[str, str], list[str]] = {}
        self.failures: list[tuple[LegacyTest, str, Outcome]] = []

    def run(self, test: LegacyTest, commands: list[str]) -> None:
        if self._verbose:
            self._say(test.dump())
        for command in commands:
            self._command = command
            result = self._result_of(Job(test.case, command, self._binding(command)))
            self._runs.setdefault((test.case.body, command), []).append(test.location)
            if result.status != "pass":
                self.failures.append((test, command, result.actual))

    def warn_of_repeats(self) -> None:
        for (body, command), places in self._runs.items():
            if self._verbose and len(places) > 1:
                pair = f"{body!r}ShellImplementation({command!r})"
                times = f"was run {len(places)} times {places!r}"
                self._say(f"WARNING: test/impl combination {pair} {times}")

    def report(self) -> None:
        for test, command, outcome in self.failures:
            self._say(test.failure(command, outcome))
        self._say(texts.totals(sum(map(len, self._runs.values())), len(self.failures)))

    def close(self) -> None:
        self._engine.close()

    def _result_of(self, job: Job) -> Result:
        """0.14 tries even a missing command, and believes any error that has the expected text."""
        engine, expected = self._engine, job.case.expectation
        attempt = engine.attempt(job)
        if attempt.outcome.kind == "error" and (missing := job.binding.adapter().missing()):
            absent = attempt.outcome._replace(kind="unavailable", reason=missing)
            return engine.judged(job, absent, attempt.seconds)
        if expected.kind == "error" and not expected.text:
            return engine.conclude(job, attempt)
        engine.liveness.observe(job, attempt.outcome)
        return engine.judged(job, *attempt)

    def _binding(self, command: str) -> Binding:
        # Always through the shell, whose own words about a signal are in 0.14's report.
        binding = Binding(partial(Shell, command, shortcut=False), {})
        return self._bindings.setdefault(command, binding)

    def _echo(self, expanded: str) -> None:
        self._say(f"{texts.implementation(self._command)} {expanded}")
