"""Turn an expression into a Python function that specialises it in an environment.

An interpreter's body is specialised thousands of times, so it pays to look at its syntax once.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import itemgetter
from typing import NoReturn, Protocol

from falderal_langs.pixley.expressions import (
    Call,
    Constant,
    Expression,
    Fail,
    If,
    Lambda,
    Let,
    Site,
    Variable,
    primitive_of,
)
from falderal_langs.pixley.primitives import CAR, CDR, CONS, EQUAL, Primitive
from falderal_langs.pixley.specialiser.partial import (
    Closure,
    Code,
    Environment,
    Pair,
    Partial,
    Step,
    Unknown,
)
from falderal_langs.pixley.specialiser.skipping import skipper
from falderal_langs.pixley.values import Symbol


class Actions(Protocol):
    """What the steps leave to the evaluator."""

    def cons(self, head: Partial, tail: Partial) -> Pair: ...
    def close(self, code: Code, parts: Sequence[Partial]) -> Closure: ...
    def apply(self, values: list[Partial], site: Site) -> Partial: ...
    def branch(self, test: Unknown, arms: Sequence[Step], env: Environment) -> Partial: ...
    def fail(self, failure: Fail) -> NoReturn: ...


class Stager:
    """Stages the body of one lambda, and gives each of its variables a place in the environment."""

    def __init__(self, actions: Actions, bound: Sequence[Variable | None]) -> None:
        self.actions = actions
        self.bound = {variable: place for place, variable in enumerate(bound)}
        self.free: dict[Variable, int] = {}
        self.size = len(bound)
        self.leaf = True

    def place(self, variable: Variable) -> int:
        if variable not in self.bound:
            return self.free.setdefault(variable, -1 - len(self.free))
        return self.bound[variable]

    def stage(self, expression: Expression) -> Step:
        match expression:
            case Variable():
                return itemgetter(self.place(expression))
            case Constant(value):
                return lambda env: value
            case Lambda():
                return self.lambda_(expression)
            case Let():
                return self.let(expression)
            case If():
                return self.if_(expression)
            case Call():
                return self.call(expression)
            case Fail():
                return lambda env: self.actions.fail(expression)

    def lambda_(self, source: Lambda) -> Step:
        inner = Stager(self.actions, (source.itself, *source.parameters))
        body = inner.stage(source.body)
        blanks = [None] * (inner.size - 1 - len(source.parameters))
        free = list(reversed(inner.free))
        code = Code(source, body, blanks, inner.leaf, skipper(source, free))
        places, close = [self.place(variable) for variable in free], self.actions.close
        return lambda env: close(code, [env[place] for place in places])

    def let(self, let: Let) -> Step:
        value = self.stage(let.value)
        place = self.bound[let.variable] = self.size
        self.size += 1
        body = self.stage(let.body)

        def step(env: Environment) -> Partial:
            env[place] = value(env)
            return body(env)

        return step

    def if_(self, choice: If) -> Step:
        test, branch = self.stage(choice.test), self.actions.branch
        then, otherwise = arms = self.stage(choice.then), self.stage(choice.otherwise)

        def step(env: Environment) -> Partial:
            value = test(env)
            if value is False:
                return otherwise(env)
            return branch(value, arms, env) if type(value) is Unknown else then(env)

        return step

    def call(self, call: Call) -> Step:
        parts, site = [self.stage(part) for part in call.parts], call.site
        if primitive := primitive_of(call):
            return self.primitive(primitive, parts[1], parts[-1], site)
        self.leaf = False
        apply = self.actions.apply

        def step(env: Environment) -> Partial:
            values = []
            for part in parts:  # A comprehension would cost a call more.
                values.append(part(env))
            return apply(values, site)

        return step

    def primitive(self, primitive: Primitive, first: Step, last: Step, site: Site) -> Step:
        """The commonest cases of a primitive are settled here, and the rest by `apply`."""
        apply, cons, index = self.actions.apply, self.actions.cons, int(primitive is CDR)

        def select(env: Environment) -> Partial:
            value = first(env)
            if type(value) is Pair:
                return value.parts[index]
            return value[index] if type(value) is tuple else apply([primitive, value], site)

        def compare(env: Environment) -> Partial:
            left, right = first(env), last(env)
            atom = right is None or type(right) is Symbol
            if atom and type(left) is not Unknown:
                return left is right
            return apply([primitive, left, right], site)

        if primitive is CAR or primitive is CDR:
            return select
        if primitive is EQUAL:
            return compare
        if primitive is CONS:
            return lambda env: cons(first(env), last(env))
        return lambda env: apply([primitive, first(env)], site)
