"""Options that several commands share."""

from __future__ import annotations

from argparse import ArgumentError, ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from falderal_adapters.adapter import DEFAULT_TIMEOUT
from falderal_adapters.command.variables import unknown_variables
from falderal_py.cli import arguments, console, help
from falderal_py.comparisons import COMPARISONS
from falderal_py.config.file import Config
from falderal_py.config.implementation import Binding, Implementation
from falderal_py.documents.finding.format_choice import Overrides
from falderal_py.documents.formats import FORMATS
from falderal_py.documents.loader import Loader
from falderal_py.model.errors import FalderalError, suggestion
from falderal_py.planning.corpus import Corpus, read_corpus
from falderal_py.planning.selection import Selection
from falderal_py.reports import REPORTS
from falderal_py.running.availability import Availability

_REPORTS = {
    "json": "the results file, which `report` reads",
    "html": "the matrix as one page",
    "markdown": "the matrix, to commit",
    "junit": "JUnit XML, for a CI system",
    "badges": "a folder with a badge for each implementation",
}


def add_paths(parser: ArgumentParser, default: str = "the configured suites") -> None:
    parser.usage = "%(prog)s [OPTION ...] [PATH ...]"
    add = help.group(parser, help.CASES)
    about = f"a file, a folder or file:line (default: {default})"
    add("paths", nargs="*", metavar="PATH", help=about)
    about = f"the files' format, where it cannot be told: {help.choices(FORMATS.installed())}"
    add("--format", metavar="NAME", help=about)
    names = help.choices(COMPARISONS.installed())
    add("--compare", metavar="NAME", help=f"how to compare output, unless a document says: {names}")


def make_loader(args: Namespace, config: Config) -> Loader:
    any_format = bool(getattr(args, "commands", None))
    return config.loader(Overrides(args.format, args.compare, any_format))


def read_paths(args: Namespace, config: Config, loader: Loader | None = None) -> Corpus:
    """The corpus that the arguments of `add_paths` name."""
    if not args.paths and not config.suites:
        raise FalderalError("name a file or a folder, or add a [[suite]] to falderal.toml")
    return read_corpus(args.paths or None, config, loader or make_loader(args, config))


def add_case_filters(parser: ArgumentParser) -> None:
    add = help.group(parser, help.CASES)
    about = "only cases with TEXT in their id, name, section, description or body"
    add("-k", dest="keyword", metavar="TEXT", default="", help=about)
    tags: dict[str, Any] = {
        "action": "extend",
        "type": arguments.tags,
        "default": [],
        "metavar": "TAG",
    }
    add("--tag", dest="tags", help="only cases with one of these tags; repeatable", **tags)
    add("--skip-tag", dest="skip_tags", help="no cases with this tag; repeatable", **tags)


def case_selection(args: Namespace) -> Selection:
    return Selection(keyword=args.keyword, tags=args.tags, skip_tags=args.skip_tags)


def add_commands(parser: ArgumentParser) -> None:
    parser.epilog = help.variables()
    help.group(parser, help.IMPLEMENTATIONS)(
        "--command",
        dest="commands",
        action="append",
        default=[],
        type=_command,
        metavar="COMMAND",
        help="a shell command to run each case on, with the variables below; repeatable",
    )


def _command(text: str) -> str:
    for _, message in unknown_variables(text):
        console.note(f"--command: warning: {message}")
    return arguments.filled(text)


def add_timeout(parser: ArgumentParser, default: float = DEFAULT_TIMEOUT) -> None:
    about = f"the limit for each case (default: its own, its implementation's, or {default:g})"
    help.group(parser, help.RUNNING)(
        "--timeout", type=arguments.seconds, metavar="SECONDS", help=about
    )


def add_functionality(parser: ArgumentParser) -> None:
    about = "which one, of several that are served (default: the first)"
    parser.add_argument("--functionality", metavar="NAME", help=about)


def add_reports(parser: ArgumentParser) -> None:
    """Call this last: a report whose name is taken by another option is left to --report."""
    add = partial(help.group(parser, help.REPORTING), dest="reports", action="append", default=[])
    for name in REPORTS.installed():
        with suppress(ArgumentError):
            about = _REPORTS.get(name, f"write the {name} report".replace("%", "%%"))
            add(f"--{name}", type=partial(_named_path, name), metavar="PATH", help=about)
    about = "write a report that the configuration names; repeatable"
    add("--report", type=arguments.report, metavar="NAME=PATH", help=about)


def _named_path(name: str, path: str) -> tuple[str, str]:
    return name, arguments.filled(path)


def shared_functionalities(chosen: Sequence[Implementation]) -> list[str]:
    shared = [name for name in chosen[0].bindings if all(name in each.bindings for each in chosen)]
    if not shared:
        raise FalderalError(f"{', '.join(each.name for each in chosen)} share no functionality")
    return shared


def available_binding(implementation: Implementation, functionality: str | None) -> Binding:
    name, bindings = implementation.name, implementation.bindings
    binding = bindings.get(functionality or next(iter(bindings)))
    if not binding:
        near = suggestion(functionality or "", bindings, 0)
        raise FalderalError(f'{name} does not serve "{functionality}"{near}')
    if fault := Availability().fault(binding):
        raise FalderalError(f"{name} is unavailable: {fault.reason}")
    return binding
