"""Run a program that may fail or never end, and get something that can be compared."""

import sys

from falderal_langs.errors import LanguageError
from falderal_langs.pixley.syntax import parse
from falderal_langs.pixley.tower import Tower
from falderal_langs.pixley.values import read, show
from falderal_langs.sexp import read_one

ENDLESS = "(no end)"


class _OutOfCalls(Exception):
    pass


def outcome(interpret, program, calls=200_000):
    """The printed value, the error with its site, or ENDLESS. Calls are counted, not seconds."""
    data, left = read(program), iter(range(calls))

    def count(frame, event, argument):
        if next(left, None) is None:
            raise _OutOfCalls

    previous = sys.gettrace()
    sys.settrace(count)
    try:
        value = interpret(data)
    except LanguageError as error:
        return f"error: {error}"
    except _OutOfCalls:
        return ENDLESS
    finally:
        sys.settrace(previous)
    return show(value)


def literal(bottom, *layers):
    """A tower of these texts, as written."""
    tower = Tower.on(parse(read_one(bottom), source="bottom"), "bottom")
    for layer in layers:
        tower = tower.under(read(layer))
    return tower


def collapsed(bottom, *layers):
    tower = literal(bottom)
    for layer in layers:
        tower = tower.under(read(layer)).collapsed()
    return tower
