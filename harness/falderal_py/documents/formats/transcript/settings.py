"""The format's own keys, which a suite sets for its files, and a fence for itself."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from falderal_adapters.keys import FLAG, Key, is_text
from falderal_py.documents.markdown.fence import Fence
from falderal_py.documents.options import split_options
from falderal_py.model.errors import suggestion
from falderal_py.model.problems import Remark

TAG = "transcript"


def _is_line(value: Any) -> bool:
    return isinstance(value, str) and not set(value) & set("\r\n\0")


FENCE_KEYS = {
    "prompt": Key(lambda value: _is_line(value) and is_text(value), "text on one line"),
    "continuation": Key(_is_line, 'text on one line, or "" for none'),
    "error_prefix": Key(_is_line, 'text on one line, or "" for none'),
    "join": FLAG,
}
SUITE_KEYS = {
    "fence": Key(lambda value: _is_line(value) and " " not in value, 'a tag, or "" for none'),
    **FENCE_KEYS,
    "join": Key(lambda value: FLAG.accepts(value) or value == "file", 'true, false or "file"'),
}


def fence_settings(fence: Fence) -> dict[str, Any]:
    """A ValueError says what is wrong."""
    ours = (each for each in fence.attributes if each.partition("=")[0] in FENCE_KEYS)
    settings: dict[str, Any] = split_options(" ".join(ours))
    if "join" in settings:
        settings["join"] = {"true": True, "false": False}.get(settings["join"], settings["join"])
    for key, value in settings.items():
        FENCE_KEYS[key].check(key, value)
    return settings


def misspelt_settings(fence: Fence) -> Iterator[Remark]:
    for key in (each.partition("=")[0] for each in fence.attributes):
        if key not in FENCE_KEYS and (near := suggestion(key.lower(), FENCE_KEYS, 0.75)):
            yield Remark(fence.line, f'ignored: unknown option "{key}"{near}', "warning")
    for word in FENCE_KEYS.keys() & fence.words:
        message = f'ignored: "{word}" has no value; write key=value, with no space'
        yield Remark(fence.line, message, "warning")
