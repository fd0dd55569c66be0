"""Run a tower on the program at its top, and compile each of the program's procedures that is hot.

Code that runs once is simply unfolded, and nothing is unknown there: an operation is done as soon
as it is written. What that makes is made once, so it can be a global of the compiled code, and a
global procedure can wait to be specialised until it is called. Which calls are unfolded bears only
on speed, since a call means the same whether it is written or unfolded.

An interpreter hands each procedure one list. Compiled code passes the items instead, and a
procedure is specialised to their number. Where that proves wrong, the run starts again.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import NoReturn

from falderal_langs.pixley import translator
from falderal_langs.pixley.expressions import (
    Call,
    Constant,
    Expression,
    Fail,
    Lambda,
    Site,
    Variable,
)
from falderal_langs.pixley.recursion import deeply
from falderal_langs.pixley.specialiser.evaluator import NOWHERE, Evaluator, StartOver, Stuck
from falderal_langs.pixley.specialiser.partial import (
    Block,
    Budget,
    CannotSpecialise,
    Closure,
    Code,
    Environment,
    Pair,
    Partial,
    Step,
    Unknown,
    halves,
    now,
    texts,
)
from falderal_langs.pixley.specialiser.residual import tidy
from falderal_langs.pixley.specialiser.staging import Stager
from falderal_langs.pixley.specialiser.unfoldings import Unfoldings
from falderal_langs.pixley.values import Symbol, Value

_MAX_COUNT = 16
# A procedure of this many primitives and nothing else, such as `null?`, is put in place of a call.
_MAX_INLINED = 4


class _TooLong(Exception):
    """A trial has met more code than it looks at."""


@dataclass
class _Convention:
    """What earlier runs have shown about calls. It only ever grows more general."""

    spread: bool = True
    any_count: set[tuple[object, ...]] = field(default_factory=set)


def _origin(closure: Closure) -> tuple[object, ...]:
    """Which lambda of the program made this closure, as far as its text shows."""
    return closure.code.source, *texts(closure.parts)


class _Compiler(Evaluator):
    """Specialises procedures. A `count` is that of the items of the list, or None for any list."""

    def __init__(self, budget: Budget, convention: _Convention) -> None:
        super().__init__(budget)
        self.convention = convention
        self.unfolded: set[tuple[object, ...]] = set()
        self.trial_left: int | None = None

    def stop_spreading(self) -> NoReturn:
        self.convention.spread = False
        raise StartOver

    def give_up_convention(self) -> None:
        if self.convention.spread:
            self.stop_spreading()

    def conform(self, arguments: list[Partial]) -> list[Partial]:
        if self.trial_left is not None:
            raise _TooLong
        if not self.convention.spread:
            return arguments
        items, rest = [], arguments[0] if len(arguments) == 1 else False
        while pair := halves(rest):
            item, rest = pair
            items.append(item)
        return items if rest is None else self.stop_spreading()

    def signature(self, closure: Closure, count: int | None) -> Lambda:
        source = closure.code.source
        if not self.convention.spread:
            return Lambda(_fresh(len(source.parameters)), Constant(None), source.variadic)
        if source.variadic or len(source.parameters) != 1:
            self.stop_spreading()
        if count is None:
            return Lambda(_fresh(1), Constant(None), variadic=True)
        return Lambda(_fresh(count), Constant(None), False, None, lambda n: self.refuse(closure, n))

    def enter(self, closure: Closure, parameters: Sequence[Variable], spread: bool) -> Partial:
        holes: list[Partial] = [Unknown(variable=parameter) for parameter in parameters]
        return self.call(closure, [closure, *([self.make_list(holes)] if spread else holes)])

    def define(self, closure: Closure, signature: Lambda) -> Lambda:
        spread = self.convention.spread and not signature.variadic
        outer, self.unfolded = self.unfolded, set()
        try:
            body = self.write([], lambda: self.enter(closure, signature.parameters, spread))
        finally:
            self.unfolded = outer
        return replace(signature, body=body)

    def write_lambda(self, closure: Closure) -> Lambda:
        if self.trial_left is not None:
            raise _TooLong
        if closure.code.source.itself:
            return super().write_lambda(closure)
        self.unfoldings.watch()
        return self.define(closure, self.signature(closure, self.count_for(closure)))

    # Trials: how a procedure begins

    @contextmanager
    def trial(self, primitives: int) -> Iterator[None]:
        """Give up at a test or a call that is left to run time, or after this many primitives."""
        outer = self.trial_left, self.unfoldings, self.unfolded
        self.trial_left, self.unfoldings, self.unfolded = primitives, Unfoldings(self.budget), set()
        self.nesting += 1
        try:
            with suppress(_TooLong):
                yield
        finally:
            self.nesting -= 1
            self.trial_left, self.unfoldings, self.unfolded = outer

    def emit_call(self, operator: Expression, arguments: Sequence[Partial], site: Site) -> Unknown:
        if self.trial_left is not None:
            if not self.trial_left or not isinstance(operator, Constant):
                raise _TooLong
            self.trial_left -= 1
        return super().emit_call(operator, arguments, site)

    def branch(self, test: Unknown, arms: Sequence[Step], env: Environment) -> Partial:
        if self.trial_left is not None:
            raise _TooLong
        return super().branch(test, arms, env)

    def failure(self, closure: Closure, count: int) -> Fail | None:
        """The error, if that is the first thing that a call with this many items does."""
        block: Block = []
        with self.trial(0):
            if self.within(block, lambda: self.enter(closure, _fresh(count), True)) is Stuck:
                assert isinstance(block[-1].expression, Fail)
                return block[-1].expression
        return None

    def count_for(self, closure: Closure) -> int | None:
        """A guess at the number of arguments that a procedure will get: the least that it takes."""
        source, convention = closure.code.source, self.convention
        if len(source.parameters) != 1 or source.variadic or not convention.spread:
            return None
        if _origin(closure) in convention.any_count:
            return None
        return next((n for n in range(_MAX_COUNT) if not self.failure(closure, n)), 0)

    def refuse(self, closure: Closure, count: int) -> NoReturn:
        """A compiled procedure has been called with another number of arguments than its own."""
        if failure := self.failure(closure, count):
            raise failure.site.error(failure.message)
        self.convention.any_count.add(_origin(closure))
        raise StartOver


def _fresh(count: int) -> tuple[Variable, ...]:
    return tuple(Variable() for _ in range(count))


class _Run(_Compiler):
    """The program is running whenever no procedure is being written: `nesting` is then 0.

    A lambda is `kept`, as one that makes the program's procedures, once a closure of it that holds
    text is about to be unfolded again. An interpreter's own helpers hold no text, or are passed new
    text each time. An unfolding that makes nothing but closures, such as a look-up in an
    environment that is one, does not count.
    """

    def __init__(self, budget: Budget, convention: _Convention) -> None:
        super().__init__(budget, convention)
        self.module = translator.Module()
        self.kept: set[Lambda] = set()
        self.holding_text: set[Closure] = set()
        self.called: set[tuple[object, ...]] = set()
        self.versions: dict[tuple[Closure, int | None], tuple[Variable, Lambda]] = {}
        self.tried_inline: set[Variable] = set()
        self.compiling_since: int | None = None

    def result(self, parameter: Variable, tower: Expression, program: Value) -> Value:
        step = Stager(self, ()).stage(Lambda((parameter,), tower))
        return self.module.value(self.escape(self.apply([step([]), program], NOWHERE)))

    # Running

    def emit(self, expression: Expression) -> Unknown:
        if self.nesting:
            return super().emit(expression)
        if isinstance(expression, Fail):
            raise expression.site.error(expression.message)
        assert isinstance(expression, Call)
        self.block.append(result := Unknown())
        self.module.assign(result.variable, expression)
        return result

    def branch(self, test: Unknown, arms: Sequence[Step], env: Environment) -> Partial:
        if self.nesting:
            return super().branch(test, arms, env)
        return arms[self.module.value(test.variable) is False](env)

    def unfold(self, closure: Closure, values: list[Partial]) -> Partial:
        return super().unfold(closure, values) if self.nesting else closure.unfold(values)

    # Globals

    def is_global(self, value: Pair | Closure) -> bool:
        return self.compiling_since is None or value.born < self.compiling_since

    def escape(self, value: Partial) -> Expression:
        if not isinstance(value, Pair | Closure) or value.variable or not self.is_global(value):
            return super().escape(value)
        if isinstance(value, Closure):
            value.variable = self.version(value, self.count_for(value))[0]
            return value.variable
        variable = super().escape(value)
        assert isinstance(variable, Variable)
        assert isinstance(value.expression, Call)
        self.module.assign(variable, value.expression)
        return variable

    def compiling(self, action: Callable[[], Lambda]) -> Lambda:
        """Write a global procedure, perhaps in the middle of another."""
        outer = self.compiling_since
        self.compiling_since = now()
        try:
            code = action()
            return replace(code, body=tidy(code.body, Counter()))
        finally:
            self.compiling_since = outer

    def version(self, closure: Closure, count: int | None) -> tuple[Variable, Lambda]:
        if (closure, count) not in self.versions:
            if closure.code.source.itself:
                super().write_lambda(closure)
            variable, signature = self.versions[closure, count] = (
                Variable(),
                self.signature(closure, count),
            )
            self.module.declare(variable, signature, lambda: self.compile(closure, signature))
        return self.versions[closure, count]

    def compile(self, closure: Closure, signature: Lambda) -> Lambda:
        return self.compiling(lambda: self.define(closure, signature))

    def callee(self, closure: Closure, count: int) -> Expression:
        """A call of a global procedure has a version for its own number of arguments."""
        if not self.is_global(closure):
            return self.escape(closure)
        variable, signature = self.version(closure, count if self.convention.spread else None)
        if self.nesting and variable not in self.tried_inline and not signature.variadic:
            self.tried_inline.add(variable)
            with self.trial(_MAX_INLINED):
                self.module.inline(variable, self.compile(closure, signature))
        return variable

    # Telling the program's procedures from the interpreter's

    def holds_text(self, value: Partial) -> bool:
        if type(value) is Closure:
            return value in self.holding_text
        return isinstance(value, tuple | Symbol)

    def close(self, code: Code, parts: Sequence[Partial]) -> Closure:
        self.block.append(closure := Closure(code, parts))
        could_be_kept = not code.leaf and not code.source.itself
        if could_be_kept and any(map(self.holds_text, parts)):
            self.holding_text.add(closure)
        return closure

    def apply(self, values: list[Partial], site: Site) -> Partial:
        operator = values[0]
        if type(operator) is not Closure or operator not in self.holding_text:
            return Evaluator.apply(self, values, site)
        call = (operator, *texts(values))
        if call in self.unfolded:
            self.kept.add(operator.code.source)
        if operator.code.source in self.kept and (self.nesting or operator.kind in self.called):
            arguments = self.conform(values[1:])
            return self.emit_call(self.callee(operator, len(arguments)), arguments, site)
        if not self.nesting:
            self.called.add(operator.kind)
        self.unfolded.add(call)
        made_before = len(self.block)
        value = super().apply(values, site)
        if all(type(made) is Closure for made in self.block[made_before:]):
            self.unfolded.discard(call)
        return value


def run(program: Value, parameter: Variable, tower: Expression, budget: Budget) -> Value:
    """Do what the tower does for this program. The budget limits specialising, and not running.

    A procedure in the result is good only for printing. Raises `CannotSpecialise`, at any time.
    """
    convention = _Convention()
    while True:
        try:
            return deeply(lambda: _Run(budget, convention).result(parameter, tower, program))
        except StartOver:
            continue
        except translator.TooDeep:
            raise CannotSpecialise("its code would nest too deeply for Python") from None
