"""The Markdown that documents are written in: CommonMark, and the blocks that site builders add.

Importing this takes longer than reading a plain document, so it is imported only when needed.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import cache
from itertools import takewhile
from typing import NamedTuple

from markdown_it import MarkdownIt
from markdown_it.parser_block import RuleFuncBlockType as Rule
from markdown_it.rules_block import StateBlock, html_block
from markdown_it.token import Token

from falderal_py.documents.markdown.fence import CODE_DIRECTIVES

# An admonition or a tab of MkDocs, or a footnote. Its content is indented by four more spaces.
_CONTAINER = re.compile(r"(?:!!!|\?\?\?\+?) +(?=\w)|===[!+]* +(?=\")|(?=\[\^[^\s\]]+\]:)")
_CODE_IN_COLONS = re.compile(rf":{{3,}} *\{{(?:{'|'.join(CODE_DIRECTIVES)}|falderal)\}}")
_YAML_START = re.compile(r"-{3,}[ \t]*\n(?:#.*\n|\n)*[\w\"'-][^\n:]*:(?:\s|$)")


class _Block(NamedTuple):
    rule: Rule
    # Whether it can start right under a line of text.
    interrupts: bool
    # A text that this does not match cannot have one.
    sign: re.Pattern[str]
    # The rule of CommonMark that it is tried just before.
    before: str = "fence"


class Parsed(NamedTuple):
    tokens: list[Token]
    # The blocks of HTML. They are parsed as Markdown too, so that a fence in a <details> counts.
    html: list[Token]


def extend(parser: MarkdownIt, blocks: Iterable[_Block] | None = None) -> MarkdownIt:
    """Add the blocks that CommonMark lacks. Each plugin is loaded at the first line it may take."""
    for block in _BLOCKS if blocks is None else blocks:
        ended = ["paragraph", "reference", "blockquote"] if block.interrupts else []
        parser.block.ruler.before(block.before, block.rule.__name__, block.rule, {"alt": ended})
    return parser


def parse(text: str, plain: bool = False) -> Parsed:
    """Each rule is tried on every line, so those that the text cannot need are left out."""
    blocks = tuple(block for block in (_HTML, *_BLOCKS) if not plain and block.sign.search(text))
    html: list[Token] = []
    return Parsed(_parser(blocks).parse(text, {"html_blocks": html}), html)


def is_extended(text: str) -> bool:
    """Whether it may have a block that CommonMark lacks."""
    return any(block.sign.search(text) for block in _BLOCKS)


@cache
def _parser(blocks: tuple[_Block, ...]) -> MarkdownIt:
    return extend(MarkdownIt("commonmark").disable(["inline", "reference", "html_block"]), blocks)


@cache
def _rule_of(plugin: Callable[[MarkdownIt], None]) -> Rule:
    """A plugin's block rule, so that we can choose where it applies."""
    plain = MarkdownIt("zero").block.ruler.getRules("")
    extended = MarkdownIt("zero").use(plugin).block.ruler.getRules("")
    return next(rule for rule in extended if rule not in plain)


def _text_of(state: StateBlock, line: int) -> str:
    """Empty for a line of indented code, which starts no block."""
    return "" if line >= state.lineMax or state.is_code_block(line) else _unindented(state, line)


def _unindented(state: StateBlock, line: int) -> str:
    return state.src[state.bMarks[line] + state.tShift[line] : state.eMarks[line]]


def _front_matter(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """Only what starts like YAML, since a document may also open with a horizontal rule."""
    if start or state.level or not _YAML_START.match(state.src):
        return False
    from mdit_py_plugins.front_matter import front_matter_plugin

    return _rule_of(front_matter_plugin)(state, start, end, silent)


def _colon_fence(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """Only code. The other blocks between colons hold Markdown, which is read where it stands."""
    if not _CODE_IN_COLONS.match(_text_of(state, start)):
        return False
    rest = range(start + 1, end)
    inside = list(takewhile(lambda line: not re.fullmatch(":::+ *", _text_of(state, line)), rest))
    if len(inside) == len(rest):  # It is never closed, and would swallow every heading.
        return False
    content = (_unindented(state, line) for line in inside)
    if any("```" in text or "~~~" in text for text in content):  # Those must not be lost.
        return False
    from mdit_py_plugins.colon_fence import colon_fence_plugin

    return _rule_of(colon_fence_plugin)(state, start, end, silent)


def _attributes(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """A line such as `{tags=slow}` right above a fence."""
    above_fence = _text_of(state, start + 1).startswith(("```", "~~~"))
    if not above_fence or not _text_of(state, start).startswith("{"):
        return False
    from mdit_py_plugins.attrs import attrs_block_plugin

    return _rule_of(attrs_block_plugin)(state, start, end, silent)


def _definitions(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    ahead = (_text_of(state, line) for line in range(start, start + 3))
    if not any(text.startswith((": ", ":\t")) for text in ahead):
        return False
    from mdit_py_plugins.deflist import deflist_plugin

    return _rule_of(deflist_plugin)(state, start, end, silent)


def _container(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """The admonition plugin ends one at two blank lines, even in a fence; MkDocs does not."""
    text = _text_of(state, start)
    opener = _CONTAINER.match(text)
    if not opener or silent:
        return bool(opener)
    token = state.push("container_open", "blockquote", 1)
    token.map, token.info = [start, start + 1], text[opener.end() :]
    outer_indent, state.line = state.blkIndent, start + 1
    state.blkIndent = state.sCount[start] + 4
    state.md.block.tokenize(state, start + 1, end)
    state.blkIndent = outer_indent
    state.push("container_close", "blockquote", -1)
    return True


def _note_html(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """Record where a block of HTML would be, and leave its lines to the other rules."""
    noted: list[Token] = state.env["html_blocks"]
    if not state.src.startswith("<", state.bMarks[start] + state.tShift[start]):
        return False
    is_inside_last = noted and noted[-1].map and start < noted[-1].map[1]
    if is_inside_last or (silent and not html_block(state, start, end, True)):
        return False
    line, indent = state.line, state.blkIndent
    state.blkIndent = min(indent, state.sCount[start])
    if html_block(state, start, end, False):
        noted.append(state.tokens.pop())
    state.line, state.blkIndent = line, indent
    return False


_HTML = _Block(_note_html, True, re.compile(r"<[!?/A-Za-z]"))
_BLOCKS = (
    _Block(_front_matter, False, re.compile(r"\A---")),
    _Block(_container, True, re.compile(r'!!! |\?\?\?\+? |===[!+]* +"|\[\^')),
    _Block(_colon_fence, True, re.compile(r"::: *\{")),
    _Block(_attributes, False, re.compile(r"\} *\n[ \t>]*(?:```|~~~)")),
    # Only a paragraph can be a term. A fence of Forth, too, may have ": " on its second line.
    _Block(_definitions, True, re.compile(r"\n[ \t>]*:[ \t]"), before="paragraph"),
)
