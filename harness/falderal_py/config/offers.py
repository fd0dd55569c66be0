"""The implementations that plugins offer. A fault in one costs only that implementation."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from functools import cached_property, partial
from typing import Any

from falderal_adapters.adapter import Adapter, Context, Request
from falderal_adapters.outcome import Outcome
from falderal_py.config.implementation import Binding, Implementation
from falderal_py.config.implementation_table import define
from falderal_py.config.plugins import IMPLEMENTATIONS, Plugin, load_plugins
from falderal_py.model.errors import FalderalError
from falderal_py.model.extensions import Extensions

# A name with this in it is a family: it maps to a function from a number to a table.
NUMBER = "{n}"
MAX_NUMBER = 10_000


class Offers:
    def __init__(self, extensions: Extensions) -> None:
        self._extensions = extensions

    def names(self) -> list[str]:
        return [name for name in self._plugins if NUMBER not in name]

    def families(self) -> list[str]:
        return [name for name in self._plugins if NUMBER in name]

    def serving(self, functionalities: Collection[str], external: bool) -> list[str]:
        """Judged on the bare tables, so that no run pays for building what it will not use."""
        tables = {name: self._plugins[name][0].entries[name] for name in self.names()}
        return [
            name
            for name, table in tables.items()
            if _is_external(table) == external
            and any(served in functionalities for served in _functionalities(table))
        ]

    def find(self, name: str) -> Implementation | None:
        """One that is wrongly defined is unavailable, so that a run that needs it still fails."""
        if not (entry := self._entry_of(name)):
            return None
        key, number = entry
        plugin, *rivals = self._plugins[key]
        where, table = f'the plugin {plugin.reference}, at "{name}"', plugin.entries[key]
        try:
            table = table if number is None else table(number)
            if rivals:
                both = f"{plugin.reference} and {rivals[0].reference}"
                raise FalderalError(f'the plugins {both} both define "{name}"; remove one')
            return define(name, table, where, self._extensions)
        except FalderalError as error:
            return _broken(name, table, str(error))
        except Exception as error:
            return _broken(name, table, f"{where}: {error!r}")

    def version(self, name: str) -> str:
        entry = self._entry_of(name)
        return self._plugins[entry[0]][0].version() if entry else ""

    def _entry_of(self, name: str) -> tuple[str, int | None] | None:
        """Its key in a plugin's dictionary, and its number if that key is a family."""
        if name in self._plugins and NUMBER not in name:
            return name, None
        for family in self.families():
            pattern = re.escape(family).replace(re.escape(NUMBER), r"([1-9]\d{0,99})")
            if match := re.fullmatch(pattern, name):
                if int(match[1]) > MAX_NUMBER:
                    raise FalderalError(f"{name}: the number is past the limit of {MAX_NUMBER:,}")
                return family, int(match[1])
        return None

    @cached_property
    def _plugins(self) -> dict[str, list[Plugin]]:
        """Those that define each name."""
        plugins: dict[str, list[Plugin]] = {}
        for plugin in load_plugins(IMPLEMENTATIONS):
            for name in filter(lambda name: isinstance(name, str), plugin.entries):
                plugins.setdefault(name, []).append(plugin)
        return plugins


class _Broken(Adapter):
    def __init__(self, reason: str) -> None:
        self._reason = reason

    def missing(self) -> str:
        return self._reason

    def run(self, request: Request, context: Context) -> Outcome:
        return Outcome("unavailable", reason=self._reason)


def _broken(name: str, table: Any, reason: str) -> Implementation:
    binding = Binding(partial(_Broken, reason), {})
    bindings = dict.fromkeys(_functionalities(table) or ["(unknown)"], binding)
    return Implementation(name, bindings, external=_is_external(table))


def _is_external(table: Any) -> bool:
    return isinstance(table, Mapping) and table.get("external") is True


def _functionalities(table: Any) -> list[str]:
    served = table.get("functionality") if isinstance(table, Mapping) else None
    names = served if isinstance(served, list | tuple | Mapping) else [served]
    return [name for name in names if isinstance(name, str)]
