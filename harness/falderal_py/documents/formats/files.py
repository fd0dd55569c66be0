"""Each file is a body, and the files beside it hold its input and what it expects."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

from falderal_adapters.keys import Key
from falderal_adapters.outcome import Outcome, decode
from falderal_py.documents.formats import Edit, Example, Format, Item
from falderal_py.documents.markdown.fenced_cases import printed_lines
from falderal_py.documents.source import Source
from falderal_py.model.problems import Remark

_DEFAULT_OUTPUT = ".out"


def _is_suffix(value: object) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(r"[._-][^/\0]+", value))


_SUFFIX = Key(_is_suffix, 'a suffix such as ".out"')
_KEYS = {
    "input": _SUFFIX,
    "output": _SUFFIX,
    "error": Key(
        lambda value: type(value) is bool or _is_suffix(value), 'true, or a suffix: ".err"'
    ),
}


def _suffixes(settings: Mapping[str, Any]) -> dict[str, str]:
    """The suffix of each part that has a file."""
    named = {part: settings[part] for part in _KEYS if _is_suffix(settings.get(part))}
    return named if settings.get("error") else {"output": _DEFAULT_OUTPUT, **named}


def _read(source: Source, settings: Mapping[str, Any]) -> Iterator[Item]:
    suffixes = _suffixes(settings)
    expected = [suffixes[part] for part in ("output", "error") if part in suffixes]
    found = {part: suffix for part, suffix in suffixes.items() if suffix in source.beside}
    example = _example(source, found, any_error=settings.get("error") is True)
    if expected and source.beside.keys().isdisjoint(expected):
        names = '" or "'.join(expected)
        message = f'no "{names}" file is beside it; add one, which --update can fill if empty'
        example = example._replace(error=None, otherwise=[Remark(1, message)])
    yield example


def _example(source: Source, suffixes: dict[str, str], any_error: bool) -> Example:
    texts = {part: _text(source, part, source.beside[suffix]) for part, suffix in suffixes.items()}
    output, error = texts.get("output"), "" if any_error else texts.get("error")
    return Example(
        1,
        source.line_count(),
        source.text,
        texts.get("input"),
        output,
        error,
        layout=suffixes,
    )


def _text(case: Source, part: str, file: Source) -> str:
    """An expectation loses its byte-order mark, unless the case has one that it may echo."""
    if file.mark and (part == "input" or case.encode().startswith(file.mark)):
        return decode(file.encode())
    return file.text


def _rewrite(source: Source, example: Example, answer: Outcome) -> Iterator[Edit]:
    suffixes: dict[str, str] = example.layout
    if (answer.kind == "error") != (example.error is not None):
        raise ValueError(f"it gives an {answer.kind}, and has no file for one")
    lines = {"output": printed_lines(answer), "error": answer.text.split("\n")}
    for part in filter(suffixes.__contains__, lines):
        old = source.beside[suffixes[part]]
        yield Edit(1, old.line_count() if old.text else 0, lines[part], suffixes[part])


def _write(source: Source, example: Example, settings: Mapping[str, Any]) -> dict[str, str]:
    parts = {"input": example.input, "output": example.output, "error": example.error}
    suffixes = _suffixes(settings).items()
    beside = {suffix: text for part, suffix in suffixes if (text := parts[part]) is not None}
    return {"": example.body, **beside}


FORMAT = Format(
    _read,
    _rewrite,
    keys=_KEYS,
    whole_file=True,
    untrimmed=True,
    beside=lambda settings: list(_suffixes(settings).values()),
    write=_write,
)
