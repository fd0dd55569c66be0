"""From the counts of a traced run, tell which cases reach a mutant and how it can be planted."""

from __future__ import annotations

import ast
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

from falderal_py.authoring.strength.mutants import Fault, Mutant, SourceFile
from falderal_py.authoring.strength.python.patching import Patch
from falderal_py.authoring.strength.python.syntax import Layout, Span, counted_nodes, parse

# A file's path, and the index of a counted node in it.
Site = tuple[str, int]
Runs = dict[Site, int]


class Coverage:
    """Takes the counts of the import, and those of each case in a first and a second pass."""

    def __init__(self, on_import: Runs, first: Sequence[Runs], second: Sequence[Runs]) -> None:
        self.cases: defaultdict[Site, list[int]] = defaultdict(list)
        # What these sites compute is kept, so it may reach cases that never run them.
        self.setup = set(on_import)
        for case, (cold, warm) in enumerate(zip(first, second, strict=True)):
            for site in cold.keys() | warm.keys():
                self.cases[site].append(case)
            self.setup.update(site for site, _ in cold.items() ^ warm.items())

    @property
    def paths(self) -> set[str]:
        return {path for path, _ in (*self.setup, *self.cases)}


class Outline:
    """The statements of one file."""

    def __init__(self, source: SourceFile) -> None:
        self._path = source.path
        self._layout = Layout(source.text)
        self._tree = parse(source.text)

    def site_of(self, fault: Fault) -> Site | None:
        """The innermost counted node that holds the whole fault."""
        line = self._layout.text.count("\n", 0, fault.start) + 1
        around = self._spans_by_line[line]
        holding = (index for index, span in reversed(around) if _holds(span, fault))
        return next(((self._path, index) for index in holding), None)

    def patch_for(self, mutant: Mutant) -> Patch | None:
        statement, class_name = self._holder(self._tree.body, mutant.fault), ""
        if isinstance(statement, ast.ClassDef):
            class_name, statement = statement.name, self._holder(statement.body, mutant.fault)
        if not statement:
            return None
        first = min(node.lineno for node in [statement, *getattr(statement, "decorator_list", ())])
        last = statement.end_lineno or first
        text, fault = self._layout.text, mutant.fault
        before = text[self._layout.offset(first) : fault.start]
        after = text[fault.end : self._layout.offset(last + 1)]
        header = "\n" * (first - 2) + f"class {class_name}:\n" if class_name else "\n" * (first - 1)
        changed = header + before + fault.replacement + after
        return Patch(self._path, first, last, changed, class_name)

    def _holder(self, statements: Iterable[ast.stmt], fault: Fault) -> ast.stmt | None:
        return next((each for each in statements if _holds(self._layout.span(each), fault)), None)

    @cached_property
    def _spans_by_line(self) -> defaultdict[int, list[tuple[int, Span]]]:
        spans = defaultdict(list)
        for index, node in enumerate(counted_nodes(self._tree)):
            entry = index, self._layout.span(node)
            for line in range(node.lineno, (node.end_lineno or node.lineno) + 1):
                spans[line].append(entry)
        return spans


def _holds(span: Span, fault: Fault) -> bool:
    return span[0] <= fault.start and fault.end <= span[1]
