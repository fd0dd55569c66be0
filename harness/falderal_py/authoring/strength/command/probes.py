"""Put a probe before each statement of a file, so that a run lists the statements it reaches.

A probe is ordinary source code, which appends its number to a file the first time that it runs.
So it needs no flag of a compiler, passes through any build, and outlives a crash.
"""

from __future__ import annotations

import ast
import json
import os
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from falderal_adapters.outcome import encode
from falderal_py.authoring.strength.mutants import MUTATORS, SourceFile
from falderal_py.authoring.strength.python.reach import sites_of
from falderal_py.authoring.strength.python.syntax import is_docstring
from falderal_py.authoring.strength.python.tracing import COUNT, RUNS, is_future, with_counters
from falderal_py.authoring.strength.sites import Sites, Span
from falderal_py.authoring.strength.tree_sitter import languages
from falderal_py.authoring.strength.tree_sitter.mutator import Language
from falderal_py.model.extensions import Extensions

if TYPE_CHECKING:
    from tree_sitter import Node


class Probed(NamedTuple):
    text: str
    sites: Sites


def probed(source: SourceFile, first: int, log: str) -> Probed | None:
    """The probes are numbered from `first`, and write to `log`. None if its language has none."""
    suffix, installed = os.path.splitext(source.path)[1][1:], Extensions()
    if suffix == "py":
        return _python(source, first, log)
    language = suffix in installed.names(MUTATORS) and installed.find(MUTATORS, suffix).faults
    if isinstance(language, Language) and language.grammar in _BY_GRAMMAR:
        return _BY_GRAMMAR[language.grammar](language, source, first, log)
    return None


def node_hook(log: str) -> str:
    """Node loads this first, since no one way to open a file suits every kind of module."""
    return f"""\
const {{ openSync, writeSync }} = require("fs");
const seen = [], log = openSync({json.dumps(log)}, "a");
globalThis.falderalProbe = (site) => {{
  if (!seen[site]) {{ writeSync(log, site + "\\n"); seen[site] = true; }}
}};
"""


_PYTHON = """
class {runs}(dict):
    def __missing__(self, site, os=__import__("os")):
        file = os.open({log!r}, os.O_WRONLY | os.O_APPEND)
        os.write(file, ("%d\\n" % site).encode())
        os.close(file)
        return 0
{runs} = {runs}()
def {count}(site):
    {runs}[site] += 1
"""


def _python(source: SourceFile, first: int, log: str) -> Probed:
    tree = with_counters(source.text, first)
    start = sum(1 for each in tree.body[:1] if is_docstring(each)) + sum(map(is_future, tree.body))
    tree.body[start:start] = ast.parse(_PYTHON.format(runs=RUNS, count=COUNT, log=log)).body
    return Probed(_shebang(source.text) + ast.unparse(tree), sites_of(source.text))


# The definition comes last, so that its headers follow the file's own feature macros. It is weak,
# so that each file can have it, and an inline function can call it.
_C_START = """\
#pragma GCC diagnostic ignored "-Wpragmas"
#pragma GCC diagnostic ignored "-Wdeclaration-after-statement"
#pragma GCC diagnostic ignored "-Wmisleading-indentation"
#pragma GCC diagnostic ignored "-Wredundant-decls"
#ifdef __cplusplus
extern "C"
#endif
int {name}(int);
#line 1
"""
_C_END = """

#ifndef {name}_defined
#define {name}_defined
#include <errno.h>
#include <stdio.h>
__attribute__((weak)) int {name}(int falderal_site) {{
  static char falderal_seen[{total}];
  if (!falderal_seen[falderal_site - {first}]) {{
    int falderal_errno = errno;
    FILE *falderal_log = fopen({log}, "a");
    falderal_seen[falderal_site - {first}] = 1;
    if (falderal_log) {{
      fprintf(falderal_log, "%d\\n", falderal_site);
      fclose(falderal_log);
    }}
    errno = falderal_errno;
  }}
  return 0;
}}
#endif
"""


def _c(language: Language, source: SourceFile, first: int, log: str) -> Probed:
    name = f"falderal_probe_{first}"
    text, sites = _Inserter(language, source.text, name, first, in_functions_only=True).result()
    if not sites.spans:
        return Probed(text, sites)
    path = json.dumps(log, ensure_ascii=False)
    end = _C_END.format(name=name, first=first, total=len(sites.spans), log=path)
    return Probed(_C_START.format(name=name) + text + end, sites)


def _javascript(language: Language, source: SourceFile, first: int, log: str) -> Probed:
    text, sites = _Inserter(language, source.text, "globalThis.falderalProbe", first).result()
    start = _shebang(text)
    return Probed(start + language.header + text.removeprefix(start), sites)


def _shebang(text: str) -> str:
    found = re.match(r"#!.*\n", text)
    return found[0] if found else ""


_BY_GRAMMAR = {
    languages.C.grammar: _c,
    languages.CPP.grammar: _c,
    languages.JAVASCRIPT.grammar: _javascript,
    languages.TYPESCRIPT.grammar: _javascript,
}

# The kinds of node, in the grammars of all those languages.
_BLOCKS = {"compound_statement", "statement_block"}
_LISTS = {*_BLOCKS, "program", "case_statement", "switch_case", "switch_default"}
_CONTROLS = {"if_statement", "else_clause", "while_statement", "do_statement", "for_statement"}
_CONTROLS |= {"for_in_statement", "for_range_loop"}
_FUNCTIONS = {"function_definition", "function_declaration", "function_expression"}
_FUNCTIONS |= {"generator_function", "generator_function_declaration", "method_definition"}
_FUNCTIONS |= {"arrow_function"}
_DECLARATIONS = {"declaration", "lexical_declaration", "variable_declaration", "class_declaration"}
# Their code can run although nothing comes by the place before them.
_ENTERED_ASIDE = {"case_statement", "labeled_statement", "import_statement"}
_COMPILE_TIME = re.compile(rb"\bconst(expr|eval)\b")


class _Inserter:
    """Leaving a probe out is always safe: the mutants there belong to the site around them."""

    def __init__(
        self,
        language: Language,
        text: str,
        function: str,
        first: int,
        in_functions_only: bool = False,
    ) -> None:
        self._text, self._function, self._first = text, function, first
        self._data = encode(text)
        self._spans: list[Span] = []
        self._bodies: list[Span] = []
        self._insertions: list[tuple[int, str]] = []
        pending = [(language.tree(text), not in_functions_only)]
        while pending:
            pending += reversed(list(self._visit(*pending.pop())))

    def result(self) -> Probed:
        pieces, done = [], 0
        # At one offset, a statement is closed before the next is opened.
        for offset, text in sorted(self._insertions, key=lambda at: (at[0], len(at[1]) > 1)):
            pieces += [self._data[done:offset], text.encode()]
            done = offset
        text = b"".join([*pieces, self._data[done:]]).decode("utf-8", "surrogateescape")
        return Probed(
            text, Sites(self._in_characters(self._spans), self._in_characters(self._bodies))
        )

    def _visit(self, node: Node, runs: bool) -> Iterator[tuple[Node, bool]]:
        """`runs` says that statements may stand here. Gives the children to visit."""
        if node.type in _FUNCTIONS and (body := node.child_by_field_name("body")):
            runs = self._enter(node, body)
        elif node.type == "ambient_declaration":
            return
        elif runs and not node.has_error:
            self._probe_children(node)
        yield from ((child, runs) for child in node.named_children)

    def _enter(self, function: Node, body: Node) -> bool:
        """A function that the grammar cannot read, because of its macros, is a single site."""
        if _COMPILE_TIME.search(self._data, function.start_byte, body.start_byte):
            return False
        self._bodies.append((body.start_byte, body.end_byte))
        if body.type not in _BLOCKS and function.type == "arrow_function":
            self._insertions += [(body.start_byte, f"({self._probe(body)}, "), (body.end_byte, ")")]
        elif body.type == "compound_statement":
            self._insertions.append((body.start_byte + 1, f"{self._probe(body)};"))
        return not function.has_error

    def _probe_children(self, node: Node) -> None:
        in_switch = node.parent is not None and node.parent.type == "switch_statement"
        for child in filter(_takes_probe, node.named_children):
            if node.type in _LISTS and not in_switch:
                self._insertions.append((child.start_byte, f"{self._probe(child)};"))
            elif node.type in _CONTROLS and _is_branch(child, node):
                opening = f"{{{self._probe(child)};"
                self._insertions += [(child.start_byte, opening), (child.end_byte, "}")]

    def _probe(self, node: Node) -> str:
        self._spans.append((node.start_byte, node.end_byte))
        return f"{self._function}({self._first + len(self._spans) - 1})"

    def _in_characters(self, spans: list[Span]) -> list[Span]:
        if len(self._data) == len(self._text):
            return spans
        ends = accumulate((len(encode(character)) for character in self._text), initial=0)
        index = {offset: place for place, offset in enumerate(ends)}
        return [(index[start], index[end]) for start, end in spans]


def _takes_probe(node: Node) -> bool:
    if node.type == "export_statement":
        exported = node.child_by_field_name("declaration")
        return not exported or "function" not in exported.type
    if node.type == "expression_statement" and node.named_child_count:
        return node.named_children[0].type != "string"  # Nothing may come before "use strict".
    is_statement = node.type.endswith("_statement") or node.type in {
        *_DECLARATIONS,
        "for_range_loop",
    }
    return is_statement and node.type not in _ENTERED_ASIDE and node.type not in _BLOCKS


def _is_branch(child: Node, control: Node) -> bool:
    fields = map(control.child_by_field_name, ("consequence", "body"))
    return control.type == "else_clause" or child in fields
