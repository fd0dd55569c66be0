"""A Python implementation as a subject.

Most mutants are patched into a warm copy of it. One whose code also runs during an import, or to
fill a cache, is imported afresh in a cold process, which has stopped just before that file.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress

from falderal_adapters.python.adapter import Python
from falderal_py.authoring.strength.baseline import Baseline
from falderal_py.authoring.strength.checks import (
    SLOWDOWN,
    Check,
    Observation,
    Observations,
    Runner,
    Subject,
    limit_for,
)
from falderal_py.authoring.strength.fork_server import ForkServer, Setup, Trial
from falderal_py.authoring.strength.mutants import Mutant, SourceFile
from falderal_py.authoring.strength.python.patching import CannotPatch, Patch
from falderal_py.authoring.strength.python.reach import Coverage, Outline
from falderal_py.authoring.strength.server.loading import packed, read_python
from falderal_py.model.errors import FalderalError

# Counting statements slows a program down by less than this.
_TRACING_SLOWDOWN = 4
# In seconds of CPU time.
_NOISE = 0.005


class PythonSubject(Subject):
    """`named` are files and folders to take as its source, whether or not a case loads them."""

    def __init__(self, baseline: Baseline, named: Sequence[str]) -> None:
        self._baseline = baseline
        total = len(baseline.cases)
        loading, *runs = self._trace(named)
        first, second = runs[:total], runs[total:]
        self._coverage = Coverage(
            loading.counts, *([each.counts for each in run] for run in (first, second))
        )
        paths = sorted({*self._coverage.paths, *python_files(named)})
        files = [_read(path, baseline.config.root) for path in paths]
        self.sources = [source for source, _ in files]
        self._outlines = {source.path: Outline(source) for source in self.sources}
        codes = {source.path: code for source, code in files}
        self._cold = Setup(baseline.timeout, codes, _libraries([loading, *first], paths))
        setup_costs = _setup_costs(first, second)
        requests = [baseline.cases[index].request for index in setup_costs]
        primers = [request for request in requests if not request.entries]
        self._warm: Setup | None = self._cold._replace(primers=primers)
        allowance = SLOWDOWN * sum(setup_costs.values())
        self._cold_trial = Trial({}, limit_for(loading.seconds), allowance)
        self.checks = self._calibrate()

    def runner(self, cancel: int | None = None) -> Runner:
        warm = self._warm and self._server(self._warm, cancel)
        return _Runner(self, self._server(self._cold, cancel), warm)

    def reach(self, mutant: Mutant, runner: Runner) -> tuple[Sequence[int], Sequence[int]]:
        outline, coverage = self._outlines[mutant.source.path], self._coverage
        site = outline.site_of(mutant.fault)
        if site and not coverage.is_setup(site):
            return coverage.cases(site), ()
        # What such code makes is often a closure, whose body stands beside it.
        near = {
            case for each in outline.sites_beside(mutant.fault) for case in coverage.cases(each)
        }
        return sorted(near), sorted(set(range(len(self.checks))) - near)

    def patch_for(self, mutant: Mutant) -> Patch | None:
        outline = self._outlines[mutant.source.path]
        site = outline.site_of(mutant.fault)
        return outline.patch_for(mutant) if site and not self._coverage.is_setup(site) else None

    def cold_setup(self, mutant: Mutant | None) -> Setup:
        """What is imported before the mutant's file is the same for all of its mutants."""
        return self._cold._replace(fork_at=mutant.source.path if mutant and self._warm else None)

    def cold_trial(self, mutant: Mutant | None) -> Trial:
        plan = {"path": mutant.source.path, "text": mutant.text} if mutant else {}
        return self._cold_trial._replace(plan=plan)

    def _server(self, setup: Setup, cancel: int | None = None) -> ForkServer:
        adapter = self._baseline.binding.adapter()
        assert isinstance(adapter, Python)
        return ForkServer(adapter, setup, cancel)

    def _verified(self, setup: Setup, trial: Trial, order: Sequence[int]) -> list[Observation]:
        checks = self._baseline.open_checks(_TRACING_SLOWDOWN if trial.measure else 1)
        with closing(self._server(setup)) as server:
            run = server.run(trial, [checks[index] for index in order])
            return self._baseline.verified(run, order)

    def _trace(self, named: Sequence[str]) -> list[Observation]:
        """Run the cases twice over. What runs only the first time is filling a cache."""
        order = [*range(len(self._baseline.cases))] * 2
        trial = Trial({"trace": named}, measure=True)
        return self._verified(Setup(self._baseline.timeout), trial, order)

    def _calibrate(self) -> list[Check]:
        """Time the cases, and show that they pass on the path of a mutant, in another order."""
        cases = self._baseline.cases
        backwards = range(len(cases))[::-1]
        assert self._warm
        try:
            run = self._verified(self._warm, Trial({}), backwards)
            self._verified(self._cold, Trial({}), [0])
        except (CannotPatch, FalderalError):  # It holds something that forks cannot share.
            self._warm = None
            run = self._verified(self._cold, Trial({}), backwards)
        return [each.as_check(case.request) for each, case in zip(run[::-1], cases, strict=True)]


class _Runner(Runner):
    def __init__(self, subject: PythonSubject, cold: ForkServer, warm: ForkServer | None) -> None:
        self._subject, self._cold, self._warm = subject, cold, warm

    def differences(self, mutant: Mutant | None, checks: Sequence[Check]) -> Observations:
        patch = self._subject.patch_for(mutant) if mutant else None
        if self._warm and (patch or not mutant):
            with suppress(CannotPatch):
                yield from self._warm.run(Trial({"patch": patch} if patch else {}), checks)
                return
        self._cold.change(self._subject.cold_setup(mutant))
        yield from self._cold.run(self._subject.cold_trial(mutant), checks)

    def close(self) -> None:
        for server in filter(None, (self._cold, self._warm)):
            server.close()


def python_files(places: Iterable[str]) -> list[str]:
    found = [place for place in places if place.endswith(".py")]
    for place in places:
        for folder, inner, names in os.walk(place):
            inner[:] = [name for name in inner if not name.startswith(".")]
            found += [os.path.join(folder, name) for name in names if name.endswith(".py")]
    return [os.path.realpath(path) for path in found]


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


def _libraries(observations: Sequence[Observation], own: Sequence[str]) -> list[str]:
    """The modules that were loaded, but for the packages that the implementation is in."""
    files = {name: path for each in observations for name, path in each.modules.items()}
    packages = {_package(name) for name, path in files.items() if os.path.realpath(path) in own}
    return [name for name in files if _package(name) not in {*packages, "__main__"}]


def _package(module: str) -> str:
    return module.partition(".")[0]
