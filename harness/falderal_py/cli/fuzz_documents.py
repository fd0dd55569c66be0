"""`falderal-py fuzz PATH...`: search the variations of the documents' own examples."""

from __future__ import annotations

import math
from argparse import Namespace
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, closing
from itertools import chain, islice, takewhile, zip_longest
from time import monotonic

from falderal_adapters.outcome import Outcome
from falderal_py.authoring.fuzzing.agreement import Camp, commonest
from falderal_py.authoring.fuzzing.drafts import draft, message_of
from falderal_py.authoring.fuzzing.material import Material, gather
from falderal_py.authoring.fuzzing.referee import Referee, Trial
from falderal_py.authoring.fuzzing.search import Dismissal, Search
from falderal_py.cli import console, options
from falderal_py.config.file import Config
from falderal_py.model.errors import FalderalError, suggestion
from falderal_py.model.text import clip, count, one_line
from falderal_py.running.corpus import Corpus
from falderal_py.running.plan import make_plan

PROGRAMS = 5000
TOO_FEW = "fuzz compares implementations; name two or more with --impl or --command"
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


def main(args: Namespace, config: Config) -> int:
    corpus = options.read_paths(args, config).checked()
    tally: Counter[str] = Counter()
    with ExitStack() as stack:
        searches = [_surveyed(each, args, stack) for each in _materials(args, corpus)]
        if not any(search.usable for search in searches):
            raise FalderalError("nothing was compared: every example is left out")
        try:
            _search(args, corpus, searches, tally)
        finally:
            console.note(_summary(tally))
    if tally["found"]:
        return 1
    compared = tally["agreed"] + tally["rejected"] + tally["known"]
    if not tally["agreed"] and (_expect_outputs(searches) or not compared):
        raise FalderalError("nothing was compared: no program got an output from all of them")
    console.say(f"No {'new ' * bool(tally['known'])}disagreement in {count(compared, 'program')}.")
    return 0


def _expect_outputs(searches: list[Search]) -> bool:
    return any(case.expectation.kind == "output" for each in searches for case in each.usable)


def _materials(args: Namespace, corpus: Corpus) -> list[Material]:
    if args.functionality:
        corpus = _only(args.functionality, corpus)
    selection = options.case_selection(args)._replace(impls=args.impl, commands=args.commands)
    plan = make_plan(corpus, selection)
    if not plan.jobs:
        filters = " ".join(selection.case_filters())
        raise FalderalError(f"there is no example to start from{filters and ' with '}{filters}")
    if not (materials := list(gather(plan, console.note))):
        raise FalderalError(TOO_FEW)
    return materials


def _only(functionality: str, corpus: Corpus) -> Corpus:
    tested = {case.functionality for case in corpus.cases}
    if functionality not in tested:
        near = suggestion(functionality, tested, 0)
        raise FalderalError(f'no example is for "{functionality}"{near}')
    return corpus._replace(cases=[c for c in corpus.cases if c.functionality == functionality])


def _surveyed(material: Material, args: Namespace, stack: ExitStack) -> Search:
    announce(material.functionality, material.bindings, args.seed)
    search = Search(material, stack.enter_context(closing(Referee(material, args.timeout))))
    for case in material.cases:
        search.survey(case)
    for reason, number in search.left_out.items():
        console.note(f"  {count(number, 'example')} left out: {reason}")
    console.note(f"  {count(len(search.usable), 'example')} to start from")
    return search


def _search(args: Namespace, corpus: Corpus, searches: list[Search], tally: Counter[str]) -> None:
    deadline = monotonic() + (args.seconds or math.inf)
    most, wanted = args.examples or (None if args.seconds else PROGRAMS), args.findings or 1
    for attempt in islice(_in_turns(searches, args.seed), most):
        _take(corpus, attempt, tally)
        if tally["found"] >= wanted or monotonic() > deadline:
            return


def _take(corpus: Corpus, attempt: Trial | Dismissal, tally: Counter[str]) -> None:
    if tally and tally.total() % _PROGRESS_EVERY == 0:
        console.note(_summary(tally))
    if isinstance(attempt, Trial):
        _show(corpus, attempt)
        tally["found"] += 1
    else:
        tally[attempt] += 1


def _in_turns(searches: list[Search], seed: int) -> Iterator[Trial | Dismissal]:
    rounds = zip_longest(*(search.attempts(seed) for search in searches))
    return filter(None, chain.from_iterable(rounds))


def _summary(tally: Counter[str]) -> str:
    parts = [f"{tally[key]} {words}" for key, words in _TALLIED.items() if tally[key]]
    return f"Tried {count(tally.total(), 'program')}{': ' * bool(parts)}{', '.join(parts)}."


def _show(corpus: Corpus, finding: Trial) -> None:
    program = finding.program
    console.note(f"\nThey disagree on a variation of {program.location}:")
    show_outcomes(finding.answers.outcomes)
    drafts = [draft(corpus, program, _expected(finding, camp)) for camp in commonest(finding.camps)]
    new = min(drafts, key=lambda each: bool(each.refusal))
    if new.refusal:
        console.note(f"It cannot be written as a case, since {new.refusal}:\n{new.text}")
    else:
        console.note("Check the expectation of this case, and add it to the spec:")
        console.say(f"\n{new.text}")


def _expected(finding: Trial, camp: Camp) -> Outcome:
    """An error keeps its message only if all who gave one have it."""
    if camp.outcome.kind == "output":
        return camp.outcome
    message = message_of(camp.outcome.text)
    is_shared = all(message in finding.answers.outcomes[name].text for name in camp.names)
    return camp.outcome if is_shared else camp.outcome._replace(text="")


def announce(functionality: str, names: Iterable[str], seed: int) -> None:
    console.note(f'Fuzzing "{functionality}" on {", ".join(names)} with --seed {seed}')


def show_outcomes(outcomes: Mapping[str, Outcome]) -> None:
    """Long outputs are shown from just before they part."""
    shared = _shared_start({each.text for each in outcomes.values() if each.kind == "output"})
    for name, outcome in outcomes.items():
        said = outcome.reason or outcome.text
        if outcome.kind == "output" and shared > _SHOWN // 2:
            said = "…" + said[shared - _SHOWN // 4 :]
        console.note(f"  {name}: {outcome.kind}: {clip(one_line(said), _SHOWN)}")


def _shared_start(texts: set[str]) -> int:
    """How many characters open all of them, if there are several."""
    columns = zip(*texts, strict=False) if len(texts) > 1 else ()
    return len(list(takewhile(lambda column: len(set(column)) == 1, columns)))
