"""Turn the faults of a user's format into errors that say where they are."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from falderal_py.documents.formats import Example, Format, Item
from falderal_py.documents.source import Source
from falderal_py.model.errors import FalderalError
from falderal_py.model.problems import Remark

_TEXTS = {"body": str, "input": str | None, "output": str | None, "error": str | None}
# What each hook does with a file. A fault in one of the first two costs one case.
_MAY_REFUSE = {"rewrite": "rewrite it", "write": "write a case for it"}
_MUST_ANSWER = {"recognises": "recognise it", "suspects": "recognise it", "lint": "lint it"}


def guard(format: Format) -> Format:
    def read(source: Source, settings: Mapping[str, Any]) -> Iterator[Item]:
        last = max(len(source.lines()), 1)
        try:
            yield from (_checked(item, last) for item in format.read(source, settings))
        except SystemExit as error:  # The reader reports any other.
            yield Remark(1, f"its format failed to read it: {error!r}")

    hooks: dict[str, Any] = {
        name: _guarded(name, hook)
        for name in _MAY_REFUSE | _MUST_ANSWER
        if (hook := getattr(format, name))
    }
    return format._replace(read=read, **hooks)


def _guarded(name: str, hook: Callable[..., Any]) -> Callable[..., Any]:
    def call(source: Source, *arguments: object) -> Any:
        try:
            result = hook(source, *arguments)
            return list(result) if isinstance(result, Iterator) else result
        except (Exception, SystemExit) as error:
            if name in _MUST_ANSWER:
                failure = f"its format failed to {_MUST_ANSWER[name]}: {error!r}"
                raise FalderalError(f"{source.path}: {failure}") from None
            if isinstance(error, ValueError):
                raise
            raise ValueError(f"its format failed to {_MAY_REFUSE[name]}: {error!r}") from None

    return call


def _checked(item: Item, last_line: int) -> Item:
    if not isinstance(item, Example):
        return item
    if not 1 <= item.line <= last_line:
        return Remark(1, f"its format gave an example at line {item.line}; lines count from 1")
    for field, wanted in _TEXTS.items():
        if not isinstance(value := getattr(item, field), wanted):
            return Remark(
                item.line, f"its format gave {type(value).__name__} as the {field}, not str"
            )
    entries = (_checked(entry, last_line) for _, entry in item.entries)
    return next((each for each in entries if isinstance(each, Remark)), item)
