"""The extension type that turns an implementation's table into an adapter."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from falderal_adapters.adapter import Adapter
from falderal_adapters.keys import TEXT, Key


class Definition(NamedTuple):
    """What the configuration says about one implementation of one functionality."""

    # The value of the key that names the kind.
    value: Any
    table: Mapping[str, Any]
    functionality: str
    # Where its commands run and its files are; None for the working directory.
    folder: str | None = None
    # For a kind that `wraps`: makes the adapter of the table's other kind, if it names one.
    base: Callable[[], Adapter] | None = None
    # The project's folder, where that is not `folder`.
    project: str | None = None


class AdapterKind(NamedTuple):
    """A table chooses its kind by having the kind's name as a key."""

    # Makes an adapter, and starts nothing. A ValueError says what is wrong with the table.
    make: Callable[[Definition], Adapter]
    value: Key = TEXT
    # The other keys that it obeys.
    keys: Mapping[str, Key] = {}
    # Whether its cases may overlap without -j.
    parallel: bool = False
    # The files and folders that the implementation is made of, for --watch.
    sources: Callable[[Definition], Iterable[str]] = lambda definition: ()
    # Whether its program is installed apart from the project, so that a machine may lack it.
    third_party: bool = False
    # Whether it can stand on another kind that the same table names.
    wraps: bool = False
    # For a kind that wraps: the keys that it obeys only when it stands on no other.
    standalone_keys: Mapping[str, Key] = {}
