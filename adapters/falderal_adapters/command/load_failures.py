"""Recognise a message that says that a module or a file is missing."""

from __future__ import annotations

import gettext
import re
from functools import cache

# How interpreters name a module that they cannot load. None of them translates these.
_MISSING_MODULE = re.compile(
    r"^.*(?:ModuleNotFoundError|ImportError|: No module named |Cannot find (?:module|package)"
    r"|LoadError|@INC|ClassNotFoundException|NoClassDefFoundError|no code for module"
    r"|module '.*' not found).*",
    re.MULTILINE,
)
# Python names no function when it cannot compile a file.
_BROKEN_MODULE = re.compile(r'File "[^"<]+", line \d+$', re.MULTILINE)
_UNCAUGHT_MISSING_FILE = re.compile(r"^(?:FileNotFoundError|Error: ENOENT): .*", re.MULTILINE)
_NO_SUCH_FILE = "No such file or directory"
# A word in quotes, or one with a dot or a slash in it.
_NAME = re.compile(r"(?<=['\"])[\w./+-]++(?=['\"])|(?<![\w./+-])[\w+-]*+[./][\w./+-]*\w")


def broken_module(message: str) -> str | None:
    """The line that tells of a module that is missing, or does not compile."""
    found = _MISSING_MODULE.search(message) or _BROKEN_MODULE.search(message)
    return found[0].strip() if found else None


def missing_part(message: str, case_text: str) -> str | None:
    """The line that tells of a missing module or file, unless the case asked for that itself."""
    found = _MISSING_MODULE.search(message) or _UNCAUGHT_MISSING_FILE.search(message)
    line = found[0].strip() if found else _missing_file(message)
    if not line or any(has_word(case_text, name) for name in _NAME.findall(line)):
        return None
    return line


def has_word(text: str, word: str) -> bool:
    return bool(re.search(rf"(?<![\w./-]){re.escape(word)}(?![\w./-])", text))


def _missing_file(message: str) -> str | None:
    """Only the first line: after a compiler's error, it is no news that its product is missing."""
    first_line = message.partition("\n")[0]
    if first_line.startswith(("rm: ", "rmdir: ")):  # Tidying up needs no file.
        return None
    # dash says "No such file" and no more.
    phrases = "No such file", _translated(_NO_SUCH_FILE)
    return first_line if any(phrase in first_line for phrase in phrases) else None


@cache
def _translated(phrase: str) -> str:
    """As the C library says it in the user's language."""
    return gettext.translation("libc", "/usr/share/locale", fallback=True).gettext(phrase)
