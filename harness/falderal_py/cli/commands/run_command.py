"""`falderal-py run`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial

from falderal_py.cli import INTERRUPTED, arguments, console, help, options, showing
from falderal_py.config.file import Config, find_config
from falderal_py.documents.loader import Loader
from falderal_py.model.errors import FalderalError
from falderal_py.model.results import Run
from falderal_py.model.text import count
from falderal_py.planning.plan import Plan, make_plan
from falderal_py.reports.terminal.style import DIFF_STYLES
from falderal_py.reports.writing import ReportFile, check_targets, find_targets, write_reports
from falderal_py.results.known_failures import known_path
from falderal_py.running.advice import copy_hint, speed_hint
from falderal_py.running.batch import Interrupted, run_plan
from falderal_py.running.engine import RunSettings


def add_arguments(parser: ArgumentParser) -> None:
    options.add_paths(parser)
    options.add_case_filters(parser)
    add = help.group(parser, help.CASES)
    add("--shard", type=arguments.shard, metavar="I/N", help="run only part I of N")
    add("--cavalier", action="store_true", help="count what is not read, but show no warnings")

    options.add_commands(parser)
    add = help.group(parser, help.IMPLEMENTATIONS)
    about = "a name or a glob, from those that `impls` lists; repeatable"
    add("--impl", action="append", default=[], metavar="NAME", help=about)
    about = "add the Schemes that this machine has, and all that is configured as external"
    add("--external", action="store_true", help=about)

    add = help.group(parser, help.RUNNING)
    add("-j", dest="jobs", type=arguments.positive, metavar="N", help="run N cases at once")
    add("--warm", action="store_true", help="start each Python command once, and fork its cases")
    options.add_timeout(parser)
    add("-x", dest="maxfail", action="store_const", const=1, help="stop at the first failure")
    add("--maxfail", type=arguments.positive, metavar="N", help="stop after N failures")
    add("--watch", action="store_true", help="run again whenever a file changes")

    changes = parser.add_argument_group("what is done about failures")
    add = changes.add_mutually_exclusive_group().add_argument
    add("--update", action="store_true", help="rewrite the expectations that fail")
    about = "list what fails as known failures, and strike off what passes"
    add("--record-failures", type=arguments.filled, metavar="REASON", help=about)

    showing.add_arguments(parser, "show the sections, every failure, commands, and workers' logs")
    options.add_reports(parser)
    parser.set_defaults(hinted=False)


def main(args: Namespace) -> int:
    if args.maxfail and (args.update or args.record_failures):
        raise FalderalError("-x and --maxfail cannot go with --update or --record-failures")
    if args.watch:
        from falderal_py.cli.watch import watch

        return watch(
            args.paths,
            partial(options.make_loader, args),
            partial(_plan, args),
            partial(_run, args),
        )
    return _run(args, _plan(args, find_config()))


def _plan(args: Namespace, config: Config, loader: Loader | None = None) -> Plan:
    corpus = options.read_paths(args, config, loader).checked()
    for warning in [] if args.cavalier else corpus.warnings:
        console.note(warning)
    selection = options.case_selection(args)._replace(
        impls=args.impl, commands=args.commands, external=args.external, shard=args.shard
    )
    plan = make_plan(corpus, selection)
    if not plan.jobs and not plan.spare:
        filters = " ".join([*selection.case_filters(), *(f"--impl {name}" for name in args.impl)])
        why = f"matches {filters}" if corpus.cases else f"is in {', '.join(args.paths)}"
        raise FalderalError(f"nothing ran: no case {why}")
    return plan


def _run(args: Namespace, plan: Plan) -> int:
    targets = find_targets(args.reports, plan.corpus.config.extensions)
    check_targets(targets, plan.corpus.files)
    log = console.note if args.verbose else None
    settings = RunSettings(args.jobs, args.timeout, log, versions=bool(targets), warm=args.warm)
    try:
        with console.progress(len(plan.jobs)) as progress:
            first = settings._replace(progress=progress, note=console.note, maxfail=args.maxfail)
            run = run_plan(plan, first)
    except Interrupted as interruption:
        _report(interruption.run, args, plan, targets)
        return INTERRUPTED
    if args.update:
        run = _update(plan, run, settings)
    if args.record_failures:
        run = _record(plan, run, args.record_failures, settings)
    _report(run, args, plan, targets)
    if hint := copy_hint(plan, run):
        console.note(hint)
    _hint_once(args, plan, run)
    # Only -x and --maxfail leave results missing here, and stopping is what they ask for.
    return run._replace(complete=True).exit_status if run.missing else run.exit_status


def _hint_once(args: Namespace, plan: Plan, run: Run) -> None:
    """Once for the command, however often --watch runs."""
    if not (args.jobs or args.quiet or args.hinted) and (
        hint := speed_hint(plan.jobs, run, args.warm)
    ):
        console.note(hint)
        args.hinted = True


def _report(run: Run, args: Namespace, plan: Plan, targets: list[ReportFile]) -> None:
    try:
        write_reports(run, targets)
    finally:
        showing.show(run, args, plan)


def _update(plan: Plan, run: Run, settings: RunSettings) -> Run:
    from falderal_py.authoring.update import update

    revision = update(plan, run, settings)
    for line in revision.diff:
        console.say(console.paint(line, DIFF_STYLES.get(line[:1], "")))
    for problem in revision.left_alone:
        console.say(str(problem))
    console.say(f"Updated {count(revision.updated, 'expectation')}.\n")
    return revision.run


def _record(plan: Plan, run: Run, reason: str, settings: RunSettings) -> Run:
    from falderal_py.authoring.record_failures import record

    recording = record(plan, run, reason, settings)
    for problem in recording.left_alone:
        console.note(problem)
    counts = f"{count(recording.added, 'known failure')} added, {recording.removed} removed"
    moved = f", {recording.moved} moved" if recording.moved else ""
    console.note(f"{known_path(plan.corpus.config)}: {counts}{moved}")
    return recording.run
