"""The adapter kind `tower`: a stack of interpreters, on another kind or run by a plugin."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Protocol, runtime_checkable

from falderal_adapters.adapter import Adapter
from falderal_adapters.keys import ENVIRONMENT, FLAG, MEGABYTES, Key, is_texts
from falderal_adapters.kind import AdapterKind, Definition
from falderal_adapters.python.adapter import DEFAULT_MEMORY_MB, Python, Target
from falderal_adapters.stacked import Stacked
from falderal_py.config.plugins import TOWERS, load_plugins
from falderal_py.model.errors import FalderalError


@runtime_checkable
class Stackable(Protocol):
    """An adapter that can load the layers itself."""

    def with_layers(self, layers: Sequence[str]) -> Adapter: ...


def _builder() -> Mapping[str, str]:
    """`stack` builds a tower, `errors` is its exception, and `library` holds bundled layers."""
    for plugin in load_plugins(TOWERS):
        return plugin.entries
    raise FalderalError(f"no installed package builds towers (entry point group {TOWERS})")


def _layers(definition: Definition) -> list[str]:
    return [_find_layer(name, definition.folder) for name in definition.value]


def _find_layer(name: str, folder: str | None) -> str:
    path = os.path.abspath(os.path.join(folder or "", name))
    if os.path.isfile(path):
        return path
    if os.path.isfile(bundled := os.path.join(_builder()["library"], name)):
        return bundled
    raise ValueError(f'the tower has no file "{name}", neither here nor bundled')


def _make(definition: Definition) -> Adapter:
    if definition.base:
        base, layers = definition.base(), _layers(definition)
        return base.with_layers(layers) if isinstance(base, Stackable) else Stacked(base, layers)
    builder, table = _builder(), definition.table
    arguments = (_layers(definition), table.get("literal", False))
    memory = table.get("memory_mb", DEFAULT_MEMORY_MB)
    target = Target(builder["stack"], arguments, builder["errors"], None, memory)
    return Python(target, table.get("env"))


KIND = AdapterKind(
    _make,
    Key(is_texts, "a list of files"),
    {"literal": FLAG},
    parallel=True,
    sources=_layers,
    wraps=True,
    standalone_keys={"memory_mb": MEGABYTES, "env": ENVIRONMENT},
)
