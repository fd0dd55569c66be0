"""The sessions that a Falderal document holds beside its tests."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Iterator, Sequence

from falderal_adapters.outcome import Outcome
from falderal_py.documents.formats import Edit, Example
from falderal_py.documents.formats.falderal.blocks import Parsed
from falderal_py.documents.source import Source
from falderal_py.model.problems import Remark

# Loose, so that a misspelt tag is reported. Most documents have none, and are spared the imports.
_MAY_HAVE_SESSION = re.compile(r"(?i)(?:```|~~~|:::).{0,200}?(?:trans|cript)")


def read_sessions(source: Source) -> list[Example | Remark]:
    if not _MAY_HAVE_SESSION.search(source.text):
        return []
    from falderal_py.documents.formats.transcript import read_embedded

    return list(read_embedded(source))


def rewrite_session(example: Example, outcome: Outcome) -> list[Edit]:
    from falderal_py.documents.formats.transcript import sessions

    return list(sessions.rewrite_session(example, outcome))


def session_lines(sessions: Sequence[Example | Remark]) -> Iterator[range]:
    for session in sessions:
        if isinstance(session, Example):
            yield from (range(entry.line, entry.end_line + 1) for entry, _ in session.entries)


def interruptions(
    sessions: Sequence[Example | Remark], blocks: Sequence[Parsed]
) -> Iterator[Remark]:
    """A pragma between the fences of a session would seem to apply to the later ones."""
    starts = [block.line for block in blocks if not isinstance(block, Remark)]
    for session in sessions:
        if isinstance(session, Example):
            after = bisect(starts, session.line)
            if after < bisect(starts, session.end_line):
                message = f"this stands within the joined session of line {session.line}; move it"
                yield Remark(starts[after], message)
