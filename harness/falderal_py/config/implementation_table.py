"""Check the table that defines an implementation, be it a user's or a plugin's, and build it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any

from falderal_adapters.keys import (
    ANYTHING,
    COMMAND,
    FLAG,
    REFERENCE,
    SECONDS,
    Key,
    check_table,
    is_text,
    is_texts,
)
from falderal_adapters.kind import AdapterKind, Definition
from falderal_py.config.implementation import Binding, Implementation
from falderal_py.documents.options import TAGS
from falderal_py.model.errors import FalderalError
from falderal_py.model.extensions import ExtensionPoint, Extensions

Table = Mapping[str, Any]
_Layer = tuple[AdapterKind, Definition]
ADAPTER_KINDS = ExtensionPoint("adapter", AdapterKind, guard="falderal_adapters.guarded:guard")


# The keys that the harness itself obeys, whatever the adapter.
_GENERAL_KEYS = {
    "parallel": FLAG,
    "timeout": SECONDS,
    "only_if": COMMAND,
    "version": COMMAND,
    "build": COMMAND,
    "watch": Key(is_texts, "a list of files or folders"),
    "lacks": TAGS._replace(wanted="a list of tags"),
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
        ignored = _check_keys(list(tables.values()), extensions) | _misplaced_external(table)
        bindings = {each: bind(tables[each], each, extensions, folder) for each in tables}
        for binding in bindings.values():
            binding.adapter()  # Making one finds the faults that only its kind can see.
    except (ValueError, FalderalError) as error:
        raise FalderalError(f"{where}: {error}") from None
    external = table.get("external", False)
    return Implementation(name, {}, external=external, ignored=ignored).with_bindings(bindings)


def bind(
    table: Table,
    functionality: str,
    extensions: Extensions,
    folder: str | None = None,
    project: str | None = None,
) -> Binding:
    """The table's keys must be valid. With no `folder`, it works in the working directory."""
    kinds = _kinds_of(table, extensions)
    common = Definition(None, table, functionality, folder)
    layers = _layers(kinds, common._replace(project=project or folder or extensions.folder))
    build = _build_command(table, kinds.values())
    third_party = any(kind.third_party for kind in kinds.values())
    parallel = all(kind.parallel for kind in kinds.values())
    return Binding(
        partial(layers[-1][0].make, layers[-1][1]),
        table,
        tuple(kinds),
        parallel=table.get("parallel", True if parallel else None),
        checks=(table["only_if"],) if "only_if" in table else (),
        third_party=third_party or table.get("external", False),
        folder=folder,
        sources=partial(_sources, layers, common, build),
        lacks=TAGS.convert(table.get("lacks", ())),
        build_command=build,
    )


def _layers(kinds: Mapping[str, AdapterKind], common: Definition) -> list[_Layer]:
    layers = []
    base = None
    for name, kind in kinds.items():
        definition = common._replace(value=common.table[name], base=base)
        base = partial(kind.make, definition)
        layers.append((kind, definition))
    return layers


def _build_command(table: Table, kinds: Iterable[AdapterKind]) -> str:
    """A kind of the user's may have had such a key of its own first."""
    return "" if any("build" in kind.keys for kind in kinds) else str(table.get("build", ""))


def _sources(layers: list[_Layer], common: Definition, build: str) -> Iterator[str]:
    # Nothing tells what a build reads, so that may be any file of the project.
    watched = common.table.get("watch", ["."] if build else [])
    yield from (os.path.join(common.folder or "", path) for path in watched)
    for kind, definition in layers:
        yield from kind.sources(definition)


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
    return {name: {**common, **own} for name, own in served.items()}


def _misplaced_external(table: Table) -> dict[str, str]:
    served = table["functionality"]
    if not isinstance(served, Mapping) or not any("external" in own for own in served.values()):
        return {}
    return {"external": '"external" holds for a whole implementation, not for one functionality'}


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


def _check_keys(tables: list[Table], extensions: Extensions) -> dict[str, str]:
    """Returns a warning for each key that has an effect in none of these tables."""
    obeyed: dict[str, Key] = {}
    for table in tables:
        obeyed |= _keys_of(table, extensions)
    ignored = {}
    for table in tables:
        check_table({key: table[key] for key in table if key in obeyed}, obeyed)
        for key in (key for key in table if key not in obeyed):
            _refuse_unknown_keys(table, extensions)
            kinds = " and ".join(_kinds_of(table, extensions))
            ignored[key] = f'"{key}" has no effect beside {kinds}; remove it'
    return ignored


def _refuse_unknown_keys(table: Table, extensions: Extensions) -> None:
    """This loads every kind, so it is called only once something is known to be wrong."""
    known = [*_GENERAL_KEYS, "functionality"]
    for name in extensions.names(ADAPTER_KINDS):
        kind = extensions.find(ADAPTER_KINDS, name)
        known += [name, *kind.keys, *kind.standalone_keys]
    check_table(table, dict.fromkeys(known, ANYTHING))
