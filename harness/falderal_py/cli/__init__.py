"""The `falderal-py` command. Each subcommand is a module with `add_arguments` and `main`."""

from __future__ import annotations

import argparse
import gc
import importlib
import sys
from collections.abc import Sequence

from falderal_py.cli import console
from falderal_py.model.errors import FalderalError
from falderal_py.running.signals import terminate_as_interrupt

COMMANDS = {
    "run": "run documents on their implementations",
    "report": "merge results files, compare them and write reports",
    "impls": "list the implementations, with versions or how to install them",
    "list": "list the cases of documents",
    "lint": "check documents without running any command",
    "new": "start a spec and its first implementation",
    "fuzz": "search for a program on which implementations disagree",
    "strength": "plant faults in an implementation, and list those that no case notices",
    "eval": "run one program",
    "repl": "talk to an implementation",
}
INTERRUPTED = 130
_HELP_WIDTH = 78


class _Formatter(argparse.RawDescriptionHelpFormatter):
    """argparse makes one for each option, and would import shutil to find the width."""

    def __init__(self, prog: str) -> None:
        super().__init__(prog, width=_HELP_WIDTH)


def script() -> int:
    """`main` for a process of its own, whose objects mostly live as long as it does."""
    gc.set_threshold(50_000)
    try:
        return main()
    finally:
        gc.freeze()  # Or Python would search them all for cycles on its way out.


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    console.prepare()
    try:
        with terminate_as_interrupt():
            return _dispatch(words)
    except FalderalError as error:
        console.complain(error)
        return 2
    except OSError as error:
        console.complain(FalderalError(str(error)))
        return 2
    except KeyboardInterrupt:
        console.note("interrupted")
        return INTERRUPTED


def _dispatch(words: list[str]) -> int:
    if words and words[0] in COMMANDS:
        name = words.pop(0)
        parser = argparse.ArgumentParser(
            f"falderal-py {name}", description=COMMANDS[name], formatter_class=_Formatter
        )
    else:
        name = "legacy"
        listing = "\n".join(f"  {command:10}{about}" for command, about in COMMANDS.items())
        parser = argparse.ArgumentParser(
            "falderal-py",
            usage="%(prog)s COMMAND ...\n       %(prog)s [-b] [--cavalier] [-d] [-v] FILE...",
            description=f"commands (each has --help):\n{listing}\n\n"
            "With no command, it stands in for falderal 0.14:",
            formatter_class=_Formatter,
        )
    module = importlib.import_module(f"falderal_py.cli.{name}_command")
    module.add_arguments(parser)
    status: int = module.main(parser.parse_intermixed_args(words))
    return status
