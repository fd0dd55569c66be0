"""The options that say how a run is shown in the terminal, for `run` and `report`."""

from __future__ import annotations

import os
from argparse import ArgumentParser, BooleanOptionalAction, Namespace

from falderal_py.cli import arguments, console, help
from falderal_py.model.results import Run
from falderal_py.planning.plan import Plan
from falderal_py.reports import terminal
from falderal_py.reports.terminal.style import FAILURES_SHOWN, View

_ALL = "all"


def add_arguments(parser: ArgumentParser, verbose_help: str) -> None:
    group = parser.add_argument_group(help.SHOWING)
    loudness = group.add_mutually_exclusive_group().add_argument
    loudness("-v", "--verbose", action="store_true", help=verbose_help)
    loudness("-q", "--quiet", action="store_true", help="a line for each failure, and no matrix")
    about = f"show N failures, or all (default: {FAILURES_SHOWN}; all under -v)"
    group.add_argument("--show", type=_how_many, metavar="N", help=about)
    group.add_argument(
        "--annotations",
        action=BooleanOptionalAction,
        default=os.environ.get("GITHUB_ACTIONS") == "true",
        help="mark failures on the spec's lines (default: under GitHub Actions)",
    )


def _how_many(text: str) -> int | str:
    return text if text == _ALL else 0 if text == "0" else arguments.positive(text)


def view(args: Namespace) -> View:
    shown = args.show
    if shown is None:
        shown = _ALL if args.verbose else FAILURES_SHOWN
    verbosity = args.verbose - args.quiet
    return View(console.paint, console.width(), verbosity, None if shown == _ALL else shown)


def show(run: Run, args: Namespace, plan: Plan | None = None) -> None:
    report = terminal.render(run, view(args), plan)
    if args.annotations:
        from falderal_py.reports.terminal.annotations import annotate, as_text

        if marks := annotate(run, os.environ.get("GITHUB_WORKSPACE") or "."):
            report = "\n".join([as_text(report), *marks])
    console.say(report)
