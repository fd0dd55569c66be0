"""`falderal-py lint`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from falderal_py.authoring.lint import lint
from falderal_py.cli import console, options
from falderal_py.config.file import find_config
from falderal_py.model.errors import FalderalError


def add_arguments(parser: ArgumentParser) -> None:
    options.add_paths(parser)


def main(args: Namespace) -> int:
    corpus = options.read_paths(args, find_config())
    if not corpus.documents and not corpus.malformed:
        raise FalderalError(f"no document is in {', '.join(args.paths)}")
    if problems := lint(corpus):
        console.say("\n".join(map(str, problems)))
    return 2 if corpus.malformed else int(bool(problems))
