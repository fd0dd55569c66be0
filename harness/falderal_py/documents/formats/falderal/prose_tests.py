"""Find the indented tests that Markdown takes for prose, which a formatter would wrap or join."""

from __future__ import annotations

from collections.abc import Iterator

from falderal_py.documents.formats.falderal.blocks import read_blocks
from falderal_py.documents.markdown.outline import lines_of
from falderal_py.documents.source import Source, unix
from falderal_py.model.problems import Remark

_CODE = ("code_block", "fence", "colon_fence", "html_block", "front_matter")
_IN_CONTAINER = "the list or the block above claims its indent; put it in a falderal fence"
_UNDER_TEXT = "it touches the text above; put a blank line between them"


def find_prose_tests(source: Source) -> Iterator[Remark]:
    if not source.is_markdown:
        return
    lines, fences = source.lines(), source.outline().fences
    safe = _lines_of_code(source).union(*(fence.lines for fence in fences))
    for block in read_blocks(lines, source):
        if not isinstance(block, Remark) and block.line not in safe:
            above = lines[block.line - 2] if block.line > 1 else ""
            why = _UNDER_TEXT if above[:1].isalpha() else _IN_CONTAINER
            message = f"Markdown takes this for prose, so a formatter will destroy it: {why}"
            yield Remark(block.line, message, "note")


def _lines_of_code(source: Source) -> set[int]:
    from falderal_py.documents.markdown.parser import parse

    parsed = parse(unix(source.text))
    tokens = [*parsed.tokens, *parsed.html]
    return {line for token in tokens if token.type in _CODE for line in lines_of(token)}
