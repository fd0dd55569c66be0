"""The Markdown that documents are written in: CommonMark, and the blocks that site builders add.

Importing this takes longer than reading a plain document, so it is imported only when needed.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.parser_block import RuleFuncBlockType as Rule
from markdown_it.rules_block import StateBlock
from markdown_it.token import Token

from falderal_py.documents.fence import CODE_DIRECTIVES

# An admonition or a tab of MkDocs, or a footnote. Its content is indented by four more spaces.
_CONTAINER = re.compile(r"(?:!!!|\?\?\?\+?) +(?=\w)|===[!+]* +(?=\")|(?=\[\^[^\s\]]+\]:)")
_CODE_IN_COLONS = re.compile(rf":{{3,}} *\{{(?:{'|'.join(CODE_DIRECTIVES)}|falderal)\}}")
_MAY_INTERRUPT = ["paragraph", "reference", "blockquote", "list"]
_YAML_START = re.compile(r"-{3,}[ \t]*\n(?:#.*\n|\n)*[\w\"'-][^\n:]*:(?:\s|$)")


def extend(parser: MarkdownIt) -> MarkdownIt:
    """Add the blocks that CommonMark lacks. Each plugin is loaded at the first line it may take."""
    ruler = parser.block.ruler
    ruler.before("table", "front_matter", _front_matter)
    ruler.before("fence", "container", _container, {"alt": _MAY_INTERRUPT})
    ruler.before("fence", "colon_fence", _colon_fence, {"alt": _MAY_INTERRUPT})
    ruler.before("fence", "attributes", _attributes)
    ruler.before("paragraph", "definitions", _definitions, {"alt": _MAY_INTERRUPT[:3]})
    return parser


def parse_blocks(text: str, html: bool) -> list[Token]:
    return _parser(html).parse(text)


@cache
def _parser(html: bool) -> MarkdownIt:
    return extend(MarkdownIt("commonmark", {"html": html}).disable("inline"))


@cache
def _rule_of(plugin: Callable[[MarkdownIt], None]) -> Rule:
    """A plugin's block rule, so that we can choose where it applies."""
    plain = MarkdownIt("zero").block.ruler.getRules("")
    extended = MarkdownIt("zero").use(plugin).block.ruler.getRules("")
    return next(rule for rule in extended if rule not in plain)


def _text_of(state: StateBlock, line: int) -> str:
    if line >= state.lineMax or state.is_code_block(line):
        return ""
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
