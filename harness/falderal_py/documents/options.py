"""The options of a case. A suite, a pragma and a fence all set them through this one parser."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Annotated, Any, NamedTuple, TypeGuard, get_type_hints

from falderal_adapters.keys import (
    FLAG,
    PATTERN,
    SECONDS,
    TEXT,
    Key,
    check_table,
    is_reference,
    is_text,
)
from falderal_py.comparisons import COMPARISONS
from falderal_py.model.case import Case
from falderal_py.model.errors import FalderalError
from falderal_py.model.extensions import Extensions

_TAG = re.compile(r"[^\W_][\w.+-]*")


def is_tag(word: str) -> bool:
    return bool(_TAG.fullmatch(word))


def _converted(convert: Callable[[Any], Any], wanted: str) -> Key:
    """A key for a value that a document spells as text. `convert` gives None for a wrong one."""

    def accepts(value: Any) -> bool:
        try:
            return convert(value) is not None
        except ValueError:
            return False

    return Key(accepts, wanted, convert)


def _status(value: Any) -> int | None:
    if value == "success":
        return 0
    is_status = re.fullmatch("[0-9]{1,3}", str(value)) and 0 < int(value) < 256
    return int(value) if is_status else None


def _seconds(value: Any) -> float | None:
    number = float(value) if isinstance(value, str) else value
    return number if SECONDS.accepts(number) else None


def _flag(value: Any) -> bool | None:
    return {"true": True, "false": False}.get(str(value).lower())


def _tags(value: Any) -> tuple[str, ...] | None:
    tags = [tag.strip() for tag in value.split(",")] if isinstance(value, str) else value
    return tuple(tags) if _is_list_of_strings(tags) and all(map(is_tag, tags)) else None


def _args(value: Any) -> tuple[str, ...] | None:
    words = _words(value) if isinstance(value, str) else value
    return tuple(words) if _is_list_of_strings(words) and "\0" not in "".join(words) else None


def _is_suffix(value: Any) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(r"(?:[._-][^/\0\n]{1,100})?", value))


_TEXT_OR_NONE = Key(lambda value: value == "" or is_text(value), "text")
_STATUS = _converted(_status, 'an exit status from 1 to 255, or "success"')
_IGNORE = Key(lambda value: value == "" or PATTERN.accepts(value), PATTERN.wanted)
TAGS = _converted(_tags, "names with commas between them")


class Options(NamedTuple):
    """One row for each option; None where it is not set. A Case field of its name receives it."""

    compare: Annotated[str | None, TEXT] = None
    compare_errors: Annotated[str | None, TEXT] = None
    status: Annotated[int | None, _STATUS] = None
    tags: Annotated[tuple[str, ...], TAGS] = ()
    args: Annotated[tuple[str, ...] | None, _converted(_args, "words, quoted as in a shell")] = None
    name: Annotated[str | None, TEXT] = None
    # The file's path. An empty one switches off a wider scope's.
    prelude: Annotated[str | None, _TEXT_OR_NONE] = None
    suffix: Annotated[str | None, Key(_is_suffix, 'a suffix such as ".c"')] = None
    timeout: Annotated[float | None, _converted(_seconds, SECONDS.wanted)] = None
    quiet: Annotated[bool | None, _converted(_flag, FLAG.wanted)] = None
    ignore: Annotated[str | None, _IGNORE] = None
    arg_prefix: Annotated[str | None, _TEXT_OR_NONE] = None

    def for_case(self) -> dict[str, Any]:
        """The fields of a Case that these set."""
        prefix = (self.arg_prefix,) if self.arg_prefix else ()
        args = self.args and tuple(word for each in self.args for word in (*prefix, each))
        values = self._replace(args=args)._asdict().items()
        return {key: value for key, value in values if value is not None and key in Case._fields}

    def narrowed_by(self, narrower: Options) -> Options:
        """The narrower ones win, but tags add up."""
        if narrower == NO_OPTIONS:
            return self
        chosen = {key: value for key, value in narrower._asdict().items() if value is not None}
        chosen["tags"] = tuple(dict.fromkeys(self.tags + narrower.tags))
        return self._replace(**chosen)


NO_OPTIONS = Options()
OPTIONS: dict[str, Key] = {
    name: row.__metadata__[0] for name, row in get_type_hints(Options, include_extras=True).items()
}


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
    options = Options(**check_table(values, OPTIONS, noun="option"))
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


def _is_list_of_strings(value: Any) -> TypeGuard[Sequence[str]]:
    return isinstance(value, list | tuple) and all(isinstance(each, str) for each in value)
