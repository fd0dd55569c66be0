"""The built-in words that deal in text: input and output, `show` and `read`, and definitions."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from falderal_langs.peg import logic
from falderal_langs.peg.state import (
    STACK,
    VALUE,
    Dictionary,
    Done,
    Event,
    Frame,
    Outcome,
    Primitive,
    Step,
    World,
    fail,
)
from falderal_langs.peg.syntax import read_items
from falderal_langs.peg.values import (
    IO,
    Char,
    Item,
    Quote,
    Stack,
    Var,
    contents,
    holds_io,
    push,
    rebuild,
)

_TOKEN: frozenset[type] = frozenset({IO})
_CHARACTER: frozenset[type] = frozenset({Char, Var})
_STRING = STACK | {Var}
_COUNT: frozenset[type] = frozenset({int})

_Use: TypeAlias = Callable[[str], Outcome]


def _with_text(string: Item, use: _Use) -> Outcome:
    """Evaluate every character of a string, then go on with its text."""
    if type(string) is Var:
        return logic.when_known(string, lambda value: _with_text(value, use))
    return _spell(string.stack, string, None, use) if type(string) is Quote else fail


def _spell(stack: Stack, string: Quote, seen: Stack, use: _Use) -> Outcome:
    while stack is not None and type(stack[0]) is Char:
        seen, stack = (stack[0], seen), stack[1]
    if stack is None:
        return use("".join(chr(char.code) for char in contents(seen) if type(char) is Char))
    return lambda frame, world: [(stack, (_SPELL, (string, seen, use), frame), world)]


def _spell_next(below: Stack, top: Item, string: Quote, seen: Stack, use: _Use) -> Outcome:
    if type(top) is Var:
        return logic.when_known(top, lambda value: _spell((value, below), string, seen, use))
    return _spell((top, below), string, seen, use)


_SPELL = Primitive(
    _spell_next, _CHARACTER, VALUE, VALUE, VALUE, at_bottom=lambda *rest: _spell(None, *rest)
)


def _once(token: IO, effect: tuple[str, str], act: Callable[[], str]) -> tuple[IO, str]:
    """The next token, and what was read. Branches that repeat an effect get the same pair."""
    if effect not in token.done:
        token.done[effect] = IO(token.source, token.sink), act()
    return token.done[effect]


def _put(rest: Stack, token: IO, string: Item, ending: str = "") -> Outcome:
    def put(text: str) -> Outcome:
        def act() -> str:
            # Through UTF-16, which replaces a lone surrogate: no stream could encode it.
            token.sink(text.encode("utf-16", "surrogatepass").decode("utf-16", "replace") + ending)
            return ""

        return _once(token, ("put", text + ending), act)[0], rest

    return _with_text(string, put)


def _get_char(rest: Stack, token: IO) -> Outcome:
    token, text = _once(token, ("get", "char"), lambda: token.source.read(1))
    return (Char(ord(text)), (token, rest)) if text else fail


def _get_line(rest: Stack, token: IO) -> Outcome:
    token, text = _once(token, ("get", "line"), token.source.readline)
    return (Quote.of_text(text.removesuffix("\n")), (token, rest)) if text else fail


def _show(rest: Stack, x: Item) -> Outcome:
    return fail if holds_io(x) else logic.show(rest, x)


def _read(rest: Stack, string: Item) -> Outcome:
    return _with_text(
        string, lambda text: push(rest, items) if (items := read_items(text)) else fail
    )


def _redefine(
    rest: Stack, name: Item, change: Callable[[str, World], Dictionary | None]
) -> Outcome:
    def named(text: str) -> Outcome:
        def step(frame: Frame, world: World) -> Event:
            words = change(text, world)
            if words is None:
                return []
            world = replace(world, words=words)
            # Unlike `pop`, a definition does not go on to evaluate what is left of the line.
            return Done(rest, world) if frame is None else [(rest, frame, world)]

        items = read_items(text)
        return step if items == [text] and type(items[0]) is str else fail

    return _with_text(name, named)


def _define(rest: Stack, body: Quote, name: Item) -> Outcome:
    def change(word: str, world: World) -> Dictionary | None:
        store = world.store
        if store.is_empty and not body.holds_io:
            return world.words.define(word, body.code())
        if any(var.anonymous or store.mentions(var) for var in store.unknowns(body.stack)):
            return None  # the definition would outlive the constraints
        inert = rebuild(body, store.value, lambda item: "IO" if type(item) is IO else item)
        return world.words.define(word, inert.code())

    return _redefine(rest, name, change)


def _undefine(rest: Stack, name: Item) -> Outcome:
    return _redefine(rest, name, lambda word, world: world.words.undefine(word))


def _setting(change: Callable[[World, int], World]) -> Primitive:
    def run(rest: Stack, count: int) -> Step:
        return lambda frame, world: [(rest, frame, change(world, count))] if count > 0 else []

    return Primitive(run, _COUNT)


PRIMITIVES = {
    "getChar": Primitive(_get_char, _TOKEN, gives=2),
    "getLine": Primitive(_get_line, _TOKEN, gives=2),
    "putChar": Primitive(
        lambda rest, token, char: _put(rest, token, Quote.of([char])), _TOKEN, _CHARACTER, gives=1
    ),
    "putStr": Primitive(_put, _TOKEN, _STRING, gives=1),
    "putStrLn": Primitive(partial(_put, ending="\n"), _TOKEN, _STRING, gives=1),
    "show": Primitive(_show, VALUE, gives=1),
    "read": Primitive(_read, _STRING),
    ":def": Primitive(_define, STACK, _STRING),
    ":undef": Primitive(_undefine, _STRING),
    ":results": _setting(lambda world, count: replace(world, results=count)),
    ":patience": _setting(lambda world, count: replace(world, patience=count)),
}
