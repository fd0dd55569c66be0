"""Failures as annotations on the spec's lines, in the workflow commands of GitHub Actions."""

from __future__ import annotations

import os

from falderal_py.model.results import Run
from falderal_py.model.text import count, one_line
from falderal_py.reports import failure
from falderal_py.reports.terminal.failures import Failure, each_failure

# GitHub shows no more errors than this for one step.
_MAX_ANNOTATIONS = 10
_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def annotate(run: Run, workspace: str) -> list[str]:
    """GitHub names files from the `workspace`."""
    failures = list(each_failure(run))
    shown = failures if len(failures) <= _MAX_ANNOTATIONS else failures[: _MAX_ANNOTATIONS - 1]
    marks = [_annotation(each, workspace) for each in shown]
    if more := len(failures) - len(shown):
        marks.append(f"::error::and {count(more, 'more failure')}; see the log or a report")
    return marks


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
