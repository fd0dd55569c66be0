"""Rule a file out as a document from its raw bytes, cheaply. Every pytest run imports this."""

from __future__ import annotations

import codecs
import os
import re

MARKDOWN = (".md", ".markdown", ".falderal")
_HEAD = 2**12
MAX_BYTES = 64 * 2**20
_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


def pragma_pattern(gap: str) -> str:
    """What follows the arrow. It serves for text and for bytes, given what separates the words.

    It is loose, so that a file with a flawed pragma is read, and its flaw reported. But other
    people's notes have arrows too, so only our exact words count without a name in quotes.
    """
    quote = r"(?:[\"'`]|[^\x00-\x7f])"
    tests_for = rf"Tests?{gap}for{gap}func\w*:?{gap}{quote}"
    include = rf"Include{gap}tests{gap}(?:\w+{gap})?{quote}"
    exact = rf"Tests{gap}for{gap}functionality|Include{gap}tests{gap}from"
    return rf'{gap}(?:{exact}|(?i:{tests_for}|{include}|Functionality{gap}"))'


# Between the words of a pragma: any space, Unicode's too, or the start of its next line.
_GAP = r"(?:[\x00-\x20>-]|\xc2?\xa0|\xe2\x80[\x80-\x8a\xaf]|\xe3\x80\x80){0,200}+"
# Each starts with fixed text, which `re` finds about as fast as the file is read.
_MARKS = (
    f"->{pragma_pattern(_GAP)}".encode(),
    rb"```(?i:[^\n`]{0,220}falderal)",
    rb"~~~(?!~)(?i:[^\n`]{0,220}falderal)",
    rb":::(?!:)(?i:[^\n`]{0,220}falderal)",
)


def is_markdown(path: str) -> bool:
    return path.lower().endswith(MARKDOWN)


def has_falderal_mark(path: str) -> bool:
    """Whether it has a Falderal pragma or fence, which no other kind of file has by chance."""
    text = _text(path)
    return any(re.search(mark, text) for mark in _MARKS)


def is_binary(path: str) -> bool:
    try:
        with open(path, "rb") as file:
            return _is_binary(path, file.read(_HEAD))
    except OSError:
        return False


def _is_binary(path: str, head: bytes) -> bool:
    """Text has no NUL, unless it is UTF-16 or UTF-32, or is an example in a document."""
    if b"\0" not in head or is_markdown(path) or head.startswith(_WIDE_MARKS):
        return False
    is_wide_text = b"\0\n\0" in head and b"\0\0" not in head
    return not is_wide_text and not re.search(_MARKS[0], head)


def _text(path: str) -> bytes:
    """As much as a document may hold, or nothing if it is no text."""
    try:
        if not os.path.isfile(path):
            return b""
        with open(path, "rb") as file:
            head = file.read(_HEAD)
            rest = min(os.path.getsize(path), MAX_BYTES)
            return b"" if _is_binary(path, head) else (head + file.read(rest)).replace(b"\0", b"")
    except OSError:
        return b""
