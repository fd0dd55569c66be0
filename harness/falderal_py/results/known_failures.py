"""Read the file of known failures: which implementation fails which case, and why."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import NamedTuple

from falderal_adapters.keys import FILLED, FLAG
from falderal_py.config.declared import command_of, pragma_name
from falderal_py.config.file import KNOWN_FAILURES, Config, read_entries

FORMAT = 1
_KEYS = {"impl": FILLED, "case": FILLED, "reason": FILLED, "flaky": FLAG}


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
    tables = read_entries(path, FORMAT, "failure", _KEYS, required=("impl", "case", "reason"))
    entries = (KnownFailure(**{key: each[key] for key in _KEYS if key in each}) for each in tables)
    return {(entry.impl, entry.case): entry for entry in entries}
