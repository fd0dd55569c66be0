"""Each record of a data file is a case, and the suite's templates say which field is what."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import import_module
from typing import Any, NamedTuple

from falderal_adapters.keys import Key
from falderal_py.documents.formats import Example, Format, Item
from falderal_py.documents.formats.records import templates
from falderal_py.documents.formats.records.values import Data, Malformed, Span
from falderal_py.documents.formats.records.writing import file_of
from falderal_py.documents.source import Source, unix
from falderal_py.model.problems import Remark

# The module and the function that parse each syntax, imported only when they are needed.
_PARSERS = {
    "json": ("json_data", "parse"),
    "jsonl": ("json_data", "parse_lines"),
    "yaml": ("yaml_data", "parse"),
    "toml": ("toml_data", "parse"),
}
_OTHER_SUFFIXES = {"yml": "yaml", "ndjson": "jsonl"}
_NO_BODY = 'no template says what a record holds; give its [[suite]] one such as body = "${source}"'
_NO_SYNTAX = f"its suffix names no syntax; give its [[suite]] a `syntax`: {', '.join(_PARSERS)}"


class Place(NamedTuple):
    """A value that `each` has reached."""

    value: Any
    span: Span
    # The tables around it, the innermost first.
    around: tuple[Any, ...]
    # Its key in the last table whose every value was taken.
    key: str = ""


def _syntax(source: Source, settings: Mapping[str, Any]) -> str:
    suffix = os.path.splitext(source.path)[1][1:].lower()
    return str(settings.get("syntax", _OTHER_SUFFIXES.get(suffix, suffix)))


def _read(source: Source, settings: Mapping[str, Any]) -> Iterable[Item]:
    syntax = _syntax(source, settings)
    if "body" not in settings or syntax not in _PARSERS:
        return [Remark(1, _NO_SYNTAX if "body" in settings else _NO_BODY)]
    module, function = _PARSERS[syntax]
    try:
        data: Data = getattr(import_module(f"{__name__}.{module}"), function)(unix(source.text))
    except Malformed as error:
        return error.remarks
    root = Place(data.root, (1, source.line_count()), (settings.get("defaults", {}),))
    places = enumerate(_walk(data, root, _steps(data, settings.get("each"))), 1)
    return templates.examples(_record(place, settings, number) for number, place in places)


def _steps(data: Data, each: str | None) -> list[str]:
    if each is None:
        return ["*"] if isinstance(data.root, list) else []
    steps = each.split(".") if each else []
    return ["*", *steps] if data.is_stream and steps[:1] != ["*"] else steps


def _walk(data: Data, place: Place, steps: Sequence[str]) -> Iterator[Place | Remark]:
    if not steps:
        yield place
        return
    try:
        inner = _step(data, place, steps[0])
    except ValueError as error:
        yield Remark(place.span[0], str(error))
        return
    for each in inner:
        yield from _walk(data, each, steps[1:])


def _step(data: Data, place: Place, step: str) -> list[Place]:
    value, _, around, name = place
    if step == "*" and isinstance(value, list):
        return [Place(value[at], span, around, name) for at, span in data.spans(value).items()]
    if step == "*" and isinstance(value, dict):
        return [Place(value[key], span, around, key) for key, span in data.spans(value).items()]
    if isinstance(value, dict) and step in value:
        return [Place(value[step], data.spans(value)[step], (value, *around), name)]
    wanted = "a list or a table" if step == "*" else f'a table with the key "{step}"'
    raise ValueError(f"`each` needs {wanted} here")


def _record(
    place: Place | Remark, settings: Mapping[str, Any], number: int
) -> templates.Record | Remark:
    if isinstance(place, Remark):
        return place
    name = place.key.strip() or f"Record {number}"
    return templates.Record((place.value, *place.around), settings, place.span, name)


def _write(source: Source, example: Example, settings: Mapping[str, Any]) -> str:
    return file_of(example, settings, _syntax(source, settings))


def _is_data(value: object) -> bool:
    """A date has no one spelling, as text or as JSON."""
    if isinstance(value, dict | list):
        return all(map(_is_data, value.values() if isinstance(value, dict) else value))
    return isinstance(value, str | int | float)


FORMAT = Format(
    _read,
    keys={
        "each": Key(
            lambda value: isinstance(value, str) and (not value or all(value.split("."))),
            'keys and stars with dots between them, such as "tests.*"',
        ),
        "syntax": Key(lambda value: value in list(_PARSERS), f"one of {', '.join(_PARSERS)}"),
        "defaults": Key(
            lambda value: isinstance(value, dict) and _is_data(value), "a table with no dates"
        ),
        **templates.KEYS,
    },
    untrimmed=True,
    write=_write,
)
