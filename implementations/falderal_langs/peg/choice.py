r"""The two ways to branch: a word with several definitions, and `\/`.

Each branch of `\/` drops the other's operand, unevaluated where it can. An operand has no brackets
around it, so its extent follows from the shapes of its words: how many items each takes and
gives. A word of unknown shape, such as `$`, has to be evaluated.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import TypeAlias

from falderal_langs.peg import analysis
from falderal_langs.peg.state import VALUE, Event, Frame, Primitive, Shape, State, Step, World
from falderal_langs.peg.values import Group, Item, Shared, Stack, push, share

_Fork: TypeAlias = Callable[[Stack, Frame, World], list[State]]


def choose_definition(word: str, rest: Stack, frame: Frame, world: World) -> Event:
    count = analysis.strict_arguments(word, world.words)
    return _after_evaluating(count, partial(_substitute, word), rest, frame, world)


def _choose_operand(rest: Stack, frame: Frame, world: World) -> Event:
    count = 0
    if frame and frame[0] is world.words.meanings.get("$"):
        match rest:
            case (Group(right), (Group(left), _)):
                count = analysis.strict_arguments(analysis.Inline((left, right)), world.words)
    return _after_evaluating(count and count + 2, _either, rest, frame, world)


def _after_evaluating(count: int, fork: _Fork, rest: Stack, frame: Frame, world: World) -> Event:
    if count:
        return [(rest, (_evaluating(count), (fork,), frame), world)]
    return fork(rest, frame, world)


@cache
def _evaluating(count: int) -> Primitive:
    """Takes so many values and then a fork, and puts the values back for it."""
    return Primitive(
        lambda rest, *items: partial(items[-1], push(rest, items[:-1])), *[VALUE] * (count + 1)
    )


def _substitute(word: str, rest: Stack, frame: Frame, world: World) -> list[State]:
    shared = share(rest)
    states: list[State] = []
    for definition in world.words.definitions(word):
        if isinstance(definition, tuple):
            states.append((push(shared, definition), frame, world))
        elif definition is CHOICE:
            states += _either(shared, frame, world)
        else:
            states.append((shared, (definition, (), frame), world))
    return states


def _either(rest: Stack, frame: Frame, world: World) -> list[State]:
    shared = share(rest)
    right = shared, (_KEEP_RIGHT, (), frame), world
    return [right, _drop(shared, 1, (), (_KEEP_LEFT, (), frame), world)]


def _drop(stack: Stack, count: int, kept: tuple[Item, ...], frame: Frame, world: World) -> State:
    """Drop `count` values, and put `kept` in their place."""
    while count and stack is not None:
        top, rest = stack[0].peel() if type(stack[0]) is Shared else stack
        shape = analysis.shape(top, world.words)
        if shape is None or shape.gives > count:
            break
        stack, count = rest, count + shape.takes - shape.gives
    if count:
        return stack, (_DROP_VALUE, (count, kept), frame), world
    return push(stack, kept), frame, world


def _drop_more(rest: Stack, count: int, kept: tuple[Item, ...]) -> Step:
    return lambda frame, world: [_drop(rest, count, kept, frame, world)]


_KEEP_LEFT = Primitive(lambda rest, left: (left, rest), VALUE)
_KEEP_RIGHT = Primitive(lambda rest, right: _drop_more(rest, 1, (right,)), VALUE)
_DROP_VALUE = Primitive(
    lambda rest, _, count, kept: _drop_more(rest, count - 1, kept), VALUE, VALUE, VALUE
)
CHOICE = Primitive(lambda rest: partial(_choose_operand, rest))
CHOICE.shape = Shape(2, 1)
