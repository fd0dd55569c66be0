"""Do now whatever an expression can do without its input, and write code for the rest.

Every call of a known closure is unfolded. When a call repeats one that is still under way, across a
test that cannot be decided, the earlier call is started again as a residual loop, whose parameters
are whatever differs between the two. Errors are kept, in order, with their messages and sites.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NoReturn

from falderal_langs.errors import LanguageError, Position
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
)
from falderal_langs.pixley.primitives import (
    CONS,
    EQUAL,
    LIST,
    Primitive,
    check_arity,
    not_a_procedure,
)
from falderal_langs.pixley.recursion import deeply
from falderal_langs.pixley.specialiser import convention, partial, patterns
from falderal_langs.pixley.specialiser.convention import Shape
from falderal_langs.pixley.specialiser.partial import (
    Block,
    Budget,
    CannotSpecialise,
    Closure,
    Code,
    Environment,
    Pair,
    Partial,
    Pending,
    Step,
    Unknown,
)
from falderal_langs.pixley.specialiser.residual import tidy
from falderal_langs.pixley.specialiser.staging import Stager
from falderal_langs.pixley.specialiser.unfoldings import Repeats, Unfolding, Unfoldings

BUDGET = 400_000
_MAX_NESTING = 80
# The site of a call that cannot fail.
NOWHERE = Site(Position(0, 0))


class Stuck(Exception):
    """The code written last always fails, so nothing after it can run."""


class StartOver(Exception):
    """Code already written rests on a choice that has changed, such as the convention."""


class Evaluator:
    """`shapes` is the convention: None until an unknown call is met, unused once `plain`.

    It only ever grows more general. If code has `relied_on` it by then, all is begun again.
    """

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.block: Block = []
        self.nesting = self.written = 0
        self.unfoldings = Unfoldings(budget)
        self.shapes: list[Shape] | None = None
        self.plain = self.relied_on = False
        # The result of each call that made nothing, such as the look-up of a name. Its arguments
        # are kept with it, so that their identities stay theirs.
        self.known: dict[tuple[int, ...], tuple[Partial, list[Partial]]] = {}

    def run(self, parameter: Variable, expression: Expression) -> Expression:
        step = Stager(self, ()).stage(Lambda((parameter,), expression))
        argument = Unknown(variable=parameter)
        while True:
            try:
                code = self.write([], lambda: self.apply([step([]), argument], NOWHERE))
                return tidy(code, Counter())
            except StartOver:
                continue

    # Writing code

    def emit(self, expression: Expression) -> Unknown:
        self.written += 1
        if self.written > (limit := self.budget.operations):
            raise CannotSpecialise(f"specialising it writes more than {limit:,} operations")
        self.block.append(result := Unknown(expression))
        return result

    def emit_call(self, operator: Expression, arguments: Sequence[Partial], site: Site) -> Unknown:
        return self.emit(Call((operator, *[self.escape(value) for value in arguments]), site))

    def fail(self, failure: Fail) -> NoReturn:
        self.emit(failure)
        raise Stuck

    def cons(self, head: Partial, tail: Partial) -> Pair:
        self.block.append(pair := Pair(head, tail))
        return pair

    def close(self, code: Code, parts: Sequence[Partial]) -> Closure:
        self.block.append(closure := Closure(code, parts))
        return closure

    def within(self, block: Block, action: Callable[[], Partial]) -> Partial:
        """The value of an action that writes to a block of its own, or `Stuck`."""
        outer, self.block = self.block, block
        try:
            return action()
        except Stuck:
            return Stuck
        finally:
            self.block = outer

    def finish(self, block: Block, value: Partial) -> Expression:
        """The code of a block, made last to first, since a lambda can make older values escape."""
        result = self.escape(block[-1] if value is Stuck else value)
        for pending in reversed(block):
            if pending.variable:
                if isinstance(pending, Closure):
                    pending.expression = self.write_lambda(pending)
                if pending.expression:
                    result = Let(pending.variable, pending.expression, result)
        return result

    def write(self, block: Block, action: Callable[[], Partial]) -> Expression:
        """The body of a procedure."""
        if self.nesting == _MAX_NESTING:
            raise CannotSpecialise(f"its code would nest more than {_MAX_NESTING} procedures")
        self.nesting += 1
        try:
            return self.finish(block, self.within(block, action))
        finally:
            self.nesting -= 1

    def escape(self, value: Partial) -> Expression:
        """Code for a value that the residual program needs."""
        if not isinstance(value, Pending):
            if isinstance(value, Primitive):
                self.give_up_convention()
            return Constant(value)
        if value.variable:
            return value.variable
        if isinstance(value, Pair):
            head, tail = self.escape(value.parts[0]), self.escape(value.parts[1])
            value.expression = Call((Constant(CONS), head, tail), NOWHERE)
        elif isinstance(value, Closure) and isinstance(loop := value.copied_for, Unfolding):
            # A copy would not be `equal?` to its original, so the loop must be passed the original.
            raise Repeats(loop, patterns.without(loop.pattern, value, loop, self.budget))
        value.variable = Variable()
        return value.variable

    def write_lambda(self, closure: Closure) -> Lambda:
        source = closure.code.source
        if source.itself:
            raise CannotSpecialise("a loop of the layers below would have to become a value")
        self.unfoldings.watch()
        self.relied_on = True
        if self.plain:
            holes = [Unknown() for _ in source.parameters]
            body = self.write([], lambda: self.call(closure, [closure, *holes]))
            return Lambda(_variables(holes), body, source.variadic)
        if (shapes := self.shapes) is None:
            return Lambda((), Constant(None))  # With no unknown call, nothing can call it.
        if not source.variadic and len(shapes) != len(source.parameters):
            self.give_up_convention()
        holes = []

        def hole() -> Unknown:
            holes.append(Unknown())
            return holes[-1]

        def enter() -> Partial:
            arguments = [convention.fill(shape, hole, self.cons) for shape in shapes]
            return self.apply([closure, *arguments], NOWHERE)

        body = self.write([], enter)
        return Lambda(_variables(holes), body)

    # Tests and calls

    def branch(self, test: Unknown, arms: Sequence[Step], env: Environment) -> Partial:
        tested = test.variable
        match test.expression:
            # Look through a `not`, or each layer would put its own around every test above it.
            case If(Variable() as inner, Constant(yes), Constant(no)):
                if (yes is False) != (no is False):
                    tested, arms = inner, arms[::-1] if yes is False else arms
        blocks: list[Block] = [[], []]
        self.unfoldings.watch()
        then = self.within(blocks[0], lambda: arms[0](env))
        otherwise = self.within(blocks[1], lambda: arms[1](env))
        values = [then, otherwise]
        if (then is Stuck) == (otherwise is Stuck):
            codes = self.finish(blocks[0], then), self.finish(blocks[1], otherwise)
            result = self.emit(If(tested, *codes))
            if then is Stuck:
                raise Stuck
            return then if then is otherwise else result
        # One arm only fails, so the test is a guard, and what is known of the other stays known.
        live = int(then is Stuck)
        guard = [self.finish(blocks[1 - live], Stuck)]
        guard.insert(live, Constant(None))
        self.emit(If(tested, guard[0], guard[1]))
        self.block += blocks[live]
        return values[live]

    def apply(self, values: list[Partial], site: Site) -> Partial:
        """Call the first of these values with the others."""
        operator = values[0]
        if type(operator) is Unknown:
            return self.emit_call(operator.variable, self.conform(values[1:]), site)
        if isinstance(operator, Primitive):
            return self.primitive(operator, values[1:], site)
        try:
            if type(operator) is not Closure:
                raise not_a_procedure(partial.halves(operator) or operator)
            source = operator.code.source
            if source.variadic:
                values = [operator, self.make_list(values[1:])]
            elif len(values) - 1 != len(source.parameters):
                check_arity(len(source.parameters), len(values) - 1)
        except LanguageError as error:
            self.fail(Fail(error.message, site))
        return self.call(operator, values)

    def make_list(self, items: Sequence[Partial]) -> Partial:
        result: Partial = None
        for item in reversed(items):
            result = self.cons(item, result)
        return result

    def primitive(self, primitive: Primitive, arguments: list[Partial], site: Site) -> Partial:
        try:
            check_arity(primitive.arity, len(arguments))
            first, last = arguments[0], arguments[-1]
            if primitive is CONS:
                return self.cons(first, last)
            if primitive is LIST:
                answer = partial.is_list(first)
            elif primitive is EQUAL:
                answer = partial.is_equal(first, last, self.budget)
            elif type(first) is not Unknown:
                return primitive.function(partial.halves(first) or first)
            else:
                answer = None
        except LanguageError as error:
            self.fail(Fail(error.message, site))
        # The call may run as it is written, and then its error has a site already.
        return self.emit_call(Constant(primitive), arguments, site) if answer is None else answer

    def conform(self, arguments: list[Partial]) -> list[Partial]:
        """What to pass to an unknown procedure."""
        shapes = [convention.shape_of(argument) for argument in arguments]
        if self.shapes is not None and len(shapes) != len(self.shapes):
            self.give_up_convention()
        if self.plain:
            return arguments
        shapes = list(map(convention.widen, shapes, self.shapes or shapes))
        if shapes != self.shapes:
            self.shapes = shapes
            self.start_over()
        self.relied_on = True
        return convention.contents(shapes, arguments)

    def give_up_convention(self) -> None:
        if not self.plain:
            self.plain = True
            self.start_over()

    def start_over(self) -> None:
        if self.relied_on:
            self.relied_on = False
            raise StartOver

    # Unfolding, and loops

    def call(self, closure: Closure, values: list[Partial]) -> Partial:
        """Call a closure. `values` are the closure, then as many arguments as it takes."""
        code, known = closure.code, self.known
        self.budget.spend()
        if code.leaf:
            return closure.unfold(values)
        # Calls with one result. Skipping makes nothing, so it must come to one of them again.
        calls: dict[tuple[int, ...], list[Partial]] = {}
        while (identities := tuple(map(id, (code, *closure.parts, *values[1:])))) not in calls:
            if identities in known:
                value = known[identities][0]
                break
            calls[identities] = values
            if code.skip:
                self.budget.spend()
                values = code.skip(values, closure.parts)
        else:
            block, start = self.block, len(self.block)
            value = self.unfold(closure, values)
            if len(block) > start:
                return value
        for identities, arguments in calls.items():
            known[identities] = value, arguments
        return value

    def unfold(self, closure: Closure, values: list[Partial]) -> Partial:
        unfoldings, block = self.unfoldings, self.block
        if closure.code in unfoldings.watched and (loop := unfoldings.loop_for(closure, values)):
            return self.emit_call(*loop, NOWHERE)
        unfolding, start = unfoldings.begin(closure, values), len(block)
        try:
            while True:
                try:
                    return self.write_loop(unfolding) if unfolding.loop else closure.unfold(values)
                except Repeats as repeats:
                    if repeats.unfolding is not unfolding:
                        raise
                    del block[start:]
                    unfolding.pattern, unfolding.loop = repeats.pattern, Variable()
        finally:
            unfoldings.end()

    def write_loop(self, unfolding: Unfolding) -> Partial:
        pattern, name = unfolding.pattern, unfolding.loop
        closure = pattern.values[0]
        assert isinstance(closure, Closure)
        body = self.write(list(pattern.own), lambda: closure.unfold(pattern.values))
        loop = self.emit(Lambda(_variables(pattern.holes), body, False, name))
        arguments = pattern.match(unfolding.values, self.budget)
        assert arguments is not None
        return self.emit_call(loop.variable, arguments, NOWHERE)


def _variables(holes: Sequence[Unknown]) -> tuple[Variable, ...]:
    return tuple(hole.variable for hole in holes)


def specialise(parameter: Variable, expression: Expression, budget: int = BUDGET) -> Expression:
    """An expression that does what this one does, for any data as the value of `parameter`.

    A procedure in its result is good only for printing. Raises `CannotSpecialise`.
    """
    return deeply(lambda: Evaluator(Budget(budget)).run(parameter, expression))
