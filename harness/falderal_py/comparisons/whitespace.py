"""Whitespace may differ, but still separates words and numbers."""

import re

from falderal_py.comparisons import Comparison

# `1 2` is not `12`, nor `- 1` `-1`, nor `1 . 5` `1.5`.
_TOKEN = re.compile(r"(?:(?<![\w)\]])-?\.?(?=\d))?\w+(?:(?<=\d)\.\d\w*)*|\S")


def _matches(expected: str, actual: str) -> bool:
    return _TOKEN.findall(expected) == _TOKEN.findall(actual)


COMPARISON = Comparison(_matches, "ignoring whitespace")
