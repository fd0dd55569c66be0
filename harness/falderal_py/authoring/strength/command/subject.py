"""A command or a worker as a subject. A mutant is written into a copy, which is then built.

Each runner has a copy of its own. One more holds the true implementation, and another serves for
the probes and the proof.
"""

from __future__ import annotations

import os
from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from importlib.util import decode_source
from pathlib import Path

from falderal_adapters.adapter import Context
from falderal_adapters.outcome import decode
from falderal_py.authoring.strength.command.coverage import ProbeCoverage
from falderal_py.authoring.strength.command.project_copy import CopyClient, ProjectCopy
from falderal_py.authoring.strength.command.proof import Proof, refuse_building_the_original
from falderal_py.authoring.strength.engine_runner import EngineClient, EngineRunner
from falderal_py.authoring.strength.mutants import MUTATORS, Mutant, SourceFile, is_within
from falderal_py.authoring.strength.python.syntax import parse
from falderal_py.authoring.strength.subject import (
    Baseline,
    CasesFail,
    MutantRunner,
    SourceFilter,
    Subject,
    Unbuildable,
    files_in,
)
from falderal_py.model.errors import FalderalError
from falderal_py.running.engine import Engine

_OVERLAPPING_CASES = 12
# In seconds, beside the limit of the first case, for a mutated worker to start.
_STARTUP_MARGIN = 3.0


class CommandSubject(Subject):
    """`documents` are files that hold cases, and so are no source, whatever their suffix."""

    def __init__(
        self, baseline: Baseline, wanted: SourceFilter, documents: Collection[str]
    ) -> None:
        self.baseline = baseline
        self.sources = _sources(baseline, wanted, documents)
        refuse_building_the_original(baseline)
        self._engine = Engine(settings=baseline.settings)
        self._coverage = ProbeCoverage(baseline)
        # The files that the command turns out not to use.
        self._unused: set[str] = set()
        with ExitStack() as stack:
            self._true, self._trial = (self._new_copy(stack) for _ in range(2))
            self._proof = Proof(baseline, self._trial, self._coverage)
            self._run_baseline()
            self._cleanup = stack.pop_all()

    def runner(self, cancel: int | None = None) -> MutantRunner:
        startup = self.checks[0].limit + _STARTUP_MARGIN
        engine = Engine(context=Context(warm=self.baseline.settings.warm, startup=startup))
        return _CopyRunner(
            self.baseline, engine, CopyClient(self._engine, self._true, cancel), cancel
        )

    def reach(
        self, mutant: Mutant, runner: MutantRunner | None
    ) -> tuple[Sequence[int], Sequence[int]]:
        return ((), ()) if mutant.source.path in self._unused else self._coverage.cases(mutant)

    def is_called(self, mutant: Mutant) -> bool | None:
        return self._coverage.is_called(mutant)

    def compiled_in(self, mutants: Sequence[Mutant]) -> Sequence[Mutant]:
        sources = {mutant.source.path: mutant.source for mutant in mutants}
        dead = {path: self._proof.dead_spans(source) for path, source in sources.items()}
        return [
            mutant
            for mutant in mutants
            if not any(start <= mutant.fault.start < end for start, end in dead[mutant.source.path])
        ]

    def prove(self, mutants: Sequence[Mutant]) -> None:
        reached = {each.source.path: each.source for each in mutants if any(self.reach(each, None))}
        unused = {path for path, source in reached.items() if not self._proof.is_used(source)}
        self._unused = {source.path for source in self.sources}  # Unless the last check passes.
        self._proof.check_whole(self.sources)
        self._unused = unused
        self._trial.remove()

    def close(self) -> None:
        self._cleanup.close()

    def _new_copy(self, stack: ExitStack) -> ProjectCopy:
        copy = ProjectCopy(self.baseline)
        stack.callback(copy.remove)
        return copy

    def _run_baseline(self) -> None:
        baseline, indices = self.baseline, range(len(self.baseline.cases))
        binding = self._true.binding._replace(checks=baseline.binding.checks)
        if fault := self._engine.availability.fault(binding):
            raise FalderalError(
                f"in a copy of the project, {baseline.impl} is unavailable: {fault.reason}"
            )
        try:
            self.checks = baseline.checks_from(baseline.verified(self._true.run(indices), indices))
        except CasesFail as refusal:
            raise CasesFail(f"in a copy of the project, {refusal}") from None
        self._coverage.measure(self.sources, self._trial)
        # The others have passed a second time, in reverse order, with the probes.
        again = sorted(self._coverage.in_doubt, reverse=True)
        baseline.verified(self._true.run(again), again, again=True)
        self._proof.restore()
        self.parallel = baseline.binding.parallel is not False and self._copies_are_apart()

    def _copies_are_apart(self) -> bool:
        """Cases that share a file outside the project would fail at random, and seem to catch."""
        some = range(len(self.checks))[:_OVERLAPPING_CASES]
        with ThreadPoolExecutor(2) as threads:
            apart = all(
                threads.map(ProjectCopy.passes, (self._true, self._trial), (some, some[::-1]))
            )
        if not apart:
            self.baseline.settings.note("cases fail when two copies run at once, so one is used")
        return apart


class _CopyRunner(EngineRunner):
    def __init__(
        self, baseline: Baseline, engine: Engine, true: EngineClient, cancel: int | None
    ) -> None:
        super().__init__(true)
        self._baseline, self._engine, self._cancel = baseline, engine, cancel
        self._copy: ProjectCopy | None = None
        self._failure: str | None = None

    def _client_for(self, mutant: Mutant) -> EngineClient:
        copy = self._copy = self._copy or ProjectCopy(self._baseline)
        if copy.change({mutant.source.path: mutant.text}):
            self._failure = copy.build(self._cancel)
        if self._failure:
            raise Unbuildable(self._failure)
        return CopyClient(self._engine, copy, self._cancel)

    def close(self) -> None:
        super().close()
        if self._copy:
            self._copy.remove()


def _sources(
    baseline: Baseline, wanted: SourceFilter, documents: Collection[str]
) -> list[SourceFile]:
    root = os.path.realpath(baseline.config.root)
    if not wanted.named:
        raise FalderalError(f"say where the source of {baseline.impl} is, with --source PATH")
    suffixes = tuple(f".{name}" for name in baseline.config.extensions.names(MUTATORS))
    found = {*files_in(wanted.named, suffixes), *filter(os.path.isfile, wanted.named)}
    paths = sorted(filter(wanted.includes, found - set(map(os.path.realpath, documents))))
    for path in paths:
        if not is_within(path, root):
            raise FalderalError(f"{path} is outside the project, {root}, and only that is copied")
    if not paths:
        raise FalderalError(
            f"{baseline.impl} has nothing to mutate: no chosen file ends in {' '.join(suffixes)}"
        )
    return [SourceFile.at(path, _read(path), root) for path in paths]


def _read(path: str) -> str:
    try:
        data = Path(path).read_bytes()
        if not path.endswith(".py"):
            return decode(data).removeprefix("\ufeff").replace("\r\n", "\n")
        parse(text := decode_source(data))
    except OSError as error:
        raise FalderalError(f"{path}: {error.strerror}") from None
    except (SyntaxError, ValueError) as error:
        raise FalderalError(f"{path} is not valid Python: {error}") from None
    return text
