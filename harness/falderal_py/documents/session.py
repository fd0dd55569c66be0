"""Make one example of the entries of a session, for any format."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from falderal_adapters.outcome import Outcome
from falderal_adapters.session import as_shown
from falderal_py.documents.formats import Example
from falderal_py.model.case import Entry

# Every session has it, so that `lacks` and --skip-tag can name them all.
SESSION_TAG = "session"
_ENTRY_OPTIONS = ("compare", "compare_errors", "status")


def session(entries: Iterable[Example], **fields: Any) -> Example:
    """One case, in which the bodies of `entries` are given in turn to one REPL.

    `fields` are others of the whole `Example`, such as its `options`.
    """
    return join_entries([(_as_entry(each), each) for each in entries], **fields)


def join_entries(pairs: list[tuple[Entry, Example]], **fields: Any) -> Example:
    if not pairs:
        raise ValueError("a session needs an entry")
    options = dict(fields.pop("options", {}))
    tags = options.get("tags", [])
    options["tags"] = f"{SESSION_TAG},{tags}" if isinstance(tags, str) else [SESSION_TAG, *tags]
    return Example(
        pairs[0][0].line,
        pairs[-1][0].end_line,
        "\n".join(entry.text for entry, _ in pairs),
        output="\n".join(filter(None, (_answer(example) for _, example in pairs))),
        options=options,
        entries=tuple(pairs),
        **fields,
    )


def _as_entry(example: Example) -> Entry:
    unusable = [key for key in example.options if key not in _ENTRY_OPTIONS]
    unusable += [field for field in ("input", "entries") if getattr(example, field)]
    if unusable:
        raise ValueError(f'the entry at line {example.line} cannot have its own "{unusable[0]}"')
    return Entry(example.line, example.end_line, example.body, example.body)


def _answer(example: Example) -> str:
    if example.error is None:
        return example.output or ""
    return as_shown(Outcome("error", example.error, stdout=example.output or ""))
