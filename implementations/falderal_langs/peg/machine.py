"""Evaluation of one branch: rewrite the top of the stack until it is a value.

A primitive that waits for an argument is a frame on the heap, so depth costs no Python stack.
"""

from typing import Any

from falderal_langs.peg.choice import choose_definition
from falderal_langs.peg.logic import as_stack
from falderal_langs.peg.state import (
    Demand,
    Done,
    Event,
    Frame,
    Primitive,
    Starved,
    State,
    World,
    perform,
)
from falderal_langs.peg.values import Bracket, Group, Quote, Shared, Stack, Var


def run(state: State, fuel: int) -> tuple[Event, int]:
    """Take at most `fuel` steps. Gives the reason for stopping, and the number of steps."""
    # Any, because this loop tests types by identity: it is where the time goes.
    stack: Any
    meaning: Any
    stack, frame, world = state
    meaning_of = world.words.meanings.get
    for steps in range(fuel):
        if stack is None:
            if frame is None:
                return Done(None, world), steps
            waiting, arguments, parent = frame
            if waiting.at_bottom is None:
                return Starved(None, frame), steps
            stack, frame = waiting.at_bottom(*arguments), parent
        else:
            top, rest = stack
            kind = type(top)
            if kind is str:
                meaning = meaning_of(top)
                if type(meaning) is Primitive:
                    if not meaning.accepts:
                        return perform(meaning.run(rest), frame, world), steps
                    stack, frame = rest, (meaning, (), frame)
                    continue
                if type(meaning) is tuple:
                    stack = rest
                    for item in meaning:
                        stack = item, stack
                    continue
                if meaning is not None:
                    return choose_definition(top, rest, frame, world), steps
            elif kind is Group:
                top, kind = top.quote, Quote
            elif kind is Shared:
                head = top.stack[0]
                if type(head) is str and meaning_of(head) is not None:
                    return Demand(top, frame, world), steps
                stack = top.peel()
                continue
            elif kind is Var:
                top = world.store.value(top)
                kind = type(top)

            if frame is None:
                return Done((top, rest), world), steps
            waiting, arguments, parent = frame
            count = len(arguments)
            if kind not in waiting.accepts[count]:
                return _mismatch(top, rest, waiting.accepts[count], frame, world), steps
            if count < waiting.last:
                stack, frame = rest, (waiting, (top, *arguments), parent)
                continue
            stack, frame = waiting.run(rest, top, *arguments), parent

        if type(stack) is not tuple and stack is not None:
            event = stack(frame, world)
            if type(event) is not list or len(event) != 1 or event[0][2] is not world:
                return event, steps
            stack, frame, _ = event[0]
    return [(stack, frame, world)], fuel


def _mismatch(top: Any, rest: Stack, accepts: frozenset[type], frame: Frame, world: World) -> Event:
    if type(top) is Bracket:
        return Starved((top, rest), frame)
    if type(top) is Var and Quote in accepts:
        return as_stack(top, rest, frame, world)
    return []
