"""`falderal-py report`."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence

from falderal_py.cli import console, options, showing
from falderal_py.config.file import find_config
from falderal_py.model.results import Run
from falderal_py.model.text import count, one_line
from falderal_py.reports import history, terminal
from falderal_py.reports.matrix import short_names
from falderal_py.reports.terminal.tables import text_table
from falderal_py.reports.writing import ReportFile, check_targets, find_targets, write_reports
from falderal_py.results import changes
from falderal_py.results.merge import merge
from falderal_py.results.reading import read_results
from falderal_py.results.series import read_series


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="RESULTS.json")
    about = "list regressions and fixes since that run, and fail only on a regression"
    add("--against", metavar="OLD.json", help=about)
    about = "earlier runs, oldest first: show each implementation's score over time; repeatable"
    add("--history", nargs="+", action="extend", default=[], metavar="OLD.json", help=about)
    showing.add_arguments(parser, "show the sections, and every failure")
    options.add_reports(parser)


def main(args: Namespace) -> int:
    run, missing = merge([(path, read_results(path)) for path in args.files])
    old = read_results(args.against) if args.against is not None else None
    if args.history:
        run = run._replace(history=history.trace(_series(args, run)))
    write_reports(run, _targets(args, run), keep=args.history)
    if old:
        console.say(terminal.summary(run, showing.view(args)))
    else:
        showing.show(run, args)
    if run.history and not args.quiet:
        _show_history(run)
    for complaint in missing:
        console.note(f"falderal-py: error: {complaint}")
    return _compare(old, run, args.against) if old else run.exit_status


def _series(args: Namespace, run: Run) -> Iterator[tuple[str, Run]]:
    """The earlier runs and then this one, each with its label."""
    paths = _earlier_files(args.history, args.files)
    names = short_names(paths)
    for (first, *shards), earlier in read_series(paths):
        more = f" and {count(len(shards), 'more shard')}" if shards else ""
        yield names[first] + more, earlier
    yield history.THIS_RUN, run


def _earlier_files(paths: Sequence[str], present: Sequence[str]) -> list[str]:
    """Each file once. A glob is likely to match the present run's files too."""
    distinct = {os.path.realpath(path): path for path in paths}
    own = set(map(os.path.realpath, present))
    last = paths[-1]
    if own & distinct.keys() and os.path.realpath(last) not in own:
        console.note(f"warning: --history has {last} after this run, which is still shown last")
    return [path for real, path in distinct.items() if real not in own]


def _show_history(run: Run) -> None:
    from falderal_py.reports.history import recent_notes, recent_table

    notes = map(one_line, recent_notes(run.history))
    console.say("\n".join(["", text_table(recent_table(run.history)), *notes]))


def _targets(args: Namespace, run: Run) -> list[ReportFile]:
    targets = find_targets(args.reports, find_config().extensions)
    check_targets(targets, [*args.files, *args.history, *run.sources])
    if args.against:  # Only a results file may take the old one's place.
        check_targets([each for each in targets if not each.report.results_file], [args.against])
    return targets


def _compare(old: Run, run: Run, old_path: str) -> int:
    if not old.complete or old.shard:
        console.note(f"warning: {old_path} is incomplete, so what it lacks counts as new")
    found = changes.compare(old, run)
    console.say(f"\n{changes.render(found)}")
    return 2 if run.exit_status == 2 else int(bool(found.regressions))
