"""What each pragma means."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from falderal_py.documents.formats.falderal.grammar import PragmaText
from falderal_py.documents.source import is_encoding
from falderal_py.model.case import Comparison
from falderal_py.model.problems import Remark


class TestsFor(NamedTuple):
    functionality: str


class Declaration(NamedTuple):
    """A functionality is implemented by a shell command, if the `check` command succeeds."""

    functionality: str
    command: str
    check: str | None = None


class Include(NamedTuple):
    path: str
    excepted: tuple[str, ...]


class Compare(NamedTuple):
    comparison: Comparison


Pragma = TestsFor | Declaration | Include | Compare

KEYWORD = re.compile(
    r"(?i)\s*(?:Tests\s+for\s+functionality|(?-i:Functionality)\s*\"|encoding:"
    r"|(?P<ours>Include\s+tests|Compare\s+output))"
)
_SHELL = 'Functionality "NAME" is implemented by shell command "COMMAND"'
# Each spelling is both the pattern of its pragma and what a misspelling is told to be.
_SPELLINGS: dict[str, Callable[..., Pragma | None]] = {
    'Tests for functionality "NAME"': TestsFor,
    f'{_SHELL} but only if shell command "CHECK" succeeds': Declaration,
    _SHELL: Declaration,
    'Include tests from "FILE" except sections TITLES': lambda path, titles: Include(
        path, tuple(re.split(r'"\s*,\s*"', titles[1:-1]))
    ),
    'Include tests from "FILE"': lambda path: Include(path, ()),
    "Compare output exactly": lambda: Compare("exact"),
    "Compare output ignoring whitespace": lambda: Compare("whitespace"),
    "Compare output as a regular expression": lambda: Compare("regex"),
}
_HOLES = {"NAME": "(.*?)", "COMMAND": "(.*?)", "CHECK": "(.*?)", "FILE": '([^"]*)'}


def _pattern(spelling: str) -> str:
    pattern = spelling.replace(" ", r"\s*").replace("sections", "sections?")
    pattern = re.sub("[A-Z]{4,}", lambda hole: _HOLES.get(hole[0], '(".*")'), pattern)
    return rf"\s*{pattern}\s*"


def read_pragmas(text: PragmaText) -> Iterator[tuple[int, Pragma | Remark]]:
    """Each with its line. A block is one pragma, but one of ours never runs into another."""
    start = 0
    ours = False
    for index, part in enumerate(text.parts):
        if keyword := KEYWORD.match(part):
            if index and (ours or keyword["ours"]):
                yield from _read(text.line + start, text.parts[start:index])
                start = index
            elif index:
                message = "this pragma is read as part of the one above; put a blank line between"
                yield text.line + index, Remark(text.line + index, message, "warning")
            ours = bool(keyword["ours"])
    yield from _read(text.line + start, text.parts[start:])


def _read(line: int, parts: list[str]) -> Iterator[tuple[int, Pragma | Remark]]:
    text = " ".join(parts)
    for spelling, build in _SPELLINGS.items():
        # Comparing the first words first spares most patterns the cost of compiling.
        if text.lstrip().startswith(spelling[:5]) and (
            match := re.fullmatch(_pattern(spelling), text)
        ):
            if pragma := build(*match.groups()):
                yield line, pragma
            return
    if encoding := re.fullmatch(r"\s*encoding:\s*(\S*)\s*", text):
        if not is_encoding(encoding[1]) and not re.match("(?i)utf", encoding[1]):
            yield line, Remark(line, f'ignored: unknown encoding "{encoding[1]}"', "warning")
        return
    yield line, _unknown(line, text.strip())


def _unknown(line: int, text: str) -> Remark:
    from difflib import SequenceMatcher

    def skeleton(pragma: str) -> str:
        return re.sub(r"""["“”'‘’][^"“”'‘’]*["“”'‘’]""", "", pragma[:1000]).lower()[:200]  # noqa: RUF001

    likeness, nearest = max(
        (SequenceMatcher(None, skeleton(text), skeleton(spelling)).ratio(), spelling)
        for spelling in (*_SPELLINGS, "encoding: UTF-8")
    )
    nearest = nearest.replace("TITLES", '"TITLE", "TITLE"')
    message = f"ignored: unknown pragma `{text[:200]}`; the nearest known one is `{nearest}`"
    return Remark(line, message, "warning" if likeness >= 0.6 or KEYWORD.match(text) else "note")
