"""Walk a syntax tree, and plant faults in it as its language's table says.

A mutant should build, with warnings as errors too. So code is switched off rather than deleted,
as in `if (0) f(x);`, which leaves no name unused and changes no type.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from itertools import accumulate
from typing import TYPE_CHECKING

from falderal_py.authoring.strength.mutants import Fault
from falderal_py.model.errors import FalderalError

if TYPE_CHECKING:
    from tree_sitter import Node

# Each is a node, and the text to put in its place.
Changes = Iterator[tuple["Node", str]]

_BOUNDARIES = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}
_OPPOSITES = {"==": "!=", "!=": "==", "===": "!==", "!==": "==="}
_ARITHMETIC = {"+": "-", "-": "+", "*": "/", "/": "*", "%": "/", "**": "*"}
_ARITHMETIC |= {"<<": ">>", ">>": "<<", ">>>": "<<", "&": "|", "|": "&", "^": "|"}
_ARITHMETIC |= {f"{old}=": f"{new}=" for old, new in _ARITHMETIC.items()}
_STEPS = {"++": "--", "--": "++"}
_TRUTHS = {"true": "false", "false": "true"}
_INTEGER = re.compile(r"(0[xX][\da-fA-F]+|0|[1-9]\d*)((?:\.\d+)?|[uUlLn]*|[iu]\d+|[iu]size)")


@dataclass(frozen=True)
class Language:
    """What differs between languages. Calling it with a file's text gives the faults.

    The next three after `grammar` are tree-sitter queries. A capture `@_…` is only for a test.
    """

    # A module, and its function that gives the grammar.
    grammar: str
    # The names of functions, classes and the like: `@name` within `@definition`.
    definitions: str
    # Statements that can be left out.
    effects: str
    # Code to leave alone: types, imports, tests, and what the compiler must evaluate.
    inert: str
    # Templates for a statement that does not run, and for a condition of a fixed value.
    skipped: str = "{{ if (0) {} }}"
    fixed: Mapping[bool, str] = field(
        default_factory=lambda: {False: "false && ({})", True: "true || ({})"}
    )
    # A first line that every mutant needs in order to build.
    header: str = ""

    def __call__(self, text: str) -> Iterator[Fault]:
        return _Walker(self, text).faults()

    def tree(self, text: str) -> Node:
        return _parse(self.grammar, text)[0]


class _Walker:
    def __init__(self, language: Language, text: str) -> None:
        self._language, self._text = language, text
        self._root, matches = _parse(language.grammar, text)
        self._names = {
            each["definition"][0].id: ".".join(map(_source, each["name"]))
            for each in matches(language.definitions)
        }
        self._effects = _captured(matches(language.effects))
        self._inert = _captured(matches(language.inert))

    def faults(self) -> Iterator[Fault]:
        # tree-sitter counts bytes, and a fault counts characters.
        ends = accumulate((len(_encoded(char)) for char in self._text), initial=0)
        offsets = {end: index for index, end in enumerate(ends)}
        pending, extra = [(self._root, "")], self._header()
        while pending:
            node, place = pending.pop()
            if name := self._names.get(node.id):
                place = f"{place}.{name}" if place else name
            # Macros confuse a grammar. What it misread is left alone, but for its sound parts.
            for old, new in () if node.has_error else self._changes(node):
                yield Fault(offsets[old.start_byte], offsets[old.end_byte], new, place, None, extra)
            pending += [(each, place) for each in node.named_children if each.id not in self._inert]

    def _header(self) -> tuple[int, int, str] | None:
        top = self._text.find("\n") + 1 if self._text.startswith("#!") else 0
        return (top, top, self._language.header) if self._language.header else None

    def _changes(self, node: Node) -> Changes:
        if node.id in self._effects:
            yield node, self._language.skipped.format(_source(node))
        if rule := _RULES.get(node.type):
            yield from rule(node)
        if not self._holds_inert(node):
            for test, value in _tests(node):
                fixed = self._language.fixed[value].format(_source(test))
                yield test, f"({fixed})" if _is_logic(node) else fixed

    def _holds_inert(self, node: Node) -> bool:
        test = node.child_by_field_name("condition")
        return test is not None and test.id in self._inert


def _parse(grammar: str, text: str) -> tuple[Node, Callable[[str], list[dict[str, list[Node]]]]]:
    """The tree, and a function that gives the matches of a query in it."""
    module, _, function = grammar.partition(":")
    try:
        import tree_sitter

        language = tree_sitter.Language(getattr(import_module(module), function)())
    except ImportError:
        install = f"pip install tree-sitter {module.replace('_', '-')}"
        raise FalderalError(f"mutating this language needs its grammar; run: {install}") from None
    root = tree_sitter.Parser(language).parse(_encoded(text)).root_node

    def matches(query: str) -> list[dict[str, list[Node]]]:
        cursor = tree_sitter.QueryCursor(tree_sitter.Query(language, query))
        return [captures for _, captures in cursor.matches(root)]

    return root, matches


def _captured(matches: list[dict[str, list[Node]]]) -> set[int]:
    named = (each for match in matches for each in match.items() if not each[0].startswith("_"))
    return {node.id for _, nodes in named for node in nodes}


def _encoded(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def _source(node: Node) -> str:
    return (node.text or b"").decode(errors="surrogateescape")


def _operator(node: Node) -> Node | None:
    return next((each for each in node.children if not each.is_named), None)


def _symbol(node: Node) -> str:
    operator = _operator(node)
    return operator.type if operator else ""


def _is_logic(node: Node) -> bool:
    return node.type == "binary_expression" and _symbol(node) in ("&&", "||")


def _tests(node: Node) -> Iterator[tuple[Node, bool]]:
    """Its conditions, each with a value to fix it at."""
    if _is_logic(node):  # As if each operand in turn were left out.
        operands = filter(None, map(node.child_by_field_name, ("left", "right")))
        yield from ((each, _symbol(node) == "&&") for each in operands if not _is_logic(each))
    elif test := _condition(node):
        yield test, False
        if not node.type.startswith(("while", "for", "do")):  # That loop would never end.
            yield test, True


def _condition(node: Node) -> Node | None:
    test = None if node.type.startswith("switch") else node.child_by_field_name("condition")
    while test and test.type in ("parenthesized_expression", "condition_clause"):
        test = test.named_children[0] if test.named_child_count == 1 else None
    is_open = test and re.search("expression|identifier|invocation|access", test.type)
    return test if is_open else None


def _is_condition(node: Node) -> bool:
    """If so it is made true and false, which finds all that its opposite would."""
    above = node.parent
    while above and above.type in ("parenthesized_expression", "condition_clause"):
        above = above.parent
    return above is not None and _condition(above) == node


def _binary(node: Node) -> Changes:
    table = _BOUNDARIES | _STEPS | ({} if _is_condition(node) else _OPPOSITES)
    table |= {} if _joins_text(node) else _ARITHMETIC
    if (operator := _operator(node)) and operator.type in table:
        yield operator, table[operator.type]


def _joins_text(node: Node) -> bool:
    pending = [node]
    while pending:
        node = pending.pop()
        if "string" in node.type:
            return True
        if _symbol(node) in ("+", "+="):
            pending += node.named_children
    return False


def _unary(node: Node) -> Changes:
    if _symbol(node) in ("!", "-", "~") and not _is_condition(node):
        yield node, _source(node.named_children[-1])


def _number(node: Node) -> Changes:
    """One less, since one more may not fit its type."""
    if found := _INTEGER.fullmatch(_source(node)):
        value = abs(int(found[1], 0) - 1)
        yield node, (hex(value) if found[1][1:2] in ("x", "X") else str(value)) + found[2]


def _truth(node: Node) -> Changes:
    if opposite := _TRUTHS.get(_source(node)):
        yield node, opposite


def _string(node: Node) -> Changes:
    """The text stays, since the compiler checks a format against its arguments."""
    text = _source(node)
    if text[0] in "\"'`" and not text.startswith('"""'):
        yield node, f"{text[0]}XX{text[1:]}"


_RULES: dict[str, Callable[[Node], Changes]] = {
    kind: rule
    for rule, kinds in {
        _binary: "binary_expression update_expression inc_statement dec_statement"
        " assignment_expression augmented_assignment_expression compound_assignment_expr"
        " assignment_statement",
        _unary: "unary_expression",
        _number: "number_literal number integer_literal float_literal int_literal"
        " decimal_integer_literal hex_integer_literal decimal_floating_point_literal",
        _truth: "true false boolean_literal",
        _string: "string_literal string template_string interpreted_string_literal",
    }.items()
    for kind in kinds.split()
}
