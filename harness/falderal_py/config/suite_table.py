"""Check a [[suite]] table of the configuration, and build the suite."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from falderal_adapters.keys import ANYTHING, TEXT, Key, check_table, is_text, is_texts
from falderal_py.documents.finding.suite import Suite
from falderal_py.documents.formats import FORMATS, Format
from falderal_py.documents.options import OPTIONS, read_options
from falderal_py.model.errors import FalderalError
from falderal_py.model.extensions import Extensions

RECIPES = (
    "examples/suites has a recipe for each shape of suite. For one that no keys describe, write a"
    " Format: see docs/extending.md"
)
_GLOBS = Key(lambda value: is_text(value) or is_texts(value), "a list of files or globs")
_KEYS = {"paths": _GLOBS, "exclude": _GLOBS, "format": TEXT, "functionality": TEXT}


def define_suite(table: Mapping[str, Any], where: str, extensions: Extensions, root: str) -> Suite:
    """`where` starts every error message."""
    try:
        format = _checked_format(table, extensions)
        format_keys = dict(format.keys) if format else {}
        # A format of the user's may have had a key of its own before the option was there.
        options = {key: table[key] for key in OPTIONS if key in table and key not in format_keys}
        settings = {key: table[key] for key in format_keys if key in table}
        return Suite(
            root,
            _listed(table["paths"]),
            _listed(table.get("exclude", [])),
            table.get("format"),
            table.get("functionality"),
            read_options(options, root, extensions, may_import=True),
            settings,
            format.beside(settings) if format else (),
        )
    except (ValueError, FalderalError) as error:
        raise FalderalError(f"{where}: {error}") from None


def _checked_format(table: Mapping[str, Any], extensions: Extensions) -> Format | None:
    """Its format, once that is known to take every key. If not, the user may need another."""
    try:
        name = TEXT.check("format", table["format"]) if "format" in table else None
        format = extensions.find(FORMATS, name) if name else None
        own_keys = dict(format.keys) if format else {}
        check_table(table, dict.fromkeys(OPTIONS, ANYTHING) | _KEYS | own_keys, ["paths"])
    except (ValueError, FalderalError) as error:
        raise ValueError(f"{error}\n{RECIPES}") from None
    return format


def _listed(globs: str | list[str]) -> list[str]:
    return [globs] if isinstance(globs, str) else globs
