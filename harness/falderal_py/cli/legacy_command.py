"""`falderal-py FILE...`: the flags, the flow and the exit status of `falderal` 0.14."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from functools import partial

from falderal_adapters.adapter import Context, Request
from falderal_adapters.outcome import Outcome
from falderal_adapters.shell import Shell, run_command
from falderal_py import __version__
from falderal_py.cli import COMMANDS, console
from falderal_py.compat import texts
from falderal_py.compat.texts import LegacyTest
from falderal_py.documents.document import Document
from falderal_py.documents.loader import Loader
from falderal_py.model.errors import FalderalError, suggestion
from falderal_py.running.judge import satisfies

# The commands of each functionality, in the order of their pragmas, repeats included.
Commands = dict[str, list[str]]


class _Refusal(Exception):
    """The line with which 0.14 gives up."""


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="the documents to run")
    add("-b", "--substring-error", action="store_true", help="no effect")
    add("--cavalier", action="store_true", help="skip the sanity checks and the warnings")
    add("-d", "--dump", action="store_true", help="print the tests instead of running them")
    add("-v", "--verbose", action="store_true", help="print each test as it runs")
    add("--version", action="version", version=f"falderal-py {__version__}")


def main(args: Namespace) -> int:
    if args.verbose and not args.substring_error:
        console.say("NOTE: --substring-error is now default, option has no effect")
    try:
        documents, tests = _load(args)
        commands = _commands(documents, args.cavalier)
        if not args.cavalier:
            _lint(commands, tests)
    except (_Refusal, FalderalError) as refusal:
        console.note(refusal)
        return 1
    if args.dump:
        _dump(commands, tests)
        return 0
    return _run(commands, tests, args.verbose)


def _load(args: Namespace) -> tuple[list[Document], list[LegacyTest]]:
    first = args.files[0]
    if not os.path.exists(first) and first in COMMANDS:
        raise _Refusal(f"falderal-py: put the options after the command: falderal-py {first} ...")
    if not os.path.exists(first) and (near := suggestion(first, COMMANDS)):
        raise _Refusal(f'falderal-py: there is no file or command "{first}"{near}')
    loader = Loader()
    documents = [loader.load(path) for path in args.files]
    files = {document.path: document for document in loader.with_included(documents)}
    problems = loader.problems(documents)
    for problem in problems:
        if problem.remark.severity == "warning" and not args.cavalier:
            console.note(problem)
    for path, remark in problems:
        if remark.severity == "error":
            line = texts.line_numbers(files[path])[remark.line] if remark.legacy else remark.line
            message = remark.legacy or f"{remark.message} (in {path})"
            raise _Refusal(f"FalderalSyntaxError: line {line}: {message}")
    return documents, texts.tests(documents, files)


def _commands(documents: list[Document], cavalier: bool) -> Commands:
    """To 0.14, `but only if` is one of the sanity checks that --cavalier skips."""
    commands: Commands = {name: [] for each in documents for name in each.functionalities}
    context = Context().for_startup()
    for document in documents:
        for functionality, command, check in document.declarations:
            if cavalier or check is None or run_command(check, context).kind == "output":
                commands[functionality].append(command)
    return commands


def _lint(commands: Commands, tests: list[LegacyTest]) -> None:
    prefix, nowhere = "FalderalLintingError: No", "were found in any of the test documents"
    if not commands:
        raise _Refusal(f"{prefix} functionalities {nowhere}")
    for name, declared in commands.items():
        if not declared:
            raise _Refusal(f"{prefix} implementations were found for the functionality '{name}'")
    if not tests:
        raise _Refusal(f"{prefix} tests {nowhere}")


def _dump(commands: Commands, tests: list[LegacyTest]) -> None:
    lines = ["Functionalities:"]
    for name, declared in commands.items():
        lines += [f"  {name}", *(f"  +-{texts.implementation(each)}" for each in declared)]
    console.say("\n".join([*lines, "Tests:", *(f"  {test.dump()}" for test in tests)]))


def _run(commands: Commands, tests: list[LegacyTest], verbose: bool) -> int:
    """Strictly in order, test by test: a script may count on it."""
    # Always through the shell, whose own words about a signal are in 0.14's report.
    shells = {
        command: Shell(command, shortcut=False)
        for declared in commands.values()
        for command in declared
    }
    failures: list[tuple[LegacyTest, str, Outcome]] = []
    runs: dict[tuple[str, str], list[str]] = {}
    complete = False
    try:
        for test in tests:
            if verbose:
                console.say(test.dump())
            for command in commands[test.case.functionality]:
                context = Context(log=partial(_echo, command) if verbose else None)
                outcome = shells[command].run(Request(test.case.body, test.case.input), context)
                runs.setdefault((test.case.body, command), []).append(test.location)
                if not satisfies(outcome, test.case.expectation):
                    failures.append((test, command, outcome))
        complete = True
    finally:
        for shell in shells.values():
            shell.close()
        for (body, command), places in runs.items():
            if verbose and complete and len(places) > 1:
                pair = f"{body!r}ShellImplementation({command!r})"
                times = f"was run {len(places)} times {places!r}"
                console.say(f"WARNING: test/impl combination {pair} {times}")
        for test, command, outcome in failures:
            console.say(test.failure(command, outcome))
        console.say(texts.totals(sum(map(len, runs.values())), len(failures)))
    return int(bool(failures))


def _echo(command: str, expanded: str) -> None:
    console.say(f"{texts.implementation(command)} {expanded}")
