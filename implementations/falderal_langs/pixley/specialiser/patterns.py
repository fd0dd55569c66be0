"""Loops: telling that a call repeats one still under way, and what the two have in common.

Nothing here bears on the meaning of the residual program but `Pattern.match`. A wrong guess about
what repeats only makes that program slower, or spends the budget.
"""

from __future__ import annotations

from collections.abc import Sequence

from falderal_langs.pixley.specialiser.partial import (
    Budget,
    Closure,
    Pair,
    Partial,
    Pending,
    Unknown,
    now,
)

# How many of the parts of a value are searched for the value that it may have grown from.
_REACH = 32
# Values already found not to repeat one another, by their identities. An interpreter hands the
# same environment to call after call, and it is costly to compare.
Apart = dict[tuple[int, int], tuple[Partial, Partial]]


class Pattern:
    """A call (its closure, then its arguments) with `holes` where its repeats differ.

    `own` are the holes and the pairs and closures around them, oldest first. Whatever else is in
    `values` was there before the call, and is the same in every repeat.
    """

    def __init__(self, values: Sequence[Partial], own: Sequence[Pending], born: int) -> None:
        self.values = values
        self.own = own
        self.born = born

    @property
    def holes(self) -> list[Unknown]:
        return [value for value in self.own if type(value) is Unknown]

    def match(self, values: Sequence[Partial], budget: Budget) -> list[Partial] | None:
        """What fills each hole, if these values fit."""
        own = set(map(id, self.own))
        found: dict[int, Partial] = {}
        pending = list(zip(self.values, values, strict=True))
        while pending:
            budget.spend()
            old, new = pending.pop()
            if id(old) not in own or id(old) in found:
                if found.get(id(old), old) is not new:
                    return None
                continue
            found[id(old)] = new
            if type(old) is not Unknown:
                if (parts := _couple(old, new)) is None:
                    return None
                pending += parts
        return [found[id(hole)] for hole in self.holes]


def _couple(old: Partial, new: Partial) -> list[tuple[Partial, Partial]] | None:
    """The corresponding parts of two pairs, or of two closures of the same code."""
    if type(old) is Pair and type(new) is Pair:
        return list(zip(old.parts, new.parts, strict=True))
    if type(old) is Closure and type(new) is Closure and old.kind == new.kind:
        return list(zip(old.parts, new.parts, strict=True))
    return None


class _Progress(Exception):
    """The new call has moved on through known data, so it is no repeat."""


class _Generaliser:
    def __init__(self, pattern: Pattern, loop: object, budget: Budget) -> None:
        self.born = pattern.born
        self.replaced = set(map(id, pattern.own))
        self.loop = loop
        self.budget = budget
        self.own: list[Pending] = []
        self.done: dict[tuple[int, int], Pending] = {}

    def common(self, old: Partial, new: Partial) -> Partial:
        if old is new and id(old) not in self.replaced:
            return old
        key = (id(old), id(new))
        if key not in self.done:
            self.budget.spend()
            self.done[key] = result = self.differing(old, new)
            self.own.append(result)
        return self.done[key]

    def differing(self, old: Partial, new: Partial) -> Pending:
        if type(old) is Unknown:
            return Unknown()
        if type(new) is Unknown:
            # Text and procedures are what there is to specialise on, so hold on to them.
            if isinstance(old, tuple | Closure):
                raise _Progress
            return Unknown()
        if not isinstance(new, Pair | Closure) or (new.born < self.born and new is not old):
            raise _Progress
        if not isinstance(old, tuple | Pair | Closure):
            return Unknown()
        if (parts := _couple(old, new)) is None:
            raise _Progress
        made = len(self.own)
        try:
            common = [self.common(left, right) for left, right in parts]
        except _Progress:
            if not self.has_grown(old, new):
                raise
            for _ in self.own[made:]:
                self.done.popitem()
            del self.own[made:]
            return Unknown()
        if not isinstance(old, Closure):
            return Pair(common[0], common[1])
        copy = Closure(old.code, common)
        copy.copied_for = self.loop
        return copy

    def has_grown(self, old: Partial, new: Pair | Closure) -> bool:
        """Whether `new` was built around `old`, as a longer list or a longer continuation is."""
        through = Pair if type(old) is Pair else Pair | Closure
        nearby = [new]
        for value in nearby:
            self.budget.spend()
            for part in value.parts:
                if part is old:
                    return True
                if isinstance(part, through) and part.born > self.born and len(nearby) < _REACH:
                    nearby += [part] * (part not in nearby)
        return False


def generalise(
    pattern: Pattern, values: Sequence[Partial], loop: object, budget: Budget, apart: Apart
) -> Pattern | None:
    """The most that a call and a later one have in common, if the later one repeats it."""
    keys = list(zip(map(id, pattern.values), map(id, values), strict=True))
    if not apart.keys().isdisjoint(keys):
        return None
    generaliser, common = _Generaliser(pattern, loop, budget), []
    for key, old, new in zip(keys, pattern.values, values, strict=True):
        try:
            common.append(generaliser.common(old, new))
        except _Progress:
            apart[key] = old, new
            return None
    return Pattern(common, generaliser.own, now()) if isinstance(common[0], Closure) else None


def without(pattern: Pattern, copy: Closure, loop: object, budget: Budget) -> Pattern:
    """The same pattern with a hole wherever one of its copies of a closure is used as a value."""
    generaliser = _Generaliser(pattern, loop, budget)
    generaliser.done[id(copy), id(copy)] = hole = Unknown()
    generaliser.own.append(hole)
    operator = generaliser.differing(pattern.values[0], pattern.values[0])
    generaliser.own.append(operator)
    arguments = [generaliser.common(value, value) for value in pattern.values[1:]]
    return Pattern([operator, *arguments], generaliser.own, now())
