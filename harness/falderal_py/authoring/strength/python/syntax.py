"""Where the nodes of a Python file lie in its text."""

from __future__ import annotations

import ast
import warnings
from itertools import accumulate

from falderal_py.authoring.strength.sites import Span

Node = ast.stmt | ast.expr | ast.pattern


def parse(text: str) -> ast.Module:
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(text)


class Layout:
    def __init__(self, text: str) -> None:
        self.text = text
        self._lines = text.split("\n")
        self._starts = [0, *accumulate(len(line) + 1 for line in self._lines)]

    def span(self, node: Node) -> Span:
        start = self.offset(node.lineno, node.col_offset)
        return start, self.offset(node.end_lineno or node.lineno, node.end_col_offset or 0)

    def source(self, node: Node) -> str:
        return self.text[slice(*self.span(node))]

    def offset(self, line: int, column: int = 0) -> int:
        """Python counts a column in bytes of UTF-8."""
        if column and not self._lines[line - 1].isascii():
            column = len(self._lines[line - 1].encode()[:column].decode())
        return self._starts[line - 1] + column


def counted_nodes(tree: ast.Module) -> list[Node]:
    """The statements and the bodies of lambdas, whose runs are counted; outer ones come first."""
    nodes = [node for node in ast.walk(tree) if isinstance(node, ast.stmt | ast.Lambda)]
    return [node.body if isinstance(node, ast.Lambda) else node for node in nodes]


def definitions_only_for(names: set[str], text: str) -> set[str]:
    """These names, and those of the file's top-level definitions that nothing else mentions."""
    users: dict[str, set[str]] = {}
    for statement in parse(text).body:
        targets = [ast.unparse(target) for target in getattr(statement, "targets", ())]
        owner = getattr(statement, "name", "".join(targets))
        for node in ast.walk(statement):
            if isinstance(node, ast.Name) and node.id != owner:
                users.setdefault(node.id, set()).add(owner)
    while more := {name for name in users.keys() - names if users[name] <= names}:
        names = names | more
    return names


def is_docstring(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
