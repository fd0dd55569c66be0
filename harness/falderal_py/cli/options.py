"""Options that several commands share."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from falderal_adapters.adapter import DEFAULT_TIMEOUT, Context
from falderal_py.cli import arguments
from falderal_py.config.implementation import Binding, Implementation
from falderal_py.model.errors import FalderalError, suggestion
from falderal_py.reports.writing import FOLDER_FORMATS, FORMATS


def add_paths(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a file, a folder or file:line")


def add_keyword(parser: ArgumentParser) -> None:
    about = "only cases with TEXT in their id, section, description or body"
    parser.add_argument("-k", dest="keyword", metavar="TEXT", default="", help=about)


def add_timeout(parser: ArgumentParser, default: float = DEFAULT_TIMEOUT) -> None:
    about = f"the limit for each case (default: {default:g})"
    parser.add_argument("--timeout", type=arguments.seconds, metavar="SECONDS", help=about)


def add_functionality(parser: ArgumentParser) -> None:
    about = "which one, of several that are served (default: the first)"
    parser.add_argument("--functionality", metavar="NAME", help=about)


def add_reports(parser: ArgumentParser) -> None:
    for format, (_, about) in FORMATS.items():
        metavar = "DIR" if format in FOLDER_FORMATS else "FILE"
        parser.add_argument(f"--{format}", type=arguments.filled, metavar=metavar, help=about)


def report_targets(args: Namespace) -> dict[str, str]:
    return {format: path for format in FORMATS if (path := getattr(args, format))}


def available_binding(implementation: Implementation, functionality: str | None) -> Binding:
    name, bindings = implementation.name, implementation.bindings
    binding = bindings.get(functionality or next(iter(bindings)))
    if not binding:
        near = suggestion(functionality or "", bindings, 0)
        raise FalderalError(f'{name} does not serve "{functionality}"{near}')
    if reason := binding.missing(Context().for_startup()):
        raise FalderalError(f"{name} is unavailable: {reason}")
    return binding
