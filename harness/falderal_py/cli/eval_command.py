"""`falderal-py eval`."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from contextlib import closing

from falderal_adapters.adapter import Request
from falderal_adapters.outcome import Outcome, decode
from falderal_py.cli import console, options
from falderal_py.config.file import find_config
from falderal_py.config.registry import Registry
from falderal_py.documents.source import read_source, unix
from falderal_py.model.errors import FalderalError
from falderal_py.model.text import encodable, printable
from falderal_py.running.case_runner import CaseRunner


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file", nargs="?", default="-", metavar="FILE", help="the program (default: standard input)"
    )
    add("--impl", required=True, metavar="NAME")
    add("--input", metavar="FILE", help="the program's input; - for standard input")
    options.add_functionality(parser)
    options.add_timeout(parser)


def main(args: Namespace) -> int:
    implementation = Registry(find_config()).get(args.impl)
    binding = options.available_binding(implementation, args.functionality)
    if args.file == args.input == "-":
        raise FalderalError("standard input cannot be both the program and its input")
    piped = binding.reads_input and args.file != "-" and not sys.stdin.isatty()
    source = args.input or ("-" if piped else None)
    body, input = _read(args.file), source and _read(source)
    with closing(CaseRunner(args.timeout)) as runner:
        outcome = runner.run(binding, Request(body, input))
    if outcome.kind == "unavailable":
        raise FalderalError(f"{args.impl} is unavailable: {outcome.reason}\n{outcome.text}".strip())
    if outcome.kind != "output":
        console.note(f"{'' if args.file == '-' else args.file + ': '}{describe(outcome)}")
        return 1
    if outcome.text:
        console.say((printable if sys.stdout.isatty() else encodable)(outcome.text))
    return 0


def describe(outcome: Outcome) -> str:
    """An outcome that is not an output."""
    return f"{outcome.kind}: " + "\n".join(filter(None, (outcome.reason, outcome.text)))


def _read(path: str) -> str:
    if path == "-":
        return unix(decode(sys.stdin.buffer.read())).removeprefix("\ufeff")
    return unix(read_source(path).text)
