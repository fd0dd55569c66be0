"""A fence of code, then perhaps an `input` fence, then an `output` or an `error` one, or both."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from falderal_adapters.keys import TEXT
from falderal_adapters.outcome import Outcome
from falderal_py.documents.formats import Edit, Example, Format, Item
from falderal_py.documents.markdown.fence import Fence, wrappers
from falderal_py.documents.markdown.fenced_cases import (
    fenced,
    misspelt,
    printed_lines,
    refill,
    text_of,
    unseen_fences,
    whole_lines,
)
from falderal_py.documents.markdown.outline import Outline
from falderal_py.documents.markdown.section_options import section_options
from falderal_py.documents.options import merge_options
from falderal_py.documents.source import Source
from falderal_py.model.problems import Remark, not_read

_EXPECTATIONS = ("output", "error")
_PARTS = ("input", *_EXPECTATIONS)
_STATUS_UNUSED = 'ignored: a status is that of an expected error; add a fence tagged "error"'


class _Group(NamedTuple):
    """A fence and the parts that follow it. `code` is None for parts that open a section."""

    code: Fence | None
    parts: list[Fence]


def _read(source: Source, settings: Mapping[str, Any]) -> Iterator[Item]:
    """With no `fence` in the settings, code in any language counts."""
    tag = settings.get("fence")
    previous_is_ours = False
    for code, parts in _groups(source.outline()):
        if code is None:
            message = f"this {parts[0].language} follows no code; put a fence of code above it"
            yield Remark(parts[0].line, message)
            continue
        if previous_is_ours and not parts:
            yield from misspelt(code, _PARTS)
        previous_is_ours = not tag or code.is_tagged(tag)
        if previous_is_ours:
            yield from _read_case(code, parts)
        elif parts:
            yield from _other_language(code, str(tag))
    yield from section_options(source)
    yield from unseen_fences(source, [*_PARTS, tag] if tag else _PARTS)


def _groups(outline: Outline) -> list[_Group]:
    """Prose may stand between the fences of a case, but a heading may not."""
    groups: list[_Group] = []
    headings = [heading.line for heading in reversed(outline.headings)]
    wrapping = {fence.line for fence in wrappers(outline.fences)}
    for fence in (each for each in outline.fences if each.line not in wrapping):
        opens_section = not groups
        while headings and headings[-1] < fence.line:
            opens_section = bool(headings.pop())
        if fence.language not in _PARTS:
            groups.append(_Group(fence, []))
        elif opens_section:
            groups.append(_Group(None, [fence]))
        else:
            groups[-1].parts.append(fence)
    return groups


def _other_language(code: Fence, tag: str) -> Iterator[Remark]:
    if code.language:
        yield from misspelt(code, [tag])
    else:
        message = f'ignored: this has an expectation, but no language; tag it "{tag}"'
        yield not_read(code.line, message)


def _read_case(code: Fence, parts: list[Fence]) -> Iterator[Item]:
    fences = [code, *parts]
    if errors := [error for fence in fences for error in fence.errors()] or _disorder(parts):
        yield from errors
        return
    for fence in fences:
        yield from fence.warnings()
    example = _example(code, parts)
    if example.output is None and example.error is None:
        yield example._replace(otherwise=list(_lacks_expectation(code, parts)))
        return
    yield example
    if "status" in example.options and example.error is None:
        yield Remark(code.line, _STATUS_UNUSED, "warning")


def _lacks_expectation(code: Fence, parts: list[Fence]) -> Iterator[Remark]:
    if parts:
        message = 'this input has no expectation; add a fence tagged "output" or "error"'
        yield Remark(parts[0].line, message)
    elif code.options().keys() - {"name"}:
        message = 'ignored: this has options, but no fence tagged "output" or "error" follows it'
        yield not_read(code.line, message)


def _disorder(parts: list[Fence]) -> list[Remark]:
    seen: list[str] = []
    for part in parts:
        if part.language in seen or (seen and part.language == "input"):
            message = f"this {part.language} follows a case that is complete; put code above it"
            return [Remark(part.line, message)]
        seen.append(part.language)
    return []


def _example(code: Fence, parts: list[Fence]) -> Example:
    texts = {part.language: text_of(part.content) for part in parts}
    return Example(
        code.line,
        [code, *parts][-1].end_line,
        text_of(code.content),
        texts.get("input"),
        texts.get("output"),
        texts.get("error"),
        merge_options(fence.options() for fence in (code, *parts)),
        layout={part.language: part for part in parts if part.language in _EXPECTATIONS},
    )


def _rewrite(source: Source, example: Example, answer: Outcome) -> Iterator[Edit]:
    """A lone fence takes the answer's tag. Of two, the `error` goes when there is no error."""
    fences: dict[str, Fence] = example.layout
    lines = {"output": printed_lines(answer), "error": answer.text.split("\n")}
    for tag, fence in fences.items():
        new_tag = answer.kind if len(fences) == 1 else tag
        if new_tag == "error" and answer.kind == "output":
            yield Edit(fence.line, fence.end_line, [])
        else:
            yield from refill(source, fence, fence.first_line, lines[new_tag], new_tag)


def _write(source: Source, example: Example, settings: Mapping[str, Any]) -> str:
    code = next(fence for fence in source.outline().fences if fence.line == example.line)
    parts = {"input": example.input, "output": example.output, "error": example.error}
    fences = [fenced(tag, whole_lines(text), {}) for tag, text in parts.items() if text is not None]
    language = settings.get("fence") or code.language
    return "\n".join([fenced(language, example.body, example.options), *fences])


FORMAT = Format(_read, _rewrite, keys={"fence": TEXT}, markdown=True, untrimmed=True, write=_write)
