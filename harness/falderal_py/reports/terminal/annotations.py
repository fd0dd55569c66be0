"""Failures as annotations on the spec's lines, in the workflow commands of GitHub Actions."""

from __future__ import annotations

import os
from itertools import islice

from falderal_py.model.results import Run
from falderal_py.model.text import one_line
from falderal_py.reports import failure
from falderal_py.reports.terminal.failures import Failure, each_failure

# GitHub shows no more than this of one job's annotations.
_MAX_ANNOTATIONS = 50
_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def annotate(run: Run, workspace: str) -> list[str]:
    """GitHub names files from the `workspace`."""
    return [_annotation(each, workspace) for each in islice(each_failure(run), _MAX_ANNOTATIONS)]


def as_text(report: str) -> str:
    """Keep GitHub from obeying a line of a program's output that starts with `::`."""
    token = os.urandom(16).hex()
    return f"::stop-commands::{token}\n{report}\n::{token}::"


def _annotation(results: Failure, workspace: str) -> str:
    first = results[0]
    properties = {
        "file": os.path.relpath(first.case.spec, workspace),
        "line": str(first.line),
        "title": f"{first.status} on {', '.join(each.impl for each in results)}",
    }
    listed = (f"{key}={one_line(text).translate(_IN_PROPERTY)}" for key, text in properties.items())
    lines = [failure.headline(first), *([] if first.status == "xpass" else failure.diff(first))]
    return f"::error {','.join(listed)}::" + "\n".join(lines).translate(_IN_MESSAGE)
