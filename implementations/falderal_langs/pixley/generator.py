"""Hypothesis strategies for Pixley and Pifxley programs.

Programs are built to a simple type, so each one ends, is well-defined R5RS whatever the order of
evaluation, and has a value that prints. They use few names, so that most bindings shadow another.
Every choice shrinks towards its first option, which is the simplest.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache
from typing import TypeAlias, TypeVar

from hypothesis import strategies as st

T = TypeVar("T")


class Data(IntEnum):
    """Each is a special case of those before it."""

    ANY = 0
    LIST = 1
    FULL_LIST = 2


@dataclass(frozen=True)
class Procedure:
    parameters: tuple[Type, ...]
    result: Type


Type: TypeAlias = Data | Procedure
ANY, LIST, FULL_LIST = Data

_BUILT_IN: Mapping[str, Type] = {
    "cons": Procedure((ANY, LIST), FULL_LIST),
    "car": Procedure((FULL_LIST,), ANY),
    "cdr": Procedure((FULL_LIST,), LIST),
    "list?": Procedure((ANY,), ANY),
    "equal?": Procedure((ANY, ANY), ANY),
}
_UNARY = Procedure((ANY,), ANY)
_TYPES: Sequence[Type] = (
    *(ANY, LIST, FULL_LIST) * 2,
    *(Procedure((), ANY), Procedure((), LIST), _UNARY, Procedure((ANY,), LIST)) * 2,
    *(Procedure((FULL_LIST,), ANY), Procedure((ANY, LIST), LIST)),
    *(Procedure((_UNARY,), LIST), Procedure((ANY,), Procedure((), ANY))),
)
_TESTED: Sequence[Type] = (ANY, ANY, LIST, _UNARY)
_NAMES = (*("x", "y", "f") * 4, *_BUILT_IN, "car", "cdr")
_KEYWORDS = ("let*", "cond", "else", "if")
_FULL_LISTS = ("(a)", "(b c)", "(x y f)", "((a) b)", "(a (b))", "(())", "(b)", "(quote x)")
_LITERALS = {
    ANY: ("a", "b", "c", "x", "y", *["()"] * 4, *_FULL_LISTS[:5]),
    LIST: (*["()"] * 4, *_FULL_LISTS),
    FULL_LIST: _FULL_LISTS,
}
_DEPTH = 3


def _fits(given: Type, wanted: Type) -> bool:
    if isinstance(given, Data) or isinstance(wanted, Data):
        return isinstance(given, Data) and isinstance(wanted, Data) and given >= wanted
    return (
        len(given.parameters) == len(wanted.parameters)
        and all(map(_fits, wanted.parameters, given.parameters))
        and _fits(given.result, wanted.result)
    )


def _form(*parts: str) -> str:
    return f"({' '.join(parts)})"


@cache
def _below(count: int) -> st.SearchStrategy[int]:
    return st.integers(0, count - 1)


@dataclass(frozen=True, eq=False)
class _Place:
    """Where an expression is wanted."""

    draw: st.DrawFn
    conditional: str
    names: Sequence[str]
    scope: Mapping[str, Type]
    depth: int

    def pick(self, options: Sequence[T]) -> T:
        return options[self.draw(_below(len(options)))]

    def binding(self, bound: Mapping[str, Type]) -> _Place:
        outer = {name: kind for name, kind in self.scope.items() if name not in bound}
        return replace(self, scope={**outer, **bound})

    def has(self, *names: str) -> bool:
        """Whether these names still have the meaning that the language gives them."""
        return all(self.scope.get(name, name) is _BUILT_IN.get(name, name) for name in names)

    def distinct_names(self, count: int) -> list[str]:
        names: list[str] = []
        for _ in range(count):
            names.append(self.pick([name for name in self.names if name not in names]))
        return names

    def part(self, wanted: Type) -> str:
        return self.draw(_expressions(self, wanted))

    def expression(self, wanted: Type) -> str:
        rule = (
            self.pick(_RULES if self.depth > 0 else _LEAVES) if self.depth >= 0 else _Place.variable
        )
        return rule(self, wanted) or self.variable(wanted)

    # Each rule gives an expression of the wanted type, or nothing where it does not apply.

    def literal(self, wanted: Type) -> str:
        if isinstance(wanted, Data):
            return _form("quote", self.pick(_LITERALS[wanted]))
        names = self.distinct_names(len(wanted.parameters))
        inner = self.binding(dict(zip(names, wanted.parameters, strict=True)))
        return _form("lambda", _form(*names), inner.part(wanted.result))

    def variable(self, wanted: Type) -> str:
        names = [name for name, kind in self.scope.items() if _fits(kind, wanted)]
        name = self.pick(["", *names[::-1] * 2])
        return name or self.literal(wanted)

    def apply(self, operator: str, kind: Procedure) -> str:
        return _form(operator, *[self.part(parameter) for parameter in kind.parameters])

    def call_by_name(self, wanted: Type) -> str:
        """The program's own procedures are preferred to those built in."""
        known = [
            (name, kind)
            for name, kind in self.scope.items()
            if isinstance(kind, Procedure) and _fits(kind.result, wanted)
            for _ in range(1 if self.has(name) else 5)
        ]
        return self.apply(*self.pick(known)) if known else ""

    def call(self, wanted: Type) -> str:
        parameters = tuple(self.pick(_TYPES) for _ in range(self.pick((0, 1, 1, 2, 2, 3))))
        kind = Procedure(parameters, wanted)
        # A lambda costs no depth here, so that its body has room to use its parameters.
        operator = self.pick((self.literal, self.literal, self.part))(kind)
        return self.apply(operator, kind)

    def variadic(self, wanted: Type) -> str:
        name, count = self.pick(self.names), self.pick(range(4))
        body = self.binding({name: FULL_LIST if count else LIST}).part(wanted)
        return self.apply(_form("lambda", name, body), Procedure((ANY,) * count, wanted))

    def cons(self, wanted: Type) -> str:
        if not self.has("cons") or not isinstance(wanted, Data):
            return ""
        return _form("cons", self.part(ANY), self.part(LIST))

    def survey(self, wanted: Type) -> str:
        """A list of what the variables hold or give, which brings any slip in scope to light."""
        if not self.has("cons") or not isinstance(wanted, Data):
            return ""
        result = ""
        for name, kind in self.scope.items():
            if not self.has(name) and self.pick((False, True, True, True)):
                item = name
                while isinstance(kind, Procedure):
                    item, kind = replace(self, depth=-1).apply(item, kind), kind.result
                result = _form("cons", item, result or "(quote ())")
        return result

    def stored(self, wanted: Type) -> str:
        if not self.has("car", "cons"):
            return ""
        return _form("car", _form("cons", self.part(wanted), "(quote ())"))

    def body(self, wanted: Type) -> list[str]:
        earlier = [self.variable(ANY)] if self.pick(range(10)) == 9 else []
        return [*earlier, self.part(wanted)]

    def let(self, wanted: Type) -> str:
        if not self.has("let*"):
            return ""
        inner = self
        bindings: list[str] = []
        while len(bindings) < 5 and (binding := self.draw(_bindings(inner))):
            text, inner = binding
            bindings.append(text)
        return _form("let*", _form(*bindings), *inner.body(wanted))

    def let_binding(self) -> tuple[str, _Place] | None:
        if not self.pick((False, True, True, True, True)):
            return None
        name, kind = self.pick(self.names), self.pick(_TYPES)
        return _form(name, self.part(kind)), self.binding({name: kind})

    def predicate(self, wanted: Type) -> str:
        if wanted is not ANY or not self.has("list?", "equal?"):
            return ""
        if self.pick((True, False)):
            return _form("list?", self.part(self.pick(_TESTED)))
        kind = self.pick(list(Data))
        left = self.part(kind)
        return _form("equal?", left, self.part(kind) if self.pick((False, True, True)) else left)

    def test(self) -> str:
        leaf = replace(self, depth=0)
        rule = self.pick((leaf.literal, leaf.predicate, leaf.predicate, self.part, self.part))
        return rule(ANY) or self.part(ANY)

    def either(self, test: str, then: str, otherwise: str) -> str:
        if self.conditional == "if":
            return _form("if", test, then, otherwise)
        return _form("cond", _form(test, then), _form("else", otherwise))

    def decision(self, wanted: Type) -> str:
        if not self.has(self.conditional, "else"):
            return ""
        if self.conditional == "if":
            return self.either(self.test(), self.part(wanted), self.part(wanted))
        clauses = []
        for _ in range(self.pick((0, 1, 1, 1, 2, 2))):
            # Where any value will do, a clause may give its own test, or else another test.
            tests = self.pick((0, 0, 1, 2, 2)) if wanted is ANY else 0
            results = [self.test() for _ in range(tests - 1)] if tests else self.body(wanted)
            clauses.append(_form(self.test(), *results))
        return _form("cond", *clauses, _form("else", *self.body(wanted)))

    def recursion(self, wanted: Type) -> str:
        """A fold over a list, by self-application."""
        if not self.has("let*", self.conditional, "else", "equal?", "cdr"):
            return ""
        # Its names shadow nothing, so that a fault in scoping gives a wrong answer, not a hang.
        loop, items, name = f"loop{self.depth}", f"items{self.depth}", self.pick(self.names)
        done = self.binding({items: LIST}).variable(wanted)
        rest = self.binding({items: FULL_LIST, name: wanted}).part(wanted)
        step = f"(let* (({name} ({loop} {loop} (cdr {items})))) {rest})"
        body = self.either(f"(equal? {items} (quote ()))", done, step)
        start = f"(lambda ({loop}) ({loop} {loop} {self.part(LIST)}))"
        return f"({start} (lambda ({loop} {items}) {body}))"


_Rule = Callable[[_Place, Type], str]
_LEAVES: Sequence[_Rule] = (
    _Place.variable,
    _Place.variable,
    _Place.predicate,
    *[_Place.survey] * 2,
)
_RULES: Sequence[_Rule] = (
    *(_Place.variable, _Place.literal, _Place.cons, _Place.predicate, _Place.stored),
    *(_Place.variadic, _Place.recursion),
    *(_Place.call_by_name, _Place.survey) * 2,
    *(_Place.decision, _Place.call, _Place.let) * 3,
)


# Each expression and each binding is a draw of its own, which the shrinker can drop or lift whole.
@st.composite
def _expressions(draw: st.DrawFn, place: _Place, wanted: Type) -> str:
    return replace(place, draw=draw, depth=place.depth - 1).expression(wanted)


@st.composite
def _bindings(draw: st.DrawFn, place: _Place) -> tuple[str, _Place] | None:
    return replace(place, draw=draw).let_binding()


@st.composite
def _programs(draw: st.DrawFn, conditional: str, names: Sequence[str]) -> str:
    """A list of several expressions, since each example is costly to run, shrinks to just one."""
    expressions = _expressions(_Place(draw, conditional, names, _BUILT_IN, _DEPTH), ANY)
    items = draw(st.lists(expressions, min_size=1, max_size=8))
    if len(items) == 1:
        return items[0]
    return "".join(f"(cons {item} " for item in items) + "(quote ())" + ")" * len(items)


def pixley_programs(shadow_keywords: bool = False) -> st.SearchStrategy[str]:
    """Binding a keyword is good R5RS, but is off by default: many Schemes get it wrong."""
    return _programs("cond", _NAMES + _KEYWORDS * shadow_keywords)


def pifxley_programs(shadow_keywords: bool = False) -> st.SearchStrategy[str]:
    return _programs("if", _NAMES + _KEYWORDS * shadow_keywords)
