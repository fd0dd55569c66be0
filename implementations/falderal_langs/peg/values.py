"""What a stack can hold. Stacks are immutable linked lists, so branches share them freely."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TextIO, TypeAlias

# A plain `str` is a word.
Item: TypeAlias = "int | float | str | Char | Quote | Group | Bracket | IO | Shared"
Stack: TypeAlias = "tuple[Item, Stack] | None"
Lookup: TypeAlias = "Callable[[Var], Item]"

LAST_CHARACTER = 0x10FFFF


@dataclass(frozen=True, slots=True, order=True)
class Char:
    code: int


class Var(str):
    """A logic variable: `?x` as typed, or `?#7` when it was made up and has no name yet."""

    __slots__ = ()

    @property
    def anonymous(self) -> bool:
        return self[1] == "#"


class Quote:
    """A stack as a value."""

    __slots__ = ("_code", "holds_io", "stack")

    def __init__(self, stack: Stack, holds_io: bool = False) -> None:
        self.stack = stack
        self.holds_io = holds_io
        self._code: tuple[Item, ...] | None = None

    @classmethod
    def of(cls, items: list[Item]) -> Quote:
        return cls(push(None, items), any(map(holds_io, items)))

    @classmethod
    def of_text(cls, text: str) -> Quote:
        return cls(push(None, (Char(ord(character)) for character in reversed(text))))

    def code(self) -> tuple[Item, ...]:
        """The items from left to right."""
        if self._code is None:
            self._code = tuple(contents(self.stack))
        return self._code


@dataclass(frozen=True, slots=True, eq=False)
class Group:
    """A pair of brackets that nothing has demanded yet. It is gathered ahead of time for speed."""

    quote: Quote

    @property
    def holds_io(self) -> bool:
        return self.quote.holds_io


@dataclass(frozen=True, slots=True, eq=False)
class Bracket:
    """A bracket without a partner. `gap` is where, in the text, what it cuts off would go."""

    text: str
    gap: int


class IO:
    """The state of the world. It remembers what was done to it, so nothing is done twice."""

    __slots__ = ("done", "sink", "source")
    holds_io = True

    def __init__(self, source: TextIO, sink: Callable[[str], object]) -> None:
        self.source = source
        self.sink = sink
        self.done: dict[tuple[str, str], tuple[IO, str]] = {}

    def __str__(self) -> str:
        return "IO"


class Shared:
    """The rest of a stack that several branches hold, so that only one of them evaluates it."""

    __slots__ = ("_peeled", "stack", "tables")

    def __init__(self, stack: tuple[Item, Stack]) -> None:
        self.stack = stack
        # The search keeps here, for each world, the table of this stack's values.
        self.tables: dict[Hashable, Any] = {}
        self._peeled: tuple[Item, Stack] | None = None

    def peel(self) -> tuple[Item, Stack]:
        """The top item, on a rest that is still shared."""
        if self._peeled is None:
            self._peeled = self.stack[0], share(self.stack[1])
        return self._peeled


def share(stack: Stack) -> Stack:
    if stack is None or type(stack[0]) is Shared:
        return stack
    return Shared(stack), None


def push(stack: Stack, items: Iterable[Item]) -> Stack:
    for item in items:
        stack = item, stack
    return stack


def truth(holds: bool) -> str:
    return "True" if holds else "False"


def holds_io(item: Item) -> bool:
    return getattr(item, "holds_io", False)


def contents(stack: Stack, lookup: Lookup | None = None) -> list[Item]:
    """The items from left to right, with each variable replaced by what `lookup` gives."""
    items: list[Item] = []
    while stack is not None:
        item, stack = stack
        if type(item) is Shared:
            stack = item.stack
            continue
        if lookup and type(item) is Var:
            item = lookup(item)
            if type(item) is Quote and items and items[-1] == "$":
                items.pop()  # `?s $` stands for the items of a stack that was unknown
                stack = push(stack, item.code())
                continue
        items.append(item)
    items.reverse()
    return items


def leaves(stack: Stack, lookup: Lookup) -> Iterator[Item]:
    """Everything but stacks, from left to right and at every depth."""
    work = contents(stack, lookup)[::-1]
    while work:
        item = work.pop()
        inner = item.quote if type(item) is Group else item
        if type(inner) is Quote:
            work += contents(inner.stack, lookup)[::-1]
        else:
            yield item


def rebuild(quote: Quote, lookup: Lookup, change: Callable[[Item], Item]) -> Quote:
    """A copy in which `change` has replaced every leaf."""
    levels: list[tuple[Iterator[Item], list[Item], bool]]
    levels = [(iter(contents(quote.stack, lookup)), [], False)]
    while True:
        remaining, done, grouped = levels[-1]
        for item in remaining:
            inner = item.quote if type(item) is Group else item
            if type(inner) is Quote:
                levels.append((iter(contents(inner.stack, lookup)), [], inner is not item))
                break
            done.append(change(item))
        else:
            levels.pop()
            copy = Quote.of(done)
            if not levels:
                return copy
            levels[-1][1].append(Group(copy) if grouped else copy)
