"""`falderal-py new`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from falderal_py.authoring.scaffold import scaffold
from falderal_py.cli import console
from falderal_py.config.file import find_config


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="the language's name, such as Lettish")
    parser.add_argument("--extends", metavar="SPEC", help="make it a dialect of this spec")


def main(args: Namespace) -> int:
    spec, *sources, settings = scaffold(args.name, args.extends, find_config())
    console.say(f"Wrote {' and '.join([spec, *sources])}; added its implementation to {settings}.")
    console.say(f"Try: falderal-py run {spec}")
    return 0
