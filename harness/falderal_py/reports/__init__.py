"""The extension type that shows a run. The modules here are the views, and what they share."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from falderal_py.model.extensions import ExtensionPoint
from falderal_py.model.results import Run


class Report(NamedTuple):
    # Gives the file's text or, for a `folder`, the text of each file by its name.
    render: Callable[[Run], str | Mapping[str, str]]
    folder: bool = False
    # Whether `report` can read it back, so that it may replace the run that it was compared with.
    results_file: bool = False


REPORTS = ExtensionPoint("report", Report, from_function=Report)
