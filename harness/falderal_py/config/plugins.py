"""What installed packages offer through entry points. The bundled languages come this way too."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from falderal_py.model.errors import FalderalError

IMPLEMENTATIONS = "falderal_py.implementations"
GENERATORS = "falderal_py.generators"
TOWERS = "falderal_py.towers"


class Plugin(NamedTuple):
    reference: str
    version: str
    entries: Mapping[str, Any]


@cache
def load_plugins(group: str) -> tuple[Plugin, ...]:
    """A broken plugin costs its own entries, with a warning, and not everybody else's."""
    from importlib.metadata import entry_points

    plugins = []
    for point in entry_points(group=group):
        try:
            entries = dict(point.load())
        except Exception as error:
            print(f"warning: cannot load the plugin {point.value}: {error!r}", file=sys.stderr)
        else:
            plugins.append(Plugin(point.value, _version(point.dist), entries))
    return tuple(plugins)


def _version(distribution: Any) -> str:
    return f"{distribution.name} {distribution.version}" if distribution else ""


def tower_builder() -> Mapping[str, str]:
    """`stack` builds a tower, `errors` is its exception, and `library` holds bundled layers."""
    for plugin in load_plugins(TOWERS):
        return plugin.entries
    raise FalderalError(f"no installed package builds towers (entry point group {TOWERS})")
