"""The implementations, generators and towers that installed packages offer, ours included."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from functools import cache
from importlib.metadata import Distribution
from typing import Any, NamedTuple

from falderal_adapters.loading import load
from falderal_py.model.entry_points import entry_points

IMPLEMENTATIONS = "falderal_py.implementations"
GENERATORS = "falderal_py.generators"
TOWERS = "falderal_py.towers"


class Plugin(NamedTuple):
    reference: str
    distribution: Distribution
    entries: Mapping[str, Any]

    def version(self) -> str:
        return f"{self.distribution.name} {self.distribution.version}"


@cache
def load_plugins(group: str) -> tuple[Plugin, ...]:
    """A plugin that cannot be loaded draws a warning, and the others still load."""
    plugins = []
    for point in entry_points(group):
        try:
            loaded: Any = load(point.reference)
            plugins.append(Plugin(point.reference, point.distribution, dict(loaded)))
        except Exception as error:
            warn(f"cannot load the plugin {point.reference}: {error!r}")
    return tuple(plugins)


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)
