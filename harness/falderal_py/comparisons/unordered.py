"""Both texts must have the same lines. Their order, repeats and empty lines do not count."""

from falderal_py.comparisons import Comparison


def _normalise(text: str) -> str:
    return "\n".join(sorted(set(text.split("\n")) - {""}))


def _matches(expected: str, actual: str) -> bool:
    return _normalise(expected) == _normalise(actual)


def _for_diff(expected: str, actual: str) -> tuple[str, str]:
    return _normalise(expected), _normalise(actual)


COMPARISON = Comparison(_matches, "as a set of lines", _for_diff)
