"""A result as the user sees it: a stack, and the constraints that remain on its variables."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from string import ascii_lowercase

from falderal_langs.peg.printer import write
from falderal_langs.peg.solver.store import Store
from falderal_langs.peg.state import Solved, World
from falderal_langs.peg.values import Stack, Var, push


@dataclass(frozen=True)
class Result:
    """Two results are the same if they print the same."""

    text: str
    constraints: tuple[str, ...]
    variables: list[Var] = field(compare=False)
    world: World = field(compare=False)

    @classmethod
    def of(cls, solved: Solved) -> "Result":
        stack, world = solved
        store = world.store
        if store.is_empty:
            return cls(write(stack, store.value), (), [], world)
        facts = [
            push(None, (*constraint.outputs, "<--", *constraint.inputs, constraint.word))
            for constraint in store.constraints
            if constraint.shown
        ]
        store = _with_names(store, [stack, *facts])
        lines = dict.fromkeys("-- " + write(fact, store.value) for fact in facts)
        return cls(
            write(stack, store.value), tuple(lines), store.unknowns(stack), world.knowing(store)
        )


def _with_names(store: Store, stacks: list[Stack]) -> Store:
    """Bind each made-up variable to a name that is not in use, in order of appearance."""
    unknowns = dict.fromkeys(var for stack in stacks for var in store.unknowns(stack))
    names = (name for name in _names() if name not in unknowns and not store.mentions(name))
    named = store.copy()
    for var in unknowns:
        if var.anonymous:
            named.unify(var, next(names))
    return named


def _names() -> Iterator[Var]:
    for length in itertools.count(1):
        for letters in itertools.product(ascii_lowercase, repeat=length):
            yield Var("?_" + "".join(letters))
