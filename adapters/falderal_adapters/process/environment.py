"""The environment variables that an implementation gets."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping

Variables = Mapping[str, str]

_SET_BY_PYTEST = (
    "PYTEST_CURRENT_TEST",
    "PYTEST_VERSION",
    "PYTEST_XDIST_TESTRUNUID",
    "PYTEST_XDIST_WORKER",
    "PYTEST_XDIST_WORKER_COUNT",
)


def environment(cwd: str | None, extra: Variables | None = None) -> dict[str, str]:
    """The same under every runner, with the table's `env` on top."""
    variables = {name: value for name, value in os.environ.items() if name not in _SET_BY_PYTEST}
    variables["PWD"] = os.path.abspath(cwd or ".")  # As a shell would set it.
    return {**variables, **(extra or {})}


def would_be_inherited(variables: Variables, but_for: str = "") -> bool:
    """Whether a child gets just these if it is passed none, which starts it a little faster.

    readline, which pytest loads, exports COLUMNS and LINES without telling `os.environ`.
    """
    differing = {name for name, _ in variables.items() ^ os.environ.items()}
    return "readline" not in sys.modules and differing <= {but_for}
