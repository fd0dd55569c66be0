"""`falderal-py strength`."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

from falderal_py.authoring.strength import equivalents
from falderal_py.authoring.strength.execution import MutantTester, open_pool
from falderal_py.authoring.strength.preparation import MutationPlan, Sample, is_built, prepared
from falderal_py.authoring.strength.reports import as_json, as_text
from falderal_py.authoring.strength.subject import SourceFilter
from falderal_py.authoring.strength.verdicts import Strength, Verdict
from falderal_py.cli import INTERRUPTED, arguments, console, options
from falderal_py.cli.counting import counting
from falderal_py.config.file import find_config
from falderal_py.model.errors import FalderalError
from falderal_py.model.files import write_atomically
from falderal_py.model.text import count, encodable
from falderal_py.planning.plan import Plan, make_plan
from falderal_py.reports.writing import check_targets, find_targets
from falderal_py.running.engine import RunSettings


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    options.add_paths(parser)
    add("--impl", action="append", default=[], metavar="NAME", help="the one to plant faults in")
    options.add_commands(parser)
    add("--build", type=arguments.filled, metavar="COMMAND", help="rebuild it with this command")
    options.add_case_filters(parser)
    places: dict[str, Any] = {"action": "append", "default": [], "type": _place, "metavar": "PATH"}
    add("--source", help="mutate only this file or folder; repeatable", **places)
    add("--omit", help="do not mutate this file or folder; repeatable", **places)
    add("--sample", type=arguments.positive, metavar="N", help="try only N mutants, at random")
    add("--seed", type=int, default=0, metavar="N", help="choose another sample")
    add("--min", type=_percentage, metavar="PERCENT", help="exit with 1 if the score is lower")
    add("--json", type=arguments.filled, metavar="FILE", help="write every mutant's verdict")
    add("--html", type=arguments.filled, metavar="FILE", help="write the source, survivors marked")
    add("--suggest", action="store_true", help="search for a case that catches each survivor")
    add("--reuse", metavar="FILE", help="keep the catches of an earlier --json that still hold")
    about = "mark a mutant as one that no program could show; repeatable"
    add("--equivalent", action="append", default=[], type=_mark, metavar="ID=REASON", help=about)
    add("-j", dest="jobs", type=arguments.positive, metavar="N", help="try N mutants at once")
    add("--warm", action="store_true", help="start a Python command once for each mutant")
    options.add_timeout(parser)


def _place(text: str) -> str:
    if not os.path.exists(text):
        raise ArgumentTypeError(f"there is no file or folder {text!r}")
    return os.path.realpath(text)


def _percentage(text: str) -> float:
    try:
        if 0 <= (number := float(text.removesuffix("%"))) <= 100:
            return number
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a number from 0 to 100")


def _mark(text: str) -> tuple[str, str]:
    name, _, reason = text.partition("=")
    if not name or not reason.strip():
        raise ArgumentTypeError(f"{text!r} is not ID=REASON")
    return name, reason


def main(args: Namespace) -> int:
    plan = _plan(args)
    marks_path = equivalents.marks_path(plan.corpus.config)
    marks = equivalents.read_marks(marks_path)
    earlier = as_json.read_earlier(args.reuse) if args.reuse else None
    settings = RunSettings(args.jobs, args.timeout, warm=args.warm, note=_note)
    wanted, sample = SourceFilter(args.source, args.omit), Sample(args.sample, args.seed)
    if sys.stderr.isatty():
        console.note("Running the cases on the true implementation...")
    with prepared(plan, wanted, sample, settings) as mutation:
        _check_outputs(args, plan, mutation, marks_path)
        if args.equivalent:
            equivalents.add_marks(marks_path, dict(args.equivalent), mutation.mutants)
            marks = equivalents.read_marks(marks_path)
        kept = _kept(earlier, mutation, args.reuse) if earlier else []
        reasons = {name: mark.reason for name, mark in marks.items()}
        strength = mutation.strength(_verdicts(mutation, kept, args.jobs), reasons)
        if args.suggest and strength.complete:
            strength = _with_suggestions(strength, mutation, plan, args.jobs)
    for warning in equivalents.doubtful_marks(marks, strength, mutation.mutants):
        console.note(f"warning: {warning}")
    _report(strength, mutation, args)
    return _exit_status(strength, args.min)


def _note(text: str) -> None:
    console.note(f"note: {text}")


def _kept(earlier: Mapping[str, Any], mutation: MutationPlan, path: str) -> list[Verdict]:
    kept = list(as_json.still_valid(earlier, mutation))
    caught = sum(verdict.status == "caught" for verdict in kept)
    _note(f"{count(caught, 'mutant')} caught in {path} need no new run")
    return kept


def _plan(args: Namespace) -> Plan:
    corpus = options.read_paths(args, find_config()).checked()
    for warning in corpus.warnings:
        console.note(warning)
    selection = options.case_selection(args)._replace(impls=args.impl, commands=args.commands)
    plan = make_plan(corpus, selection)
    if len(plan.implementations) > 1:
        names = ", ".join(each.name for each in plan.implementations)
        raise FalderalError(f"strength takes one implementation at a time, not {names}; use --impl")
    return _with_build(plan, args.build) if args.build else plan


def _with_build(plan: Plan, command: str) -> Plan:
    jobs = []
    for job in plan.jobs:
        if not is_built(job.binding):
            raise FalderalError(f"--build is for a command or a worker, and {job.impl} is neither")
        table = {**job.binding.table, "build": command}
        jobs.append(job._replace(binding=job.binding._replace(table=table, build_command=command)))
    return plan._replace(jobs=jobs)


def _check_outputs(args: Namespace, plan: Plan, mutation: MutationPlan, marks_path: str) -> None:
    paths = [(name, path) for name in ("json", "html") if (path := getattr(args, name))]
    sources = [source.path for subject in mutation.subjects for source in subject.sources]
    targets = find_targets(paths, plan.corpus.config.extensions)
    check_targets(targets, [*plan.corpus.files, *sources, marks_path])


def _verdicts(
    mutation: MutationPlan, kept: Sequence[Verdict], jobs: int | None
) -> dict[str, Verdict]:
    """By the mutant's id. After Ctrl-C, it has the verdicts so far."""
    found = {verdict.mutant.id: verdict for verdict in kept}
    pending = [mutant for mutant in mutation.chosen if mutant.id not in found]
    with suppress(KeyboardInterrupt), open_pool(mutation.subjects, jobs) as pool:
        verdicts = pool.results(MutantTester(mutation.subjects, pool).verdict, pending)
        for verdict in counting(verdicts, len(pending), "mutants"):
            found[verdict.mutant.id] = verdict
    return found


def _with_suggestions(
    strength: Strength, mutation: MutationPlan, plan: Plan, jobs: int | None
) -> Strength:
    """Ctrl-C ends only the search, since the score is known by now."""
    from falderal_py.authoring.strength.suggestions import Suggester, batches

    missed = [*strength.having("survived"), *strength.having("unreached")]
    if not missed:
        return strength
    found: dict[str, Verdict] = {}
    try:
        with open_pool(mutation.subjects, jobs) as pool:
            suggester = Suggester(mutation.subjects, plan.corpus, strength.verdicts, pool)
            searched = chain.from_iterable(pool.results(suggester.suggested, batches(missed)))
            for verdict in counting(searched, len(missed), "searches"):
                found[verdict.mutant.id] = verdict
    except KeyboardInterrupt:
        _note("the search for cases was interrupted")
    if in_vain := sum(not verdict.suggestion for verdict in found.values()):
        _note(f"no case was found for {count(in_vain, 'mutant')}")
    verdicts = [found.get(verdict.mutant.id, verdict) for verdict in strength.verdicts]
    return strength._replace(verdicts=verdicts)


def _report(strength: Strength, mutation: MutationPlan, args: Namespace) -> None:
    try:
        if args.json:
            write_atomically(args.json, as_json.render(strength, mutation).encode())
        if args.html:
            from falderal_py.authoring.strength.reports import as_html

            write_atomically(args.html, encodable(as_html.render(strength)).encode())
    finally:
        console.say(as_text.render(strength, console.paint))


def _exit_status(strength: Strength, minimum: float | None) -> int:
    if not strength.complete:
        return INTERRUPTED
    if strength.having("unbuildable") and not strength.counted:
        raise FalderalError("no mutant could be built, so the score means nothing")
    if minimum is not None and strength.score < minimum:
        console.note(f"The score is below the minimum of {minimum:g}%.")
        return 1
    return 0
