"""The expected text is a Python pattern for the whole of the actual text."""

import re

from falderal_py.comparisons import Comparison


def _matches(expected: str, actual: str) -> bool:
    return bool(re.fullmatch(expected, actual))


def _check(expected: str) -> None:
    try:
        re.compile(expected)
    except (re.error, OverflowError, RecursionError) as error:
        remedy = "mend it, or escape it with backslashes"
        raise ValueError(f"bad regular expression ({error}); {remedy}") from None


COMPARISON = Comparison(_matches, "as a regular expression", check=_check, pattern=True)
