"""The `pixley` command."""

import argparse
import io
import logging
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from falderal_langs.errors import LanguageError
from falderal_langs.pixley import api, stats, tower, translator
from falderal_langs.pixley.files import blaming, read_datum, read_expression, read_text
from falderal_langs.pixley.plugin import EXAMPLES, LIBRARY
from falderal_langs.pixley.values import show


def _locate(name: str) -> Path:
    """The file of this name, or else the bundled one."""
    places = (Path(name), LIBRARY / name, EXAMPLES / name)
    return next((path for path in places if os.path.exists(path)), places[0])


def _tower(options: argparse.Namespace) -> str:
    if options.verbose:
        logging.basicConfig(level=logging.INFO, format="pixley: %(message)s")
    *layers, top = options.files
    if not layers:
        return show(translator.evaluate(read_expression(top)))
    data = read_datum(top)
    return show(tower.load(layers, options.literal)(data))


def _stats(options: argparse.Namespace) -> str:
    figures = stats.measure(read_datum(options.file))._asdict()
    return "\n".join(f"{name.replace('_', ' ')}: {count}" for name, count in figures.items())


def _normalize(options: argparse.Namespace) -> str:
    text = read_text(options.file)
    with blaming(options.file):
        return api.normalize(text)


def _parser() -> argparse.ArgumentParser:
    bundled = ", ".join(sorted(path.name for path in (*LIBRARY.iterdir(), *EXAMPLES.iterdir())))
    parser = argparse.ArgumentParser(
        prog="pixley",
        description="Run, measure and normalize Pixley programs.",
        epilog=f"A FILE that does not exist is looked for among those bundled: {bundled}.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    run = commands.add_parser(
        "tower",
        help="run a program, alone or on a tower of interpreters",
        description="Evaluate the first FILE (as Pifxley if it ends in .pifx). If there are more, "
        "each is a function that is handed the next, quoted: an interpreter takes a program, and "
        "a program takes its data.",
    )
    run.add_argument("--literal", action="store_true", help="do not collapse the tower")
    run.add_argument("-v", "--verbose", action="store_true", help="name what stays interpreted")
    run.add_argument("files", nargs="+", type=_locate, metavar="FILE")
    run.set_defaults(action=_tower)
    for name, action, summary in (
        ("stats", _stats, "count a file's cons cells, symbol instances and unique symbols"),
        ("normalize", _normalize, "print a program in P-Normal form"),
    ):
        command = commands.add_parser(name, help=summary, description=summary)
        command.add_argument("file", type=_locate, metavar="FILE")
        command.set_defaults(action=action)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # As files are read, whatever the locale.
    try:
        print(options.action(options))
    except (LanguageError, MemoryError) as error:
        print(f"pixley: {str(error) or 'out of memory'}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
