"""Each file is a body, and the files beside it hold its input and what it expects.

A setting names such a file by a suffix or a path, which `source.path_beside` resolves.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

from falderal_adapters.keys import Key
from falderal_adapters.outcome import Outcome, decode
from falderal_py.documents.formats import Edit, Example, Format, Item
from falderal_py.documents.markdown.fenced_cases import printed_lines
from falderal_py.documents.source import Source, is_path
from falderal_py.model.problems import Remark

_DEFAULT_OUTPUT = ".out"
_SUFFIX = r"[._-][^/\0]+"
_PATH = r"(?!/)(?=.*/)(?:[^{}\0]|\{name\}|\{stem\})+(?<!/)"
_WANTED = 'a suffix such as ".out", or a path such as "./{name}.out" or "../expected/{stem}.txt"'
_PARTS = ("input", "output", "error", "error_if")

# For each part, the suffixes or paths of its files.
Places = dict[str, list[str]]


def _is_place(value: object) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(f"{_SUFFIX}|{_PATH}", value))


def _is_places(value: object) -> bool:
    return bool(value) and all(map(_is_place, value if isinstance(value, list) else [value]))


_KEYS = {
    "input": Key(_is_place, _WANTED),
    "output": Key(_is_places, f"{_WANTED}, or a list of them"),
    "error": Key(lambda value: type(value) is bool or _is_place(value), f"true, or {_WANTED}"),
    "error_if": Key(_is_place, _WANTED),
    "default_output": Key(lambda value: isinstance(value, str), "text"),
}


def _places(settings: Mapping[str, Any]) -> Places:
    values = settings if settings.get("error") else {"output": _DEFAULT_OUTPUT, **settings}
    lists = (values.get(part) for part in _PARTS)
    return {
        part: value if isinstance(value, list) else [value] if isinstance(value, str) else []
        for part, value in zip(_PARTS, lists, strict=True)
    }


def _read(source: Source, settings: Mapping[str, Any]) -> Iterator[Item]:
    places = _places(settings)
    found = {part: list(filter(source.beside.__contains__, places[part])) for part in places}
    if found["error_if"]:
        found["output"] = []
    example = _example(source, found)
    if not any(found[part] for part in ("output", "error", "error_if")):
        yield _without_files(example, places, settings)
    elif found["error_if"] or settings.get("error") is True:
        yield example._replace(error=example.error or "")
    else:
        yield example


def _example(source: Source, found: Places) -> Example:
    texts = {part: [_text(source, part, each) for each in found[part]] for part in found}
    input, output, error = (next(iter(texts[part]), None) for part in ("input", "output", "error"))
    example = Example(1, source.line_count(), source.text, input, output, error, layout=found)
    return example._replace(alternatives=texts["output"][1:], is_blank=error == "")


def _without_files(example: Example, places: Places, settings: Mapping[str, Any]) -> Example:
    expected = places["output"] + places["error"]
    if not expected:
        return example._replace(error="")
    if "default_output" in settings:
        return example._replace(
            output=settings["default_output"],
            error="" if settings.get("error") is True else None,
            layout=example.layout | {"output": places["output"][:1]},
        )
    names = '" or "'.join(expected)
    message = f'no "{names}" file is beside it; add one, which --update can fill if empty'
    if settings.get("error") is False:
        message += '; `error = false` changes nothing, but `compare = "any"` asks only for success'
    lacking = example._replace(otherwise=[Remark(1, message)])
    return lacking._replace(error="") if settings.get("error") is True else lacking


def _text(case: Source, part: str, place: str) -> str:
    """An expectation loses its byte-order mark, unless the case has one that it may echo."""
    file = case.beside[place]
    if file.mark and (part == "input" or case.encode().startswith(file.mark)):
        return decode(file.encode())
    return file.text


def _rewrite(source: Source, example: Example, answer: Outcome) -> Iterator[Edit]:
    places: Places = example.layout
    if answer.kind == "output" and example.error is not None:
        raise ValueError("it gives an output, and its files or its suite ask for an error")
    if answer.kind == "error" and example.error is None:
        raise ValueError("it gives an error, and has no file for one")
    if example.alternatives:
        raise ValueError("it has several outputs that are right; mend or add one by hand")
    for part, lines in _lines(answer).items():
        for place in places[part]:
            old = source.beside.get(place, Source(""))
            yield Edit(1, old.line_count() if old.text else 0, lines, place, answer.exact)


def _lines(answer: Outcome) -> dict[str, list[str]]:
    if not answer.exact:
        return {"output": printed_lines(answer), "error": answer.text.split("\n")}
    output = answer.text if answer.kind == "output" else answer.stdout
    return {"output": output.split("\n"), "error": answer.text.split("\n")}


def _write(source: Source, example: Example, settings: Mapping[str, Any]) -> dict[str, str]:
    places = _places(settings)
    texts = {"input": example.input, "output": example.output, "error": example.error}
    if example.error is not None and not places["error"]:
        texts["error_if"] = ""
    files = {
        places[part][0]: text for part, text in texts.items() if text is not None and places[part]
    }
    if any(is_path(place) and "{" not in place for place in files):
        raise ValueError("a new case would need a folder of its own")
    return {"": example.body, **files}


FORMAT = Format(
    _read,
    _rewrite,
    keys=_KEYS,
    whole_file=True,
    untrimmed=True,
    beside=lambda settings: [place for each in _places(settings).values() for place in each],
    write=_write,
)
