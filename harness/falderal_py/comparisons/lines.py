"""The lines must be equal, empty ones at either end too. Only the last newline is optional."""

from falderal_py.comparisons import Comparison


def _lines(text: str) -> list[str]:
    return text.removesuffix("\n").split("\n") if text else []


def _matches(expected: str, actual: str) -> bool:
    return _lines(expected) == _lines(actual)


def _for_diff(expected: str, actual: str) -> tuple[str, str]:
    def shown(text: str) -> str:
        return "\n".join(line or "(empty)" for line in _lines(text))

    return shown(expected), shown(actual)


COMPARISON = Comparison(_matches, "line by line", _for_diff, untrimmed=True)
