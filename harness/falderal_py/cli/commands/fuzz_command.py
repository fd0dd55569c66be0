"""`falderal-py fuzz`. New cases alone go to standard output, so that a spec can take them in."""

from __future__ import annotations

import math
import os
import random
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Mapping
from contextlib import ExitStack, closing
from itertools import chain, islice, zip_longest
from time import monotonic

from falderal_adapters.outcome import Outcome
from falderal_py.authoring.fuzzing.corpus import FuzzTarget, generated_target, planned_targets
from falderal_py.authoring.fuzzing.drafts import without_environment
from falderal_py.authoring.fuzzing.generators import generators
from falderal_py.authoring.fuzzing.oracle import TIMEOUT, Oracle
from falderal_py.authoring.fuzzing.search import Finding, Fuzzer
from falderal_py.cli import arguments, console, options
from falderal_py.config.file import Config, find_config
from falderal_py.config.implementation import Implementation
from falderal_py.config.registry import Registry
from falderal_py.model.errors import FalderalError, suggestion
from falderal_py.model.text import clip, count, one_line
from falderal_py.planning.plan import make_plan

_MUTATED, _GENERATED = 5000, 500
_FOR_DOCUMENTS = ("paths", "format", "compare", "keyword", "tags", "skip_tags")
_TOO_FEW = "fuzz compares implementations; name two or more with --impl or --command"
_PROGRESS_EVERY = 1000
_SHOWN = 200
_TALLIED = {
    "agreed": "answered alike",
    "rejected": "rejected by all",
    "unfinished": "not finished",
    "known": "like a known disagreement",
    "unsteady": "not repeatable",
    "found": "found",
}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    options.add_paths(parser, "a generator, or else the configured suites")
    add("--impl", action="append", default=[], metavar="NAME", help="a name or a glob; repeatable")
    options.add_commands(parser)
    options.add_case_filters(parser)
    add("--seed", type=int, metavar="N", help="repeat an earlier search")
    about = f"how many programs to try (default: {_MUTATED}, or {_GENERATED} of a generator)"
    add("--examples", type=arguments.positive, metavar="N", help=about)
    about = "search for this long, and not for a number of programs"
    add("--seconds", type=arguments.seconds, metavar="SECONDS", help=about)
    about = "go on until N distinct disagreements are found (default: 1)"
    add("--findings", type=arguments.positive, metavar="N", help=about)
    about = "which one, of several (default: all of the documents', or the first with a generator)"
    add("--functionality", metavar="NAME", help=about)
    options.add_timeout(parser, TIMEOUT)


def main(args: Namespace) -> int:
    config = find_config()
    if args.seed is None:
        args.seed = random.randrange(10**9)
    targets = _of_generator(args, config) or _of_documents(args, config)
    tally: Counter[str] = Counter()
    with ExitStack() as stack:
        fuzzers = [_started(each, args, stack) for each in targets]
        _check_examples(fuzzers)
        try:
            _search(args, fuzzers, tally)
        finally:
            console.note(_summary(tally))
    return 1 if tally["found"] else _conclude(fuzzers, tally)


def _check_examples(fuzzers: list[Fuzzer]) -> None:
    if not any(each.cases for each in fuzzers):
        for _, trial in fuzzers[0].held[:1]:
            console.note(f"On {trial.program.location}:")
            _show_outcomes(trial.outcomes, trial.program.body)
        raise FalderalError("nothing was compared: every example is left out")


def _conclude(fuzzers: list[Fuzzer], tally: Counter[str]) -> int:
    compared = tally["agreed"] + tally["rejected"] + tally["known"]
    kinds = {case.expectation.kind for each in fuzzers for case in each.cases}
    if not tally["agreed"] and ("output" in kinds or not compared):
        raise FalderalError("nothing was compared: no program got an output from all of them")
    console.say(f"No {'new ' * bool(tally['known'])}disagreement in {count(compared, 'program')}.")
    return 0


def _asks_for_documents(args: Namespace, config: Config) -> bool:
    if args.findings or args.seconds or any(getattr(args, each) for each in _FOR_DOCUMENTS):
        return True
    return bool(args.commands or config.suites) and not (args.impl or args.functionality)


def _of_generator(args: Namespace, config: Config) -> list[FuzzTarget]:
    """Empty if the documents are to be used."""
    if _asks_for_documents(args, config):
        return []
    chosen, known = _implementations(args, config), generators(config)
    shared = options.shared_functionalities(chosen)
    name = args.functionality or next(filter(known.__contains__, shared), shared[0])
    if name not in known and config.suites:
        return []
    bindings = {each.name: options.available_binding(each, name) for each in chosen}
    if name not in known:
        raise FalderalError(
            f'there is no generator for "{name}"; name a document to take examples from,'
            f' or add "{name}" = "module:function" under [generator] in falderal.toml'
        )
    return [generated_target(config, name, bindings, known[name])]


def _implementations(args: Namespace, config: Config) -> list[Implementation]:
    registry = Registry(config)
    named = registry.named(args.impl)
    served = [name for each in named[:1] for name in each.bindings]
    served = [args.functionality] if args.functionality else served
    chosen = [*named, *registry.named(registry.add_commands(args.commands, served))]
    if len(chosen) < 2:
        raise FalderalError(_TOO_FEW)
    return chosen


def _of_documents(args: Namespace, config: Config) -> list[FuzzTarget]:
    corpus = options.read_paths(args, config).checked()
    if name := args.functionality:
        if name not in (tested := {case.functionality for case in corpus.cases}):
            raise FalderalError(f'no example is for "{name}"{suggestion(name, tested, 0)}')
        corpus = corpus._replace(cases=[c for c in corpus.cases if c.functionality == name])
    selection = options.case_selection(args)._replace(impls=args.impl, commands=args.commands)
    plan = make_plan(corpus, selection)
    if not plan.jobs:
        filters = " ".join(selection.case_filters())
        raise FalderalError(f"there is no example to start from{filters and ' with '}{filters}")
    if not (targets := list(planned_targets(plan, console.note))):
        raise FalderalError(_TOO_FEW)
    return targets


def _started(target: FuzzTarget, args: Namespace, stack: ExitStack) -> Fuzzer:
    names = ", ".join(target.bindings)
    console.note(f'Fuzzing "{target.functionality}" on {names} with --seed {args.seed}')
    fuzzer = Fuzzer(target, stack.enter_context(closing(Oracle(target, args.timeout))), args.seed)
    for reason, number in fuzzer.left_out.items():
        console.note(f"  {count(number, 'example')} left out: {reason}")
    if not target.generator:
        console.note(f"  {count(len(fuzzer.cases), 'example')} to start from")
    return fuzzer


def _search(args: Namespace, fuzzers: list[Fuzzer], tally: Counter[str]) -> None:
    deadline = monotonic() + (args.seconds or math.inf)
    usual = _GENERATED if fuzzers[0].target.generator else _MUTATED
    in_turns = filter(None, chain.from_iterable(zip_longest(*fuzzers)))
    for attempt in islice(in_turns, args.examples or (None if args.seconds else usual)):
        _take(attempt, tally, is_variation=not fuzzers[0].target.generator)
        if tally["found"] >= (args.findings or 1) or monotonic() > deadline:
            return


def _take(attempt: Finding | str, tally: Counter[str], is_variation: bool) -> None:
    if tally and tally.total() % _PROGRESS_EVERY == 0:
        console.note(_summary(tally))
    if isinstance(attempt, Finding):
        _show(attempt, is_variation)
    tally["found" if isinstance(attempt, Finding) else attempt] += 1


def _summary(tally: Counter[str]) -> str:
    parts = [f"{tally[key]} {words}" for key, words in _TALLIED.items() if tally[key]]
    return f"Tried {count(tally.total(), 'program')}{': ' * bool(parts)}{', '.join(parts)}."


def _show(finding: Finding, is_variation: bool) -> None:
    program, new = finding.trial.program, finding.draft
    console.note(f"\nThey disagree{f' on a variation of {program.location}' * is_variation}:")
    _show_outcomes(finding.trial.outcomes, program.body)
    if new.refusal:
        console.note(f"It cannot be written as a case, since {new.refusal}:\n{new.text}")
    else:
        console.note("Check the expectation of this case, and add it to the spec:")
        console.say(f"\n{new.text}")


def _show_outcomes(outcomes: Mapping[str, Outcome], body: str) -> None:
    """Long outputs are shown from just before they part."""
    said = {name: without_environment(o.reason or o.text, body) for name, o in outcomes.items()}
    outputs = {said[name] for name in said if outcomes[name].kind == "output"}
    shared = len(os.path.commonprefix(list(outputs))) if len(outputs) > 1 else 0  # noqa: RUF071
    for name, text in said.items():
        is_long = text in outputs and shared > _SHOWN // 2
        shown = "…" + text[shared - _SHOWN // 4 :] if is_long else text
        console.note(f"  {name}: {outcomes[name].kind}: {clip(one_line(shown), _SHOWN)}")
