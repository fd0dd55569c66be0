"""A Python implementation as a subject.

Most mutants are patched into a warm copy of it. One whose code also runs during an import, or to
fill a cache, is imported afresh in a cold process, which has stopped just before that file.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing, suppress
from itertools import filterfalse
from operator import attrgetter

from falderal_adapters.python.adapter import Python
from falderal_py.authoring.strength.mutants import Mutant, SourceFile, is_within
from falderal_py.authoring.strength.python.fork_server import ChildTask, ForkServer, ServerSetup
from falderal_py.authoring.strength.python.reach import Statements, TracedCoverage
from falderal_py.authoring.strength.python.server.loading import packed, read_python
from falderal_py.authoring.strength.python.server.patching import CannotPatch, Patch
from falderal_py.authoring.strength.subject import (
    SLOWDOWN,
    Baseline,
    Check,
    MutantRunner,
    Observation,
    Observations,
    SourceFilter,
    Subject,
    files_in,
    limit_for,
)
from falderal_py.model.errors import FalderalError

# Counting statements slows a program down by less than this.
_TRACING_SLOWDOWN = 4
# In seconds of CPU time.
_NOISE = 0.005


class PythonSubject(Subject):
    """The files that `wanted` names are its source, whether or not a case loads them."""

    def __init__(self, baseline: Baseline, wanted: SourceFilter) -> None:
        self.baseline = baseline
        total = len(baseline.cases)
        loading, *runs = self._trace(wanted.named)
        first, second = runs[:total], runs[total:]
        self._coverage = TracedCoverage(
            loading.counts, *([each.counts for each in run] for run in (first, second))
        )
        paths = sorted({*self._coverage.paths, *files_in(wanted.named, (".py",))})
        modules = dict(pair for each in (loading, *first) for pair in each.modules.items())
        _refuse_stand_ins(modules, paths, wanted, baseline)
        files = [_read(path, baseline.config.root) for path in paths]
        self.sources = [source for source, _ in files]
        self._statements = {source.path: Statements(source) for source in self.sources}
        codes = {source.path: code for source, code in files}
        self._cold = ServerSetup(baseline.longest_timeout, codes, _libraries(modules, paths))
        setup_costs = _setup_costs(first, second)
        primers = [baseline.cases[index].request for index in setup_costs]
        self._warm: ServerSetup | None = self._cold._replace(
            primers=list(filterfalse(attrgetter("entries"), primers))
        )
        allowance = SLOWDOWN * sum(setup_costs.values())
        self._cold_task = ChildTask({}, limit_for(loading.seconds), allowance)
        self.checks = self._calibrate()

    def runner(self, cancel: int | None = None) -> MutantRunner:
        warm = self._warm and self._server(self._warm, cancel)
        return _PatchingRunner(self, self._server(self._cold, cancel), warm)

    def reach(self, mutant: Mutant, runner: MutantRunner) -> tuple[Sequence[int], Sequence[int]]:
        statements, coverage = self._statements[mutant.source.path], self._coverage
        site = statements.site_of(mutant.fault)
        if site and not coverage.is_setup(site):
            return coverage.cases(site), ()
        # What such code makes is often a closure, whose body stands beside it.
        near = {
            case for each in statements.sites_beside(mutant.fault) for case in coverage.cases(each)
        }
        return sorted(near), sorted(set(range(len(self.checks))) - near)

    def is_called(self, mutant: Mutant) -> bool | None:
        def has_run(index: int) -> bool:
            site = mutant.source.path, index
            return bool(self._coverage.cases(site)) or self._coverage.is_setup(site)

        return self._statements[mutant.source.path].sites.is_called(mutant.fault, has_run)

    def patch_for(self, mutant: Mutant) -> Patch | None:
        statements = self._statements[mutant.source.path]
        site = statements.site_of(mutant.fault)
        return statements.patch_for(mutant) if site and not self._coverage.is_setup(site) else None

    def cold_setup(self, mutant: Mutant | None) -> ServerSetup:
        """What is imported before the mutant's file is the same for all of its mutants."""
        return self._cold._replace(fork_at=mutant.source.path if mutant and self._warm else None)

    def cold_task(self, mutant: Mutant | None) -> ChildTask:
        plan = {"path": mutant.source.path, "text": mutant.text} if mutant else {}
        return self._cold_task._replace(plan=plan)

    def _server(self, setup: ServerSetup, cancel: int | None = None) -> ForkServer:
        adapter = self.baseline.binding.adapter()
        assert isinstance(adapter, Python)
        return ForkServer(adapter, setup, cancel)

    def _verified(
        self, setup: ServerSetup, task: ChildTask, order: Sequence[int]
    ) -> list[Observation]:
        checks = self.baseline.open_checks(_TRACING_SLOWDOWN if task.measure else 1)
        with closing(self._server(setup)) as server:
            run = server.run(task, [checks[index] for index in order])
            return self.baseline.verified(run, order, again=not task.measure)

    def _trace(self, named: Sequence[str]) -> list[Observation]:
        """Run the cases twice over. What runs only the first time is filling a cache."""
        order = [*range(len(self.baseline.cases))] * 2
        task = ChildTask({"trace": named}, measure=True)
        return self._verified(ServerSetup(self.baseline.longest_timeout), task, order)

    def _calibrate(self) -> list[Check]:
        """Time the cases, and show that they pass on the path of a mutant, in another order."""
        backwards = range(len(self.baseline.cases))[::-1]
        assert self._warm
        try:
            run = self._verified(self._warm, ChildTask({}), backwards)
            self._verified(self._cold, ChildTask({}), [0])
        except (CannotPatch, FalderalError):  # It holds something that forks cannot share.
            self._warm = None
            run = self._verified(self._cold, ChildTask({}), backwards)
        return self.baseline.checks_from(run[::-1])


class _PatchingRunner(MutantRunner):
    def __init__(self, subject: PythonSubject, cold: ForkServer, warm: ForkServer | None) -> None:
        self._subject, self._cold, self._warm = subject, cold, warm

    def differences(self, mutant: Mutant | None, checks: Sequence[Check]) -> Observations:
        patch = self._subject.patch_for(mutant) if mutant else None
        if self._warm and (patch or not mutant):
            with suppress(CannotPatch):
                yield from self._warm.run(ChildTask({"patch": patch} if patch else {}), checks)
                return
        self._cold.change(self._subject.cold_setup(mutant))
        yield from self._cold.run(self._subject.cold_task(mutant), checks)

    def close(self) -> None:
        for server in filter(None, (self._cold, self._warm)):
            server.close()


def _refuse_stand_ins(
    modules: Mapping[str, str], paths: Iterable[str], wanted: SourceFilter, baseline: Baseline
) -> None:
    """A compiled module or an installed copy may be loaded in the place of a source file."""
    loaded = {name: os.path.realpath(path) for name, path in modules.items() if path}
    unloaded = {_module_name(path): path for path in set(paths).difference(loaded.values())}
    for name, path in loaded.items():
        source = _source_beside(name, path, baseline) or unloaded.get(name)
        if source and wanted.includes(source) and _package(name) not in sys.stdlib_module_names:
            kind = "the installed copy" if path.endswith(".py") else "the compiled module"
            raise FalderalError(
                f"{SourceFile.at(source, '', baseline.config.root).name} is not run, since {kind} "
                f"{path} takes its place; remove that, or --omit the source"
            )


def _source_beside(module: str, path: str, baseline: Baseline) -> str | None:
    """Of a compiled module in the function's package, or in the project but for its libraries."""
    folder, file = os.path.split(path)
    beside = os.path.join(folder, file.partition(".")[0] + ".py")
    in_project = (
        is_within(path, os.path.realpath(baseline.config.root)) and "-packages/" not in path
    )
    in_package = _package(module) == _package(baseline.binding.table["python"].partition(":")[0])
    return (
        beside if (in_project or in_package) and beside != path and os.path.exists(beside) else None
    )


def _module_name(path: str) -> str:
    folder, name = os.path.split(path.removesuffix(".py").removesuffix("/__init__"))
    is_inner = os.path.exists(os.path.join(folder, "__init__.py"))
    return f"{_module_name(folder)}.{name}" if is_inner and name else name


def _read(path: str, root: str) -> tuple[SourceFile, str]:
    """The file, and its code for a server."""
    try:
        text = read_python(path)
        return SourceFile.at(path, text, root), packed(text, path)
    except (SyntaxError, ValueError) as error:
        raise FalderalError(f"{path} is not valid Python: {error}") from None


def _setup_costs(first: Sequence[Observation], second: Sequence[Observation]) -> dict[int, float]:
    """The cases that took far longer the first time, as one does that fills a cache."""
    return {
        index: cold.seconds - warm.seconds
        for index, (cold, warm) in enumerate(zip(first, second, strict=True))
        if cold.seconds > 2 * warm.seconds + _NOISE
    }


def _libraries(files: Mapping[str, str], own: Sequence[str]) -> list[str]:
    """The modules that were loaded, but for the packages that the implementation is in."""
    packages = {_package(name) for name, path in files.items() if os.path.realpath(path) in own}
    return [name for name in files if _package(name) not in {*packages, "__main__"}]


def _package(module: str) -> str:
    return module.partition(".")[0]
