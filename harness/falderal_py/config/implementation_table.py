"""Check the table that defines an implementation, be it a user's or a plugin's, and build it."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from falderal_adapters.adapter import Adapter
from falderal_adapters.python import DEFAULT_MEMORY_MB, Python, Target
from falderal_adapters.shell import Shell
from falderal_adapters.worker import Worker
from falderal_py.config.implementation import Binding, Implementation
from falderal_py.config.plugins import tower_builder
from falderal_py.model.errors import FalderalError, suggestion

Table = Mapping[str, Any]


def _text(value: object) -> bool:
    return isinstance(value, str) and bool(value.strip()) and "\0" not in value


def _texts(value: object) -> bool:
    return isinstance(value, list | tuple) and bool(value) and all(map(_text, value))


def is_reference(value: object) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(r"\w[\w.-]*:\w[\w.]*", value))


_Rule = tuple[Callable[[Any], bool], str]
_COMMAND: _Rule = (_text, "a shell command")
_REFERENCE: _Rule = (is_reference, 'a name such as "module:attribute"')
_FLAG: _Rule = (lambda value: isinstance(value, bool), "true or false")
_KEYS: dict[str, _Rule] = {
    "command": _COMMAND,
    "python": _REFERENCE,
    "worker": _COMMAND,
    "tower": (_texts, "a list of files"),
    "scheme": (lambda value: isinstance(value, str | dict), "a Scheme's name or a profile"),
    "literal": _FLAG,
    "parallel": _FLAG,
    "timeout": (lambda value: type(value) in (int, float) and 0 < value < 1e9, "seconds, above 0"),
    "memory_mb": (lambda value: type(value) is int and 0 < value < 2**40, "megabytes, above 0"),
    "only_if": _COMMAND,
    "watch": (_texts, "a list of files or folders"),
    "errors": _REFERENCE,
    "repl": _REFERENCE,
    "reads_input": _FLAG,
    "external": _FLAG,
}
KINDS = ("command", "python", "worker", "tower", "scheme")


def define(name: str, table: object, where: str, folder: str | None = None) -> Implementation:
    """`where` starts every complaint; paths and modules are looked for in `folder`."""
    try:
        if not isinstance(table, Mapping):
            raise ValueError("must be a table")
        common = {key: value for key, value in table.items() if key != "functionality"}
        _check(common)
        bindings = {
            functionality: _binding({**common, **own}, functionality, folder)
            for functionality, own in _functionalities(table.get("functionality")).items()
        }
    except ValueError as error:
        raise FalderalError(f"{where}: {error}") from None
    optional = all(binding.optional for binding in bindings.values())
    return Implementation(name, bindings, optional, table.get("external", False))


def _functionalities(value: Any) -> Mapping[str, Table]:
    if _text(value) or _texts(value):
        return {name: {} for name in ([value] if isinstance(value, str) else value)}
    if value and isinstance(value, Mapping) and all(isinstance(v, Mapping) for v in value.values()):
        return value
    raise ValueError('needs functionality = "NAME", or a list of names')


def _check(table: Table) -> None:
    for key, value in table.items():
        if key not in _KEYS:
            raise ValueError(f'unknown key "{key}"{suggestion(key, [*_KEYS, "functionality"])}')
        valid, wanted = _KEYS[key]
        if not valid(value):
            raise ValueError(f'"{key}" must be {wanted}, not {value!r}')


def _binding(table: Table, functionality: str, folder: str | None) -> Binding:
    _check(table)
    sources = [os.path.join(folder or "", path) for path in table.get("watch", ())]
    layers = [_find_layer(name, folder) for name in table.get("tower", ())]
    memory = table.get("memory_mb", DEFAULT_MEMORY_MB)
    adapter: Callable[[], Adapter]
    kinds = [kind for kind in KINDS if kind in table]
    match kinds:
        case ["command"]:
            adapter = partial(Shell, table["command"], folder)
        case ["worker"]:
            adapter = partial(Worker, table["worker"], functionality, folder)
        case ["python"]:
            target = Target(table["python"], None, table.get("errors"), folder, memory)
            adapter = partial(Python, target)
            sources += _module_sources(table["python"], folder)
        case ["tower"]:
            builder = tower_builder()
            arguments = (layers, table.get("literal", False))
            target = Target(builder["stack"], arguments, builder["errors"], None, memory)
            adapter = partial(Python, target)
        case ["scheme"] | ["tower", "scheme"]:
            from falderal_adapters.scheme.adapter import Scheme
            from falderal_adapters.scheme.profile import read_profile

            profile = read_profile(table["scheme"])
            profile = profile._replace(memory_mb=table.get("memory_mb", profile.memory_mb))
            adapter = partial(Scheme, profile, layers, folder)
        case _:
            raise ValueError(f"needs exactly one of {', '.join(KINDS)}")
    external_program = kinds[0] in ("command", "worker")
    if external_program and "memory_mb" in table:
        raise ValueError(f'"memory_mb" cannot limit a {kinds[0]}; put ulimit in it')
    return Binding(
        adapter,
        table,
        parallel=table.get("parallel", None if external_program else True),
        checks=(table["only_if"],) if "only_if" in table else (),
        folder=folder,
        sources=(*sources, *layers),
    )


def _find_layer(name: str, folder: str | None) -> str:
    path = os.path.abspath(os.path.join(folder or "", name))
    if os.path.isfile(path):
        return path
    if os.path.isfile(bundled := os.path.join(tower_builder()["library"], name)):
        return bundled
    raise ValueError(f'the tower has no file "{name}", neither here nor bundled')


def _module_sources(reference: str, folder: str | None) -> list[str]:
    """The module's file, or its whole package, found without importing either."""
    top = re.split("[.:]", reference)[0]
    places = (os.path.join(p, top + end) for p in [folder, *sys.path] if p for end in ("", ".py"))
    return next(([place] for place in places if os.path.exists(place)), [])
