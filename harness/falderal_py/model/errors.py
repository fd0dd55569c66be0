"""Why a run cannot be made. The command line turns each of these into exit status 2."""

from __future__ import annotations

from collections.abc import Iterable


class FalderalError(Exception):
    """Bad usage, configuration or input. The message says where, and what to do."""


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """A clause that offers the nearest known word, or nothing when none is near."""
    import difflib

    spellings = {name.lower(): name for name in known}
    near = difflib.get_close_matches(word.lower(), spellings, 1, cutoff)
    return f'; did you mean "{spellings[near[0]]}"?' if near else ""
