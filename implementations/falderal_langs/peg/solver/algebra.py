"""Bounds that follow from several integer polynomials together, though from none alone.

Equations are solved by substitution, with Euclid's algorithm where no coefficient is 1. A
polynomial in one variable bounds it by Cauchy's rule. Fourier-Motzkin elimination then projects
the inequalities onto each variable, taking each product of variables for an unknown of its own.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from falderal_langs.peg.solver.intervals import Range
from falderal_langs.peg.solver.store import ConflictError

Monomial: TypeAlias = tuple[str, ...]  # sorted, and empty for the constant term
Polynomial: TypeAlias = dict[Monomial, int]  # without zero coefficients

MOST_DEGREE = 32
_MOST_TERMS = 200
_MOST_ROWS = 120
_TARGET: Monomial = ("target",)


class TooHardError(Exception):
    """The polynomials have grown past what is worth expanding."""


def combine(*terms: tuple[int, Polynomial]) -> Polynomial:
    """A sum of multiples."""
    total: Polynomial = {}
    for factor, polynomial in terms:
        for monomial, coefficient in polynomial.items():
            total[monomial] = total.get(monomial, 0) + factor * coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def product(factors: Iterable[Polynomial]) -> Polynomial:
    total: Polynomial = {(): 1}
    for factor in factors:
        total = combine(
            *(
                (a, {tuple(sorted(left + right)): b for right, b in factor.items()})
                for left, a in total.items()
            )
        )
        if len(total) > _MOST_TERMS or any(len(monomial) > MOST_DEGREE for monomial in total):
            raise TooHardError
    return total


def _substitute(polynomial: Polynomial, var: str, value: Polynomial) -> Polynomial:
    if not any(var in monomial for monomial in polynomial):
        return polynomial
    return combine(
        *(
            (coefficient, product(value if name == var else {(name,): 1} for name in monomial))
            for monomial, coefficient in polynomial.items()
        )
    )


def _content(polynomial: Polynomial) -> int:
    """The greatest common divisor of all but the constant term."""
    return math.gcd(*(coefficient for monomial, coefficient in polynomial.items() if monomial))


@dataclass
class System:
    zero: list[Polynomial] = field(default_factory=list)
    not_zero: list[Polynomial] = field(default_factory=list)
    not_negative: list[Polynomial] = field(default_factory=list)

    def bounds(self, wanted: list[str]) -> list[Range]:
        """Uses the system up. Raises ConflictError if it finds that there is no solution."""
        forms: list[Polynomial] = [{(var,): 1} for var in wanted]
        while step := self._solve_for_one():
            for group in self.zero, self.not_zero, self.not_negative, forms:
                group[:] = [_substitute(polynomial, *step) for polynomial in group]
        if not all(self.not_zero):
            raise ConflictError
        rows = self.not_negative + self.zero + [combine((-1, each)) for each in self.zero]
        rows += [bound for row in rows for bound in _root_bounds(row)]
        squares = {monomial: None for row in rows for monomial in row if _is_square(monomial)}
        rows = _simplified(rows + [{monomial: 1} for monomial in squares])
        return [_project(rows, form) for form in forms]

    def _solve_for_one(self) -> tuple[str, Polynomial] | None:
        """A variable and what to put in its place, which simplifies or removes an equation."""
        self.zero[:] = filter(None, self.zero)
        for equation in self.zero:
            divisor = _content(equation)
            if not divisor or equation.get((), 0) % divisor:
                raise ConflictError
            uses = Counter(var for monomial in equation for var in monomial)
            alone = [var for var, count in uses.items() if count == 1 and (var,) in equation]
            if not alone:
                continue
            var = min(alone, key=lambda name: abs(equation[name,]))
            pivot = equation[var,]
            if abs(pivot) == divisor or all(len(monomial) < 2 for monomial in equation):
                value = {monomial: -(each // pivot) for monomial, each in equation.items()}
                # Where the pivot leaves remainders, the name goes on as a new unknown.
                value[var,] = 0 if abs(pivot) == divisor else 1
                return var, combine((1, value))
        return None


def _is_square(monomial: Monomial) -> bool:
    return bool(monomial) and monomial[::2] == monomial[1::2]


def _root_bounds(row: Polynomial) -> Iterator[Polynomial]:
    """Beyond its roots a polynomial in one variable has the sign of its leading term."""
    leading = max(row, key=len, default=())
    if len(leading) < 2 or len({var for monomial in row for var in monomial}) > 1:
        return
    reach = 2 + max(map(abs, row.values())) // abs(row[leading])
    for side in 1, -1:
        if row[leading] * side ** len(leading) < 0:
            yield {(): reach, leading[:1]: -side}


def _simplified(rows: Iterable[Polynomial]) -> list[Polynomial]:
    """Each row in lowest terms, and only the tightest of parallel ones."""
    tightest: dict[tuple[tuple[Monomial, int], ...], int] = {}
    for row in rows:
        constant = row.get((), 0)
        if divisor := _content(row):
            terms = tuple(sorted((name, each // divisor) for name, each in row.items() if name))
            tightest[terms] = min(constant // divisor, tightest.get(terms, constant // divisor))
        elif constant < 0:
            raise ConflictError
    kept = sorted(tightest, key=len)[:_MOST_ROWS]  # dropping a row only loosens the bounds
    return [{**dict(terms), (): tightest[terms]} for terms in kept]


def _project(rows: list[Polynomial], form: Polynomial) -> Range:
    difference = combine((1, {_TARGET: 1}), (-1, form))
    rows = [*rows, difference, combine((-1, difference))]
    while True:
        signs = Counter((name, each > 0) for row in rows for name, each in row.items())
        others = {name: None for name, _ in signs if name not in ((), _TARGET)}
        if not others:
            break
        gone = min(others, key=lambda name: signs[name, True] * signs[name, False])
        lower = [row for row in rows if row.get(gone, 0) > 0]
        upper = [row for row in rows if row.get(gone, 0) < 0]
        crossed = [combine((-b[gone], a), (a[gone], b)) for a in lower for b in upper]
        rows = _simplified([row for row in rows if gone not in row] + crossed)
    return (
        max((-row.get((), 0) for row in rows if row[_TARGET] > 0), default=-math.inf),
        min((row.get((), 0) for row in rows if row[_TARGET] < 0), default=math.inf),
    )
