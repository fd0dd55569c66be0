"""Read the file of known failures: which implementation fails which case, and why."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, NamedTuple

from falderal_py.config.declared import command_of, pragma_name
from falderal_py.config.file import KNOWN_FAILURES, Config, read_toml
from falderal_py.model.errors import FalderalError

FORMAT = 1


class KnownFailure(NamedTuple):
    impl: str
    # The case's id.
    case: str
    reason: str
    # Whether it is allowed to pass.
    flaky: bool = False


# By implementation and case id.
KnownFailures = Mapping[tuple[str, str], KnownFailure]


def known_path(config: Config) -> str:
    return os.path.join(config.root, KNOWN_FAILURES)


def project_known(config: Config) -> KnownFailures:
    """An entry under a pragma's command also holds for the implementation that names it."""
    known = read_known(known_path(config))
    names: dict[str, list[str]] = {}
    for name, implementation in config.implementations.items():
        for command in filter(None, map(command_of, implementation.bindings.values())):
            names.setdefault(pragma_name(command, config), []).append(name)
    inherited = {
        (name, case): entry for (impl, case), entry in known.items() for name in names.get(impl, [])
    }
    return {**inherited, **known}


def read_known(path: str) -> KnownFailures:
    data = read_toml(path) if os.path.lexists(path) else {}
    if data.get("format", FORMAT) != FORMAT:
        raise FalderalError(f"{path}: format {data['format']!r} needs a newer falderal-py")
    tables = data.get("failure", [])
    if set(data) - {"format", "failure"} or not isinstance(tables, list):
        raise FalderalError(f"{path}: only `format` and [[failure]] tables belong here")
    entries = (
        _read_entry(table, f"{path}: [[failure]] number {number}")
        for number, table in enumerate(tables, 1)
    )
    return {(entry.impl, entry.case): entry for entry in entries}


def _read_entry(table: Any, where: str) -> KnownFailure:
    for field in ("impl", "case", "reason"):
        value = table.get(field) if isinstance(table, dict) else None
        if not isinstance(value, str) or not value.strip():
            raise FalderalError(f'{where} needs {field} = "..."')
    flaky = table.get("flaky", False)
    if not isinstance(flaky, bool):
        raise FalderalError(f"{where}: flaky must be true or false")
    return KnownFailure(table["impl"], table["case"], table["reason"], flaky)
