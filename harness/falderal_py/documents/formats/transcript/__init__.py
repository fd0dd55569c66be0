"""The transcript format: each fence or indented block is a REPL session, as a manual shows it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from falderal_adapters.outcome import Outcome
from falderal_py.documents.formats import Edit, Example, Format, Item
from falderal_py.documents.formats.transcript.indented import find_blocks, without_indent
from falderal_py.documents.formats.transcript.near_misses import find_near_misses, opener
from falderal_py.documents.formats.transcript.notation import Notation
from falderal_py.documents.formats.transcript.sessions import (
    SessionPart,
    gather,
    read_session,
    rewrite_session,
)
from falderal_py.documents.formats.transcript.settings import SUITE_KEYS, TAG
from falderal_py.documents.markdown.section_options import section_options
from falderal_py.documents.source import Source, unix
from falderal_py.model.problems import Remark, not_read


def _read(source: Source, settings: Mapping[str, Any]) -> Iterator[Item]:
    tag = settings.get("fence", TAG)
    if not source.is_markdown and not any(each.is_tagged(tag) for each in source.outline().fences):
        yield from _read_indented(source, settings)
        return
    for found in gather(source.outline(), tag, settings.get("join", False)):
        yield from [found] if isinstance(found, Remark) else read_session(found, settings)
    yield from section_options(source)
    yield from find_near_misses(source, tag)


def _read_indented(source: Source, settings: Mapping[str, Any]) -> Iterator[Item]:
    """Such a file has no headings that we know, so any `join` is for the whole of it."""
    notation = Notation.of(settings)
    parts = [SessionPart(block, {}) for block in find_blocks(source.lines(), notation)]
    for session in [parts] if settings.get("join") else ([part] for part in parts):
        yield from read_session(session, without_indent(notation)._asdict())


def read_embedded(source: Source) -> Iterator[Example | Remark]:
    """The sessions in a document of another format, which has no suite's keys for them.

    Only one that states its prompt is a test, since an older document may use the tag freely.
    """
    lines = source.lines()
    for found in gather(source.outline(), TAG, join=False):
        if isinstance(found, Remark):
            is_test = "prompt=" in lines[found.line - 1]
            yield found if is_test else _as_warning(found)
        elif "prompt" in found[0].settings:
            yield from read_session(found, {})
        else:
            message = f'ignored: here a session must state its prompt, as in {TAG} prompt="> "'
            yield from (not_read(part.fence.first_line, message) for part in found)
    yield from find_near_misses(source, TAG)


def _as_warning(remark: Remark) -> Remark:
    return not_read(remark.line, remark.message) if remark.severity == "error" else remark


def _rewrite(source: Source, example: Example, outcome: Outcome) -> Iterator[Edit]:
    return rewrite_session(example, outcome)


def _recognises(source: Source) -> bool:
    return TAG in source.text and bool(opener(TAG).search(unix(source.text)))


FORMAT = Format(_read, _rewrite, _recognises, keys=SUITE_KEYS, markdown=True)
