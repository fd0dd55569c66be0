"""Guess which of a command's words name a program or a file that is not there."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator

from falderal_adapters.command.command_line import SimpleCommand, literal, nested_commands
from falderal_adapters.command.missing import SCRIPT_RUNNER, program_fault
from falderal_adapters.process.environment import Variables

# Interpreters whose operands are files or modules even without a suffix.
_OTHER_RUNNER = re.compile(r"node|deno|bun|java|[gm]?awk|guile[\d.-]*|racket|runghc|tclsh[\d.]*")
# Their operands need not exist.
_NEED_NO_FILE = (
    "echo",
    "printf",
    "rm",
    "rmdir",
    "mkdir",
    "touch",
    "test",
    "grep",
    "tee",
    "mv",
    "cp",
)
# They run the rest of their words as a command.
_WRAPPERS = ("env", "timeout", "nice", "nohup", "time", "exec", "command", "stdbuf", "{", "!")
_WRAPPER_OPTION = re.compile(r"-.*|\w+=.*|[\d.]+[smh]?", re.DOTALL)
_FILE_NAME = re.compile(r"[^-=\s][^=\s]*(?:/[^=\s]+|\.[A-Za-z]\w*)")


def absent_names(command: str, cwd: str | None, env: Variables) -> Iterator[str]:
    """The command's words that look like a program or a file to read, and name none.

    This is only a suspicion, since a program may look for a file wherever it likes.
    """
    commands = [_unwrapped(simple) for simple in nested_commands(command)]
    written = {word for simple in commands for word in _files_written(simple)}
    written.update(_handed_on(commands))
    for simple, folder in _with_folders(commands, cwd or ""):
        has_fallback = simple.operator == "||" and "exit" not in command
        if not has_fallback:
            yield from (name for name in _absent_from(simple, folder, env) if name not in written)


def _with_folders(
    commands: list[SimpleCommand], folder: str
) -> Iterator[tuple[SimpleCommand, str]]:
    """Each command with the folder that it runs in, for as long as that can be told."""
    for simple in commands:
        yield simple, folder
        if simple.program == "cd":
            target = literal(simple.words[-1])
            if not target or not os.path.isdir(folder := os.path.join(folder, target)):
                return


def _absent_from(simple: SimpleCommand, folder: str, env: Variables) -> Iterator[str]:
    name = literal(simple.words[0]) if simple.words else None
    if name and program_fault(name, folder or None, env):
        yield name
    for operand in _files_read(simple):
        if not os.path.exists(os.path.join(folder, operand)):
            yield operand


def _unwrapped(simple: SimpleCommand) -> SimpleCommand:
    words = simple.words
    while words and os.path.basename(words[0]) in _WRAPPERS:
        words = words[1:]
        while words and _WRAPPER_OPTION.fullmatch(words[0]):
            words = words[1:]
    return simple._replace(words=words)


def _files_read(simple: SimpleCommand) -> Iterator[str]:
    yield from filter(None, (literal(word) for sign, word in simple.redirections if sign == "<"))
    if simple.program in _NEED_NO_FILE:
        return
    operands = [literal(word) or "" for word in simple.words[1:] if not word.startswith("-")]
    if _takes_path(simple):
        yield from filter(None, operands[:1])
    yield from filter(_FILE_NAME.fullmatch, operands)


def _takes_path(simple: SimpleCommand) -> bool:
    """Whether its first operand names a file or folder, whatever it looks like."""
    name = simple.program
    return bool(name == "cd" or SCRIPT_RUNNER.fullmatch(name) or _OTHER_RUNNER.fullmatch(name))


def _handed_on(commands: list[SimpleCommand]) -> Iterator[str | None]:
    """The products of one step for the next, as in `compile FILE out.c && cc out.c`."""
    for index, simple in enumerate(commands):
        later_words = {word for later in commands[index + 1 :] for word in later.words}
        operands = [word for word in simple.words[1:] if not word.startswith("-")]
        # The first operand may be a script, which both steps run.
        yield from (literal(word) for word in operands[1:] if word in later_words)


def _files_written(simple: SimpleCommand) -> Iterator[str | None]:
    yield from (literal(word) for sign, word in simple.redirections if ">" in sign)
    for option, word in zip(simple.words, simple.words[1:], strict=False):
        if option in ("-o", "-m"):  # A module is no file either.
            yield literal(word)
    if simple.program in ("cp", "mv", "tee", "touch", "mkdir"):
        yield literal(simple.words[-1])
