"""Run the cases on a build with probes, to learn which of them reach each mutant."""

from __future__ import annotations

import json
import os
from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import closing
from pathlib import Path

from falderal_adapters.process.scratch import Scratch
from falderal_py.authoring.strength.command.probes import node_hook, probed
from falderal_py.authoring.strength.command.project_copy import CopyClient, ProjectCopy
from falderal_py.authoring.strength.mutants import Mutant, SourceFile
from falderal_py.authoring.strength.sites import Sites
from falderal_py.authoring.strength.subject import Baseline, Check
from falderal_py.model.text import count
from falderal_py.running.engine import Engine

# Probes slow a program down by less than this.
_SLOWDOWN = 4


class ProbeCoverage:
    """Where the probes cannot tell, every case is taken to reach the mutant."""

    def __init__(self, baseline: Baseline) -> None:
        self._baseline = baseline
        self._all = range(len(baseline.cases))
        # By file: its sites, and the number of its first probe.
        self._files: dict[str, tuple[Sites, int]] = {}
        self._cases: defaultdict[int, set[int]] = defaultdict(set)
        # By probe too: the cases that a worker has run after it fired.
        self._later: defaultdict[int, set[int]] = defaultdict(set)
        # The cases that have not passed with probes, and so may reach anything.
        self.in_doubt: Sequence[int] = self._all

    def measure(self, sources: Sequence[SourceFile], copy: ProjectCopy) -> None:
        scratch, note = Scratch(), self._baseline.settings.note
        try:
            log = Path(scratch.path, "log")
            log.touch()
            if texts := self._insert(sources, log):
                copy.change(texts)
                self._run(copy, log)
        finally:
            scratch.remove()
        if others := {os.path.splitext(s.path)[1] for s in sources if s.path not in self._files}:
            kinds = " and ".join(sorted(others))
            note(f"reach is not measured in {kinds} files, so an unreached mutant there survives")

    def cases(self, mutant: Mutant) -> tuple[Sequence[int], Sequence[int]]:
        """Those that are known to reach it, and others that may."""
        sites, first = self._files.get(mutant.source.path, (None, 0))
        site = sites.around(mutant.fault) if sites else None
        if site is None:
            return self._all, ()
        known = self._cases.get(first + site, set())
        return sorted(known), sorted({*self._later.get(first + site, ()), *self.in_doubt} - known)

    def cases_in(self, source: SourceFile) -> list[int]:
        """Those that are known to run something in the file."""
        sites, first = self._files.get(source.path, (Sites((), ()), 0))
        probes = range(first, first + len(sites.spans))
        return sorted({case for probe in probes for case in self._cases.get(probe, ())})

    def is_called(self, mutant: Mutant) -> bool | None:
        if self.in_doubt or mutant.source.path not in self._files:
            return None
        sites, first = self._files[mutant.source.path]
        return sites.is_called(mutant.fault, lambda site: first + site in self._cases)

    def _insert(self, sources: Sequence[SourceFile], log: Path) -> dict[str, str]:
        texts, first = {}, 0
        for source in sources:
            if found := probed(source, first, str(log)):
                texts[source.path], self._files[source.path] = found.text, (found.sites, first)
                first += len(found.sites.spans)
        return texts

    def _run(self, copy: ProjectCopy, log: Path) -> None:
        baseline = self._baseline
        binding = copy.bound(_node_options(baseline, log))
        if failure := binding.build_command and binding.build():
            baseline.settings.note(
                f"reach is not measured, since with probes in the source {failure}"
            )
            return
        self._credit(_taken(log), self._all)  # What the build runs may show in any case.
        pending, failed = list(enumerate(baseline.open_checks(_SLOWDOWN))), []
        while pending:
            with closing(CopyClient(Engine(), copy, binding=binding)) as client:
                batch = self._run_batch(client, pending, log)
            self._credit(_taken(log), batch)  # A worker may run more as it ends.
            failed += [index for index, passed in batch.items() if not passed]
        self.in_doubt = failed
        if failed:
            cases = f"{count(len(failed), 'case')}, such as {baseline.cases[failed[-1]].location},"
            baseline.settings.note(f"{cases} failed with probes, and will be run on every mutant")

    def _run_batch(
        self, client: CopyClient, pending: list[tuple[int, Check]], log: Path
    ) -> dict[int, bool]:
        """Take cases from the end for as long as one process serves, and say which have passed.

        A probe writes once in a process, so its later cases may all reach it too. A worker
        therefore starts anew as soon as its cases have cost as much as its start.
        """
        passed: dict[int, bool] = {}
        fired: set[int] = set()
        is_command, seconds_left = self._baseline.binding.kinds == ("command",), 0.0
        while pending and not (passed and (is_command or seconds_left <= 0)):
            index, check = pending.pop()
            seen = client.observe(check.request, check.limit)
            seconds_left += -seen.seconds if passed else seen.seconds
            for probe in fired:
                self._later[probe].add(index)
            self._credit(new := _taken(log), [index])
            fired |= new
            passed[index] = self._baseline.passes(index, seen.outcome)
        return passed

    def _credit(self, probes: set[int], cases: Collection[int]) -> None:
        for probe in probes:
            self._cases[probe].update(cases)


def _taken(log: Path) -> set[int]:
    probes = set(map(int, log.read_text().split()))
    if probes:
        log.write_text("")
    return probes


def _node_options(baseline: Baseline, log: Path) -> dict[str, str]:
    hook = log.with_name("hook.cjs")
    hook.write_text(node_hook(str(log)))
    own = {**os.environ, **baseline.binding.table.get("env", {})}.get("NODE_OPTIONS", "")
    return {"NODE_OPTIONS": f"{own} --require {json.dumps(str(hook), ensure_ascii=False)}"}
