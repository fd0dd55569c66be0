"""The mutator for Python: walk the code that can affect an answer, and apply each rule to it."""

from __future__ import annotations

import ast
from collections.abc import Iterator

from falderal_py.authoring.strength.mutants import Fault
from falderal_py.authoring.strength.python.rules import changes
from falderal_py.authoring.strength.python.syntax import Layout, is_docstring, parse

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
# Types and decorators describe code. A fault there is one that no program could show.
_SKIPPED_FIELDS = {"annotation", "returns", "decorator_list", "bases", "type_params"}
_TYPE_MAKERS = {"TypeVar", "ParamSpec", "NewType", "Literal"}
_NEVER_IN_A_RUN = {"TYPE_CHECKING", "typing.TYPE_CHECKING", "__name__ == '__main__'"}
_LOG_LEVELS = {"debug", "info", "warning", "error", "exception", "critical"}


def faults(text: str) -> Iterator[Fault]:
    layout = Layout(text)
    pending: list[tuple[ast.AST, ast.AST | None, str]] = [(parse(text), None, "")]
    while pending:
        node, parent, place = pending.pop()
        if isinstance(node, _DEFINITIONS):
            place = f"{place}.{node.name}" if place else node.name
        for changed, replacement in changes(node, parent, layout):
            yield Fault(*layout.span(changed), replacement, place)
        pending += [(child, node, place) for child in _children(node) if not _is_inert(child)]


def _children(node: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.JoinedStr):  # Before Python 3.12, its parts have no true position.
        return
    for field, value in ast.iter_fields(node):
        if field not in _SKIPPED_FIELDS:
            values = value if isinstance(value, list) else [value]
            yield from (each for each in values if isinstance(each, ast.AST))


def _is_inert(node: ast.AST) -> bool:
    match node:
        case ast.Assert():
            return True
        case ast.Expr(ast.Call(ast.Attribute(value=ast.Name(id=name), attr=method))):
            return "log" in name.lower() and method in _LOG_LEVELS
        case ast.If(test=ast.Name() | ast.Attribute() | ast.Compare() as test):
            return ast.unparse(test) in _NEVER_IN_A_RUN
        case ast.Assign(targets=[ast.Name(id=name)]) if name.startswith("__"):
            return name.endswith("__")
        case ast.AnnAssign(annotation=ast.Name(id="TypeAlias")):
            return True
        case ast.Call(func=ast.Name(id=name)) | ast.Subscript(value=ast.Name(id=name)):
            return name in _TYPE_MAKERS
    return is_docstring(node)
