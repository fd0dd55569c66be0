"""`falderal-py list`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from falderal_py.cli import console, options
from falderal_py.config import find_config
from falderal_py.plan import matching
from falderal_py.suite import read_suite
from falderal_py.text import count, one_line


def add_arguments(parser: ArgumentParser) -> None:
    options.add_paths(parser)
    options.add_keyword(parser)


def main(args: Namespace) -> int:
    """One line of tab-separated fields for each case."""
    suite = read_suite(args.paths, find_config()).checked()
    for warning in suite.warnings:
        console.note(warning)
    rows = [
        (case.location, case.id, case.functionality, " / ".join(case.section))
        for case in matching(suite.cases, args.keyword)
    ]
    if rows:
        console.say("\n".join("\t".join(map(one_line, row)) for row in rows))
    console.note(count(len(rows), "case"))
    return 0
