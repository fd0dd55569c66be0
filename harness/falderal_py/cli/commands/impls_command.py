"""`falderal-py impls`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from tabulate import tabulate

from falderal_py.cli import console
from falderal_py.config.file import find_config
from falderal_py.config.implementation import Implementation
from falderal_py.config.offers import NUMBER
from falderal_py.config.registry import Registry
from falderal_py.model.text import one_line
from falderal_py.planning.corpus import Corpus, read_corpus

# A name as the user would write it, and the implementation.
Row = tuple[str, Implementation]


def add_arguments(parser: ArgumentParser) -> None:
    about = "list only those that serve these documents, with those that they declare"
    parser.add_argument("paths", nargs="*", metavar="PATH", help=about)


def main(args: Namespace) -> int:
    corpus = read_corpus(args.paths, find_config()).checked()
    registry = corpus.registry()
    listed = list(_serving(corpus, registry) if args.paths else _all(registry))
    with ThreadPoolExecutor() as pool:
        states = pool.map(partial(_state, registry), [each for _, each in listed])
    rows = [
        (one_line(name), one_line(state), "\n".join(map(one_line, each.bindings)))
        for (name, each), state in zip(listed, states, strict=True)
    ]
    console.say(tabulate(rows, ["Implementation", "Version", "Serves"], disable_numparse=True))
    return 0


def _all(registry: Registry) -> Iterator[Row]:
    yield from ((name, registry.get(name)) for name in registry.names())
    yield from ((name.replace(NUMBER, "N"), first) for name, first in registry.families().items())


def _serving(corpus: Corpus, registry: Registry) -> Iterator[Row]:
    functionalities = {name for document in corpus.documents for name in document.functionalities}
    for name, implementation in _all(registry):
        if not functionalities.isdisjoint(implementation.bindings):
            appliances = dict.fromkeys(each for _, each in registry.appliances_of(name))
            yield ", ".join(appliances) or name, implementation


def _state(registry: Registry, implementation: Implementation) -> str:
    binding = next(iter(implementation.bindings.values()))
    # Listing builds nothing, so a program that a build makes may well be absent.
    reason = binding.failed_check() or (not binding.build_command and binding.adapter().missing())
    if reason:
        return f"unavailable: {reason}"
    kinds = (f"{kind}: {binding.table[kind]}" for kind in binding.kinds)
    return registry.version(implementation) or "; ".join(kinds)
