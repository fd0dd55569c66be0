"""The calls that are under way, and which of them a new call repeats."""

from __future__ import annotations

from collections import defaultdict

from falderal_langs.pixley.expressions import Variable
from falderal_langs.pixley.specialiser import patterns
from falderal_langs.pixley.specialiser.partial import (
    Budget,
    CannotSpecialise,
    Closure,
    Code,
    Partial,
    now,
    texts,
)
from falderal_langs.pixley.specialiser.patterns import Pattern

# A computation on known data may never end either, so it too is watched once it is this deep.
_PATIENCE = 500
_MAX_DEPTH = 20_000


class Unfolding:
    """A call that is under way. It gets a `pattern` once watched, and a `loop` once it repeats."""

    pattern: Pattern
    watched = False
    loop: Variable | None = None

    def __init__(self, closure: Closure, values: list[Partial]) -> None:
        self.closure = closure
        self.values = values
        self.born = now()


class Repeats(Exception):
    """The unfolding must start again, as a loop with this pattern."""

    def __init__(self, unfolding: Unfolding, pattern: Pattern) -> None:
        self.unfolding = unfolding
        self.pattern = pattern


def _key(closure: Closure, values: list[Partial]) -> tuple[int, ...]:
    return *texts(closure.parts), *texts(values)


class Unfoldings:
    """A call is watched only once something undecided happens within it.

    Until then it is a computation on known data, which is cheap to let run.
    """

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.stack: list[Unfolding] = []
        self.watched: dict[Code, defaultdict[tuple[int, ...], list[Unfolding]]] = {}
        self.apart: patterns.Apart = {}

    def begin(self, closure: Closure, values: list[Partial]) -> Unfolding:
        if len(self.stack) == _MAX_DEPTH:
            raise CannotSpecialise(f"specialising it nests more than {_MAX_DEPTH:,} calls")
        self.stack.append(unfolding := Unfolding(closure, values))
        if not len(self.stack) % _PATIENCE:
            self.watch()
        return unfolding

    def end(self) -> None:
        unfolding = self.stack.pop()
        if unfolding.watched:
            self.alike(unfolding.closure, unfolding.values).pop()

    def watch(self) -> None:
        start = len(self.stack)
        while start and not self.stack[start - 1].watched:
            start -= 1
        for unfolding in self.stack[start:]:
            unfolding.watched = True
            unfolding.pattern = Pattern(unfolding.values, (), unfolding.born)
            self.alike(unfolding.closure, unfolding.values).append(unfolding)

    def alike(self, closure: Closure, values: list[Partial]) -> list[Unfolding]:
        return self.watched.setdefault(closure.code, defaultdict(list))[_key(closure, values)]

    def loop_for(
        self, closure: Closure, values: list[Partial]
    ) -> tuple[Variable, list[Partial]] | None:
        """A loop that this call fits, and its arguments. Raises `Repeats` to ask for one."""
        earlier = self.alike(closure, values)[::-1]
        for unfolding in earlier:
            self.budget.spend()
            if (
                unfolding.loop
                and (arguments := unfolding.pattern.match(values, self.budget)) is not None
            ):
                return unfolding.loop, arguments
        for unfolding in earlier:
            pattern = patterns.generalise(
                unfolding.pattern, values, unfolding, self.budget, self.apart
            )
            if pattern:
                raise Repeats(unfolding, pattern)
        return None
