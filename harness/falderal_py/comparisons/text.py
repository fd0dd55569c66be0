"""The comparisons of plain text."""

import operator
import re
import unicodedata

from falderal_adapters.outcome import encode
from falderal_py.comparisons import Comparison, by_form


def _lines(text: str) -> list[str]:
    """Empty ones at either end count. Only the last newline is optional."""
    return text.removesuffix("\n").split("\n") if text else []


def _show_lines(text: str) -> str:
    return "\n".join(line or "(empty)" for line in _lines(text))


def _show_line_ends(text: str) -> str:
    """Backslashes are doubled, so that texts that differ never look alike."""
    return text.replace("\\", "\\\\").replace("\r", "\\r").replace("\n", "\\n\n").rstrip("\n")


def _distinct_lines(text: str) -> str:
    return "\n".join(sorted(set(text.split("\n")) - {""}))


# Stands for any character that belongs to the one before it, such as an accent or a vowel sign.
_MARK = "\u0300"
_JOINERS = "\u200c\u200d"
# `1 2` is not `12`, nor `- 1` `-1`, nor `1 . 5` `1.5`.
_TOKEN = re.compile(
    rf"(?:(?<![\w{_MARK})\]])-?\.?(?=\d))?\w[\w{_MARK}]*(?:(?<=\d)\.\d\w*)*|\S{_MARK}*"
)


def _tokens(text: str) -> list[str]:
    marks = (each for each in set(text) if unicodedata.category(each)[0] == "M" or each in _JOINERS)
    masked = text.translate(dict.fromkeys(map(ord, marks), _MARK))
    return [text[token.start() : token.end()] for token in _TOKEN.finditer(masked)]


def _check_regex(expected: str) -> None:
    try:
        re.compile(expected)
    except (re.error, OverflowError, RecursionError) as error:
        remedy = "mend it, or escape it with backslashes"
        raise ValueError(f"bad regular expression ({error}); {remedy}") from None


EXACT = Comparison(operator.eq)
BYTES = by_form(encode, "byte for byte", _show_line_ends)._replace(verbatim=True)
LINES = by_form(_lines, "line by line", _show_lines)._replace(untrimmed=True)
UNORDERED = by_form(_distinct_lines, "as a set of lines", _distinct_lines)
WHITESPACE = by_form(_tokens, "ignoring whitespace")
SUBSTRING = Comparison(lambda expected, actual: expected in actual, "as a substring")
REGEX = Comparison(
    lambda expected, actual: bool(re.fullmatch(expected, actual)),
    "as a regular expression",
    check=_check_regex,
    pattern=True,
)
RAW_REGEX = REGEX._replace(label="as a regular expression, untrimmed", verbatim=True)
ANY_OUTPUT = Comparison(lambda expected, actual: True, "whatever it is", pattern=True)
