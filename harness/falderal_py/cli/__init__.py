"""The `falderal-py` command: find the subcommand, and turn its errors into exit statuses."""

from __future__ import annotations

import gc
import importlib
import sys
from collections.abc import Sequence

from falderal_py.cli import console, help
from falderal_py.model.errors import FalderalError
from falderal_py.running.signals import terminate_as_interrupt

INTERRUPTED = 130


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
    name = words.pop(0) if words and words[0] in help.COMMANDS else "legacy"
    parser = help.top_parser() if name == "legacy" else help.command_parser(name)
    module = importlib.import_module(f"falderal_py.cli.commands.{name}_command")
    module.add_arguments(parser)
    status: int = module.main(parser.parse_intermixed_args(words))
    return status
