"""Compile a module so that it counts the runs of each statement.

This is several times faster than `sys.settrace`, and is not switched off by a RecursionError.
"""

from __future__ import annotations

import ast
import builtins
from types import CodeType
from typing import TypeVar

from falderal_py.authoring.strength.python.syntax import counted_nodes, is_docstring, parse

T = TypeVar("T", bound=ast.AST)
# By file: the number of runs of each counted node, in their order.
Counts = dict[str, list[int]]
RUNS = "__strength_runs__"
COUNT = "__strength_count__"
_HOLDERS = (ast.Module, ast.stmt, ast.ExceptHandler, ast.match_case, ast.Lambda)


class Tracer:
    def __init__(self) -> None:
        self._runs: list[int] = []
        # Where each file's nodes are in `_runs`.
        self._places: dict[str, slice] = {}
        setattr(builtins, RUNS, self._runs)
        setattr(builtins, COUNT, self._count)

    def compile(self, text: str, path: str) -> CodeType:
        if path not in self._places:
            total = len(counted_nodes(parse(text)))
            self._places[path] = slice(len(self._runs), len(self._runs) + total)
            self._runs += [0] * total
        tree = with_counters(text, self._places[path].start)
        return compile(tree, path, "exec", dont_inherit=True)

    def take(self) -> Counts:
        """What has run since the last call."""
        counts = {path: self._runs[place] for path, place in self._places.items()}
        self._runs[:] = [0] * len(self._runs)
        return {path: runs for path, runs in counts.items() if any(runs)}

    def _count(self, key: int) -> None:
        self._runs[key] += 1


def with_counters(text: str, first: int) -> ast.Module:
    """Its counted nodes are numbered from `first`. It needs the names `RUNS` and `COUNT`."""
    tree = parse(text)
    keys = {id(node): key for key, node in enumerate(counted_nodes(tree), first)}
    for node in [node for node in ast.walk(tree) if isinstance(node, _HOLDERS)]:
        _add_counters(node, keys)
    return tree


def is_future(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.ImportFrom) and statement.module == "__future__"


def _add_counters(node: ast.AST, keys: dict[int, int]) -> None:
    if isinstance(node, ast.Lambda):
        call = ast.Call(ast.Name(COUNT, ast.Load()), [ast.Constant(keys[id(node.body)])], [])
        both = ast.BoolOp(ast.Or(), [_placed(call, node.body), node.body])
        node.body = ast.copy_location(both, node.body)
        return
    for _, block in ast.iter_fields(node):
        if isinstance(block, list) and block and isinstance(block[0], ast.stmt):
            block[:] = [each for statement in block for each in _counted(statement, keys)]


def _counted(statement: ast.stmt, keys: dict[int, int]) -> list[ast.stmt]:
    if is_future(statement) or is_docstring(statement):  # Nothing may come before these.
        return [statement]
    key = ast.Constant(keys[id(statement)])
    counter = ast.Subscript(ast.Name(RUNS, ast.Load()), key, ast.Store())
    return [_placed(ast.AugAssign(counter, ast.Add(), ast.Constant(1)), statement), statement]


def _placed(new: T, old: ast.AST) -> T:
    return ast.fix_missing_locations(ast.copy_location(new, old))
