"""Spoil files in a copy, to prove that a change there reaches the command."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from glob import escape, glob

from falderal_py.authoring.strength.command.coverage import ProbeCoverage
from falderal_py.authoring.strength.command.project_copy import ProjectCopy, overwrite
from falderal_py.authoring.strength.mutants import SourceFile
from falderal_py.authoring.strength.sites import Span
from falderal_py.authoring.strength.subject import Baseline, NotReached
from falderal_py.authoring.strength.tree_sitter.conditionals import dead_spans
from falderal_py.model.errors import FalderalError

# No language accepts this.
_GARBAGE = ') ] } falderal-py has spoilt this copy of the file on purpose "\n'
_PREPROCESSED = (".c", ".h", ".cc", ".cpp", ".cxx", ".hpp")


class Proof:
    def __init__(self, baseline: Baseline, copy: ProjectCopy, coverage: ProbeCoverage) -> None:
        self._baseline, self._copy, self._coverage = baseline, copy, coverage
        self._all = range(len(baseline.cases))
        self._has_build = bool(baseline.binding.build_command)

    def restore(self) -> None:
        self._copy.change({})
        if failure := self._copy.build():
            raise FalderalError(f"{self._baseline.impl} cannot be built a second time: {failure}")

    def dead_spans(self, source: SourceFile) -> list[Span]:
        """The branches of `#if` that are left out. A case is run too, since it may compile."""
        if not source.path.endswith(_PREPROCESSED):
            return []
        cases = self._coverage.cases_in(source)[:1] or [0]
        return dead_spans(source.text, lambda text: self._goes_unnoticed(source, text, cases))

    def is_used(self, source: SourceFile) -> bool:
        """Whether spoiling this file alone is noticed. It must be, if a case runs its code."""
        cases = self._coverage.cases_in(source)
        if cases and not self._has_build:
            return True
        self.restore()
        if not self._goes_unnoticed(source, _GARBAGE, cases or self._all):
            return True
        if cases:
            raise FalderalError(
                f"cases run {source.name}, but the build does not notice when it alone changes; "
                "add it to the build's dependencies, or --omit it"
            )
        return False

    def check_whole(self, sources: Sequence[SourceFile]) -> None:
        """Spoil the source and all that is built from it. The copy is of no use afterwards."""
        not_run = [source for source in sources if not self._coverage.cases_in(source)]
        for source in not_run:
            _refuse_compiled_twin(source)
        if len(not_run) < len(sources) and not self._has_build:
            return
        self._copy.change({source.path: source.text + "\n" for source in sources})
        self._copy.build()
        for path in filter(os.path.exists, list(self._copy.written())):
            overwrite(path, _GARBAGE.encode())
        if self._copy.passes(self._all):
            raise NotReached(
                f"a change to the source does not reach {self._baseline.impl}: in a copy of the "
                f"project, every case passes with the source spoilt. {_cause(self._baseline)}"
            )

    def _goes_unnoticed(self, source: SourceFile, text: str, cases: Sequence[int]) -> bool:
        self._copy.change({source.path: text})
        return not self._copy.build() and self._copy.passes(cases)


def refuse_building_the_original(baseline: Baseline) -> None:
    if _names_the_original(baseline.binding.build_command, baseline):
        raise FalderalError(
            f"the build of {baseline.impl} names the project by its absolute path, and would write "
            "there and not in a copy; use a relative path, or %(project-dir)"
        )


def _names_the_original(text: str, baseline: Baseline) -> bool:
    roots = os.path.abspath(baseline.config.root), os.path.realpath(baseline.config.root)
    return any(re.search(rf"(?<![\w./-]){re.escape(root)}(?![\w.-])", text) for root in roots)


def _refuse_compiled_twin(source: SourceFile) -> None:
    stem = escape(source.path.removesuffix(".py"))
    if twins := glob(f"{stem}.so") + glob(f"{stem}.*.so"):
        raise FalderalError(
            f"{source.name} is not run, since the compiled module {os.path.basename(twins[0])} "
            "takes its place; remove that, or --omit the source"
        )


def _cause(baseline: Baseline) -> str:
    if _names_the_original(str(dict(baseline.binding.table)), baseline):
        return "It names the project by its absolute path; use a relative one, or %(project-dir)"
    other = "an installed copy, or does not use these files; name the project's own program"
    if baseline.binding.build_command:
        return f"It runs something that its build does not make in the project, such as {other}"
    return f"If it must be compiled, give `build` or --build. Otherwise it runs {other}"
