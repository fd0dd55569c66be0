"""Compare the JSON of toml-test, in which floats and times may be spelt in several ways."""

import json
import re
from datetime import UTC, datetime, timedelta
from typing import Any

from falderal_py import Comparison

_DATE, _TIME = r"\d{4}-\d\d-\d\d", r"\d\d:\d\d:\d\d(?:\.\d+)?"
_SHAPES = {
    "datetime": rf"{_DATE}T{_TIME}(?:Z|[+-]\d\d:\d\d)",
    "datetime-local": f"{_DATE}T{_TIME}",
    "date-local": _DATE,
    "time-local": _TIME,
}


def _moment(kind: str, text: str) -> str:
    text = text.upper().replace(" ", "T")
    if not re.fullmatch(_SHAPES[kind], text):
        raise ValueError(f"{text} is no {kind}")
    # Python keeps only microseconds, so the fraction is set aside.
    fraction = "".join(re.findall(r"\.\d{1,9}", text)).rstrip("0").rstrip(".")
    text = re.sub(r"\.\d+", "", text)
    moment = datetime.fromisoformat(f"2000-01-01T{text}" if kind == "time-local" else text)
    if kind != "datetime":
        return text + fraction
    seconds = (moment - datetime.fromtimestamp(0, UTC)) // timedelta(seconds=1)
    return f"{seconds}{fraction} s from 1970"


def _in_one_spelling(table: dict[str, Any]) -> dict[str, Any]:
    match table:
        case {"type": "float", "value": str(text)}:
            return table | {"value": repr(float(text) + 0.0)}  # Adding 0 turns -0.0 into 0.0.
        case {"type": "bool", "value": str(text)}:
            return table | {"value": text.lower()}
        case {"type": str(kind), "value": str(text)} if kind in _SHAPES:
            return table | {"value": _moment(kind, text)}
    return table


def _normalise(text: str) -> str:
    return json.dumps(json.loads(text, object_hook=_in_one_spelling), indent=1, sort_keys=True)


COMPARISON = Comparison(
    lambda expected, actual: _normalise(expected) == _normalise(actual),
    "by value",
    lambda expected, actual: (_normalise(expected), _normalise(actual)),
)
