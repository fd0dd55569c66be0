"""Fill a suite's templates from the fields of one record, which gives an example."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from falderal_adapters.keys import Key
from falderal_py.documents.formats import Example, Item
from falderal_py.documents.formats.records.values import Span, as_json, as_text, is_true
from falderal_py.model.problems import Remark, skipped

_HOLE = re.compile(r"\$(\$|\{[^{}]*\}?)")
_FIELD = re.compile(r"((?:\.\./)*)(\.|[^.:{}]+(?:\.[^.:{}]+)*)")
_ABSENT: Any = object()


class Field(NamedTuple):
    written: str
    # How many of the innermost objects it passes over.
    outwards: int
    keys: tuple[str, ...]
    is_json: bool


@lru_cache(256)
def _field(written: str) -> Field:
    match = _FIELD.fullmatch(written.removesuffix(":json"))
    if not match:
        raise ValueError(f'"{written}" is no field; write one such as a, a.b, ../a or a:json')
    keys = () if match[2] == "." else tuple(match[2].split("."))
    return Field(written, len(match[1]) // 3, keys, written.endswith(":json"))


@lru_cache(256)
def _parts(template: str) -> list[str | Field]:
    parts: list[str | Field] = []
    for index, part in enumerate(_HOLE.split(template)):
        if index % 2 == 0 or part == "$":
            parts.append(part)
        elif part.endswith("}"):
            parts.append(_field(part[1:-1]))
        else:
            raise ValueError(f'"${part}" is not closed; write $$ for a dollar sign')
    return [part for part in parts if part != ""]


@lru_cache(256)
def _condition(written: str) -> tuple[bool, Field, str | None]:
    """Whether it starts with `not`, its field, and the text that the field must equal, if any."""
    field, *wanted = re.split(" *==? *", written.removeprefix("not "), maxsplit=1)
    return written.startswith("not "), _field(field), wanted[0].strip("'\"") if wanted else None


def listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def fields_named(settings: Mapping[str, Any]) -> set[str]:
    """The first key of each field that the suite's templates and conditions use."""
    templates = [each for key in _TEMPLATES for each in listed(settings.get(key, ""))]
    fields = [part for each in templates for part in _parts(str(each)) if isinstance(part, Field)]
    fields += [_condition(settings[key])[1] for key in _CONDITIONS if key in settings]
    return {key for field in fields for key in field.keys[:1]}


class Record:
    """`scopes` are the record and the objects around it, the innermost first.

    It has this `name` unless a template gives one. A ValueError says how it is malformed.
    """

    def __init__(
        self, scopes: Sequence[Any], settings: Mapping[str, Any], span: Span, name: str
    ) -> None:
        self._scopes, self._settings, self.span, self._name = scopes, settings, span, name

    def meets(self, key: str) -> bool:
        """Whether the suite has a condition by this key, and it holds."""
        if key not in self._settings:
            return False
        negated, field, wanted = _condition(self._settings[key])
        if (value := self._find(field)) is _ABSENT:
            return negated
        return negated != (is_true(value) if wanted is None else as_text(value) == wanted)

    def example(self) -> Example:
        body = self._text("body")
        if body is None:
            raise ValueError(f"this has no body: there is nothing for {self._settings['body']}")
        options = self._options()
        output, error = self._expectation(options)
        return Example(
            *self.span,
            body,
            self._text("input"),
            output,
            error,
            {"name": self._name, **options},
            tuple(filter(None, map(self._fill, listed(self._settings.get("section", []))))),
            self._text("description") or "",
            otherwise=[self._no_expectation()] if output is None and error is None else None,
            distinction=repr((output, error, options)),
        )

    def _no_expectation(self) -> Remark:
        tried = " or ".join(
            self._settings[key] for key in ("output", "error") if key in self._settings
        )
        why = f"there is nothing for {tried}" if tried else "it has no output and no error"
        return Remark(self.span[0], f"this has no expectation: {why}")

    def _expectation(self, options: Mapping[str, Any]) -> tuple[str | None, str | None]:
        output, error = self._text("output"), self._text("error")
        if self.meets("error_if"):
            return None, error or ""
        if "status" in options and "$" in str(self._settings["status"]):
            return output, error or ""
        # Beside an output, an empty error is how a record says that there is none.
        return output, error if output is None else error or None

    def _options(self) -> dict[str, Any]:
        tags = self._words("tags")
        options = {
            "name": " ".join((self._text("name") or "").replace("\0", " ").split()),
            "status": (self._text("status") or "").lstrip("0"),
            "args": self._words("args"),
            "tags": [tag for each in tags for tag in each.replace(",", " ").split()],
        }
        return {key: value for key, value in options.items() if value}

    def _words(self, key: str) -> list[str]:
        """One template is split into words. In a list, each template is a word."""
        templates = self._settings.get(key, [])
        if isinstance(templates, str):
            return _shell_words(self._fill(templates, shlex.join) or "")
        return [word for word in map(self._fill, templates) if word is not None]

    def _text(self, key: str) -> str | None:
        return self._fill(str(self._settings[key])) if key in self._settings else None

    def _fill(self, template: str, join: Callable[[list[str]], str] | None = None) -> str | None:
        """None if a field is absent. With `join`, a field may be a list."""
        texts = []
        for part in _parts(template):
            text = part if isinstance(part, str) else _shown(part, self._find(part), join)
            if text is None:
                return None
            texts.append(text)
        return "".join(texts)

    def _find(self, field: Field) -> Any:
        for scope in self._scopes[field.outwards :]:
            if not field.keys or _inside(scope, field.keys[0]) is not _ABSENT:
                for key in field.keys:
                    scope = _inside(scope, key)
                return scope
        return _ABSENT


def examples(records: Iterable[Record | Remark]) -> Iterator[Item]:
    starts, left_out = [], []
    for record in records:
        if isinstance(record, Remark):
            yield record
            continue
        starts.append(record.span[0])
        try:
            if record.meets("skip_if"):
                left_out.append(record.span[0])
            else:
                yield record.example()
        except ValueError as error:
            yield Remark(record.span[0], str(error))
    if left_out:
        # A line that several records share does not say which of them another suite reads.
        remark = skipped(left_out)
        yield remark if len(set(starts)) == len(starts) else remark._replace(lines=())


def _inside(value: Any, key: str) -> Any:
    if isinstance(value, list) and key.isdecimal() and int(key) < len(value):
        return value[int(key)]
    return value[key] if isinstance(value, dict) and key in value else _ABSENT


def _shown(field: Field, value: Any, join: Callable[[list[str]], str] | None) -> str | None:
    if value is _ABSENT or (value is None and not field.is_json):
        return None
    if field.is_json:
        return as_json(value)
    words = [as_text(item) for item in (listed(value) if join else [value])]
    if None in words:
        raise ValueError(
            f'"{field.written}" is not text; for its JSON, use ${{{field.written}:json}}'
        )
    return join(list(map(str, words))) if join and isinstance(value, list) else words[0]


def _shell_words(text: str) -> list[str]:
    try:
        return shlex.split(text) if text else []
    except ValueError:
        raise ValueError(f"this has an unclosed quote, or ends in a backslash: {text}") from None


def _is_template(value: object) -> bool:
    return isinstance(value, str) and _parts(value) is not None


_TEMPLATE = Key(_is_template, 'a template such as "${field}"')
_SEVERAL = Key(
    lambda value: all(map(_is_template, listed(value))), f"{_TEMPLATE.wanted}, or a list of them"
)
_TEMPLATES = {
    **dict.fromkeys(("body", "input", "output", "error", "name", "description"), _TEMPLATE),
    **dict.fromkeys(("section", "tags", "args"), _SEVERAL),
    "status": Key(
        lambda value: type(value) is int or _is_template(value), f"a number, or {_TEMPLATE.wanted}"
    ),
}
_CONDITION = Key(
    lambda value: (
        isinstance(value, str) and not re.search(r"\$\{|!=", value) and bool(_condition(value))
    ),
    'a field, such as "fails", "not valid" or "kind = invalid"',
)
_CONDITIONS = {"error_if": _CONDITION, "skip_if": _CONDITION}
KEYS = _TEMPLATES | _CONDITIONS
PARTS = tuple(_TEMPLATES)
