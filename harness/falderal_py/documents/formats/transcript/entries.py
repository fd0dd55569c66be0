"""Read the content of one fence as entries with their answers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from falderal_adapters.outcome import Outcome
from falderal_py.documents.formats import Edit
from falderal_py.documents.formats.transcript.notation import Notation
from falderal_py.documents.markdown.fence import Fence
from falderal_py.model.case import Entry


class WrittenEntry(NamedTuple):
    entry: Entry
    answer: Outcome
    # The numbers of the answer's lines, without the blank ones that end it.
    answer_lines: range
    fence: Fence
    notation: Notation

    def rewritten(self, answer: Outcome) -> Edit:
        lines = self.fence.with_margin(self.notation.write_answer(answer))
        return Edit(self.answer_lines.start, self.answer_lines.stop - 1, lines)


def read_entries(fence: Fence, notation: Notation) -> list[WrittenEntry]:
    """A bare prompt at the end only shows that the REPL is ready, and is no entry."""
    entries = [_written(fence, notation, *group) for group in _groups(fence, notation)]
    if entries and not entries[-1].entry.text and not entries[-1].answer_lines:
        entries.pop()
    return entries


def _groups(fence: Fence, notation: Notation) -> Iterator[tuple[int, list[str], list[str]]]:
    """The number of each entry's first line, what is typed on its lines, and those that follow."""
    start = 0
    typed: list[str] = []
    answer: list[str] = []
    for number, line in enumerate(fence.content, fence.first_line):
        if typed and not answer and (more := notation.continued(line)) is not None:
            typed.append(more)
        elif (text := notation.entry(line)) is not None:
            if typed:
                yield start, typed, answer
            start, typed, answer = number, [text], []
        else:
            answer.append(line)
    if typed:
        yield start, typed, answer


def _written(
    fence: Fence, notation: Notation, line: int, typed: list[str], answer: list[str]
) -> WrittenEntry:
    after = line + len(typed)
    shown = fence.content[line - fence.first_line : after - fence.first_line]
    entry = Entry(line, after + len(answer) - 1, "\n".join(typed), "\n".join(shown))
    while answer and not answer[-1]:
        answer.pop()
    lines = range(after, after + len(answer))
    return WrittenEntry(entry, notation.read_answer(answer), lines, fence, notation)
