"""`--record-failures`: list what fails as known failures, and remove those that pass."""

from __future__ import annotations

import os
from typing import NamedTuple

from falderal_py.authoring.confirm import run_alone
from falderal_py.authoring.project import Project
from falderal_py.config.file import read_toml_text
from falderal_py.documents.source import detect, read_bytes
from falderal_py.model.files import locked, write_atomically
from falderal_py.model.problems import Problem, Remark
from falderal_py.model.results import FAILED, UNEXPECTED, Result, Run
from falderal_py.model.text import encodable
from falderal_py.planning.plan import Plan
from falderal_py.results.known_failure_edits import edit
from falderal_py.results.known_failures import (
    FORMAT,
    KnownFailure,
    KnownFailures,
    known_path,
    project_known,
)
from falderal_py.running.engine import RunSettings


class RecordedFailures(NamedTuple):
    # The same outcomes, judged against the file as it is now.
    run: Run
    added: int
    removed: int
    moved: int
    left_alone: list[Problem]


class _Amendments:
    """What is to change in the file, worked out one result at a time."""

    def __init__(self, known: KnownFailures, reason: str, project: Project) -> None:
        self._known, self._reason, self._project = known, encodable(reason), project
        self.changes: dict[tuple[str, str], str | None] = {}
        self.additions: list[KnownFailure] = []
        self._by_key: dict[tuple[str, str], list[KnownFailure]] = {}
        for (impl, _), entry in known.items():
            key = entry.case.rpartition("::")[2]
            self._by_key.setdefault((impl, key), []).append(entry)

    def amend(self, result: Result) -> Result:
        impl, case_id = encodable(result.impl), encodable(result.case.id)
        if result.status == "xpass":
            if entry := self._known.get((impl, case_id)):
                self.changes[entry.impl, entry.case] = None
            return result._replace(status="pass", known="")
        if entry := self._known.get((impl, case_id)):
            pass  # Another run has just recorded it.
        elif entry := self._moved_entry(impl, result.case.key):
            self.changes[entry.impl, entry.case] = case_id
        else:
            entry = KnownFailure(impl, case_id, self._reason)
            self.additions.append(entry)
        return result._replace(status="xfail", known=entry.reason)

    def _moved_entry(self, impl: str, key: str) -> KnownFailure | None:
        """The entry of a case that asks the same, and is no longer where it was."""
        for entry in self._by_key.get((impl, key), []):
            if (entry.impl, entry.case) not in self.changes and self._project.case_is_gone(
                entry.case
            ):
                return entry
        return None


def record(plan: Plan, run: Run, reason: str, settings: RunSettings) -> RecordedFailures:
    config = plan.corpus.config
    path = known_path(config)
    confirmed, left_alone = _confirm(plan, run, settings)
    # Shards and other runs may record at the same time, so the file is read under the lock.
    with locked(config.root):
        amendments = _Amendments(project_known(config), reason, Project(config, plan.registry))
        amended = {result.id: amendments.amend(result) for result in confirmed}
        if amendments.changes or amendments.additions:
            _write(path, amendments)
    results = tuple(amended.get(result.id, result) for result in run.results)
    removed = list(amendments.changes.values()).count(None)
    added, moved = len(amendments.additions), len(amendments.changes) - removed
    return RecordedFailures(run._replace(results=results), added, removed, moved, left_alone)


def _confirm(plan: Plan, run: Run, settings: RunSettings) -> tuple[list[Result], list[Problem]]:
    confirmed, left_alone = [], []
    unexpected = (result for result in run.results if result.status in UNEXPECTED)
    for result, again in run_alone(plan, unexpected, settings):
        if _fails(result) == _fails(again) and again.status != "unavailable":
            confirmed.append(result)
        else:
            message = (
                f"not recorded: run alone on {result.impl}, {result.case.id} gave another verdict;"
                " to allow both, list it with `flaky = true`"
            )
            left_alone.append(
                Problem(result.case.spec, Remark(result.case.line, message, "warning"))
            )
    return confirmed, left_alone


def _fails(result: Result) -> bool:
    return result.status in FAILED or result.status == "xfail"


def _write(path: str, amendments: _Amendments) -> None:
    before = read_bytes(path) if os.path.exists(path) else b""
    text = read_toml_text(path) if before else f"format = {FORMAT}\n"
    write_atomically(
        path, _saved_like(before, edit(text, amendments.changes, amendments.additions))
    )


def _saved_like(before: bytes, text: str) -> bytes:
    """With the file's own encoding and line ends, so that a diff shows only the entries."""
    mark, encoding = detect(before)
    if "\r\n".encode(encoding) in before:
        text = text.replace("\n", "\r\n")
    return mark + text.encode(encoding)
