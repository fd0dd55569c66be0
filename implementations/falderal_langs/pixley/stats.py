"""The size of an S-expression, in the measures that Pixley's designer uses."""

from typing import NamedTuple

from falderal_langs.pixley.values import Symbol, Value


class Stats(NamedTuple):
    cons_cells: int
    symbol_instances: int
    unique_symbols: int


def measure(value: Value) -> Stats:
    cells, symbols, pending = 0, [], [value]
    while pending:
        value = pending.pop()
        if isinstance(value, tuple):
            cells += 1
            pending += value
        elif isinstance(value, Symbol):
            symbols.append(value)
    return Stats(cells, len(symbols), len(set(symbols)))
