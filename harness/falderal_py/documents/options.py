"""The options of a case. A suite, a pragma and a fence all set them through this one parser."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeGuard

from falderal_adapters.keys import is_reference, is_text
from falderal_py.comparisons import COMPARISONS
from falderal_py.model.errors import FalderalError, suggestion
from falderal_py.model.extensions import Extensions

_TAG = re.compile(r"[^\W_][\w.+-]*")


class Options(NamedTuple):
    """None where an option is not set."""

    compare: str | None = None
    compare_errors: str | None = None
    status: int | None = None
    tags: tuple[str, ...] = ()
    args: tuple[str, ...] | None = None
    name: str | None = None
    # The file's path. An empty one switches off a wider scope's.
    prelude: str | None = None

    def narrowed_by(self, narrower: Options) -> Options:
        """The narrower ones win, but tags add up."""
        if narrower == NO_OPTIONS:
            return self
        chosen = {key: value for key, value in narrower._asdict().items() if value is not None}
        chosen["tags"] = tuple(dict.fromkeys(self.tags + narrower.tags))
        return self._replace(**chosen)


NO_OPTIONS = Options()


def split_options(text: str) -> dict[str, str]:
    """Read `key=value` words, quoted as in a shell. A ValueError says what is wrong."""
    values: dict[str, str] = {}
    for word in _words(text):
        key, equals, value = word.partition("=")
        if not equals or not key:
            raise ValueError(f'write each option as key=value, not "{word}"; quote any spaces')
        if key in values:
            raise ValueError(f'the option "{key}" is given twice')
        values[key] = value
    return values


def merge_options(written: Iterable[Mapping[str, str]]) -> dict[str, str]:
    """Options as they are written, from several places. The last wins, but tags add up."""
    merged: dict[str, str] = {}
    for values in written:
        tags = [each["tags"] for each in (merged, values) if "tags" in each]
        merged |= {**values, "tags": ",".join(tags)} if tags else values
    return merged


def read_options(
    values: Mapping[str, Any], folder: str, extensions: Extensions, may_import: bool = False
) -> Options:
    """Files are named from `folder`. Only the configuration and the command line `may_import`."""
    parsed: dict[str, Any] = {}
    for key, value in values.items():
        if key not in _PARSERS:
            near = suggestion(key, _PARSERS) or f"; choose from {', '.join(_PARSERS)}"
            raise ValueError(f'unknown option "{key}"{near}')
        try:
            parsed[key] = _PARSERS[key](value)
        except ValueError as error:
            raise ValueError(f'"{key}" must be {error}, not {value!r}') from None
    options = Options(**parsed)
    for name in filter(None, (options.compare, options.compare_errors)):
        _check_comparison(name, extensions, may_import)
    if options.prelude:
        return options._replace(prelude=os.path.join(folder, options.prelude))
    return options


def _check_comparison(name: str, extensions: Extensions, may_import: bool) -> None:
    if is_reference(name) and not may_import:
        raise ValueError(f"a document cannot name the function {name}; name it under [comparison]")
    try:
        extensions.find(COMPARISONS, name)
    except FalderalError as error:
        raise ValueError(str(error)) from None


def _words(text: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError:
        raise ValueError("the options have an unclosed quote, or end in a backslash") from None


def _text(value: Any) -> str:
    if not is_text(value):
        raise ValueError("text")
    return str(value)


def _prelude(value: Any) -> str:
    return "" if value == "" else _text(value)


def _status(value: Any) -> int:
    if not re.fullmatch("[0-9]{1,3}", str(value)) or not 0 < int(value) < 256:
        raise ValueError("an exit status from 1 to 255")
    return int(value)


def is_tag(word: str) -> bool:
    return bool(_TAG.fullmatch(word))


def parse_tags(value: Any) -> tuple[str, ...]:
    tags = [tag.strip() for tag in value.split(",")] if isinstance(value, str) else value
    if not _is_list_of_strings(tags) or not all(map(is_tag, tags)):
        raise ValueError("names with commas between them")
    return tuple(tags)


def _args(value: Any) -> tuple[str, ...]:
    try:
        words = _words(value) if isinstance(value, str) else value
    except ValueError:
        words = None
    if not _is_list_of_strings(words) or "\0" in "".join(words):
        raise ValueError("words, quoted as in a shell")
    return tuple(words)


def _is_list_of_strings(value: Any) -> TypeGuard[Sequence[str]]:
    return isinstance(value, list | tuple) and all(isinstance(each, str) for each in value)


_PARSERS: dict[str, Callable[[Any], Any]] = {
    "compare": _text,
    "compare_errors": _text,
    "status": _status,
    "tags": parse_tags,
    "args": _args,
    "name": _text,
    "prelude": _prelude,
}
