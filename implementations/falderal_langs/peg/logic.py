"""What the built-in words do with logic variables: each records what it learns in the store."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeAlias

from falderal_langs.peg.arithmetic import Operation
from falderal_langs.peg.printer import write
from falderal_langs.peg.solver import rules
from falderal_langs.peg.solver.labelling import solutions
from falderal_langs.peg.solver.store import ConflictError, Store
from falderal_langs.peg.state import (
    Event,
    Frame,
    Outcome,
    State,
    Step,
    Stream,
    World,
    fail,
    perform,
)
from falderal_langs.peg.values import Item, Quote, Stack, Var, push, truth

# Adds to a copy of the store, and gives the stack to go on with.
_Case: TypeAlias = Callable[[Store], Stack]


def _branches(*cases: _Case) -> Step:
    def step(frame: Frame, world: World) -> Event:
        states: list[State] = []
        for case in cases:
            store = world.store.copy()
            try:
                stack = case(store)
                store.propagate()
            except ConflictError:
                continue
            states.append((stack, frame, world.knowing(store)))
        return states

    return step


def suppose(var: Var, stacks: dict[str, Stack]) -> Step:
    """A branch for each word that the variable may be."""

    def case(word: str, store: Store) -> Stack:
        store.unify(var, word)
        return stacks[word]

    return _branches(*(partial(case, word) for word in stacks))


def test_type(rest: Stack, var: Var, kind: type) -> Step:
    def case(holds: bool, store: Store) -> Stack:
        store.declare(var, kind, holds)
        return truth(holds), (var, rest)

    return _branches(partial(case, True), partial(case, False))


def equal(rest: Stack, x: Item, y: Item) -> Step:
    return _branches(lambda store: (rules.post_equality(store, "eq?", x, y), rest))


def deeply_equal(rest: Stack, x: Var, y: Var, as_stacks: Stack) -> Step:
    """Trying the two as stacks of every length would never end, so wait until both are stacks."""

    def case(store: Store) -> Stack:
        if rules.both_stacks(store, x, y):
            return as_stacks
        return rules.post_equality(store, "==", x, y), rest

    return _branches(case)


def resume_comparison(stack: Stack, world: World) -> State | None:
    """Before a result is solved: take up a waiting `==` whose variables have become stacks."""
    for constraint in (each for each in world.store.constraints if each.word == "=="):
        x, y = map(world.store.value, constraint.inputs)
        if Quote in (type(x), type(y)) or rules.both_stacks(world.store, x, y):
            store = world.store.copy()
            store.retire(constraint)
            check = x, y, "==", *constraint.outputs, "eq?", "!"
            return push(stack, check), None, world.knowing(store)
    return None


def calculate(rest: Stack, operations: list[Operation], arguments: tuple[Item, ...]) -> Step:
    """A branch for each combination of types that the arguments may have."""
    if not any(type(argument) is Var for argument in arguments):
        return fail

    def case(operation: Operation, store: Store) -> Stack:
        return push(rest, rules.post_operation(store, operation, arguments))

    return _branches(*(partial(case, operation) for operation in operations))


def show(rest: Stack, x: Item) -> Step:
    def step(frame: Frame, world: World) -> Event:
        if world.store.unknowns((x, None)):
            return _branches(lambda store: (rules.post_show(store, x), rest))(frame, world)
        return [((Quote.of_text(write((x, None), world.store.value)), rest), frame, world)]

    return step


def as_stack(var: Var, rest: Stack, frame: Frame, world: World) -> Event:
    """Where a word needs a stack, `?s` goes on as `[?s $]`."""

    def case(store: Store) -> Stack:
        store.declare(var, Quote)
        return Quote.of([var, "$"]), rest

    return _branches(case)(frame, world)


def unfold(rest: Stack, var: Var) -> Step:
    """`?s $`: an unknown stack is empty, or an unknown value on another unknown stack."""

    def case(empty: bool, store: Store) -> Stack:
        items: list[Item] = []
        if not empty:
            items = [store.fresh(), "$", store.fresh()]
            store.declare(items[0], Quote)
        store.unify(var, Quote.of(items))
        return push(rest, items)

    return _branches(partial(case, True), partial(case, False))


def when_known(var: Var, use: Callable[[Item], Outcome]) -> Step:
    """Go on with each value that the solver finds, for a word that cannot wait for one."""

    def events(frame: Frame, world: World) -> Iterator[Event | int]:
        for store in solutions(world.store, (var, None)):
            if isinstance(store, int):
                yield store
            elif type(store.value(var)) is not Var:
                yield perform(use(store.value(var)), frame, world.knowing(store))

    return lambda frame, world: Stream(events(frame, world))
