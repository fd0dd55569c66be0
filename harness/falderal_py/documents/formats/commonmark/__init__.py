"""The examples of the CommonMark spec and its relatives: a fence holds body, `.`, and output."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

from falderal_adapters.keys import Key
from falderal_adapters.outcome import Outcome
from falderal_py.documents.formats import Edit, Example, Format, Item
from falderal_py.documents.formats.commonmark.lines import Scan, scan
from falderal_py.documents.markdown.fence import Fence
from falderal_py.documents.markdown.fenced_cases import (
    fenced,
    misspelt,
    printed_lines,
    refill,
    text_of,
    whole_lines,
)
from falderal_py.documents.markdown.section_options import section_options
from falderal_py.documents.options import is_tag
from falderal_py.documents.source import Source, unix
from falderal_py.model.problems import Remark, advice, not_read

_TAG = "example"
# It stands for a tab, except between bare fences.
_TAB = "→"
# As an expectation, it accepts any output.
_ANY_OUTPUT = "<IGNORE>"
_DISABLED = 'not run: this example is marked "disabled"'
_OPENER = re.compile(rf"(?m)^[ >]*(?:```+|~~~+) ?{_TAG}(?: .*)?$")
_DOT = re.compile(r"(?m)^[ >]*\. *$")
_NO_DOT = 'this example has no line "." between its body and its expectation; add one'
_KEYS = {
    "fence": Key(
        lambda value: isinstance(value, str) and not re.search(r"\s", value),
        'the tag of the fences, or "" for bare ones',
    )
}


def _scan(source: Source, settings: Mapping[str, Any]) -> Scan:
    text = unix(source.text)
    return scan(text, settings["fence"] if "fence" in settings else _likely_tag(text))


def _likely_tag(text: str) -> str:
    fences = scan(text, _TAG).outline.fences
    if any(fence.is_tagged(_TAG) for fence in fences):
        return _TAG
    return "" if any(not fence.info and "." in fence.content for fence in fences) else _TAG


def _read(source: Source, settings: Mapping[str, Any]) -> Iterator[Item]:
    found = _scan(source, settings)
    number = 0
    for fence in found.outline.fences:
        if not found.is_example(fence):
            yield from _near_misses(fence, found.tag)
        elif fault := _fault(fence):
            yield _judged(fault, fence, found)
        else:
            number += 1
            yield from _read_fence(fence, found.tag, number)
    yield from section_options(source, found.outline)


def _near_misses(fence: Fence, tag: str) -> Iterator[Remark]:
    yield from misspelt(fence, [tag])
    if not fence.info and "." in fence.content:
        message = f'ignored: this has a line ".", but no tag; tag it "{tag}", or with its language'
        yield not_read(fence.line, message)
    elif fence.words[:1] == (tag,) and _separator(fence) is not None:
        yield advice(fence.line, f'ignored: put "{tag}" first among its words', unread=1)


def _fault(fence: Fence) -> Remark | None:
    no_dot = Remark(fence.line, _NO_DOT) if _separator(fence) is None else None
    return next(iter(fence.errors()), no_dot)


def _judged(fault: Remark, fence: Fence, found: Scan) -> Remark:
    """A malformed example stops the run, unless it may as well be a part of the prose."""
    is_named = fence.info.startswith(found.tag) if found.tag else _is_bare(fence)
    if is_named and not fence.margin and fence.line <= found.stray:
        return fault
    return not_read(fault.line, f"ignored: {fault.message}")


def _is_bare(fence: Fence) -> bool:
    return not fence.info and fence.marker[0] == "`"


def _read_fence(fence: Fence, tag: str, number: int) -> Iterator[Item]:
    if "disabled" in fence.words:
        yield Remark(fence.line, _DISABLED, "note", rule="advice", unread=1)
        return
    yield from fence.warnings()
    dot, tab = _separator(fence) or 0, _TAB if tag else "\t"
    lines = [line.replace(tab, "\t") for line in fence.content]
    output = text_of(lines[dot + 1 :])
    options = {"name": f"Example {number}", **_options(fence, tag)}
    yield Example(
        fence.line,
        fence.end_line,
        text_of(lines[:dot]),
        output=output,
        options=options | {"compare": "any"} if output.strip() == _ANY_OUTPUT else options,
        layout=(fence, fence.first_line + dot + 1, tab),
    )


def _separator(fence: Fence) -> int | None:
    """The place of the dot in its content. One with spaces around it counts if no other does."""
    for lines in (fence.content, [line.strip() for line in fence.content]):
        if "." in lines:
            return lines.index(".")
    return None


def _options(fence: Fence, tag: str) -> dict[str, Any]:
    """Words after the tag name extensions; in place of the tag, they are option letters."""
    own = fence.options()
    words = list(filter(is_tag, fence.words if tag else (fence.language, *fence.words)))
    if not words:
        return own
    tags = ",".join(filter(None, [*words, own.get("tags")]))
    return {"args": words, **own, "tags": tags}


def _rewrite(source: Source, example: Example, answer: Outcome) -> list[Edit]:
    if answer.kind == "error":
        raise ValueError("it ends in an error, and the format has no place for one")
    fence, first, tab = example.layout
    lines = [line.replace("\t", tab) for line in printed_lines(answer)]
    return refill(source, fence, first, lines, fence.language)


def _write(source: Source, example: Example, settings: Mapping[str, Any]) -> str:
    if example.output is None:
        raise ValueError("it ends in an error, and the format has no place for one")
    fence, _, tab = example.layout
    text = f"{example.body}.\n{whole_lines(example.output)}".replace("\t", tab)
    # The words of the fence give its arguments and its tags.
    worded = _options(fence._replace(attributes=()), _TAG if tab == _TAB else "")
    options = {key: value for key, value in example.options.items() if key not in worded}
    tag = " " * fence.is_tagged(_TAG) + " ".join([fence.language, *fence.words])
    return fenced(tag, text, options, fence.marker)


def _recognises(source: Source) -> bool:
    text = unix(source.text)
    opener = _OPENER.search(text)
    return bool(opener and _DOT.search(text, opener.end()))


FORMAT = Format(
    _read,
    _rewrite,
    _recognises,
    keys=_KEYS,
    markdown=True,
    untrimmed=True,
    write=_write,
    language="markdown",
    outline=lambda source, settings: _scan(source, settings).outline,
)
