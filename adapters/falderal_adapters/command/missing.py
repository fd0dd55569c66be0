"""Tell, without running a command, that its first program or that program's script is missing."""

from __future__ import annotations

import os
import re
import shlex
from contextlib import closing

from falderal_adapters.adapter import Context
from falderal_adapters.command.command_line import SimpleCommand, literal, simple_commands
from falderal_adapters.outcome import decode
from falderal_adapters.process import SHELL, Process, program
from falderal_adapters.process.environment import Variables

# Their first operand is the path of a script, exactly as it is written.
_SCRIPT_RUNNER = re.compile(r"(?:python|pypy|perl|ruby|lua|php)[\d.]*|sh|bash|dash")


def find_program(name: str, cwd: str | None, env: Variables) -> str | None:
    """What the shell would make of a name: a file's path, "" for a built-in, or None."""
    argv = [SHELL, "-c", f"command -v {shlex.quote(name)}"]
    with closing(Process(program(argv, cwd, env))) as shell:
        if shell.talk(b"", Context()) or shell.status:
            return None
        found = decode(shell.stdout).rstrip("\n")
    return found if "/" in found else ""


def missing_program(command: str, cwd: str | None, env: Variables) -> str | None:
    """Why the command's first program, or the script that it is given, cannot be run."""
    first = simple_commands(command)[0]
    defines_function = first.operator.startswith("(")
    if not first.words or first.assignments or defines_function or "||" in command:
        return None
    name = literal(first.words[0])
    if not name:
        return None
    return _program_fault(name, cwd, env) or _script_fault(first, cwd)


def _program_fault(name: str, cwd: str | None, env: Variables) -> str | None:
    if "/" in name:
        path = os.path.join(cwd or "", name)
        if _is_program(path):
            return None
        return f"{name}: {'not executable' if os.path.exists(path) else 'not found'}"
    if any(map(_is_program, _on_path(name, env))) or find_program(name, cwd, env) is not None:
        return None
    return f"{name}: not found"


def _script_fault(simple: SimpleCommand, cwd: str | None) -> str | None:
    if not _SCRIPT_RUNNER.fullmatch(simple.program) or len(simple.words) < 2:
        return None
    script = literal(simple.words[1])
    if not script or script[0] in "-+" or os.path.exists(os.path.join(cwd or "", script)):
        return None
    bash_finds_it = simple.program == "bash" and any(map(os.path.isfile, _on_path(script)))
    return None if bash_finds_it else f"{script}: not found"


def _on_path(name: str, env: Variables | None = None) -> list[str]:
    return [os.path.join(folder, name) for folder in os.get_exec_path(env)]


def _is_program(path: str) -> bool:
    return os.path.isfile(path) and os.access(path, os.X_OK)
