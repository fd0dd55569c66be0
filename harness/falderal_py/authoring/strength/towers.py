"""A tower as a subject. A mutant is a changed copy of a layer, at every level that has it."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import closing

from falderal_adapters.kind import Definition
from falderal_adapters.process.scratch import Scratch
from falderal_adapters.python.adapter import Python
from falderal_py.authoring.strength.engine_runner import EngineClient, EngineRunner
from falderal_py.authoring.strength.mutants import Fault, Mutant, SourceFile
from falderal_py.authoring.strength.python.fork_server import ChildTask, ForkServer, ServerSetup
from falderal_py.authoring.strength.subject import (
    Baseline,
    Check,
    MutantRunner,
    Observations,
    Subject,
    limit_for,
)
from falderal_py.config import tower
from falderal_py.config.implementation import Binding
from falderal_py.config.implementation_table import bind
from falderal_py.model.errors import FalderalError
from falderal_py.running.engine import Engine


class TowerSubject(Subject):
    def __init__(self, baseline: Baseline) -> None:
        self.baseline = baseline
        self._layers = _layers(baseline)
        self.sources = [_read(path, baseline.config.root) for path in dict.fromkeys(self._layers)]
        self._tripped: dict[tuple[str, object], Sequence[int]] = {}
        # The cases whose answer might not show that a tripwire was reached.
        self._in_doubt: list[int] = []

    def reach(self, mutant: Mutant, runner: MutantRunner) -> tuple[Sequence[int], Sequence[int]]:
        if not (tripwire := mutant.fault.tripwire):
            return range(len(self.checks)), ()
        key = mutant.source.path, tripwire
        if key not in self._tripped:
            self._tripped[key] = self._trip(Mutant(mutant.source, Fault(*tripwire)), runner)
        return self._tripped[key], sorted(set(self._in_doubt).difference(self._tripped[key]))

    def binding_for(self, mutant: Mutant | None, scratch: Scratch) -> Binding:
        binding, layers = self.baseline.binding, self._layers
        if mutant:
            # It keeps its name, which may show in errors and tell its dialect.
            copy = os.path.join(scratch.path, os.path.basename(mutant.source.path))
            with open(copy, "w", encoding="utf-8") as file:
                file.write(mutant.text)
            layers = [copy if path == mutant.source.path else path for path in layers]
        table, extensions = {**binding.table, "tower": layers}, self.baseline.config.extensions
        functionality = self.baseline.cases[0].functionality
        return bind(table, functionality, extensions, binding.folder)

    def _trip(self, tripwire: Mutant, runner: MutantRunner) -> Sequence[int]:
        run = list(runner.differences(tripwire, self.checks))
        if any(each.position is None or not each.outcome.answered for each in run):
            return range(len(self.checks))
        return [each.position for each in run if each.position is not None]


class ForkedTower(TowerSubject):
    """A tower that a plugin builds in Python, so that a warm process can build each mutant."""

    def __init__(self, baseline: Baseline) -> None:
        super().__init__(baseline)
        cases, checks = baseline.cases, baseline.open_checks()
        order = [*range(len(cases)), *reversed(range(len(cases)))]
        self._setup = ServerSetup(baseline.longest_timeout)
        with closing(self.server(None)) as server:
            run = server.run(ChildTask({}, measure=True), [checks[index] for index in order])
            loading, *runs = baseline.verified(run, order)
        modules = [name for each in (loading, *runs) for name in each.modules]
        self._setup = ServerSetup(baseline.longest_timeout, preload=modules)
        self.load_limit = limit_for(loading.seconds)
        self.checks = baseline.checks_from(runs[: len(cases)])

    def server(self, cancel: int | None) -> ForkServer:
        adapter = self.baseline.binding.adapter()
        assert isinstance(adapter, Python)
        return ForkServer(adapter, self._setup, cancel)

    def runner(self, cancel: int | None = None) -> MutantRunner:
        return _ForkingRunner(self, cancel)


class _ForkingRunner(MutantRunner):
    def __init__(self, subject: ForkedTower, cancel: int | None) -> None:
        self._subject, self._server, self._scratch = subject, subject.server(cancel), Scratch()

    def differences(self, mutant: Mutant | None, checks: Sequence[Check]) -> Observations:
        adapter = self._subject.binding_for(mutant, self._scratch).adapter()
        assert isinstance(adapter, Python)
        trial = ChildTask({"target": adapter.target._asdict()}, self._subject.load_limit)
        return self._server.run(trial, checks)

    def close(self) -> None:
        self._server.close()
        self._scratch.remove()


class StackedTower(TowerSubject):
    """A tower on a Scheme, a command or a worker, which is started anew for each mutant."""

    def __init__(self, baseline: Baseline) -> None:
        super().__init__(baseline)
        cases = baseline.cases
        with closing(self.runner()) as runner:
            run = runner.differences(None, baseline.open_checks())
            runs = baseline.verified(run, range(len(cases)))
        self.checks = baseline.checks_from(runs)
        # The base may word every error alike.
        self._in_doubt = [index for index, each in enumerate(runs) if each.outcome.kind == "error"]

    def runner(self, cancel: int | None = None) -> MutantRunner:
        return _StackingRunner(self, cancel)


class _StackingRunner(EngineRunner):
    def __init__(self, subject: StackedTower, cancel: int | None) -> None:
        self._subject, self._cancel, self._scratch = subject, cancel, Scratch()
        self._engine = Engine(settings=subject.baseline.settings)
        super().__init__(EngineClient(self._engine, subject.baseline.binding, cancel))

    def _client_for(self, mutant: Mutant) -> EngineClient:
        binding = self._subject.binding_for(mutant, self._scratch)
        return EngineClient(self._engine, binding, self._cancel)

    def close(self) -> None:
        super().close()
        self._scratch.remove()


def _layers(baseline: Baseline) -> list[str]:
    binding, functionality = baseline.binding, baseline.cases[0].functionality
    definition = Definition(binding.table["tower"], binding.table, functionality, binding.folder)
    return [os.path.realpath(path) for path in tower.KIND.sources(definition)]


def _read(path: str, root: str) -> SourceFile:
    try:
        with open(path, encoding="utf-8-sig") as file:
            return SourceFile.at(path, file.read(), root)
    except UnicodeDecodeError:
        raise FalderalError(f"{path}: not valid UTF-8; save the file as UTF-8") from None
