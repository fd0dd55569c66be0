"""`falderal-py impls`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from concurrent.futures import ThreadPoolExecutor

from tabulate import tabulate

from falderal_adapters.adapter import Context
from falderal_py.cli import console
from falderal_py.config.file import find_config
from falderal_py.config.implementation import Implementation
from falderal_py.config.offers import NUMBER
from falderal_py.config.registry import Registry
from falderal_py.model.text import one_line


def add_arguments(parser: ArgumentParser) -> None:
    pass


def main(args: Namespace) -> int:
    registry = Registry(find_config())
    listed = {name: registry.get(name) for name in registry.names()}
    listed |= {name.replace(NUMBER, "N"): first for name, first in registry.families().items()}

    def state(implementation: Implementation) -> str:
        binding = next(iter(implementation.bindings.values()))
        if reason := binding.missing(Context()):
            return f"unavailable: {reason}"
        kinds = (f"{kind}: {binding.table[kind]}" for kind in binding.kinds)
        return registry.version(implementation) or "; ".join(kinds)

    with ThreadPoolExecutor() as pool:
        states = list(pool.map(state, listed.values()))
    rows = [
        (one_line(name), one_line(state), "\n".join(map(one_line, each.bindings)))
        for (name, each), state in zip(listed.items(), states, strict=True)
    ]
    console.say(tabulate(rows, ["Implementation", "Version", "Serves"], disable_numparse=True))
    return 0
