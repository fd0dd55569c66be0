"""What can be told about a word without running it. Whatever cannot is left to evaluation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from falderal_langs.peg.state import Definition, Dictionary, Primitive, Shape
from falderal_langs.peg.values import Bracket, Group, Item, Quote

_Part: TypeAlias = "Item | Inline"

_ONE_VALUE = Shape(0, 1)
_MOST_ARGUMENTS = 5
_MOST_NESTED = 50
_MOST_ITEMS = 20_000


class Inline(NamedTuple):
    r"""Literal code that runs under some values: `[..] dip`, or one of `[..] [..] \/ $`."""

    codes: tuple[Quote, ...]
    under: int = 0


class _UnknownError(Exception):
    pass


class _MismatchError(_UnknownError):
    """The shapes disagree, perhaps only because of what was assumed."""


def shape(item: Item, words: Dictionary) -> Shape | None:
    """How many values an item takes and gives, where that is always the same."""
    if type(item) is not str:
        return None if type(item) is Bracket else _ONE_VALUE
    if item not in words.shapes:
        try:
            words.shapes[item] = _Analysis(words).shape(item)
        except _UnknownError:
            words.shapes[item] = None
    return words.shapes[item]


def strict_arguments(choice: str | Inline, words: Dictionary) -> int:
    """How many arguments a choice with recursion in it must evaluate before it can give a value.

    Evaluating them first changes no result. It does let a guard on the left of a recursive call
    end the recursion, which would otherwise unfold for ever in a branch that has no result.
    """
    if choice not in words.strictness:
        analysis = _Analysis(words)
        try:
            count = analysis.demand(choice, 1)
        except _UnknownError:
            count = 0
        words.strictness[choice] = count if analysis.recursive else 0
    return words.strictness[choice]


class _Analysis:
    """A recursive word is assumed to give one value, and must then turn out to."""

    def __init__(self, words: Dictionary) -> None:
        self.recursive: set[str] = set()
        self._words = words
        self._assumed: dict[str, Shape] = {}
        self._demanded: set[str] = set()
        self._budget = _MOST_ITEMS

    def shape(self, part: _Part, depth: int = 0) -> Shape:
        self._spend(depth)
        if isinstance(part, Inline):
            takes, gives = self._common_shape([quote.code() for quote in part.codes], depth)
            return Shape(takes + part.under, gives + part.under)
        if type(part) is not str or part not in self._words.meanings:
            return _ONE_VALUE
        if part in self._assumed:
            self.recursive.add(part)
            return self._assumed[part]
        for takes in range(_MOST_ARGUMENTS + 1):
            self._assumed[part] = guess = Shape(takes, 1)
            try:
                found = self._common_shape(self._words.definitions(part), depth)
                if found == guess or part not in self.recursive:
                    return found
            except _MismatchError:
                if part not in self.recursive:
                    raise
            finally:
                del self._assumed[part]
        raise _MismatchError

    def _common_shape(self, definitions: Sequence[Definition], depth: int) -> Shape:
        shapes = [self._shape_of(each, depth) for each in definitions]
        if len({gives - takes for takes, gives in shapes}) > 1:
            raise _MismatchError
        return max(shapes)

    def _shape_of(self, definition: Definition, depth: int) -> Shape:
        if isinstance(definition, Primitive):
            if definition.shape is None:
                raise _UnknownError
            return definition.shape
        takes = gives = 0
        for part in self._parts(definition):
            step = self.shape(part, depth + 1)
            takes += max(0, step.takes - gives)
            gives = max(0, gives - step.takes) + step.gives
        return Shape(takes, gives)

    def demand(self, part: _Part, count: int, depth: int = 0) -> int:
        """At least how many values to its left are evaluated when `count` of its own are."""
        self._spend(depth)
        if isinstance(part, Inline):
            below = count - part.under
            return part.under + min(self._demand_of(q.code(), below, depth) for q in part.codes)
        if type(part) is not str or part not in self._words.meanings:
            return count - 1
        assumed = count - 1 + self.shape(part, depth).takes
        if part in self._demanded:
            return assumed
        self._demanded.add(part)
        found = min(self._demand_of(each, count, depth) for each in self._words.definitions(part))
        self._demanded.remove(part)
        if part in self.recursive and found < assumed:
            raise _UnknownError
        return found

    def _demand_of(self, definition: Definition, count: int, depth: int) -> int:
        if isinstance(definition, Primitive):
            if definition.shape is None or not definition.accepts:
                raise _UnknownError
            return max(0, count - definition.shape.gives) + definition.shape.takes
        for part in reversed(self._parts(definition)):
            count = count and self.demand(part, count, depth + 1)
        return count

    def _parts(self, code: tuple[Item, ...]) -> list[_Part]:
        parts: list[_Part] = []
        for item in code:
            parts.append(item)
            match parts[-4:]:
                case [*_, Group(quote), "dip"] if self._built_in("dip"):
                    parts[-2:] = [Inline((quote,), under=1)]
                case [Group(left), Group(right), "\\/", "$"] if self._built_in("\\/", "$"):
                    parts[-4:] = [Inline((left, right))]
        return parts

    def _built_in(self, *words: str) -> bool:
        return all(isinstance(self._words.meanings.get(word), Primitive) for word in words)

    def _spend(self, depth: int) -> None:
        self._budget -= 1
        if self._budget < 0 or depth > _MOST_NESTED:
            raise _UnknownError
