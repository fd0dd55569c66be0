"""Find and read the configuration: falderal.toml, or [tool.falderal] in pyproject.toml."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from falderal_adapters.keys import ANYTHING, REFERENCE, TABLE, TABLES, Key, check_table
from falderal_py.config.implementation import Implementation
from falderal_py.config.implementation_table import define
from falderal_py.documents.finding.format_choice import NO_OVERRIDES, Overrides, Readings
from falderal_py.documents.loader import Loader
from falderal_py.documents.source import detect, read_bytes, unix
from falderal_py.model.errors import FalderalError
from falderal_py.model.extensions import Extensions
from falderal_py.model.problems import RULES

if TYPE_CHECKING:
    from falderal_py.documents.finding.suite import Suite

FILE = "falderal.toml"
PYPROJECT = "pyproject.toml"
KNOWN_FAILURES = "falderal-known-failures.toml"
# Each of these tables gives names to extensions, as `name = "module:attribute"`.
_EXTENSION_TABLES = ("format", "comparison", "adapter", "report", "mutator")
_KEYS = {"suite": TABLES, **dict.fromkeys(("impl", "generator", "lint", *_EXTENSION_TABLES), TABLE)}
_ACCEPT = Key(
    lambda value: isinstance(value, list) and all(rule in RULES for rule in value),
    f"a list of rules from {', '.join(RULES)}",
)


class Config(NamedTuple):
    # The project's folder: ids start from it, and the known failures are in it.
    root: str
    path: str | None = None
    implementations: Mapping[str, Implementation] = {}
    # The function that makes programs to fuzz with, by functionality.
    generators: Mapping[str, str] = {}
    extensions: Extensions = Extensions()
    suites: Sequence[Suite] = ()
    # The rules whose warnings are not shown.
    accepted: Sequence[str] = ()

    def loader(self, overrides: Overrides = NO_OVERRIDES) -> Loader:
        return Loader(self.root, Readings(self.extensions, self.suites, overrides))


def read_toml_text(path: str) -> str:
    data = read_bytes(path)
    mark, encoding = detect(data)
    try:
        return unix(data[len(mark) :].decode(encoding))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise FalderalError(f"{path}:{line}: not valid UTF-8; save the file as UTF-8") from None


def read_toml(path: str) -> dict[str, Any]:
    import tomllib

    try:
        return tomllib.loads(read_toml_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise FalderalError(f"{path}: not valid TOML: {error}") from None


def checked(
    table: object, keys: Mapping[str, Key], where: str, required: Sequence[str] = ()
) -> dict[str, Any]:
    try:
        return check_table(table, keys, required)
    except ValueError as error:
        raise FalderalError(f"{where}: {error}") from None


def read_entries(
    path: str, format: int, name: str, keys: Mapping[str, Key], required: Sequence[str]
) -> list[dict[str, Any]]:
    """The [[name]] tables of a file that we keep for the user, who may add keys of their own."""
    data = read_toml(path) if os.path.lexists(path) else {}
    if data.get("format", format) != format:
        raise FalderalError(f"{path}: format {data['format']!r} needs a newer falderal-py")
    tables = checked(data, {"format": ANYTHING, name: TABLES}, path).get(name, [])
    return [
        checked(
            table,
            {**dict.fromkeys(table, ANYTHING), **keys},
            f"{path}: [[{name}]] number {number}",
            required,
        )
        for number, table in enumerate(tables, 1)
    ]


def locate_config(start: str) -> str | None:
    """The nearest one at or above `start`."""
    for folder in upwards(start):
        if os.path.isfile(path := os.path.join(folder, FILE)):
            return path
        path = os.path.join(folder, PYPROJECT)
        if os.path.isfile(path) and _may_configure(path):
            tools = read_toml(path).get("tool")
            if isinstance(tools, dict) and "falderal" in tools:
                return path
    return None


def find_config(start: str = ".") -> Config:
    if path := locate_config(start):
        if os.path.basename(path) == FILE:
            return _read(path, read_toml(path), "")
        return _read(path, read_toml(path)["tool"]["falderal"], "tool.falderal.")
    markers = (PYPROJECT, ".git", KNOWN_FAILURES)
    projects = (
        folder
        for folder in upwards(start)
        if any(os.path.exists(os.path.join(folder, marker)) for marker in markers)
    )
    root = next(projects, os.path.abspath(start))
    return Config(root, extensions=Extensions(folder=root))


def _may_configure(path: str) -> bool:
    """Somebody else's broken pyproject.toml is no reason to refuse a run."""
    return b"falderal" in read_bytes(path).replace(b"\0", b"")


def upwards(start: str) -> Iterator[str]:
    folder = os.path.abspath(start)
    yield folder
    while folder != (folder := os.path.dirname(folder)):
        yield folder


def _read(path: str, data: Any, prefix: str) -> Config:
    from falderal_py.config.suite_table import define_suite

    checked(data, _KEYS, f"{path}: [{prefix[:-1]}]" if prefix else path)
    root = os.path.dirname(path)

    def references(table: str) -> dict[str, str]:
        named = data.get(table, {})
        return checked(named, dict.fromkeys(named, REFERENCE), f"{path}: [{prefix}{table}]")

    extensions = Extensions({table: references(table) for table in _EXTENSION_TABLES}, root)
    implementations = {
        name: define(name, table, f"{path}: [{prefix}impl.{name}]", extensions, root)
        for name, table in data.get("impl", {}).items()
    }
    suites = [
        define_suite(table, f"{path}: [[{prefix}suite]] number {number}", extensions, root)
        for number, table in enumerate(data.get("suite", []), 1)
    ]
    lint = checked(data.get("lint", {}), {"accept": _ACCEPT}, f"{path}: [{prefix}lint]")
    generators = references("generator")
    return Config(
        root, path, implementations, generators, extensions, suites, lint.get("accept", ())
    )
