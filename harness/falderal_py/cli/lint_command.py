"""`falderal-py lint`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from falderal_py.cli import console, options
from falderal_py.config import find_config
from falderal_py.errors import FalderalError
from falderal_py.lint import lint
from falderal_py.suite import read_suite


def add_arguments(parser: ArgumentParser) -> None:
    options.add_paths(parser)


def main(args: Namespace) -> int:
    suite = read_suite(args.paths, find_config())
    if not suite.documents:
        raise FalderalError(f"no document is in {', '.join(args.paths)}")
    if problems := lint(suite):
        console.say("\n".join(map(str, problems)))
    return 2 if suite.malformed else int(bool(problems))
