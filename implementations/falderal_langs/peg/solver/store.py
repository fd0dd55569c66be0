"""What one branch knows about its variables.

A store that a branch holds never changes: whoever adds to it works on a copy. Domains only ever
prune. Each constraint is also checked outright once its inputs are known, so weak pruning can
cost time but never gives a wrong answer.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from falderal_langs.peg.values import LAST_CHARACTER, Char, Item, Quote, Stack, Var, leaves, truth

# A set of kinds is a bit mask.
INT, FLOAT, NAN, CHAR, TRUE, FALSE, OTHER_WORD, STACK = (1 << bit for bit in range(8))
ANYTHING = 255
TRUTH = TRUE | FALSE
KINDS = {int: INT, float: FLOAT | NAN, Char: CHAR, str: TRUTH | OTHER_WORD, Quote: STACK}
TYPE_TESTS = {int: "int?", float: "float?", Char: "char?", str: "word?", Quote: "list?"}

# Bounds can creep for ever, as under x < y < x. Past this many moves they wake no constraint.
_MOST_MOVES = 12


class ConflictError(Exception):
    """The constraints have no solution."""


class Domain(NamedTuple):
    """The bounds, both included, apply once the kind is integer, float or character."""

    kinds: int = ANYTHING
    low: float = -math.inf
    high: float = math.inf


_UNKNOWN = Domain()


@dataclass(frozen=True, slots=True, eq=False)
class Constraint:
    """`outputs <-- inputs word`. One that is not shown only helps to solve one that is."""

    word: str
    inputs: tuple[Item, ...]
    outputs: tuple[Item, ...]
    rule: Callable[[Store, Constraint], None]
    shown: bool = True


def same(x: Item, y: Item) -> bool:
    return type(x) is type(y) and x == y


def _domain_of(value: Item) -> Domain:
    if type(value) is int:
        return Domain(INT, value, value)
    if type(value) is float:
        return Domain(NAN) if math.isnan(value) else Domain(FLOAT, value, value)
    if type(value) is Char:
        return Domain(CHAR, value.code, value.code)
    if type(value) is str:
        return Domain({"True": TRUE, "False": FALSE}.get(value, OTHER_WORD))
    return Domain(STACK)


def _only_value(domain: Domain) -> Item | None:
    kinds, low, high = domain
    if kinds in (TRUE, FALSE):
        return truth(kinds == TRUE)
    if low != high:
        return None
    return Char(int(low)) if kinds == CHAR else low


def _retire_when_known(store: Store, fact: Constraint) -> None:
    if type(store.value(fact.inputs[0])) is not Var:
        store.retire(fact)


class Store:
    def __init__(self) -> None:
        self.values: dict[Var, Item] = {}
        self.domains: dict[Var, Domain] = {}
        self.constraints: dict[Constraint, None] = {}  # oldest first
        self.cost = 0  # of the last change, in machine steps
        self._watchers: dict[Var, tuple[Constraint, ...]] = {}
        self._made = 0
        self._awake: list[Constraint] = []
        self._moves: Counter[Var] = Counter()

    def copy(self) -> Store:
        other = Store()
        other.values = self.values.copy()
        other.domains = self.domains.copy()
        other.constraints = self.constraints.copy()
        other._watchers = self._watchers.copy()
        other._made = self._made
        return other

    @property
    def is_empty(self) -> bool:
        return not (self.values or self.domains)

    def mentions(self, var: Var) -> bool:
        return var in self.values or var in self.domains or var in self._watchers

    def value(self, item: Item) -> Item:
        """The item, or what it is bound to."""
        while type(item) is Var and item in self.values:
            item = self.values[item]
        return item

    def domain(self, item: Item) -> Domain:
        item = self.value(item)
        return self.domains.get(item, _UNKNOWN) if type(item) is Var else _domain_of(item)

    def unknowns(self, stack: Stack) -> list[Var]:
        """The unbound variables in a stack, from left to right."""
        return list({leaf: None for leaf in leaves(stack, self.value) if type(leaf) is Var})

    def constraints_on(self, var: Var) -> list[Constraint]:
        return [each for each in self._watchers.get(var, ()) if each in self.constraints]

    def fresh(self, kinds: int = ANYTHING) -> Var:
        self._made += 1
        var = Var(f"?#{self._made}")
        self.domains[var] = Domain(kinds)
        return var

    def post(self, constraint: Constraint) -> None:
        self.constraints[constraint] = None
        for item in constraint.inputs + constraint.outputs:
            self.watch(self.value(item), constraint)
        self._awake.append(constraint)

    def watch(self, item: Item, constraint: Constraint) -> None:
        if type(item) is Var and constraint not in (others := self._watchers.get(item, ())):
            self._watchers[item] = (*others, constraint)

    def retire(self, constraint: Constraint) -> None:
        del self.constraints[constraint]

    def declare(self, item: Item, kind: type, holds: bool = True) -> None:
        """Require a type, or rule it out; where that is news, it is shown with the result."""
        kinds = KINDS[kind] if holds else ANYTHING & ~KINDS[kind]
        if self.domain(item).kinds & ~kinds:
            self.narrow(item, kinds=kinds)
            self.post(Constraint(TYPE_TESTS[kind], (item,), (truth(holds),), _retire_when_known))

    def narrow(
        self, item: Item, low: float = -math.inf, high: float = math.inf, kinds: int = ANYTHING
    ) -> None:
        item = self.value(item)
        old = self.domain(item)
        if kinds & old.kinds == CHAR:
            low, high = max(low, 0), min(high, LAST_CHARACTER)
        new = Domain(kinds & old.kinds, max(old.low, low), min(old.high, high))
        if not new.kinds or new.low > new.high:
            raise ConflictError
        if type(item) is not Var or new == old:
            return
        if (value := _only_value(new)) is not None:
            self._bind(item, value)
            return
        self.domains[item] = new
        self._moves[item] += 1
        if self._moves[item] <= _MOST_MOVES or new.kinds != old.kinds:
            self._awake += self._watchers.get(item, ())

    def unify(self, x: Item, y: Item) -> None:
        x, y = self.value(x), self.value(y)
        if type(y) is Var and (type(x) is not Var or y.anonymous):
            x, y = y, x  # a variable that has a name outlives one that has none
        if type(x) is not Var:
            if not same(x, y):
                raise ConflictError
        elif not same(x, y):
            kinds, low, high = self.domain(x)
            self._bind(x, y)
            self.narrow(y, low, high, kinds)

    def _bind(self, var: Var, value: Item) -> None:
        self.values[var] = value
        self.domains.pop(var, None)
        for constraint in self._watchers.pop(var, ()):
            self.watch(value, constraint)
            self._awake.append(constraint)

    def propagate(self) -> None:
        """Apply the rule of every constraint that a change has touched."""
        self.cost += 60 + (len(self.values) + len(self.domains) + len(self.constraints)) // 8
        while self._awake:
            awake, self._awake = self._awake, []
            for constraint in dict.fromkeys(awake):
                if constraint in self.constraints:
                    self.cost += 40
                    constraint.rule(self, constraint)
