"""The state of one branch of the search, and the ways in which its run can stop."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

from falderal_langs.peg.printer import write
from falderal_langs.peg.solver.store import Store
from falderal_langs.peg.values import IO, Char, Item, Quote, Shared, Stack, Var, push

# A primitive that waits for an argument: the arguments it has so far, and who waits for it.
Frame: TypeAlias = "tuple[Primitive, tuple[Any, ...], Frame] | None"
State: TypeAlias = "tuple[Stack, Frame, World]"
# A list holds the branches that go on: none is a failure, and several are a choice.
Event: TypeAlias = "list[State] | Done | Solved | Starved | Demand | Answer | Stream"
# What a primitive returns instead of a stack when it needs more than its arguments.
Step: TypeAlias = "Callable[[Frame, World], Event]"
Outcome: TypeAlias = "Stack | Step"
Definition: TypeAlias = "tuple[Item, ...] | Primitive"

# What a primitive may accept as an argument.
VALUE: frozenset[type] = frozenset({int, float, str, Char, Quote, Var, IO})
STACK: frozenset[type] = frozenset({Quote})


class Shape(NamedTuple):
    takes: int
    gives: int


class Primitive:
    """A word written in Python, or the second half of one.

    `run` gets the rest of the stack and then the arguments from left to right. `accepts` holds
    the types allowed for each, in the order of evaluation: top first. `at_bottom` stands in for
    `run` when the stack is empty; without it, an argument is missing.
    """

    __slots__ = ("accepts", "at_bottom", "last", "run", "shape")

    def __init__(
        self,
        run: Callable[..., Outcome],
        *accepts: frozenset[type],
        gives: int | None = None,
        at_bottom: Callable[..., Outcome] | None = None,
    ) -> None:
        self.run = run
        self.accepts = accepts[::-1]
        self.last = len(accepts) - 1
        self.shape = None if gives is None else Shape(len(accepts), gives)
        self.at_bottom = at_bottom


@dataclass(frozen=True, slots=True)
class Alternatives:
    """The definitions of a word that has several, newest first."""

    definitions: tuple[Definition, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Dictionary:
    meanings: dict[str, Definition | Alternatives]
    # What analysis has found so far.
    shapes: dict[str, Shape | None] = field(default_factory=dict)
    strictness: dict[Hashable, int] = field(default_factory=dict)

    def definitions(self, word: str) -> tuple[Definition, ...]:
        meaning = self.meanings.get(word)
        if isinstance(meaning, Alternatives):
            return meaning.definitions
        return () if meaning is None else (meaning,)

    def define(self, word: str, body: tuple[Item, ...]) -> Dictionary:
        """A repeated definition replaces its twin: it would add no result, only work."""
        older = [
            each
            for each in self.definitions(word)
            if isinstance(each, Primitive) or _text(each) != _text(body)
        ]
        meanings = self.meanings.copy()
        meanings[word] = Alternatives((body, *older)) if older else body
        return Dictionary(meanings)

    def undefine(self, word: str) -> Dictionary:
        return Dictionary({name: each for name, each in self.meanings.items() if name != word})


def _text(body: tuple[Item, ...]) -> str:
    return write(push(None, body), lambda var: var)


@dataclass(frozen=True, slots=True, eq=False)
class World:
    """What a branch knows besides its stack. `results` and `patience` bound the search."""

    words: Dictionary
    store: Store = field(default_factory=Store)
    results: int = 5
    patience: int = 3_000_000

    def knowing(self, store: Store) -> World:
        return replace(self, store=store)


class Place(NamedTuple):
    """The choices that led to a branch, and its steps since the last of them."""

    depth: int
    path: tuple[int, ...]
    age: int


@dataclass(slots=True, eq=False)
class Table:
    """The values of a shared stack so far, each with its own choices, and who waits for them."""

    start: Place
    answers: list[tuple[Place, Stack, World]] = field(default_factory=list)
    waiting: list[tuple[Place, Frame]] = field(default_factory=list)


class Done(NamedTuple):
    """The rightmost item is a value; constraints may remain to be solved."""

    stack: Stack
    world: World


class Solved(NamedTuple):
    stack: Stack
    world: World


class Starved(NamedTuple):
    """An argument is missing: the stack is empty, or ends in a lone bracket."""

    stack: Stack
    frame: Frame


class Demand(NamedTuple):
    """The branch needs the value of a stack that it shares with others."""

    shared: Shared
    frame: Frame
    world: World


class Answer(NamedTuple):
    """One value of a shared stack, for every branch that has demanded it or will."""

    table: Table
    stack: Stack
    world: World


class Stream(NamedTuple):
    """Branches that the solver finds one by one. A number is a pause after so many steps."""

    events: Iterator[Event | int]


def fail(frame: Frame, world: World) -> Event:
    return []


def perform(outcome: Outcome, frame: Frame, world: World) -> Event:
    if outcome is None or isinstance(outcome, tuple):
        return [(outcome, frame, world)]
    return outcome(frame, world)
