"""What is known of a value before the program runs.

A partial value is either an ordinary value (known in full, and free of closures) or a `Pending`
one, which the residual program may have to compute. Each pending value takes its place in a block
when it is made, but a pair or a closure gets code only if it escapes to something unknown. So the
residual program does its work in the original order, and makes each procedure exactly once, which
`equal?` can tell.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import TypeAlias

from falderal_langs.pixley.expressions import Expression, Lambda, Variable

Partial: TypeAlias = object
# A call's closure and arguments, then its local variables, then the closure's free variables.
Environment: TypeAlias = list[Partial]
Step: TypeAlias = Callable[[Environment], Partial]
Skip: TypeAlias = Callable[[list[Partial], Sequence[Partial]], list[Partial]]

now = count().__next__
# Code that explodes meets this limit long before the steps, and would be slow to translate too.
_OPERATIONS = 30_000


class CannotSpecialise(Exception):
    """The expression is best run as it stands; the text says why."""


class OutOfSteps(CannotSpecialise):
    """A larger budget might do."""


class Budget:
    """Steps of specialising, and operations written: one more for each cell of a program's text."""

    def __init__(self, steps: int, cells: int = 0) -> None:
        self.steps = self.left = steps
        self.operations = _OPERATIONS + cells

    def spend(self) -> None:
        self.left -= 1
        if self.left < 0:
            raise OutOfSteps(f"specialising it takes more than {self.steps:,} steps")


class Pending:
    """In the residual program it is `variable`, bound to `expression` unless it is a parameter."""

    variable: Variable | None = None
    expression: Expression | None = None


Block: TypeAlias = list[Pending]


class Unknown(Pending):
    variable: Variable

    def __init__(
        self, expression: Expression | None = None, variable: Variable | None = None
    ) -> None:
        self.variable = variable or Variable()
        self.expression = expression


class Pair(Pending):
    def __init__(self, head: Partial, tail: Partial) -> None:
        self.parts = (head, tail)
        self.born = now()


@dataclass(frozen=True, slots=True, eq=False)
class Code:
    """A lambda that is ready to be specialised. A `leaf` calls only primitives."""

    source: Lambda
    body: Step
    blanks: list[None]
    leaf: bool
    skip: Skip | None


class Closure(Pending):
    """`parts` are the values of the code's free variables.

    A loop's pattern may hold a copy of a closure, with holes. `copied_for` is then that loop.
    """

    copied_for: object = None

    def __init__(self, code: Code, parts: Sequence[Partial]) -> None:
        self.code = code
        self.parts = parts
        self.born = now()

    @property
    def kind(self) -> tuple[object, ...]:
        return self.code, *texts(self.parts)

    def unfold(self, values: Sequence[Partial]) -> Partial:
        """Specialise the body. `values` are this closure, then its arguments."""
        return self.code.body([*values, *self.code.blanks, *self.parts])


def texts(values: Sequence[Partial]) -> list[int]:
    """Which pieces of quoted text these values are. There are only so many, so they never grow."""
    return [id(value) for value in values if type(value) is tuple]


def halves(value: Partial) -> tuple[Partial, Partial] | None:
    if type(value) is Pair:
        return value.parts
    return value if type(value) is tuple else None


def is_list(value: Partial) -> bool | None:
    """`list?`, or None if that cannot be known yet."""
    while pair := halves(value):
        value = pair[1]
    return None if type(value) is Unknown else value is None


def is_equal(left: Partial, right: Partial, budget: Budget) -> bool | None:
    """`equal?`, or None if that cannot be known yet."""
    if left is right:
        return True
    if type(left) is Unknown or type(right) is Unknown:
        return None
    if type(left) is Closure and type(right) is Closure:
        return None if left.copied_for or right.copied_for else False
    if not (lefts := halves(left)) or not (rights := halves(right)):
        return False
    budget.spend()
    heads = is_equal(lefts[0], rights[0], budget)
    if heads is False:
        return False
    tails = is_equal(lefts[1], rights[1], budget)
    return heads if tails else tails
