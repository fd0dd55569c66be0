"""Split a command into the part that starts a Python script, and the script's arguments."""

from __future__ import annotations

import os
import re
import shutil
from typing import NamedTuple

from falderal_adapters.command.command_line import SimpleCommand, literal, simple_commands
from falderal_adapters.command.variables import VARIABLE
from falderal_adapters.process.environment import Variables
from falderal_adapters.warm import CannotWarm

_PYTHON = re.compile(r"python[\d.]*")
# Not -I, -E or -S, which keep Python from loading our hook, nor -c or -i.
_OPTION = re.compile(r"-[bBdOPqRsu]+|-[WX].+")
_WITH_VARIABLES = re.compile(
    rf"%\(test-args\)|(?:[\w./+,:@=-]|(?!%\(test-args){VARIABLE.pattern})+"
)


class PythonCommand(NamedTuple):
    # Up to the name of the script or module.
    launch: list[str]
    # Without their quotes, and with Falderal's variables still in them.
    arguments: list[str]
    env: Variables


def read_python_command(command: str, cwd: str | None, env: Variables) -> PythonCommand:
    simple, *others = simple_commands(command.strip())
    if others or simple.redirections or not simple.words:
        raise CannotWarm("it is more than one program and its arguments")
    env = {**env, **dict(_word(each, fixed=True).split("=", 1) for each in simple.assignments)}
    length = _launch_length(simple, cwd, env)
    launch = [_word(word, fixed=True) for word in simple.words[:length]]
    return PythonCommand(launch, [_word(word) for word in simple.words[length:]], env)


def _word(word: str, fixed: bool = False) -> str:
    """A `fixed` word must be the same for every case."""
    value = literal(word)
    if value is not None:
        return value
    if not _WITH_VARIABLES.fullmatch(word):
        raise CannotWarm(f"{word} needs the shell")
    if fixed:
        raise CannotWarm(f"{word} changes from case to case, and is no argument of a script")
    return word


def _launch_length(simple: SimpleCommand, cwd: str | None, env: Variables) -> int:
    if _PYTHON.fullmatch(simple.program):
        place = _after_options(simple.words)
        length = place + (2 if simple.words[place : place + 1] == ["-m"] else 1)
        if length > len(simple.words):
            raise CannotWarm("it names no script or module")
        return length
    name = _word(simple.words[0], fixed=True)
    interpreter = _interpreter_of(name, cwd, env)
    if not interpreter or not _PYTHON.fullmatch(os.path.basename(interpreter[0])):
        raise CannotWarm(f"{name} is neither Python nor a Python script")
    _after_options(interpreter)
    return 1


def _after_options(words: list[str]) -> int:
    """The place of the first word after the interpreter and its options."""
    place = 1
    while place < len(words) and words[place].startswith("-") and words[place] != "-m":
        takes_value = words[place] in ("-W", "-X")
        if not takes_value and not _OPTION.fullmatch(words[place]):
            raise CannotWarm(f"Python's option {words[place]} rules it out")
        place += 2 if takes_value else 1
    return place


def _interpreter_of(name: str, cwd: str | None, env: Variables) -> list[str]:
    """The words of a script's #! line, without `env`."""
    path = (
        os.path.join(cwd or "", name) if "/" in name else shutil.which(name, path=env.get("PATH"))
    )
    try:
        with open(path or "", "rb") as file:
            line = os.fsdecode(file.readline(512))
    except OSError:
        return []
    return re.sub(r"^#!\s*(\S*/env\s+(-S\s*)?)?", "", line).split() if line[:2] == "#!" else []
