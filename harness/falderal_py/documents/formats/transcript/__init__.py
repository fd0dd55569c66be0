"""The transcript format: each fence is a REPL session, as a manual shows it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from falderal_adapters.outcome import Outcome
from falderal_py.documents.formats import Edit, Example, Format, Item
from falderal_py.documents.formats.transcript.near_misses import find_near_misses, opener
from falderal_py.documents.formats.transcript.sessions import gather, read_session, rewrite_session
from falderal_py.documents.formats.transcript.settings import SUITE_KEYS, TAG
from falderal_py.documents.markdown.section_options import section_options
from falderal_py.documents.source import Source, unix
from falderal_py.model.problems import Remark


def _read(source: Source, settings: Mapping[str, Any]) -> Iterator[Item]:
    tag = settings.get("fence", TAG)
    for found in gather(source.outline(), tag, settings.get("join", False)):
        yield from [found] if isinstance(found, Remark) else read_session(found, settings)
    yield from section_options(source)
    yield from find_near_misses(source, tag)


def read_embedded(source: Source) -> Iterator[Example | Remark]:
    """The sessions in a document of another format, which has no suite's keys for them.

    Only one that states its prompt is a test, since an older document may use the tag freely.
    """
    lines = source.lines()
    for found in gather(source.outline(), TAG, join=False):
        if isinstance(found, Remark):
            is_test = "prompt=" in lines[found.line - 1]
            yield found if is_test else found._replace(severity="warning")
        elif "prompt" in found[0].settings:
            yield from read_session(found, {})
        else:
            message = f'ignored: here a session must state its prompt, as in {TAG} prompt="> "'
            yield from (Remark(part.fence.first_line, message, "warning") for part in found)
    yield from find_near_misses(source, TAG)


def _rewrite(source: Source, example: Example, outcome: Outcome) -> Iterator[Edit]:
    return rewrite_session(example, outcome)


def _recognises(source: Source) -> bool:
    return TAG in source.text and bool(opener(TAG).search(unix(source.text)))


FORMAT = Format(_read, _rewrite, _recognises, keys=SUITE_KEYS, markdown=True)
