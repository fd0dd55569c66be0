"""Put reports into files. The command line, pytest and the Python API all come through here."""

from __future__ import annotations

import importlib
import os
from collections.abc import Iterable, Mapping

from falderal_py.config.file import FILE, KNOWN_FAILURES, PYPROJECT
from falderal_py.documents.discovery import sniff
from falderal_py.model.errors import FalderalError
from falderal_py.model.files import prepare, write_atomically
from falderal_py.model.results import Run
from falderal_py.model.text import encodable

# Each format's module, imported only when it is asked for, and what its flag says.
FORMATS = {
    "json": ("falderal_py.results.file", "write the results file"),
    "junit": ("falderal_py.reports.junit", "write JUnit XML"),
    "markdown": ("falderal_py.reports.markdown", "write the matrix as Markdown"),
    "html": ("falderal_py.reports.html", "write one self-contained web page"),
    "badges": ("falderal_py.reports.badges", "write an SVG badge for each implementation"),
}
FOLDER_FORMATS = ("badges",)


def check_targets(targets: Mapping[str, str], inputs: Iterable[str]) -> None:
    """Refuse, before the run, a path that cannot be written or that holds something else."""
    taken = {os.path.realpath(path): "one of the inputs" for path in inputs}
    for format, path in targets.items():
        real = os.path.realpath(path)
        if real in taken and not path.startswith("/dev/"):
            raise FalderalError(f"cannot write the {format} report to {path}: it is {taken[real]}")
        settings = os.path.basename(real) in (FILE, PYPROJECT, KNOWN_FAILURES)
        if settings or (not path.startswith("/dev/") and sniff(path) == "document"):
            what = "a document or a configuration"
            raise FalderalError(f"cannot write the {format} report over {path}: it is {what}")
        taken[real] = f"the {format} report"
        prepare(os.path.join(path, "badge.svg") if format in FOLDER_FORMATS else path)


def write_reports(run: Run, targets: Mapping[str, str]) -> None:
    """`targets` gives a path for each format. One that fails does not stop the others."""
    failures = []
    for format, path in targets.items():
        rendered = importlib.import_module(FORMATS[format][0]).render(run)
        if format in FOLDER_FORMATS:
            files = {os.path.join(path, name): text for name, text in rendered.items()}
        else:
            files = {path: rendered}
        try:
            for file, text in files.items():
                write_atomically(file, encodable(text).encode())
        except FalderalError as error:
            failures.append(str(error))
    if failures:
        raise FalderalError("; ".join(failures))
