"""Find a document's blocks, indented or fenced, and read each of them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import groupby

from falderal_py.documents.formats.falderal.grammar import (
    FREESTYLE,
    Block,
    PragmaText,
    WrittenTest,
    is_freestyle,
    read_block,
    shape,
)
from falderal_py.documents.markdown.fence import Fence
from falderal_py.documents.markdown.outline import blanked, plain_fences
from falderal_py.documents.source import Source, unix
from falderal_py.model.problems import Remark, advice, not_read

TAG = "falderal"
INDENT = "    "
_MAY_HAVE_FENCE = re.compile(rf"[`~][ \t]*{TAG}\s")
_MARGIN = re.compile(r" {4}| {0,3}\t")

Parsed = WrittenTest | PragmaText | Remark


def read_blocks(lines: list[str], source: Source) -> list[Parsed]:
    """In the order of their lines. `lines` are the source's, less any that are taken."""
    items: list[Parsed] = []
    fenced = []
    for fence, is_certain in _our_fences(source):
        found = _read_fence(fence)
        items.extend(found if is_certain else map(_tentatively, found))
        if is_certain or not fence.errors():
            fenced.append(fence.lines)
    for block in _indented(blanked(lines, fenced)):
        items.extend(_read_indented(block))
    return sorted(items, key=lambda item: item.line)


def _our_fences(source: Source) -> list[tuple[Fence, bool]]:
    """Each with whether it is ours to every reader, or only in some dialect of Markdown."""
    seen = [fence for fence in source.outline().fences if fence.is_tagged(TAG)]
    plain = _plain_fences(source)
    certain = {fence.lines for fence in plain} & {fence.lines for fence in seen}
    return [(fence, fence.lines in certain) for fence in _apart([*seen, *plain])]


def _plain_fences(source: Source) -> list[Fence]:
    if not _MAY_HAVE_FENCE.search(source.text):
        return []
    return [each for each in plain_fences(unix(source.text)) if each.info.split()[:1] == [TAG]]


def _apart(fences: list[Fence]) -> Iterator[Fence]:
    """Of two that overlap, the one that is closed, or else the first."""
    taken: set[int] = set()
    for fence in sorted(fences, key=lambda fence: bool(fence.errors())):
        lines = [fence.line] if fence.errors() else fence.lines
        if taken.isdisjoint(lines):
            taken.update(lines)
            yield fence


def _tentatively(item: Parsed) -> Parsed:
    """What only some dialects read may be an illustration, so its faults stop no run."""
    if isinstance(item, WrittenTest):
        fault = item.incomplete and advice(item.line, f"ignored: {item.incomplete.message}", 1)
        return item._replace(incomplete=fault, tentative=True)
    if isinstance(item, Remark):
        message = item.message if item.severity != "error" else f"ignored: {item.message}"
        return advice(item.line, message, item.unread or int(item.severity == "error"))
    return item


def _indented(lines: list[str]) -> Iterator[Block]:
    """A change of margin ends a block, so that tabs never alter a test that 0.14 finds."""

    def margin_of(line: str) -> str:
        match = _MARGIN.match(line)
        return match[0] if match else ""

    number = 1
    for margin, group in groupby(lines, margin_of):
        run = [line[len(margin) :] for line in group]
        if margin:
            yield Block(number, run, margin)
        number += len(run)


def _read_indented(block: Block) -> Iterator[Parsed]:
    whole = read_block(block)
    if all(map(str.strip, block.lines)):
        items = [whole]
    elif isinstance(whole, WrittenTest):
        yield from _swallowed(block)
        items = [whole]
    else:
        items = list(map(read_block, _pieces(block)))
    yield from (_unless_text(item, block, whole) for item in items if item)


def _unless_text(item: Parsed, block: Block, whole: Parsed | None) -> Parsed:
    """The item, or a warning if its block may as well be ordinary text."""
    error = item.incomplete if isinstance(item, WrittenTest) else item
    if isinstance(error, Remark) and _doubtful(block, whole):
        return error._replace(severity="warning", message=f"ignored: {error.message}", unread=1)
    if isinstance(item, WrittenTest) and block.margin != INDENT and _only_arrows(block):
        message = "ignored: after a tab, a test with no body is taken for code; indent with spaces"
        return not_read(item.line, message)
    return item


def _doubtful(block: Block, whole: Parsed | None) -> bool:
    """Whether 0.14 takes the block for text, and it may well be: a table, say, or a diagram."""
    marks = set(shape(block.lines))
    if marks & set("|+") and marks & set("=?"):
        return False
    trimmed = any(line in ("|", "+", "=", "?") for line in block.lines)
    return whole is None or block.margin != INDENT or (trimmed and "." not in marks)


def _only_arrows(block: Block) -> bool:
    """Whether it has no body, like the continuation of a Haskell signature."""
    return all(FREESTYLE.match(line) and line[0] != "<" for line in block.lines)


def _chunks(block: Block) -> Iterator[Block]:
    start = 0
    for filled, group in groupby(block.lines, lambda line: bool(line.strip())):
        stop = start + len(list(group))
        if filled:
            yield block.part(start, stop)
        start = stop


def _pieces(block: Block) -> Iterator[Block]:
    """Split at lines of only spaces, except inside the body of a freestyle test."""
    text_start: int | None = None
    for chunk in _chunks(block):
        start = chunk.line - block.line if text_start is None else text_start
        if is_freestyle(chunk.lines):
            yield block.part(start, chunk.end_line - block.line + 1)
            text_start = None
        elif "." in shape(chunk.lines):
            text_start = start
        else:
            yield chunk
            text_start = None


def _swallowed(block: Block) -> Iterator[Remark]:
    for chunk in list(_chunks(block))[:-1]:
        item = read_block(chunk)
        if isinstance(item, PragmaText) or (isinstance(item, WrittenTest) and not item.incomplete):
            message = (
                "this is read as part of the freestyle test below; to keep them apart, remove"
                " the spaces from the blank line between them"
            )
            yield not_read(chunk.line, message, int(isinstance(item, WrittenTest)))


def _read_fence(fence: Fence) -> Iterator[Parsed]:
    if errors := fence.errors():
        yield from errors
        return
    yield from fence.warnings()
    options = fence.options()
    for item in _read_fence_content(Block(fence.first_line, fence.content, fence.margin)):
        yield item._replace(options=options) if isinstance(item, WrittenTest) else item


def _read_fence_content(content: Block) -> Iterator[Parsed]:
    for chunk in _chunks(content):
        if all(line.startswith(INDENT) for line in chunk.lines):
            chunk = chunk._replace(lines=[line[4:] for line in chunk.lines])
        message = f"ignored: in a {TAG} fence, but neither a test nor a pragma; check each line"
        yield read_block(chunk) or not_read(chunk.line, message)
