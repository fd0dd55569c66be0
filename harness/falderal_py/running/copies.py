"""Tell when a case went wrong because a command got a copy of its file, away from the others."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator

from falderal_py.model.results import FAILED, Result
from falderal_py.planning.plan import Plan

REMEDY = "%(test-file) runs it where it is"
_IN_PLACE = re.compile(r"%\(test-(?:file|name|dir)\)")
_PATH = re.compile(r"[\w.-]+(?:/[\w.-]+)*")


def missed_files(plan: Plan, results: Iterable[Result]) -> Iterator[tuple[Result, str]]:
    """Each failure of a copy that names a file in the case's folder, which the case names too."""
    failed = [each for each in results if each.status in FAILED and each.case.folder]
    tables = {(job.case.id, job.impl): job.binding.table for job in plan.jobs} if failed else {}
    for result in failed:
        command = tables[result.case.id, result.impl].get("command")
        if command and not _IN_PLACE.search(command) and (path := _missed(plan, result)):
            yield result, path


def _missed(plan: Plan, result: Result) -> str | None:
    case, answer = result.case, result.actual
    folder, own_name = os.path.split(case.spec)
    named = _paths(f"{answer.text}\n{answer.stderr}") & _paths(case.body)
    for name in sorted(named - _paths(case.expectation.text) - {own_name}):
        path = os.path.join(folder, name)
        if os.path.isfile(path):
            return path
        # An import leaves the suffix out. But a word that is the name of a test proves nothing.
        module = path + os.path.splitext(own_name)[1]
        if os.path.isfile(module) and not plan.corpus.readings.in_suite(module):
            return module
    return None


def _paths(text: str) -> set[str]:
    return {path.rstrip(".") for path in _PATH.findall(text)}
