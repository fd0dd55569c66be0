"""Find the sessions of a file without fences, as reStructuredText, doctest and cram write them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from falderal_py.documents.formats.transcript.notation import Notation
from falderal_py.documents.markdown.fence import Fence


def without_indent(notation: Notation) -> Notation:
    """A suite may give the prompts with the indent of their block, as in "  $ "."""
    indent = _margin(notation.prompt)
    return notation._replace(
        prompt=notation.prompt.removeprefix(indent),
        continuation=notation.continuation.removeprefix(indent),
    )


def find_blocks(lines: Sequence[str], notation: Notation) -> Iterator[Fence]:
    """Each block that starts with the prompt, as if it were a fence with no markers."""
    least, bare = _margin(notation.prompt), without_indent(notation)
    # In reStructuredText such a block needs no indent. Any other at the margin may be a quote.
    is_doctest = notation.prompt.rstrip() == ">>>"
    index = prose_depth = 0
    while index < len(lines):
        line = lines[index]
        margin, end = _margin(line), index + 1
        if (margin or is_doctest) and line.startswith(least) and _starts_entry(line, margin, bare):
            end = _end_of_block(lines, index, bare, is_set_off=len(margin) > prose_depth)
            content = [each[len(margin) :] for each in lines[index:end]]
            if bare.entry(content[0]) or content[1:]:  # A lone, bare prompt asks nothing.
                yield Fence(index + 1, index + 1, content, False, margin, "", "", "", (), ())
        elif line.strip():
            prose_depth = len(margin)
        index = end


def _end_of_block(lines: Sequence[str], start: int, notation: Notation, is_set_off: bool) -> int:
    """Unless its indent sets it off from the prose, only a prompt goes on after a blank line."""
    margin, end = _margin(lines[start]), start + 1
    for index in range(end, len(lines)):
        line = lines[index]
        if not line.strip():
            continue
        goes_on = is_set_off or index == end or _starts_entry(line, margin, notation)
        if not (goes_on and line.startswith(margin)):
            break
        end = index + 1
    return end


def _starts_entry(line: str, margin: str, notation: Notation) -> bool:
    return notation.entry(line.removeprefix(margin)) is not None


def _margin(line: str) -> str:
    return line[: len(line) - len(line.lstrip(" \t"))]
