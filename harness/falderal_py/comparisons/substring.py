"""The actual text must contain the expected one."""

from falderal_py.comparisons import Comparison


def _matches(expected: str, actual: str) -> bool:
    return expected in actual


COMPARISON = Comparison(_matches, "as a substring")
