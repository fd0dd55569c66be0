"""`falderal-py FILE...`: the flags, the flow and the exit status of `falderal` 0.14."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from contextlib import closing

from falderal_adapters.adapter import Context
from falderal_adapters.command.adapter import run_command
from falderal_py import __version__
from falderal_py.cli import console
from falderal_py.cli.help import COMMANDS
from falderal_py.compat import texts
from falderal_py.compat.running import LegacyRun
from falderal_py.compat.texts import LegacyTest
from falderal_py.documents.document import Document
from falderal_py.documents.finding.format_choice import Overrides, Readings
from falderal_py.documents.formats import DEFAULT_FORMAT
from falderal_py.documents.loader import Loader
from falderal_py.model.errors import FalderalError, suggestion

# The commands of each functionality, in the order of their pragmas, repeats included.
Commands = dict[str, list[str]]


class _Refusal(Exception):
    """The line with which 0.14 gives up."""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--version", action="version", version=f"falderal-py {__version__}")
    title = "With files and no command, it stands in for falderal 0.14"
    add = parser.add_argument_group(title).add_argument
    add("files", nargs="+", metavar="FILE", help="the documents to run")
    add("-b", "--substring-error", action="store_true", help="no effect")
    add("--cavalier", action="store_true", help="skip the sanity checks and the warnings")
    add("-d", "--dump", action="store_true", help="print the tests instead of running them")
    add("-v", "--verbose", action="store_true", help="print each test as it runs")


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
    _refuse_mistyped_command(args.files[0])
    loader = Loader(readings=Readings(overrides=Overrides(DEFAULT_FORMAT)))
    documents = [loader.load(path) for path in args.files]
    files = {document.path: document for document in loader.with_included(documents)}
    problems = [*loader.problems(documents), *texts.double_expectations(documents)]
    problems += texts.ignored_sessions(documents)
    for problem in problems:
        if problem.remark.severity == "warning" and not args.cavalier:
            console.note(problem)
    for problem in problems:
        if problem.remark.severity == "error":
            raise _Refusal(texts.syntax_error(files[problem.path], problem.remark))
    return documents, texts.tests(documents, files)


def _refuse_mistyped_command(word: str) -> None:
    if os.path.exists(word):
        return
    if word in COMMANDS:
        raise _Refusal(f"falderal-py: put the options after the command: falderal-py {word} ...")
    if near := suggestion(word, COMMANDS):
        raise _Refusal(f'falderal-py: there is no file or command "{word}"{near}')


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
    with closing(LegacyRun(console.say, verbose)) as runner:
        try:
            for test in tests:
                runner.run(test, commands[test.case.functionality])
            runner.warn_of_repeats()
        finally:
            runner.report()
    return int(bool(runner.failures))
