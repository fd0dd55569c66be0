"""The file that marks mutants as equivalent: no program could tell them from the true code."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from falderal_adapters.keys import FILLED
from falderal_py.authoring.strength.mutants import Mutant
from falderal_py.authoring.strength.verdicts import Strength
from falderal_py.config.file import Config, read_entries, read_toml_text
from falderal_py.model.errors import FalderalError
from falderal_py.model.files import write_atomically
from falderal_py.model.text import encodable

FILE = "falderal-equivalent-mutants.toml"
FORMAT = 1


class Mark(NamedTuple):
    file: str
    reason: str


def marks_path(config: Config) -> str:
    return os.path.join(config.root, FILE)


def read_marks(path: str) -> dict[str, Mark]:
    """By the mutant's id."""
    keys = {"id": FILLED, "reason": FILLED}
    entries = read_entries(path, FORMAT, "mutant", keys, list(keys))
    return {entry["id"]: Mark(str(entry.get("file")), entry["reason"]) for entry in entries}


def add_marks(path: str, reasons: Mapping[str, str], mutants: Sequence[Mutant]) -> None:
    """All else in the file stays, comments too."""
    import tomlkit

    by_id = {mutant.id: mutant for mutant in mutants}
    if unknown := [name for name in reasons if name not in by_id]:
        raise FalderalError(f'no mutant of this run has the id "{unknown[0]}"')
    text = read_toml_text(path) if os.path.exists(path) else f"format = {FORMAT}\n\n"
    document = tomlkit.parse(text)
    entries: Any = document.setdefault("mutant", tomlkit.aot())
    marked = {entry["id"]: entry for entry in entries}
    for name, reason in reasons.items():
        if name in marked:
            marked[name]["reason"] = encodable(reason)
        else:
            entries.append(_entry(by_id[name], reason))
    write_atomically(path, tomlkit.dumps(document).encode())


def _entry(mutant: Mutant, reason: str) -> dict[str, str]:
    where = {"file": mutant.source.name, "place": mutant.fault.place, "change": mutant.change}
    return {
        key: encodable(text) for key, text in {"id": mutant.id, **where, "reason": reason}.items()
    }


def doubtful_marks(
    marks: Mapping[str, Mark], strength: Strength, mutants: Sequence[Mutant]
) -> Iterator[str]:
    for verdict in strength.having("caught"):
        if verdict.mutant.id in marks:
            yield f"{FILE}: {verdict.mutant.id} is marked as equivalent, but it was caught"
    files = {source.name for source in strength.sources}
    present = {mutant.id for mutant in mutants}
    for name, mark in marks.items():
        if mark.file in files and name not in present:
            yield f"{FILE}: {mark.file} no longer has the mutant {name}"
