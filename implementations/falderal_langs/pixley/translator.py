"""The fast evaluator: translate the core language to Python source, and run that.

A procedure is a Python function whose first parameter is fuel. A tail call is a plain call with
one unit less; when none is left it returns a thunk, in a Python list, which the nearest call that
is not in tail position runs. So a loop holds a bounded number of frames, and rarely pays for it.

`car`, `cdr` and calls are not checked. Each stands on a line of its own, so when Python raises a
TypeError, the line tells which operation failed, and the frame holds its operands.
"""

from __future__ import annotations

import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FunctionType
from typing import Any

from falderal_langs.errors import LanguageError
from falderal_langs.pixley import machine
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
from falderal_langs.pixley.primitives import (
    CAR,
    CDR,
    CONS,
    EQUAL,
    LIST,
    Primitive,
    check_arity,
    is_equal,
    is_list,
    not_a_procedure,
)
from falderal_langs.pixley.recursion import deeply
from falderal_langs.pixley.values import Value, make_list

_Function = Callable[[Value], Value]

_FUEL = 24
_MAX_INDENT = 90  # Python refuses 100 levels
_INLINE = {
    CAR: "{0}[0]",
    CDR: "{0}[1]",
    CONS: "({0}, {1})",
    EQUAL: "{0} is {1} or type({0}) is tuple and type({1}) is tuple and is_equal({0}, {1})",
    LIST: "type({0}) is tuple and is_list({0}) or {0} is None",
}


class TooDeep(Exception):
    """The program nests more procedures and branches than Python source can."""


def _is_simple(expression: Expression, depth: int = 3) -> bool:
    """Whether this is a few calls of primitives at most, as the body of `cadr` or `null?` is."""
    if isinstance(expression, Call) and primitive_of(expression) and depth:
        return all(_is_simple(part, depth - 1) for part in expression.parts)
    return isinstance(expression, Variable | Constant)


def _is_atom(expression: Expression) -> bool:
    return isinstance(expression, Constant) and not isinstance(expression.value, tuple)


class _Translation:
    """One namespace of Python. Every name in it is made up here, so no program text gets in."""

    def __init__(self, metered: bool = False) -> None:
        self.metered = metered
        self.lines: list[str] = []
        self.depth = 0
        self.names: dict[Variable, str] = {}
        self.simple: dict[Expression, Lambda] = {}
        self.loops: set[str] = set()
        self.functions: dict[str, Lambda] = {}
        self.constants: dict[int, str] = {}
        self.count = 0
        self.calls: dict[tuple[str, int], tuple[Site, list[str]]] = {}
        self.file = "<pixley>"
        self.namespace: dict[str, Any] = {
            "is_equal": is_equal,
            "is_list": is_list,
            "make_list": make_list,
        }

    def emit(self, line: str) -> None:
        self.lines.append(" " * self.depth + line)

    @contextmanager
    def block(self, header: str) -> Iterator[None]:
        if self.depth == _MAX_INDENT:
            raise TooDeep
        self.emit(header)
        self.depth += 1
        yield
        self.depth -= 1

    def fresh(self, variable: Variable | None = None) -> str:
        self.count += 1
        name = f"v{self.count}"
        if variable:
            self.names[variable] = name
        return name

    def constant(self, value: object) -> str:
        if id(value) not in self.constants:
            self.constants[id(value)] = name = self.fresh()
            self.namespace[name] = value
        return self.constants[id(value)]

    def function(self, code: Lambda) -> str:
        name = self.fresh()
        self.functions[name] = code
        names = [self.fresh(parameter) for parameter in code.parameters]
        if code.itself:
            # A loop is passed itself. To capture itself would make a cycle, which is slow to free.
            names.insert(0, self.fresh(code.itself))
            self.loops.update((name, names[0]))
        parameters = ", ".join(names)
        with self.block(f"def {name}(fuel, {'*' * code.variadic}{parameters}):"):
            if code.variadic:
                self.emit(f"{parameters} = make_list({parameters})")
            if self.metered and not code.itself and not _is_simple(code.body):
                self.emit("next(meter)")
            self.deliver(code.body, None)
        return name

    def operands(self, call: Call) -> list[str]:
        """Evaluate the parts of a call, which is to be made on the next line."""
        names = [self.value(part) for part in call.parts]
        self.calls[self.file, len(self.lines) + 1] = (call.site, names)
        return names

    def inline(self, call: Call, primitive: Primitive) -> str:
        names = self.operands(call)[1:]
        if primitive is EQUAL and any(map(_is_atom, call.parts[1:])):
            return " is ".join(names)
        return _INLINE[primitive].format(*names)

    def value(self, expression: Expression) -> str:
        """Emit the code of an expression, and return the name that then holds its value."""
        match expression:
            case Variable():
                return self.names[expression]
            case Constant(value):
                return self.constant(value)
            case Lambda():
                return self.function(expression)
        name = self.fresh()
        self.deliver(expression, name)
        return name

    def expand(self, expression: Expression) -> Expression:
        """For a call of a simple procedure, emit its operands and return its body."""
        if isinstance(expression, Call) and (code := self.simple.get(expression.parts[0])):
            operands = expression.parts[1:]
            if len(operands) == len(code.parameters):
                names = [self.value(operand) for operand in operands]
                self.names.update(zip(code.parameters, names, strict=True))
                return code.body
        return expression

    def condition(self, test: Expression) -> str:
        test = self.expand(test)
        primitive = primitive_of(test)
        if isinstance(test, Call) and (primitive is EQUAL or primitive is LIST):
            return self.inline(test, primitive)
        return f"{self.value(test)} is not False"

    def deliver(self, expression: Expression, target: str | None) -> None:
        """Emit code that assigns the value to `target`, or with no target returns it."""
        prefix = f"{target} = " if target else "return "
        match expression := self.expand(expression):
            case Let(variable, value, body):
                if isinstance(value, Lambda) and not value.variadic and _is_simple(value.body):
                    self.simple[variable] = value
                self.names[variable] = self.value(value)
                self.deliver(body, target)
            case If(test, then, otherwise):
                with self.block(f"if {self.condition(test)}:"):
                    self.deliver(then, target)
                if target:
                    with self.block("else:"):
                        self.deliver(otherwise, target)
                else:
                    self.deliver(otherwise, target)
            case Fail(message, site):
                self.emit(f"raise {self.constant(site)}.error({self.constant(message)})")
            case Call() if primitive := primitive_of(expression):
                self.emit(prefix + self.inline(expression, primitive))
            case Call():
                self.call(expression, target)
            case _:
                self.emit(prefix + self.value(expression))

    def call(self, call: Call, target: str | None) -> None:
        operator, *operands = names = self.operands(call)
        arguments = ", ".join(names if operator in self.loops else operands)
        refuelled = f"{operator}({_FUEL}, {arguments})"
        if target:
            self.emit(f"{target} = {refuelled}")
            self.emit(f"while type({target}) is list: {target} = {target}[0]()")
        else:
            # Defaults, unlike captured variables, cost nothing until the thunk is made.
            saved = ", ".join(f"{name}={name}" for name in dict.fromkeys(names))
            thunk = f"[lambda {saved}: {'next(meter) or ' * self.metered}{refuelled}]"
            self.emit(f"return {operator}(fuel - 1, {arguments}) if fuel else {thunk}")

    def flush(self) -> None:
        """Run the lines written so far. Later ones go in another file."""
        exec(compile("\n".join(self.lines), self.file, "exec"), self.namespace)
        self.lines, self.file = [], f"<pixley {self.fresh()}>"

    def run(self, function: Any, *arguments: Value) -> Value:
        try:
            result = function(_FUEL, *arguments)
            while type(result) is list:
                result = result[0]()
            return result
        except (TypeError, LanguageError) as error:
            self.explain(error)
            raise

    def explain(self, error: Exception) -> None:
        """Raise the program's error, if this exception stands for one."""
        frames = traceback.walk_tb(error.__traceback__)
        ours = [(frame, line) for frame, line in frames if frame.f_globals is self.namespace]
        if ours and (call := self.calls.get((ours[-1][0].f_code.co_filename, ours[-1][1]))):
            scope = self.namespace | ours[-1][0].f_locals
            self.check(call[0], [scope[name] for name in call[1]])

    def check(self, site: Site, parts: list[Value]) -> None:
        """Raise the error of this call, if it cannot be made."""
        operator, *operands = parts
        code = self.functions[operator.__name__] if isinstance(operator, FunctionType) else None
        if code and code.wrong_count and len(operands) != len(code.parameters):
            code.wrong_count(len(operands))
        try:
            if isinstance(operator, Primitive):
                operator.apply(*operands)
            elif not code:
                raise not_a_procedure(operator)
            elif not code.variadic:
                check_arity(len(code.parameters), len(operands))
        except LanguageError as reason:
            raise site.error(reason.message) from None


class Module:
    """Global variables, which are added while the code that uses them runs. Use it `deeply`."""

    def __init__(self) -> None:
        self._translation = _Translation()

    def value(self, atom: Expression) -> Value:
        """The value of a constant or a global."""
        if isinstance(atom, Constant):
            return atom.value
        return self._translation.namespace[self._translation.value(atom)]

    def assign(self, variable: Variable, call: Call) -> None:
        """Make a call, whose parts are constants and globals, and keep its result."""
        translation, parts = self._translation, [self.value(part) for part in call.parts]
        translation.check(call.site, parts)
        translation.names[variable] = translation.constant(translation.run(*parts))

    def declare(self, variable: Variable, signature: Lambda, define: Callable[[], Lambda]) -> None:
        """Add a procedure that is defined and translated when it is first called."""
        translation = self._translation
        name = translation.fresh(variable)
        translation.functions[name] = signature

        def link() -> None:
            defined = translation.function(define())
            translation.flush()
            # The procedure must stay the same object, for `equal?` and for all that hold it.
            translation.namespace[name].__code__ = translation.namespace.pop(defined).__code__

        names = ", ".join(translation.fresh() for _ in signature.parameters)
        call = f"{name}(fuel, {'*' * signature.variadic}{names})"
        translation.emit(f"def {call}: {translation.constant(link)}(); return {call}")
        translation.flush()

    def inline(self, variable: Variable, code: Lambda) -> None:
        """From now on, put the body of this declared procedure in the place of a call."""
        self._translation.simple[variable] = code


def _load(translation: _Translation, parameter: Variable, body: Expression) -> _Function:
    try:
        name = deeply(lambda: translation.function(Lambda((parameter,), body)))
    except TooDeep:
        return lambda argument: machine.evaluate(body, (parameter, argument, None))
    translation.flush()
    function = translation.namespace[name]
    return lambda argument: deeply(lambda: translation.run(function, argument))


def load(parameter: Variable, body: Expression) -> _Function:
    """Translate an expression with one free variable to a function of that variable's value."""
    return _load(_Translation(), parameter, body)


def load_metered(parameter: Variable, body: Expression) -> Callable[[Value, Iterator[None]], Value]:
    """Like `load`, but the function also takes an endless iterator, which may raise to stop it.

    Each call of a procedure takes an item, unless that is a loop or calls only primitives. So does
    each thunk, so a long loop takes some.
    """
    translation = _Translation(metered=True)
    function = _load(translation, parameter, body)

    def run(argument: Value, meter: Iterator[None]) -> Value:
        translation.namespace["meter"] = meter
        return function(argument)

    return run


def evaluate(expression: Expression) -> Value:
    return load(Variable(), expression)(None)
