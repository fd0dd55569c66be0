"""Find what looks like a variable in a shell command, but is none."""

from __future__ import annotations

import re
from collections.abc import Iterator

from falderal_adapters.command.command_line import VARIABLE
from falderal_py.model.errors import suggestion

_LIKE_A_VARIABLE = re.compile(r"(?i)%\((?:test|output|input|body)[\w-]*\)(?![sdr])")
_VARIABLES = (
    *(f"%(test-{part}-{form})" for part in ("body", "input") for form in ("file", "text")),
    *("%(output-file)", "%(test-args)"),
)
# Short names that older documents use.
_RENAMED = {
    "%(test)": "; write %(test-body-file)",
    "%(test-file)": "; write %(test-body-file)",
    "%(test-text)": "; write %(test-body-text)",
    "%(output)": "; write %(output-file)",
}


def unknown_variables(command: str) -> Iterator[tuple[str, str]]:
    """Each of them, with the text of a warning."""
    for name in _LIKE_A_VARIABLE.findall(command) if "%(" in command else []:
        if not VARIABLE.fullmatch(name):
            near = _RENAMED.get(name) or suggestion(name, _VARIABLES, 0)
            yield name, f"{name} is no variable, and reaches the shell as it is{near}"
