"""Read a shell command well enough to tell which programs and files it names."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Iterator
from typing import NamedTuple

# The words that each of a command's variables stands for.
Values = dict[str, tuple[str, ...]]

ARGS = "%(test-args)"
VARIABLE = re.compile(
    r"%\((test-body-(?:file|text)|test-input-(?:file|text)|output-file|test-args)\)"
)
_PIECE = rf"""{VARIABLE.pattern}|'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^\s;&|()<>'"\\]"""
_TOKEN = re.compile(
    rf"(?P<redirect>\d*[<>]+[&|]?)|(?P<operator>[;&|()\n]+)|(?P<word>(?:{_PIECE})+)", re.DOTALL
)
_ASSIGNMENT = re.compile(r"[A-Za-z_]\w*=")
# A word that the shell takes as it stands, but for removing its quotes.
_LITERAL = re.compile(r"""(?:[\w./+,:@=-]|'[^']*'|"[^"\\$`]*")+""")
_SHELLS = ("sh", "bash", "dash", "ksh", "zsh")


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


def nested_commands(command: str) -> Iterator[SimpleCommand]:
    """The simple commands, with those of each `sh -c SCRIPT` in its place."""
    for simple in simple_commands(command):
        script = None
        if simple.program in _SHELLS and "-c" in simple.words[:-1]:
            script = literal(simple.words[simple.words.index("-c") + 1])
        yield from nested_commands(script) if script else [simple]


def expand(words: list[str], values: Values) -> Iterator[str]:
    """The arguments that unquoted words stand for. `%(test-args)` must be a word by itself."""
    for word in words:
        if word == ARGS:
            yield from values["test-args"]
        else:
            yield VARIABLE.sub(lambda match: values[match[1]][0], word)


def literal(word: str) -> str | None:
    """What the word stands for, unless that depends on the case or on the shell."""
    if VARIABLE.search(word) or not _LITERAL.fullmatch(word):
        return None
    return shlex.split(word)[0]
