"""Numbers, characters and strings in Haskell's notation, read and written."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

from falderal_langs.peg.values import LAST_CHARACTER

# fmt: off
_CONTROL_NAMES = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR",
    "SO", "SI", "DLE", "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC",
    "FS", "GS", "RS", "US",
]
# fmt: on
_NAMED = (
    {name: code for code, name in enumerate(_CONTROL_NAMES)}
    | {"DEL": 127, "\\": 92}
    | dict(zip("abtnvfr", range(7, 14), strict=True))
)
_WRITTEN = {code: "\\" + name for name, code in _NAMED.items()}
_READ = _NAMED | {"SP": 32, '"': 34, "'": 39} | {f"^{chr(64 + code)}": code for code in range(32)}
_NAMES = "|".join(map(re.escape, sorted(_READ, key=len, reverse=True)))
_PIECE = re.compile(
    rf"""(?P<nothing> \\& | \\\s+\\ )
       | \\(?P<name> {_NAMES} )
       | \\(?P<number> [0-9]+ | x[0-9a-fA-F]+ | o[0-7]+ )
       | (?P<plain> [^\\] )""",
    re.VERBOSE,
)


class BadEscapeError(ValueError):
    def __init__(self, offset: int) -> None:
        self.offset = offset


def read_integer(text: str) -> int:
    # Decimal, because int() refuses more than a few thousand decimal digits.
    return int(Decimal(text)) if text.lstrip("-").isdigit() else int(text, 0)


def write_integer(number: int) -> str:
    return str(Decimal(number))


def write_float(number: float) -> str:
    if math.isnan(number):
        return "NaN"
    if math.isinf(number):
        return "Infinity" if number > 0 else "-Infinity"
    if number == 0 or 0.1 <= abs(number) < 1e7:
        return repr(number)
    mantissa, exponent = format(Decimal(repr(number)).normalize(), "e").split("e")
    return f"{mantissa if '.' in mantissa else mantissa + '.0'}e{int(exponent)}"


def read_characters(text: str) -> list[int]:
    """The code points that the text between two quote marks stands for."""
    codes = []
    offset = 0
    while offset < len(text):
        piece = _PIECE.match(text, offset)
        if piece is None:
            raise BadEscapeError(offset)
        if piece["plain"]:
            codes.append(ord(piece["plain"]))
        elif piece["name"]:
            codes.append(_READ[piece["name"]])
        elif piece["number"]:
            codes.append(read_integer("0" + piece["number"]))
            if codes[-1] > LAST_CHARACTER:
                raise BadEscapeError(offset)
        offset = piece.end()
    return codes


def write_characters(codes: Iterable[int], mark: str) -> str:
    parts = [mark]
    for code in codes:
        part = f"\\{code}" if code > 127 else _WRITTEN.get(code, chr(code))
        after_number = parts[-1][1:].isdigit()
        if (after_number and part.isdigit()) or (parts[-1] == "\\SO" and part == "H"):
            parts.append("\\&")  # or the two would read back as one escape
        parts.append("\\" + mark if part == mark else part)
    return "".join(parts) + mark
