"""The faults that can be planted in Python code: one rule for each kind of node."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Iterator
from typing import Any

from falderal_py.authoring.strength.python.syntax import Layout, Node

# Each is a node, and the text to put in its place.
Changes = Iterator[tuple[Node, str]]

_BOUNDARIES = {ast.Lt: "<=", ast.LtE: "<", ast.Gt: ">=", ast.GtE: ">"}
_OPPOSITES = {
    ast.Eq: "!=",
    ast.NotEq: "==",
    ast.Is: "is not",
    ast.IsNot: "is",
    ast.In: "not in",
    ast.NotIn: "in",
}
_ARITHMETIC = {
    ast.Add: "-",
    ast.Sub: "+",
    ast.Mult: "+",
    ast.Div: "*",
    ast.FloorDiv: "*",
    ast.Mod: "//",
    ast.Pow: "*",
    ast.LShift: ">>",
    ast.RShift: "<<",
    ast.BitAnd: "|",
    ast.BitOr: "&",
    ast.BitXor: "|",
}
_BUILTINS = {"min": "max", "max": "min", "any": "all", "all": "any"}
_OPERATOR_FUNCTIONS = {
    "add": "sub",
    "sub": "add",
    "mul": "add",
    "truediv": "mul",
    "floordiv": "mul",
    "mod": "floordiv",
    "pow": "mul",
    "neg": "pos",
    "and_": "or_",
    "or_": "and_",
    "lt": "le",
    "le": "lt",
    "gt": "ge",
    "ge": "gt",
    "eq": "ne",
    "ne": "eq",
}
# Calls whose result is much like their one operand.
_ADJUSTING_FUNCTIONS = {"abs", "reversed", "sorted", "round"}
_ADJUSTING_METHODS = {"strip", "lstrip", "rstrip", "lower", "upper", "casefold", "copy"}
# What lies between two operands: brackets, blanks and comments, and then the operator.
_SYMBOL = re.compile(r"(?:[\s)\\]|#.*)*+(is\s+not\b|not\s+in\b|is|in|\*\*|//|<<|>>|[<>=!]=|.)")


def changes(node: ast.AST, parent: ast.AST | None, layout: Layout) -> Changes:
    if rule := _RULES.get(type(node)):
        yield from rule(node, parent, layout)
    for test in _conditions(node):
        yield test, "False"
        if not isinstance(node, ast.While):  # That would nearly always be an endless loop.
            yield test, "True"


def _conditions(node: ast.AST | None) -> list[ast.expr]:
    match node:
        case ast.If(test=test) | ast.IfExp(test=test) | ast.While(test=test):
            return [test]
        case ast.match_case(guard=ast.expr() as guard):
            return [guard]
        case ast.comprehension(ifs=tests):
            return tests
    return []


def _with_operator(node: Node, left: Node, operator: str, layout: Layout) -> tuple[Node, str]:
    """Replace the operator that follows `left`."""
    start, end = layout.span(node)
    found = _SYMBOL.match(layout.text, layout.span(left)[1])
    assert found
    return node, layout.text[start : found.start(1)] + operator + layout.text[found.end(1) : end]


def _comparison(node: ast.Compare, parent: ast.AST, layout: Layout) -> Changes:
    # A whole condition is made true and false, which finds all that its opposite would.
    table: dict[Any, str] = {**_BOUNDARIES, **({} if node in _conditions(parent) else _OPPOSITES)}
    for left, operator in zip([node.left, *node.comparators], node.ops, strict=False):
        if type(operator) in table:
            yield _with_operator(node, left, table[type(operator)], layout)


def _arithmetic(node: ast.BinOp | ast.AugAssign, parent: ast.AST, layout: Layout) -> Changes:
    left = node.left if isinstance(node, ast.BinOp) else node.target
    if operator := _ARITHMETIC.get(type(node.op)):
        yield _with_operator(node, left, operator, layout)
    if isinstance(node, ast.AugAssign):
        yield node, "pass"


def _logic(node: ast.BoolOp, parent: ast.AST, layout: Layout) -> Changes:
    """Leave out each operand in turn."""
    word = " and " if isinstance(node.op, ast.And) else " or "
    for dropped in node.values:
        yield node, word.join(_operand(each, layout) for each in node.values if each is not dropped)


def _operand(node: ast.expr, layout: Layout) -> str:
    text = layout.source(node)
    loose = ast.BoolOp | ast.IfExp | ast.Lambda | ast.NamedExpr | ast.Yield | ast.YieldFrom
    return f"({text})" if isinstance(node, loose) or "\n" in text else text


def _unary(node: ast.UnaryOp, parent: ast.AST, layout: Layout) -> Changes:
    if not isinstance(node.operand, ast.Constant) and node not in _conditions(parent):
        yield node, _operand(node.operand, layout)


def _constant(node: ast.Constant, parent: ast.AST, layout: Layout) -> Changes:
    match node.value:
        case bool(value):
            yield node, str(not value)
        case int(value) | float(value) if abs(value) < 2**64:
            yield node, repr(value + 1)
        case str(value):
            yield node, '"YY"' if value == "XX" else '"XX"'
        case bytes():
            yield node, 'b"XX"'


def _formatted(node: ast.JoinedStr, parent: ast.AST, layout: Layout) -> Changes:
    yield node, '"XX"'


def _call(node: ast.Call, parent: ast.AST, layout: Layout) -> Changes:
    match node:
        case ast.Call(ast.Name(id=name), [operand]) if name in _ADJUSTING_FUNCTIONS:
            if not isinstance(operand, ast.Starred):
                yield node, f"({layout.source(operand)})"
        case ast.Call(ast.Attribute(value=value, attr=name)) if name in _ADJUSTING_METHODS:
            yield node, f"({layout.source(value)})"
        case ast.Call(ast.Name(id=name)) if name in _BUILTINS:
            yield node.func, _BUILTINS[name]


def _attribute(node: ast.Attribute, parent: ast.AST, layout: Layout) -> Changes:
    is_operator = isinstance(node.value, ast.Name) and node.value.id in ("operator", "op")
    if is_operator and node.attr in _OPERATOR_FUNCTIONS:
        yield node, f"{layout.source(node.value)}.{_OPERATOR_FUNCTIONS[node.attr]}"


def _effect(node: ast.stmt, parent: ast.AST, layout: Layout) -> Changes:
    yield node, "pass"


def _assignment(node: ast.Assign, parent: ast.AST, layout: Layout) -> Changes:
    """Without a plain assignment, nearly any program would meet an unbound name."""
    if not any(isinstance(target, ast.Name | ast.Tuple | ast.List) for target in node.targets):
        yield node, "pass"


def _return(node: ast.Return, parent: ast.AST, layout: Layout) -> Changes:
    if node.value is None:
        yield node, "pass"
    elif not isinstance(node.value, ast.Constant | ast.JoinedStr):
        yield node, "return None"


def _jump(node: ast.Break | ast.Continue, parent: ast.AST, layout: Layout) -> Changes:
    yield node, "continue" if isinstance(node, ast.Break) else "break"


def _lambda(node: ast.Lambda, parent: ast.AST, layout: Layout) -> Changes:
    if not isinstance(node.body, ast.Constant):
        yield node.body, "None"


_RULES: dict[type, Callable[[Any, Any, Layout], Changes]] = {
    ast.Compare: _comparison,
    ast.BinOp: _arithmetic,
    ast.AugAssign: _arithmetic,
    ast.BoolOp: _logic,
    ast.UnaryOp: _unary,
    ast.Constant: _constant,
    ast.JoinedStr: _formatted,
    ast.Call: _call,
    ast.Attribute: _attribute,
    ast.Expr: _effect,
    ast.Raise: _effect,
    ast.Delete: _effect,
    ast.Assign: _assignment,
    ast.Return: _return,
    ast.Break: _jump,
    ast.Continue: _jump,
    ast.Lambda: _lambda,
}
