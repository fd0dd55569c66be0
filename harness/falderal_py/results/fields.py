"""Turn the model's named tuples into JSON and back, by their own fields and annotations.

A new field with a default is stored and read without a word here, and older files still open.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from falderal_adapters.outcome import Outcome
from falderal_py.model.case import Case, Expectation
from falderal_py.model.results import Column, Result, Run, Shard

# These serve only while cases run or a report is drawn, or have a place of their own in the file.
LEFT_OUT: Mapping[type, set[str]] = {
    Case: {"prelude", "suffix", "timeout"},
    Outcome: {"on_screen", "untidied", "exact", "verbatim", "warm"},
    Result: {"case", "command"},
    Run: {"results", "sources", "history"},
}
# Any other field is left out while it has its default.
_ALWAYS: Mapping[type, set[str]] = {
    Column: {"version", "optional"},
    Expectation: {"comparison"},
    Outcome: {"text", "reason"},
    Result: {"seconds"},
    Run: {"complete", "shard"},
    Shard: {"plan"},
}
_REQUIRED = object()

T = TypeVar("T")
# Raises TypeError for a value that does not fit.
Loader = Callable[[Any], Any]


@cache
def _stored(kind: Any) -> dict[str, object]:
    """The stored fields, each with the value for which its key is absent."""
    always = dict.fromkeys(_ALWAYS.get(kind, ()), _REQUIRED)
    defaults = kind._field_defaults | always
    left_out = LEFT_OUT.get(kind, ())
    return {name: defaults.get(name, _REQUIRED) for name in kind._fields if name not in left_out}


def dump(value: Any) -> Any:
    if not isinstance(value, tuple):
        return value
    if not hasattr(value, "_fields"):
        return list(map(dump, value))
    return {
        name: dump(field)
        for name, default in _stored(type(value)).items()
        if (field := getattr(value, name)) != default
    }


def load(kind: Callable[..., T], record: Any, **left_out: object) -> T:
    """A ValueError names the key that is missing or wrong. Unknown keys are ignored."""
    if not isinstance(record, dict):
        raise ValueError(f"{json.dumps(record):.100} is not an object")
    for name, loader, is_required in _loaders(kind):
        value = record.get(name)
        try:
            if is_required or value is not None:
                left_out[name] = loader(value)
        except TypeError:
            raise wrong(name, record) from None
    return kind(**left_out)


def wrong(name: str, record: object) -> ValueError:
    return ValueError(f'"{name}" is missing or wrong in {json.dumps(record):.100}')


@cache
def _loaders(kind: Any) -> list[tuple[str, Loader, bool]]:
    from falderal_py.model.history import Step

    hints = get_type_hints(kind, localns={"Step": Step})
    stored = _stored(kind)
    return [(name, _loader(hints[name]), stored[name] is _REQUIRED) for name in stored]


def _loader(hint: Any) -> Loader:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        (inner,) = (_loader(each) for each in arguments if each is not NoneType)
        return lambda value: None if value is None else inner(value)
    if origin is Literal:
        return _checked(arguments.__contains__)
    if origin is tuple:
        return _tuple_loader(arguments)
    if hasattr(hint, "_fields"):
        return lambda value: load(hint, value)
    # Tools such as jq write 0.0 back as 0.
    types = (int, float) if hint is float else (hint,)
    return _checked(lambda value: type(value) in types)


def _tuple_loader(arguments: tuple[Any, ...]) -> Loader:
    loaders = [_loader(each) for each in arguments if each is not ...]
    if arguments[-1] is ...:
        items = _checked(lambda value: type(value) is list)
        return lambda value: tuple(map(loaders[0], items(value)))
    items = _checked(lambda value: type(value) is list and len(value) == len(loaders))
    return lambda value: tuple(each(item) for each, item in zip(loaders, items(value), strict=True))


def _checked(fits: Callable[[Any], bool]) -> Loader:
    def check(value: Any) -> Any:
        if not fits(value):
            raise TypeError
        return value

    return check
