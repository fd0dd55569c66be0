"""The five built-in procedures, and the errors of a bad call."""

from collections.abc import Callable
from dataclasses import dataclass

from falderal_langs.errors import LanguageError
from falderal_langs.pixley.values import Value, show


@dataclass(frozen=True, slots=True, eq=False)
class Primitive:
    name: str
    arity: int
    function: Callable[..., Value]

    def apply(self, *arguments: Value) -> Value:
        check_arity(self.arity, len(arguments))
        return self.function(*arguments)

    def __call__(self, _fuel: int, *arguments: Value) -> Value:
        """Translated code calls a primitive as it calls any procedure."""
        return self.apply(*arguments)


def check_arity(expected: int, given: int) -> None:
    if given != expected:
        raise LanguageError(f"expected {expected} argument{'s' * (expected != 1)}, got {given}")


def not_a_procedure(value: Value) -> LanguageError:
    return LanguageError(f"not a procedure: {'a list' if type(value) is tuple else show(value)}")


def car(value: Value) -> Value:
    if isinstance(value, tuple):
        return value[0]
    raise LanguageError(f"car: expected a pair, got {show(value)}")


def cdr(value: Value) -> Value:
    if isinstance(value, tuple):
        return value[1]
    raise LanguageError(f"cdr: expected a pair, got {show(value)}")


def is_equal(left: Value, right: Value) -> bool:
    pending = [(left, right)]
    while pending:
        left, right = pending.pop()
        if left is not right:
            if type(left) is not tuple or type(right) is not tuple:
                return False
            pending += (left[1], right[1]), (left[0], right[0])
    return True


def is_list(value: Value) -> bool:
    while type(value) is tuple:
        value = value[1]
    return value is None


CAR = Primitive("car", 1, car)
CDR = Primitive("cdr", 1, cdr)
CONS = Primitive("cons", 2, lambda head, tail: (head, tail))
EQUAL = Primitive("equal?", 2, is_equal)
LIST = Primitive("list?", 1, is_list)
PRIMITIVES = {primitive.name: primitive for primitive in (CAR, CDR, CONS, EQUAL, LIST)}
