"""What each pragma means."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from falderal_adapters.command.variables import unknown_variables
from falderal_py.documents.formats.falderal.grammar import PragmaText
from falderal_py.documents.options import split_options
from falderal_py.documents.pragma import (
    Compare,
    Declaration,
    Include,
    Meaning,
    Pragma,
    SetOptions,
    TestsFor,
)
from falderal_py.documents.source import is_encoding
from falderal_py.model.problems import Remark

KEYWORD = re.compile(
    r"(?i)\s*(?:Tests\s+for\s+functionality|(?-i:Functionality)\s*\"|encoding:"
    r"|(?P<ours>Include\s+tests|Compare\s+output|Options\s+[\w-]+\s*=))"
)
_SHELL = 'Functionality "NAME" is implemented by shell command "COMMAND"'
# Each spelling gives the pattern of its pragma, and is suggested for a misspelt one.
_SPELLINGS: dict[str, Callable[..., Meaning]] = {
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


def read_pragmas(text: PragmaText) -> Iterator[Pragma | Remark]:
    """A block is one pragma, as in 0.14, except that each pragma that we added stands alone."""
    start = 0
    ours = False
    for index, part in enumerate(text.parts):
        if keyword := KEYWORD.match(part):
            if index and (ours or keyword["ours"]):
                yield from _read(text.line + start, text.parts[start:index])
                start = index
            elif index:
                message = "this pragma is read as part of the one above; put a blank line between"
                yield Remark(text.line + index, message, "warning")
            ours = bool(keyword["ours"])
    yield from _read(text.line + start, text.parts[start:])


def _read(line: int, parts: list[str]) -> Iterator[Pragma | Remark]:
    meaning = _meaning(line, " ".join(parts))
    yield Pragma(line, line + len(parts) - 1, meaning)
    if isinstance(meaning, Declaration):
        for _, message in unknown_variables(meaning.command):
            yield Remark(line, message, "warning")


def _meaning(line: int, text: str) -> Meaning | None:
    for spelling, build in _SPELLINGS.items():
        # Comparing the first words first spares most patterns the cost of compiling.
        if text.lstrip().startswith(spelling[:5]) and (
            match := re.fullmatch(_pattern(spelling), text)
        ):
            return build(*match.groups())
    if options := re.fullmatch(r"\s*Options\s+(.*=.*)", text):
        return _options(line, options[1])
    if encoding := re.fullmatch(r"\s*encoding:\s*(\S*)\s*", text):
        return _check_encoding(line, encoding[1])
    return _unknown(line, text.strip())


def _options(line: int, text: str) -> SetOptions | Remark:
    try:
        return SetOptions(split_options(text))
    except ValueError as error:
        return Remark(line, str(error))


def _check_encoding(line: int, name: str) -> Remark | None:
    """The pragma itself took effect when the file was decoded."""
    if is_encoding(name) or re.match("(?i)utf", name):
        return None
    return Remark(line, f'ignored: unknown encoding "{name}"', "warning")


def _unknown(line: int, text: str) -> Remark:
    from difflib import SequenceMatcher

    def skeleton(pragma: str) -> str:
        return re.sub(r"""["“”'‘’][^"“”'‘’]*["“”'‘’]""", "", pragma[:1000]).lower()[:200]  # noqa: RUF001

    shape = re.sub(r"(?:\s+\w+=\S*)+", " KEY=VALUE", text[:1000])
    likeness, nearest = max(
        (SequenceMatcher(None, skeleton(shape), skeleton(spelling)).ratio(), spelling)
        for spelling in (*_SPELLINGS, "encoding: UTF-8", "Options KEY=VALUE")
    )
    nearest = nearest.replace("TITLES", '"TITLE", "TITLE"')
    message = f"ignored: unknown pragma `{text[:200]}`; the nearest known one is `{nearest}`"
    if likeness < 0.6 and not KEYWORD.match(text):
        return Remark(line, message, "note")
    return Remark(line, message, "warning", unread=int(nearest.startswith("Include")))
