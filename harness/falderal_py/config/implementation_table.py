"""Check the table that defines an implementation, be it a user's or a plugin's, and build it."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from falderal_adapters.keys import COMMAND, FLAG, REFERENCE, SECONDS, Key, is_text, is_texts
from falderal_adapters.kind import AdapterKind, Definition
from falderal_py.config.implementation import Binding, Implementation
from falderal_py.documents.options import parse_tags
from falderal_py.model.errors import FalderalError, suggestion
from falderal_py.model.extensions import ExtensionPoint, Extensions

Table = Mapping[str, Any]
ADAPTER_KINDS = ExtensionPoint("adapter", AdapterKind, guard="falderal_adapters.guarded:guard")


def _are_tags(value: object) -> bool:
    try:
        parse_tags(value)
    except ValueError:
        return False
    return True


# The keys that the harness itself obeys, whatever the adapter.
_GENERAL_KEYS = {
    "parallel": FLAG,
    "timeout": SECONDS,
    "only_if": COMMAND,
    "version": COMMAND,
    "watch": Key(is_texts, "a list of files or folders"),
    "lacks": Key(_are_tags, "a list of tags"),
    "repl": REFERENCE,
    "reads_input": FLAG,
    "external": FLAG,
}


def define(
    name: str, table: object, where: str, extensions: Extensions, folder: str | None = None
) -> Implementation:
    """`where` starts every error message; paths and modules are looked for in `folder`."""
    try:
        if not isinstance(table, Mapping):
            raise ValueError("must be a table")
        tables = _by_functionality(table, extensions)
        _check_keys(list(tables.values()), extensions)
        bindings = {each: bind(tables[each], each, extensions, folder) for each in tables}
        for binding in bindings.values():
            binding.adapter()  # Making one finds the faults that only its kind can see.
    except (ValueError, FalderalError) as error:
        raise FalderalError(f"{where}: {error}") from None
    return Implementation(name, {}, external=table.get("external", False)).with_bindings(bindings)


def bind(
    table: Table, functionality: str, extensions: Extensions, folder: str | None = None
) -> Binding:
    """The table's keys must be valid."""
    kinds = _kinds_of(table, extensions)
    layers: list[tuple[AdapterKind, Definition]] = []
    adapter = None
    for name, kind in kinds.items():
        definition = Definition(table[name], table, functionality, folder, base=adapter)
        adapter = partial(kind.make, definition)
        layers.append((kind, definition))
    assert adapter

    def sources() -> Iterator[str]:
        yield from (os.path.join(folder or "", path) for path in table.get("watch", ()))
        for kind, definition in layers:
            yield from kind.sources(definition)

    third_party = any(kind.third_party for kind in kinds.values())
    parallel = all(kind.parallel for kind in kinds.values())
    return Binding(
        adapter,
        table,
        tuple(kinds),
        parallel=table.get("parallel", True if parallel else None),
        checks=(table["only_if"],) if "only_if" in table else (),
        third_party=third_party or table.get("external", False),
        folder=folder,
        sources=sources,
        lacks=parse_tags(table.get("lacks", ())),
    )


def _by_functionality(table: Table, extensions: Extensions) -> dict[str, Table]:
    """The whole table for each functionality: the common keys, then its own."""
    common = {key: value for key, value in table.items() if key != "functionality"}
    served: Any = table.get("functionality")
    if is_text(served):
        return {served: common}
    if is_texts(served):
        return dict.fromkeys(served, common)
    if not _is_table_of_tables(served):
        _refuse_unknown_keys(common, extensions)  # It may be misspelt.
        raise ValueError('needs functionality = "NAME", or a list of names')
    for name, own in served.items():
        if "external" in own:
            raise ValueError(f'"external" holds for the whole implementation, not for "{name}"')
    return {name: {**common, **own} for name, own in served.items()}


def _is_table_of_tables(value: object) -> bool:
    if not isinstance(value, Mapping) or not value:
        return False
    return all(isinstance(each, Mapping) for each in value.values())


def _kinds_of(table: Table, extensions: Extensions) -> dict[str, AdapterKind]:
    """One kind, or a base and then the kind that wraps it."""
    names = extensions.names(ADAPTER_KINDS)
    kinds = {name: extensions.find(ADAPTER_KINDS, name) for name in names if name in table}
    order = sorted(kinds, key=lambda name: kinds[name].wraps)
    if len(order) != 1 and [kinds[name].wraps for name in order] != [False, True]:
        _refuse_unknown_keys(table, extensions)
        raise ValueError(f"needs exactly one of {', '.join(names)}")
    return {name: kinds[name] for name in order}


def _keys_of(table: Table, extensions: Extensions) -> dict[str, Key]:
    """The keys that have an effect in this table."""
    keys = dict(_GENERAL_KEYS)
    if "repl" in table:
        keys["errors"] = REFERENCE
    kinds = _kinds_of(table, extensions)
    for name, kind in kinds.items():
        keys |= {name: kind.value, **kind.keys}
        if len(kinds) == 1:
            keys |= kind.standalone_keys
    return keys


def _check_keys(tables: list[Table], extensions: Extensions) -> None:
    """A key that several functionalities share need have an effect in only one of them."""
    obeyed: dict[str, Key] = {}
    for table in tables:
        obeyed |= _keys_of(table, extensions)
    for table in tables:
        for key, value in table.items():
            if key not in obeyed:
                _refuse_unknown_keys(table, extensions)
                kinds = " and ".join(_kinds_of(table, extensions))
                remedy = "put ulimit in it" if key == "memory_mb" else "remove it"
                raise ValueError(f'"{key}" has no effect beside {kinds}; {remedy}')
            obeyed[key].check(key, value)


def _refuse_unknown_keys(table: Table, extensions: Extensions) -> None:
    """This loads every kind, so it is called only once something is known to be wrong."""
    known = [*_GENERAL_KEYS, "functionality"]
    for name in extensions.names(ADAPTER_KINDS):
        kind = extensions.find(ADAPTER_KINDS, name)
        known += [name, *kind.keys, *kind.standalone_keys]
    for key in table:
        if key not in known:
            raise ValueError(f'unknown key "{key}"{suggestion(key, known)}')
