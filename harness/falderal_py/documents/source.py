"""Decode a document, keeping what is needed to write the same bytes back."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from falderal_py.documents.markdown.outline import Outline, read_outline
from falderal_py.model.errors import FalderalError
from falderal_py.model.problems import DocumentError, Problem, Remark

MARKDOWN = (".md", ".markdown", ".falderal")
MAX_BYTES = 64 * 2**20
_FIRST_READ = 2**16
# UTF-32 comes first, since its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_DECLARED = re.compile(rb"(?<![^\r\n])[ \t>]*->[ \t]*encoding:[ \t]*([\w.-]+)")


class Source(NamedTuple):
    """`text` keeps its own line ends, and lacks only the byte-order `mark`."""

    text: str
    path: str = ""
    encoding: str = "utf-8"
    mark: bytes = b""
    # The files beside it that its format asked for and that exist, by suffix or path.
    beside: Mapping[str, Source] = {}

    @property
    def is_markdown(self) -> bool:
        return self.path.lower().endswith(MARKDOWN)

    def outline(self) -> Outline:
        return read_outline(unix(self.text))

    def lines(self) -> list[str]:
        return unix(self.text).split("\n")

    def line_count(self) -> int:
        """An empty file counts as one line, so that a case in it has a place."""
        return unix(self.text).removesuffix("\n").count("\n") + 1

    def encode(self) -> bytes:
        return self.mark + self.text.encode(self.encoding, "surrogateescape")


def unix(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def is_path(place: str) -> bool:
    """Whether a file beside a document is named by a path, and not by a suffix."""
    return place.find("/") > 0


def path_beside(path: str, place: str) -> str:
    """A suffix takes the place of the file's extension. A path starts from the file's folder."""
    if not is_path(place):
        return os.path.splitext(path)[0] + place
    folder, name = os.path.split(path)
    values = {"name": name, "stem": os.path.splitext(name)[0]}
    filled = re.sub(r"\{(name|stem)\}", lambda match: values[match[1]], place)
    return os.path.normpath(os.path.join(folder, filled))


def read_bytes(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            # Asking for the whole limit at once would set that much memory aside for every file.
            data = file.read(_FIRST_READ)
            if len(data) == _FIRST_READ:
                data += file.read(MAX_BYTES)
    except OSError as error:
        raise FalderalError(f"cannot read {path}: {error.strerror}") from None
    except ValueError:
        raise FalderalError(f"cannot read {path!r}: not a file name") from None
    if len(data) > MAX_BYTES:
        raise FalderalError(f"{path} is over the limit of {MAX_BYTES >> 20} MiB; split it")
    return data


def read_verbatim(path: str) -> Source:
    """Every byte is kept: one that is not UTF-8 becomes a lone surrogate."""
    return Source(read_bytes(path).decode("utf-8", "surrogateescape"), path)


def read_marked(path: str) -> Source:
    """Verbatim, unless it has a byte-order mark, as files from Notepad and PowerShell do."""
    source = read_verbatim(path)
    data = source.encode()
    mark, encoding = detect(data)
    if mark:
        with suppress(UnicodeDecodeError):
            return Source(data[len(mark) :].decode(encoding), path, encoding, mark)
    return source


def read_source(path: str) -> Source:
    data = read_bytes(path)
    mark, encoding = detect(data)
    data = data[len(mark) :]
    try:
        return Source(data.decode(encoding), path, encoding, mark)
    except UnicodeDecodeError as error:
        line = unix(data[: error.start].decode(encoding, "replace")).count("\n") + 1
        message = (
            f"byte 0x{data[error.start]:02x} is not valid {encoding.upper()}; save the file as"
            ' UTF-8, or name its encoding in a pragma such as "-> encoding: cp1252"'
        )
        raise DocumentError([Problem(path, Remark(line, message))]) from None


def detect(data: bytes) -> tuple[bytes, str]:
    """The byte-order mark, if any, and the encoding."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return mark, encoding
    if encoding_without_mark := _utf16_by_nuls(data):
        return b"", encoding_without_mark
    declared = _DECLARED.search(data) if b"encoding:" in data else None
    # Text in a code page is almost never valid UTF-8 by chance, so UTF-8 wins over a pragma.
    if declared and is_encoding(name := declared[1].decode()) and not _has_utf8(data):
        return b"", name
    return b"", "utf-8"


def _utf16_by_nuls(data: bytes) -> str | None:
    """In UTF-16, every other byte of ASCII text is a NUL."""
    if b"\0\n" not in data and b"\n\0" not in data:
        return None
    even, odd = data[::2].count(0), data[1::2].count(0)
    if abs(even - odd) <= len(data) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def is_encoding(name: str) -> bool:
    """Whether it names an encoding in which its own pragma can be read."""
    sample = b"    -> encoding: \\n\r\n"
    try:
        return sample.decode(name) == sample.decode() and sample.decode().encode(name) == sample
    except (LookupError, ValueError):
        return False


def _has_utf8(data: bytes) -> bool:
    try:
        return not data.decode().isascii()
    except UnicodeDecodeError:
        return False
