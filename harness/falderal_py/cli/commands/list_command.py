"""`falderal-py list`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from falderal_py.cli import console, options
from falderal_py.config.file import find_config
from falderal_py.model.text import count, one_line


def add_arguments(parser: ArgumentParser) -> None:
    options.add_paths(parser)
    options.add_case_filters(parser)


def main(args: Namespace) -> int:
    """One line of tab-separated fields for each case."""
    corpus = options.read_paths(args, find_config()).checked()
    for warning in corpus.warnings:
        console.note(warning)
    rows = [
        (
            case.location,
            case.id,
            case.functionality,
            " / ".join(case.section),
            *filter(None, [case.name]),
        )
        for case in options.case_selection(args).filter(corpus.cases)
    ]
    if rows:
        console.say("\n".join("\t".join(map(one_line, row)) for row in rows))
    console.note(count(len(rows), "case"))
    return 0
