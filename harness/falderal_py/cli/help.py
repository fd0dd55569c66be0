"""What `--help` says: each command with an example, and the groups of their options."""

from __future__ import annotations

import textwrap
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from falderal_adapters.command.variables import VARIABLES

_WIDTH = 78


class Command(NamedTuple):
    about: str
    examples: list[str]


COMMANDS = {
    "run": Command(
        "run a spec or a test suite on its implementations",
        [
            "run spec/Pixley.md --impl pixley --impl tower3",
            "run tests --format files --command './mine %(test-file)' -j 4",
            "run --json results.json --html site/index.html",
        ],
    ),
    "list": Command("list the cases, and run nothing", ["list spec/Pixley.md -k quote"]),
    "lint": Command("check the documents, and run nothing", ["lint spec/"]),
    "impls": Command("list the implementations, with versions or how to install them", ["impls"]),
    "report": Command(
        "merge results files, compare them and write reports",
        ["report shard-*.json --html site/index.html", "report new.json --against old.json"],
    ),
    "strength": Command(
        "plant faults in an implementation, and list those that no case notices",
        [
            "strength spec/Pixley.md --impl pixley-cek",
            "strength tests --command './mine %(test-file)' --build make --source src",
        ],
    ),
    "fuzz": Command(
        "search for a program on which implementations disagree",
        ["fuzz spec/Pixley.md --impl pixley --impl tower1"],
    ),
    "new": Command(
        "start a spec and its first implementation",
        ["new Chatter", "new Mine --extends spec/Pixley.md"],
    ),
    "eval": Command("run one program", ["eval program.pix --impl pixley --impl tower3"]),
    "repl": Command("talk to an implementation", ["repl --impl regscheme"]),
}
CASES, IMPLEMENTATIONS = "which cases", "which implementations"
RUNNING, SHOWING, REPORTING = "how they run", "what is shown", "reports"


def top_parser() -> ArgumentParser:
    listing = "\n".join(f"  {name:10}{command.about}" for name, command in COMMANDS.items())
    return ArgumentParser(
        "falderal-py",
        usage="%(prog)s COMMAND [OPTION ...]",
        description="Run a language's spec or test suite on every implementation.\n\n"
        f"commands (each has --help):\n{listing}\n\n{_examples(COMMANDS['run'].examples[:2])}",
        formatter_class=_formatter,
    )


def command_parser(name: str) -> ArgumentParser:
    about, examples = COMMANDS[name]
    description = f"{about[0].upper()}{about[1:]}.\n\n{_examples(examples)}"
    return ArgumentParser(
        f"falderal-py {name}", description=description, formatter_class=_formatter
    )


def group(parser: ArgumentParser, title: str) -> Callable[..., Any]:
    """The `add_argument` of the group with this title, which is made at its first use."""
    groups = vars(parser).setdefault("titled_groups", {})
    if title not in groups:
        groups[title] = parser.add_argument_group(title)
    add: Callable[..., Any] = groups[title].add_argument
    return add


def choices(names: Iterable[str]) -> str:
    return ", ".join(sorted(names)).replace("%", "%%")


def variables() -> str:
    rows = (f"  {f'%({name})':21} {row.about}" for name, row in VARIABLES.items())
    rule = "Without a variable for the body, it goes to standard input; with one, the input does."
    return "\n".join(["variables of a command, already quoted:", *rows, "", _wrapped(rule)])


def _examples(lines: list[str]) -> str:
    heading = "example:" if len(lines) == 1 else "examples:"
    return "\n".join([heading, *(f"  falderal-py {line}" for line in lines)])


def _wrapped(text: str) -> str:
    return textwrap.fill(text, _WIDTH)


def _formatter(prog: str) -> RawDescriptionHelpFormatter:
    return RawDescriptionHelpFormatter(prog, width=_WIDTH)
