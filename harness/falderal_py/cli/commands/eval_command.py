"""`falderal-py eval`."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from contextlib import closing
from textwrap import indent

from falderal_adapters.adapter import Request
from falderal_adapters.outcome import Outcome, decode
from falderal_py.authoring.fuzzing.agreement import AnswerGroup, group_answers
from falderal_py.cli import console, options
from falderal_py.config.file import find_config
from falderal_py.config.implementation import Binding
from falderal_py.config.registry import Registry
from falderal_py.documents.source import read_source, unix
from falderal_py.model.errors import FalderalError
from falderal_py.model.text import encodable, one_line, printable
from falderal_py.running.engine import Engine, RunSettings


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file", nargs="?", default="-", metavar="FILE", help="the program (default: standard input)"
    )
    about = "a name or a glob; repeat it to compare the answers"
    add("--impl", action="append", required=True, metavar="NAME", help=about)
    add("--input", metavar="FILE", help="the program's input; - for standard input")
    options.add_functionality(parser)
    options.add_timeout(parser)


def main(args: Namespace) -> int:
    bindings = _bindings(args)
    request = _request(args, any(binding.reads_input for binding in bindings.values()))
    outcomes = {name: _run(name, bindings[name], request, args.timeout) for name in bindings}
    if len(outcomes) == 1:
        return _show_one(args.file, *outcomes.values())
    groups = group_answers(outcomes, _are_same)
    for group in sorted(groups, key=lambda group: -len(group.names)):
        _show_group(group)
    return 0 if len(groups) == 1 and groups[0].outcome.kind == "output" else 1


def _bindings(args: Namespace) -> dict[str, Binding]:
    """One that a glob matches is left out if it cannot run the program here."""
    chosen = Registry(find_config()).named(args.impl)
    functionality = args.functionality or options.shared_functionalities(chosen)[0]
    bindings = {}
    for each in chosen:
        try:
            bindings[each.name] = options.available_binding(each, functionality)
        except FalderalError as error:
            if each.name in args.impl:
                raise
            if functionality in each.bindings:
                console.note(error)
    if not bindings:
        raise FalderalError(f'nothing that --impl matches can run "{functionality}" here')
    return bindings


def _request(args: Namespace, reads_input: bool) -> Request:
    if args.file == args.input == "-":
        raise FalderalError("standard input cannot be both the program and its input")
    piped = reads_input and args.file != "-" and not sys.stdin.isatty()
    source = args.input or ("-" if piped else None)
    return Request(_read(args.file), source and _read(source))


def _run(name: str, binding: Binding, request: Request, timeout: float | None) -> Outcome:
    with closing(Engine(settings=RunSettings(timeout=timeout))) as engine:
        outcome = engine.outcome_of(binding, request)
    if outcome.kind == "unavailable":
        raise FalderalError(f"{name} is unavailable: {outcome.reason}\n{outcome.text}".strip())
    return outcome


def _are_same(one: Outcome, other: Outcome) -> bool:
    return (one.kind, one.reason, one.text) == (other.kind, other.reason, other.text)


def _show_one(file: str, outcome: Outcome) -> int:
    if outcome.kind != "output":
        console.note(f"{'' if file == '-' else file + ': '}{describe(outcome)}")
        return 1
    if outcome.text:
        console.say((printable if sys.stdout.isatty() else encodable)(outcome.text))
    return 0


def _show_group(group: AnswerGroup) -> None:
    """The text is indented and escaped, so that no part of it can pass for a heading."""
    outcome = group.outcome
    what = outcome.kind if outcome.text or outcome.reason else f"empty {outcome.kind}"
    console.say(console.paint(one_line(f"{', '.join(group.names)}: {what}"), "bold"))
    for text in filter(None, (outcome.reason, outcome.text)):
        console.say(indent(printable(text), "    "))


def describe(outcome: Outcome) -> str:
    """An outcome that is not an output."""
    return f"{outcome.kind}: " + "\n".join(filter(None, (outcome.reason, outcome.text)))


def _read(path: str) -> str:
    if path == "-":
        return unix(decode(sys.stdin.buffer.read())).removeprefix("\ufeff")
    return unix(read_source(path).text)
