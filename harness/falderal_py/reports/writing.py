"""Put reports into files. The command line, pytest and the Python API all come through here."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from falderal_py.config.file import FILE, KNOWN_FAILURES, PYPROJECT
from falderal_py.documents.finding.discovery import sniff
from falderal_py.documents.finding.format_choice import Readings
from falderal_py.model.errors import FalderalError
from falderal_py.model.extensions import Extensions
from falderal_py.model.files import prepare, write_atomically
from falderal_py.model.results import Run
from falderal_py.model.text import encodable
from falderal_py.reports import REPORTS, Report


class ReportFile(NamedTuple):
    """A report that was asked for, and where it goes."""

    name: str
    report: Report
    path: str


def find_targets(paths: Iterable[tuple[str, str]], extensions: Extensions) -> list[ReportFile]:
    """Takes pairs of a report's name and a path."""
    return [ReportFile(name, extensions.find(REPORTS, name), path) for name, path in paths]


def check_targets(targets: Sequence[ReportFile], inputs: Iterable[str]) -> None:
    """Refuse, before the run, a path that cannot be written or that holds something else."""
    if not targets:
        return
    taken = {os.path.realpath(path): "one of the inputs" for path in inputs}
    for name, report, path in targets:
        real = os.path.realpath(path)
        if not path.startswith("/dev/"):
            if real in taken:
                raise FalderalError(
                    f"cannot write the {name} report to {path}: it is {taken[real]}"
                )
            if _is_users_file(real):
                what = "a document or a configuration"
                raise FalderalError(f"cannot write the {name} report over {path}: it is {what}")
        taken[real] = f"the {name} report"
        prepare(os.path.join(path, "file") if report.folder else path)


def _is_users_file(path: str) -> bool:
    settings = os.path.basename(path) in (FILE, PYPROJECT, KNOWN_FAILURES)
    return settings or sniff(path, Readings()) == "document"


def write_reports(run: Run, targets: Sequence[ReportFile], keep: Iterable[str] = ()) -> None:
    """One that fails does not stop the others. No file in `keep` is replaced."""
    kept = set(map(os.path.realpath, keep))
    failures = []
    for target in targets:
        try:
            for path, text in _render(run, target).items():
                if os.path.realpath(path) in kept:
                    raise FalderalError(f"cannot write {path}: it is one of the inputs")
                write_atomically(path, encodable(text).encode())
        except FalderalError as error:
            failures.append(str(error))
    if failures:
        raise FalderalError("; ".join(failures))


def _render(run: Run, target: ReportFile) -> Mapping[str, str]:
    """The text of each file, by its path."""
    try:
        rendered = target.report.render(run)
        if isinstance(rendered, str):
            return {target.path: rendered}
        return {os.path.join(target.path, name): text for name, text in rendered.items()}
    except (Exception, SystemExit) as error:  # A user's report may have any fault.
        raise FalderalError(f"the {target.name} report failed: {error!r}") from None
