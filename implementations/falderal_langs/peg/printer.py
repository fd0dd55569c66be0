"""Stacks to text that reads back as the same stack, to any depth."""

from falderal_langs.peg.literals import write_characters, write_float, write_integer
from falderal_langs.peg.values import Bracket, Char, Group, Item, Lookup, Quote, Stack, contents


def write(stack: Stack, lookup: Lookup) -> str:
    parts = []
    work = _spaced(contents(stack, lookup))[::-1]
    while work:
        item = work.pop()
        if type(item) is Group:
            work += reversed(_spaced(["[", *contents(item.quote.stack, lookup), "]"]))
        elif type(item) is Quote:
            work += reversed(_lay_out(item, lookup))
        else:
            parts.append(_atom(item))
    return "".join(parts)


def _spaced(items: list[Item]) -> list[Item]:
    return [part for item in items for part in (" ", item)][1:]


def _lay_out(quote: Quote, lookup: Lookup) -> list[Item]:
    """A backquote wraps one token, so what stacks of one item end in decides how they print."""
    depth = 0
    items = contents(quote.stack, lookup)
    while len(items) == 1 and type(items[0]) is Quote:
        depth += 1
        items = contents(items[0].stack, lookup)
    codes = [item.code for item in reversed(items) if type(item) is Char]
    if items and len(codes) == len(items):
        return ["`" * depth, write_characters(codes, '"')]
    if len(items) == 1 and type(items[0]) is not Group:
        return ["`" * (depth + 1), items[0]]
    return ["[" * (depth + 1), *(_spaced(items) or [" "]), "]" * (depth + 1)]


def _atom(item: Item) -> str:
    if type(item) is int:
        return write_integer(item)
    if type(item) is float:
        return write_float(item)
    if type(item) is Char:
        return write_characters([item.code], "'")
    if type(item) is Bracket:
        return item.text
    return str(item)
