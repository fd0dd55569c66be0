"""`falderal-py strength`."""

from __future__ import annotations

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from falderal_py.authoring.strength import as_json, as_text, equivalents
from falderal_py.authoring.strength.hunt import Hunt
from falderal_py.authoring.strength.pool import cores, open_pool
from falderal_py.authoring.strength.study import Scope, Study, prepare
from falderal_py.authoring.strength.verdicts import Strength, Verdict
from falderal_py.cli import INTERRUPTED, arguments, console, options
from falderal_py.cli.counting import counting
from falderal_py.config.file import find_config
from falderal_py.model.errors import FalderalError
from falderal_py.model.files import write_atomically
from falderal_py.model.text import count, encodable
from falderal_py.reports.writing import check_targets, find_targets
from falderal_py.running.plan import Plan, make_plan


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    options.add_paths(parser)
    add("--impl", required=True, action="append", metavar="NAME", help="the one to plant faults in")
    options.add_case_filters(parser)
    places: dict[str, Any] = {"action": "append", "default": [], "type": _place, "metavar": "PATH"}
    add("--source", help="mutate only this file or folder; repeatable", **places)
    add("--omit", help="do not mutate this file or folder; repeatable", **places)
    add("--min", type=_percentage, metavar="PERCENT", help="exit with 1 if the score is lower")
    add("--json", type=arguments.filled, metavar="FILE", help="write every mutant's verdict")
    add("--html", type=arguments.filled, metavar="FILE", help="write the source, survivors marked")
    add("--suggest", action="store_true", help="search for a case that catches each survivor")
    add("--reuse", metavar="FILE", help="keep the catches of an earlier --json that still hold")
    about = "mark a mutant as one that no program could show; repeatable"
    add("--equivalent", action="append", default=[], type=_mark, metavar="ID=REASON", help=about)
    add("-j", dest="jobs", type=arguments.positive, metavar="N", help="try N mutants at once")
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
    study = prepare(plan, Scope(args.source, args.omit), args.timeout)
    _check_outputs(args, plan, study, marks_path)
    for note in study.notes:
        console.note(f"note: {note}")
    if args.equivalent:
        equivalents.add_marks(marks_path, dict(args.equivalent), study.mutants)
        marks = equivalents.read_marks(marks_path)
    kept = list(as_json.still_caught(earlier, study)) if earlier else []
    if earlier:
        console.note(f"note: {count(len(kept), 'mutant')} caught in {args.reuse} need no new run")
    strength = _measure(study, kept, marks, args)
    if args.suggest and strength.complete:
        strength = _with_suggestions(strength, study, plan, args)
    for warning in equivalents.doubtful_marks(marks, strength):
        console.note(f"warning: {warning}")
    _report(strength, study, args)
    return _exit_status(strength, args.min)


def _plan(args: Namespace) -> Plan:
    corpus = options.read_paths(args, find_config()).checked()
    for warning in corpus.warnings:
        console.note(warning)
    plan = make_plan(corpus, options.case_selection(args)._replace(impls=args.impl))
    if len(plan.implementations) > 1:
        names = ", ".join(each.name for each in plan.implementations)
        raise FalderalError(f"strength takes one implementation at a time, not {names}")
    return plan


def _check_outputs(args: Namespace, plan: Plan, study: Study, marks_path: str) -> None:
    paths = [(name, path) for name in ("json", "html") if (path := getattr(args, name))]
    sources = [source.path for part in study.parts for source in part.subject.sources]
    targets = find_targets(paths, plan.corpus.config.extensions)
    check_targets(targets, [*plan.corpus.files, *sources, marks_path])


def _measure(
    study: Study, kept: Sequence[Verdict], marks: Mapping[str, equivalents.Mark], args: Namespace
) -> Strength:
    """After Ctrl-C, it has the verdicts so far."""
    found = {verdict.mutant.id: verdict for verdict in kept}
    pending = [mutant for mutant in study.mutants if mutant.id not in found]
    try:
        with open_pool(study, args.jobs or cores()) as pool:
            for verdict in counting(
                pool.results(Hunt(study).verdict, pending), len(pending), "mutants"
            ):
                found[verdict.mutant.id] = verdict
    except KeyboardInterrupt:
        return _strength(study, found, marks)._replace(complete=False)
    return _strength(study, found, marks)


def _with_suggestions(strength: Strength, study: Study, plan: Plan, args: Namespace) -> Strength:
    """Ctrl-C ends only the search, since the score is known by now."""
    from falderal_py.authoring.strength.suggestions import Suggester, batches

    missed = [*strength.having("survived"), *strength.having("unreached")]
    if not missed:
        return strength
    found: dict[str, Verdict] = {}
    try:
        with open_pool(study, args.jobs or cores()) as pool:
            suggester = Suggester(study, plan.corpus, strength.verdicts, pool)
            searched = chain.from_iterable(pool.results(suggester.suggested, batches(missed)))
            for verdict in counting(searched, len(missed), "searches"):
                found[verdict.mutant.id] = verdict
    except KeyboardInterrupt:
        console.note("note: the search for cases was interrupted")
    if in_vain := sum(not verdict.suggestion for verdict in found.values()):
        console.note(f"note: no case was found for {count(in_vain, 'mutant')}")
    verdicts = [found.get(verdict.mutant.id, verdict) for verdict in strength.verdicts]
    return strength._replace(verdicts=verdicts)


def _strength(
    study: Study, found: Mapping[str, Verdict], marks: Mapping[str, equivalents.Mark]
) -> Strength:
    reasons = {name: mark.reason for name, mark in marks.items()}
    names = [mutant.id for mutant in study.mutants if mutant.id in found]
    verdicts = [found[name]._replace(equivalent=reasons.get(name, "")) for name in names]
    cases = sum(len(part.baseline.cases) for part in study.parts)
    return Strength(study.parts[0].baseline.impl, cases, study.sources, verdicts)


def _report(strength: Strength, study: Study, args: Namespace) -> None:
    try:
        if args.json:
            write_atomically(args.json, as_json.render(strength, study).encode())
        if args.html:
            from falderal_py.authoring.strength import as_html

            write_atomically(args.html, encodable(as_html.render(strength)).encode())
    finally:
        console.say(as_text.render(strength, console.paint))


def _exit_status(strength: Strength, minimum: float | None) -> int:
    if not strength.complete:
        return INTERRUPTED
    if minimum is not None and strength.score < minimum:
        console.note(f"The score is below the minimum of {minimum:g}%.")
        return 1
    return 0
