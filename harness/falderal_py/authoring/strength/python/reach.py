"""From the counts of a traced run, tell which cases reach a mutant and how it can be planted."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from falderal_py.authoring.strength.mutants import Fault, Mutant, SourceFile
from falderal_py.authoring.strength.python.server.patching import Patch
from falderal_py.authoring.strength.python.syntax import Layout, counted_nodes, parse
from falderal_py.authoring.strength.sites import Sites, Span

# A file's path, and the index of a counted node in it.
Site = tuple[str, int]
# By file: how often each counted node has run. A file in which none has is left out.
Runs = Mapping[str, Sequence[int]]


class TracedCoverage:
    """Takes the counts of the import, and those of each case in a first and a second pass."""

    def __init__(self, on_import: Runs, first: Sequence[Runs], second: Sequence[Runs]) -> None:
        self._on_import = on_import
        self._passes = list(zip(first, second, strict=True))
        self.paths = {path for runs in (on_import, *first, *second) for path in runs}
        self._known: dict[Site, tuple[list[int], bool]] = {}

    def cases(self, site: Site) -> list[int]:
        return self._about(site)[0]

    def is_setup(self, site: Site) -> bool:
        """Whether what it computes is kept, so that it may reach cases that never run it."""
        return self._about(site)[1]

    def _about(self, site: Site) -> tuple[list[int], bool]:
        if site not in self._known:
            counts = [(_runs(site, cold), _runs(site, warm)) for cold, warm in self._passes]
            cases = [case for case, pair in enumerate(counts) if any(pair)]
            fills_a_cache = any(cold != warm for cold, warm in counts)
            self._known[site] = cases, fills_a_cache or _runs(site, self._on_import) > 0
        return self._known[site]


def _runs(site: Site, runs: Runs) -> int:
    path, index = site
    return runs[path][index] if path in runs else 0


class Statements:
    """The statements of one file."""

    def __init__(self, source: SourceFile) -> None:
        self._path = source.path
        self._layout = Layout(source.text)

    @cached_property
    def sites(self) -> Sites:
        return sites_of(self._layout.text)

    def site_of(self, fault: Fault) -> Site | None:
        index = self.sites.around(fault)
        return None if index is None else (self._path, index)

    def sites_beside(self, fault: Fault) -> list[Site]:
        """Those of the top-level statement that holds the fault."""
        statement = self._holder(self._tree.body, fault)
        indices = self.sites.within(self._layout.span(statement)) if statement else ()
        return [(self._path, index) for index in indices]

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
    def _tree(self) -> ast.Module:
        return parse(self._layout.text)


def sites_of(text: str) -> Sites:
    """In the order of the counted nodes."""
    tree, span = parse(text), Layout(text).span
    kinds = ast.FunctionDef | ast.AsyncFunctionDef
    bodies = [node.body for node in ast.walk(tree) if isinstance(node, kinds)]
    functions = [(span(body[0])[0], span(body[-1])[1]) for body in bodies]
    return Sites([span(node) for node in counted_nodes(tree)], functions)


def _holds(span: Span, fault: Fault) -> bool:
    return span[0] <= fault.start and fault.end <= span[1]
