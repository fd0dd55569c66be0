"""The core language: what every dialect is parsed to, and what the evaluators run."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

from falderal_langs.errors import LanguageError, Position
from falderal_langs.pixley.primitives import Primitive
from falderal_langs.pixley.values import Value


class Site(NamedTuple):
    """Where an operation was written. `source` names the file, unless it is the program itself."""

    position: Position
    source: str = ""

    def error(self, message: str) -> LanguageError:
        if self.source:
            return LanguageError(f"{message} (in {self.source}, {self.position})")
        return LanguageError(message, self.position)


class Variable:
    """One binding. Names are resolved by the parser, so a variable is just its identity."""

    __slots__ = ()


@dataclass(frozen=True, slots=True, eq=False)
class Constant:
    value: Value


@dataclass(frozen=True, slots=True, eq=False)
class Lambda:
    """If `variadic`, the only parameter gets the list of arguments.

    A loop, which only specialised code has, is bound to `itself` within its body. It is never
    used as a value: it is only called, by name, with the right number of arguments.

    Compiled code calls `wrong_count`, if there is one, with a wrong number of arguments. It raises
    what the interpreter would have.
    """

    parameters: tuple[Variable, ...]
    body: Expression
    variadic: bool = False
    itself: Variable | None = None
    wrong_count: Callable[[int], NoReturn] | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Call:
    """`parts` are the operator and then the operands, in the order of their evaluation."""

    parts: tuple[Expression, ...]
    site: Site


@dataclass(frozen=True, slots=True, eq=False)
class If:
    test: Expression
    then: Expression
    otherwise: Expression


@dataclass(frozen=True, slots=True, eq=False)
class Let:
    variable: Variable
    value: Expression
    body: Expression


@dataclass(frozen=True, slots=True, eq=False)
class Fail:
    """An error that counts only if evaluation gets here, such as an unbound name."""

    message: str
    site: Site


Expression = Variable | Constant | Lambda | Call | If | Let | Fail


def primitive_of(expression: Expression) -> Primitive | None:
    """The primitive that this expression calls, if it is given the right number of arguments."""
    if isinstance(expression, Call) and isinstance(operator := expression.parts[0], Constant):
        value = operator.value
        if isinstance(value, Primitive) and value.arity == len(expression.parts) - 1:
            return value
    return None
