"""Read a shell command well enough to tell which programs and files it names."""

from __future__ import annotations

import os
import re
import shlex
from typing import NamedTuple

from falderal_adapters.command.variables import VARIABLE

_PIECE = rf"""{VARIABLE.pattern}|'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^\s;&|()<>'"\\]"""
_TOKEN = re.compile(
    rf"(?P<redirect>\d*[<>]+[&|]?)|(?P<operator>[;&|()\n]+)|(?P<word>(?:{_PIECE})+)", re.DOTALL
)
_ASSIGNMENT = re.compile(r"[A-Za-z_]\w*=")
# A word that the shell takes as it stands, but for removing its quotes.
_LITERAL = re.compile(r"""(?:[\w./+,:@=-]|'[^']*'|"[^"\\$`]*")+""")


class SimpleCommand(NamedTuple):
    """One program with its arguments. Words are as written, with their quotes."""

    assignments: list[str]
    words: list[str]
    # Pairs such as ("2>&", "1") and ("<", "data.txt").
    redirections: list[tuple[str, str]]
    # The operator after it, such as "|" or "&&"; empty at the end.
    operator: str = ""

    @property
    def program(self) -> str:
        """Its name without the folder; empty if only the shell can tell."""
        return os.path.basename(literal(self.words[0]) or "") if self.words else ""


def simple_commands(command: str) -> list[SimpleCommand]:
    found = [SimpleCommand([], [], [])]
    redirect = None
    for token in _TOKEN.finditer(command):
        current, text = found[-1], token[0]
        if token["operator"]:
            found[-1:] = current._replace(operator=text), SimpleCommand([], [], [])
        elif token["redirect"]:
            redirect = text
        elif redirect:
            current.redirections.append((redirect, text))
            redirect = None
        elif not current.words and _ASSIGNMENT.match(text):
            current.assignments.append(text)
        else:
            current.words.append(text)
    return found


def literal(word: str) -> str | None:
    """What the word stands for, unless that depends on the case or on the shell."""
    if VARIABLE.search(word) or not _LITERAL.fullmatch(word):
        return None
    return shlex.split(word)[0]
