"""The faults that `falderal-py strength` plants in a Pixley or Pifxley program.

Each leaves the program well formed, with every name bound, so that only running it can show one.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from falderal_langs.pixley.syntax import PIFXLEY, PIXLEY
from falderal_langs.sexp import Atom, Form, Node, read_one

# A start, an end, and the text to put between them.
Edit = tuple[int, int, str]
# An edit, then the name of its place, and an edit that fails if the same branch is run.
Fault = tuple[int, int, str, str, Edit | None]

_SWAPPED = {"car": "cdr", "cdr": "car"}
_NEIGHBOURS_TRIED = 2
_EMPTY = "(quote ())"
_TRUE = "(quote true)"
_FALSE = "(list? (quote false))"
_FAILURE = "(car (quote unreached))"
_NAMES_WE_USE = {"quote", "car", "cdr", "list?"}


class _Context(NamedTuple):
    place: str = ""
    tripwire: Edit | None = None
    bound: frozenset[str] = frozenset()
    # The variables that are not known to hold procedures, the innermost first.
    data: tuple[str, ...] = ()

    def binding(self, name: str, is_data: bool) -> "_Context":
        others = tuple(each for each in self.data if each != name)
        data = (name, *others) if is_data else others
        return self._replace(bound=self.bound | {name}, data=data)


def faults(text: str) -> Iterator[Fault]:
    return _Mutator(text).expression(read_one(text), _Context())


def _name(node: Node) -> str:
    return node.text if isinstance(node, Atom) else ""


def _items(node: Node) -> Sequence[Node]:
    return node.items if isinstance(node, Form) else ()


def _head(node: Node) -> str:
    return _name(_items(node)[0]) if _items(node) else ""


def _operators(node: Node) -> set[str]:
    """The names that are called anywhere in it."""
    parts = _items(node)
    match _head(node):
        case "quote":
            return set()
        case "lambda":
            parts = parts[2:]
        case "cond":
            parts = [each for clause in parts for each in _items(clause)]
        case "let*":
            parts = [*(each for binding in _bindings(node) for each in binding), *parts[2:]]
    return {_head(node)}.union(*map(_operators, parts))


def _bindings(node: Node) -> list[Sequence[Node]]:
    bindings = [_items(binding) for header in _items(node)[1:2] for binding in _items(header)]
    return [binding for binding in bindings if len(binding) == 2]


class _Mutator:
    def __init__(self, text: str) -> None:
        self._text = text
        self._line_starts = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
        self._closers: dict[int, int] = {}
        opened = []
        for token in re.finditer(r";.*|[()]", text):
            if token[0] == "(":
                opened.append(token.start())
            elif token[0] == ")":
                self._closers[opened.pop()] = token.end()

    def expression(self, node: Node, context: _Context) -> Iterator[Fault]:
        if not _items(node):
            return self._variable(node, context)
        keyword = "" if _head(node) in context.bound else _head(node)
        if keyword not in {*PIXLEY, *PIFXLEY}:
            return self._call(node, context)
        forms = {"quote": self._quote, "lambda": self._lambda, "let*": self._let}
        return {**forms, "cond": self._cond, "if": self._if}[keyword](node, context)

    def _variable(self, node: Node, context: _Context) -> Iterator[Fault]:
        if _name(node) in context.data:
            others = [name for name in context.data if name != _name(node)]
            yield from self._replace(node, context, *others[:_NEIGHBOURS_TRIED] or [_EMPTY])

    def _quote(self, node: Node, context: _Context) -> Iterator[Fault]:
        yield from self._replace(node, context, "(quote mutant)")

    def _call(self, node: Node, context: _Context) -> Iterator[Fault]:
        operator, *operands = _items(node)
        if _name(operator) in _SWAPPED:
            yield from self._replace(operator, context, _SWAPPED[_name(operator)])
        # A procedure that is passed along, as recursion needs, cannot be wrong unnoticed.
        data = [each for each in operands if _items(each) or _name(each) in context.data]
        yield from self._replace(node, context, *map(self._source, data))
        if _name(operator) != "equal?":
            for left, right in pairwise(data):
                yield from self._swap(left, right, context)
        for part in _items(node):
            yield from self.expression(part, context)

    def _lambda(self, node: Node, context: _Context) -> Iterator[Fault]:
        procedures = _operators(node) | context.bound.difference(context.data)
        for formals in _items(node)[1:2]:
            for name in map(_name, _items(formals) if isinstance(formals, Form) else [formals]):
                context = context.binding(name, name not in procedures)
        yield from self._branch(_items(node)[2:], context)

    def _let(self, node: Node, context: _Context) -> Iterator[Fault]:
        for target, value in _bindings(node):
            if _head(value) == "lambda":
                yield from self.expression(value, context._replace(place=_name(target)))
            else:
                yield from self._replace(value, context, _EMPTY)
                yield from self.expression(value, context)
            context = context.binding(_name(target), _head(value) != "lambda")
        yield from self._sequence(_items(node)[2:], context)

    def _cond(self, node: Node, context: _Context) -> Iterator[Fault]:
        for test, *body in filter(None, map(_items, _items(node)[1:])):
            if _name(test) != "else":
                yield from self._test(test, context)
            yield from self._branch(body, context)

    def _if(self, node: Node, context: _Context) -> Iterator[Fault]:
        for test in _items(node)[1:2]:
            yield from self._test(test, context)
        for arm in _items(node)[2:]:
            yield from self._branch([arm], context)

    def _test(self, node: Node, context: _Context) -> Iterator[Fault]:
        yield from self._replace(node, context, _TRUE, _FALSE)
        yield from self.expression(node, context)

    def _branch(self, body: Sequence[Node], context: _Context) -> Iterator[Fault]:
        """Code that may not run, though what surrounds it does."""
        if body:
            tripwire = None if context.bound & _NAMES_WE_USE else (*self._span(body[0]), _FAILURE)
            yield from self._sequence(body, context._replace(tripwire=tripwire))

    def _sequence(self, body: Sequence[Node], context: _Context) -> Iterator[Fault]:
        for node in body:
            if node is not body[-1]:
                yield from self._replace(node, context, _EMPTY)
            yield from self.expression(node, context)

    def _replace(self, node: Node, context: _Context, *texts: str) -> Iterator[Fault]:
        for text in texts:
            yield *self._span(node), text, context.place, context.tripwire

    def _swap(self, left: Node, right: Node, context: _Context) -> Iterator[Fault]:
        (start, gap), (gap_end, end) = self._span(left), self._span(right)
        between = self._text[gap:gap_end] or " "
        swapped = self._source(right) + between + self._source(left)
        yield start, end, swapped, context.place, context.tripwire

    def _source(self, node: Node) -> str:
        return self._text[slice(*self._span(node))]

    def _span(self, node: Node) -> tuple[int, int]:
        start = self._line_starts[node.position.line - 1] + node.position.column - 1
        if not isinstance(node, Form):
            return start, start + len(node.text)
        # A form with no parenthesis is a quote mark and what follows it.
        return start, self._closers.get(start) or self._span(node.items[-1])[1]
