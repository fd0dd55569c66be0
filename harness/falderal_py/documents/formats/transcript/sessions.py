"""Gather a document's transcript fences into sessions, and make each an example."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from falderal_adapters.outcome import Outcome
from falderal_py.documents.formats import Edit, Example
from falderal_py.documents.formats.transcript.entries import WrittenEntry, read_entries
from falderal_py.documents.formats.transcript.notation import Notation
from falderal_py.documents.formats.transcript.settings import fence_settings, misspelt_settings
from falderal_py.documents.markdown.fence import Fence
from falderal_py.documents.markdown.outline import Outline
from falderal_py.documents.session import join_entries
from falderal_py.model.problems import Remark


class SessionPart(NamedTuple):
    """One fence of a session."""

    fence: Fence
    settings: Mapping[str, Any]


def gather(outline: Outline, tag: str, join: bool | str) -> Iterator[list[SessionPart] | Remark]:
    """The parts of each session, and the faults of the fences that are in none."""
    parts = []
    for fence in (each for each in outline.fences if each.is_tagged(tag)):
        errors = fence.errors()
        try:
            parts += [] if errors else [SessionPart(fence, fence_settings(fence))]
        except ValueError as error:
            errors = [Remark(fence.line, str(error))]
        yield from (*errors, *misspelt_settings(fence))
    headings = [] if join == "file" else [heading.line for heading in outline.headings]
    for _, section in groupby(parts, lambda part: bisect(headings, part.fence.line)):
        yield from _sessions_of_section(list(section), bool(join))


def _sessions_of_section(parts: list[SessionPart], join: bool) -> Iterator[list[SessionPart]]:
    """One `join=true` joins every fence of its section that does not say `join=false`."""
    join = join or any(part.settings.get("join") for part in parts)
    if joined := [part for part in parts if part.settings.get("join", join)]:
        yield joined
    yield from ([part] for part in parts if not part.settings.get("join", join))


def read_session(
    parts: Sequence[SessionPart], defaults: Mapping[str, Any]
) -> Iterator[Example | Remark]:
    """A fence's prompts hold for the later fences of its session too."""
    entries: list[WrittenEntry] = []
    options: dict[str, str] = {}
    settings = dict(defaults)
    for fence, own in parts:
        settings |= own
        notation = Notation.of(settings)
        found = read_entries(fence, notation)
        entries += found
        yield from fence.warnings()
        yield from _unread_lines(fence, found, notation)
        yield from _add_options(options, fence)
    if entries:
        pairs = [(each.entry, _entry_example(each)) for each in entries]
        yield join_entries(pairs, options=options, layout=entries)


def _unread_lines(fence: Fence, found: list[WrittenEntry], notation: Notation) -> Iterator[Remark]:
    if not found:
        prompt = notation.prompt
        message = f'this session has no entry; start one with "{prompt}", or set prompt="TEXT"'
        yield Remark(fence.line, message)
    elif any(map(str.strip, fence.content[: found[0].entry.line - fence.first_line])):
        message = f'ignored: what comes before the first prompt, "{notation.prompt}"'
        yield Remark(fence.first_line, message, "warning")


def _add_options(options: dict[str, str], fence: Fence) -> Iterator[Remark]:
    for key, value in fence.options().items():
        if key == "tags" and key in options:
            options[key] += f",{value}"
        elif options.setdefault(key, value) != value:
            yield Remark(fence.line, f'an earlier fence of this session has another "{key}"')


def _entry_example(written: WrittenEntry) -> Example:
    entry, answer = written.entry, written.answer
    example = Example(entry.line, entry.end_line, entry.text)
    if answer.kind == "error":
        return example._replace(output=answer.stdout or None, error=answer.text)
    return example._replace(output=answer.text)


def rewrite_session(example: Example, outcome: Outcome) -> Iterator[Edit]:
    entries: list[WrittenEntry] = example.layout
    for written, answer in zip(entries, outcome.answers, strict=True):
        if _what_is_written(answer) != _what_is_written(written.answer):
            yield written.rewritten(answer)


def _what_is_written(answer: Outcome) -> tuple[str, str, str]:
    return answer.kind, answer.text, answer.stdout if answer.kind == "error" else ""
