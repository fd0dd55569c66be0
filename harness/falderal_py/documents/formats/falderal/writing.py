"""Write a new test in the style of one that a document has."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from falderal_py.documents.formats import Example
from falderal_py.documents.formats.falderal.blocks import INDENT, TAG
from falderal_py.documents.markdown.fenced_cases import fenced
from falderal_py.documents.source import Source


def write(source: Source, example: Example, settings: Mapping[str, Any]) -> str:
    """Only a fence can have options."""
    parts = {"|": example.body, "+": example.input, "=": example.output, "?": example.error}
    texts = {mark: text for mark, text in parts.items() if text is not None}
    lines = [f"{mark} {line}\n" for mark, text in texts.items() for line in text.split("\n")]
    if example.options or _is_fenced(source, example.line):
        return fenced(TAG, "".join(lines), example.options)
    return "".join(INDENT + line for line in lines)


def _is_fenced(source: Source, line: int) -> bool:
    fences = source.outline().fences
    return any(fence.is_tagged(TAG) and fence.line < line <= fence.end_line for fence in fences)
