"""The environment variables that an implementation gets."""

from __future__ import annotations

import os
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
    """The same under every runner, with the table's `env` on top.

    Always pass it to a child. Left to inherit, the child would also get what C libraries set
    behind the back of `os.environ`, as readline does with COLUMNS and LINES.
    """
    variables = {name: value for name, value in os.environ.items() if name not in _SET_BY_PYTEST}
    variables["PWD"] = os.path.abspath(cwd or ".")  # As a shell would set it.
    return {**variables, **(extra or {})}
