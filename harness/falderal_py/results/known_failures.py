"""The file of known failures: which implementation fails which case, and why."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from falderal_py.config.file import KNOWN_FAILURES, Config, read_toml, read_toml_text
from falderal_py.model.errors import FalderalError
from falderal_py.model.files import write_atomically
from falderal_py.model.results import FAILED, Result, Run
from falderal_py.model.text import encodable

FORMAT = 1
# The reason, by implementation and case id.
KnownFailures = Mapping[tuple[str, str], str]
_FIELDS = ("impl", "case", "reason")


def known_path(config: Config) -> str:
    return os.path.join(config.root, KNOWN_FAILURES)


def read_known(path: str) -> KnownFailures:
    data = read_toml(path) if os.path.lexists(path) else {}
    if data.get("format", FORMAT) != FORMAT:
        raise FalderalError(f"{path}: format {data['format']!r} needs a newer falderal-py")
    entries = data.get("failure", [])
    if set(data) - {"format", "failure"} or not isinstance(entries, list):
        raise FalderalError(f"{path}: only `format` and [[failure]] tables belong here")
    for number, entry in enumerate(entries, 1):
        for field in _FIELDS:
            value = entry.get(field) if isinstance(entry, dict) else None
            if not isinstance(value, str) or not value.strip():
                raise FalderalError(f'{path}: [[failure]] number {number} needs {field} = "..."')
    return {(entry["impl"], entry["case"]): entry["reason"] for entry in entries}


def record(path: str, run: Run, reason: str) -> tuple[Run, int, int]:
    """Add what failed and drop what passed; all else in the file stays, comments too.

    Returns the run as it now stands, and how many entries were added and dropped.
    """
    import tomlkit

    known = read_known(path)
    fixed = {(each.impl, each.case.id) for each in run.results if each.status == "xpass"}
    failed = [
        each
        for each in run.results
        if each.status in FAILED and (each.impl, each.case.id) not in known
    ]
    if not fixed and not failed:
        return run, 0, 0
    text = read_toml_text(path) if os.path.exists(path) else f"format = {FORMAT}\n\n"
    document = tomlkit.parse(text)
    entries: Any = document.setdefault("failure", tomlkit.aot())
    for index, entry in reversed(list(enumerate(entries))):
        if (entry["impl"], entry["case"]) in fixed:
            del entries[index]
    for result in failed:
        values = map(encodable, (result.impl, result.case.id, reason))
        entries.append(dict(zip(_FIELDS, values, strict=True)))
    write_atomically(path, tomlkit.dumps(document).encode())
    results = tuple(_excused(result, reason) for result in run.results)
    return run._replace(results=results), len(failed), len(fixed)


def _excused(result: Result, reason: str) -> Result:
    if result.status == "xpass":
        return result._replace(status="pass", known="")
    return result._replace(status="xfail", known=reason) if result.status in FAILED else result
