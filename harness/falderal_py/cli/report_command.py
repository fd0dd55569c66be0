"""`falderal-py report`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from falderal_py.cli import console, options, showing
from falderal_py.config.file import find_config
from falderal_py.model.results import Run
from falderal_py.reports import terminal
from falderal_py.reports.writing import Target, check_targets, find_targets, write_reports
from falderal_py.results import changes
from falderal_py.results.merge import merge
from falderal_py.results.reading import read_results


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="RESULTS.json")
    about = "list regressions and fixes since that run, and fail only on a regression"
    parser.add_argument("--against", metavar="OLD.json", help=about)
    showing.add_arguments(parser, "show the sections, and every failure")
    options.add_reports(parser)


def main(args: Namespace) -> int:
    run, missing = merge([(path, read_results(path)) for path in args.files])
    old = read_results(args.against) if args.against is not None else None
    write_reports(run, _targets(args, run))
    if old:
        console.say(terminal.summary(run, showing.view(args)))
    else:
        showing.show(run, args)
    for complaint in missing:
        console.note(f"falderal-py: error: {complaint}")
    return _compare(old, run, args.against) if old else run.exit_status


def _targets(args: Namespace, run: Run) -> list[Target]:
    targets = find_targets(args.reports, find_config().extensions)
    check_targets(targets, [*args.files, *run.sources])
    if args.against:  # Only a results file may take the old one's place.
        check_targets([each for each in targets if not each.report.results_file], [args.against])
    return targets


def _compare(old: Run, run: Run, old_path: str) -> int:
    if not old.complete or old.shard:
        console.note(f"warning: {old_path} is incomplete, so what it lacks counts as new")
    found = changes.compare(old, run)
    console.say(f"\n{changes.render(found)}")
    return 2 if run.exit_status == 2 else int(bool(found.regressions))
