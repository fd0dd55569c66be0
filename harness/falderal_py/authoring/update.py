"""Rewrite the expectations that failed, and not a byte beside them."""

from __future__ import annotations

from collections.abc import Container
from itertools import groupby
from typing import NamedTuple

from falderal_adapters.outcome import Outcome
from falderal_py.authoring.answers import Refusal, choose_answer, gist
from falderal_py.authoring.confirm import run_alone
from falderal_py.authoring.rewriting import find_owners, rewrite
from falderal_py.authoring.session_answers import choose_session, session_gist
from falderal_py.documents.loader import Loader
from falderal_py.model.case import Case
from falderal_py.model.errors import FalderalError
from falderal_py.model.files import locked
from falderal_py.model.problems import Problem, Remark
from falderal_py.model.results import FAILED, NOT_RUN, Result, Run
from falderal_py.model.text import printable
from falderal_py.planning.corpus import Corpus, read_corpus
from falderal_py.planning.plan import Plan
from falderal_py.running.copies import REMEDY, missed_files
from falderal_py.running.engine import RunSettings, project_judge


class Revision(NamedTuple):
    # The same outcomes, judged against the documents as they are now.
    run: Run
    updated: int
    diff: list[str]
    left_alone: list[Problem]


def update(plan: Plan, run: Run, settings: RunSettings) -> Revision:
    answers, refusals = _choose_answers(plan.corpus, run)
    owners = find_owners(plan.corpus)
    for result, path in missed_files(plan, run.results):
        if answers.pop(result.case, None):
            refusals[result.case] = f"its answer came from a copy, and names {path}; {REMEDY}"
    for case, why in _unconfirmed(plan, run, answers, settings).items():
        refusals[case] = why
        del answers[case]
    diff: list[str] = []
    # Another shard may be updating the same files.
    with locked(plan.corpus.config.root):
        for path, cases in groupby(answers, lambda case: case.spec):
            document, changes = plan.corpus.files[path], {case: answers[case] for case in cases}
            try:
                lines, refused = rewrite(plan.corpus, document, changes, owners)
                diff += map(printable, lines)
                refusals |= refused
            except (FalderalError, ValueError) as error:
                refusals |= dict.fromkeys(changes, str(error))
    left_alone = [
        Problem(case.spec, Remark(case.line, f"not updated: {why}", "warning"))
        for case, why in refusals.items()
    ]
    revised = _judge_again(plan, run) if diff else run
    return Revision(revised, len(answers.keys() - refusals), diff, sorted(left_alone))


def _choose_answers(corpus: Corpus, run: Run) -> tuple[dict[Case, Outcome], dict[Case, str]]:
    """For each case that failed or is blank, its new expectation, or else why it is left alone."""
    answers, refusals = {}, {}
    blank = _blank_cases(corpus)
    for case, group in groupby(run.results, lambda result: result.case):
        results = [result for result in group if result.status not in NOT_RUN]
        if any(_is_news(result, case.id in blank) for result in results):
            choose = choose_session if case.entries else choose_answer
            try:
                answers[case] = choose(corpus, results)
            except Refusal as refusal:
                refusals[case] = str(refusal)
    return answers, refusals


def _blank_cases(corpus: Corpus) -> set[str]:
    origins = (pair for document in corpus.documents for pair in document.own_cases())
    return {case.id for case, origin in origins if origin.example.is_blank}


def _is_news(result: Result, is_blank: bool) -> bool:
    return result.status in FAILED or (is_blank and bool(result.actual.text))


def _unconfirmed(
    plan: Plan, run: Run, cases: Container[Case], settings: RunSettings
) -> dict[Case, str]:
    """A time, or what two cases did to one scratch file, must not become an expectation."""
    results = (each for each in run.results if each.case in cases and each.status not in NOT_RUN)
    return {
        result.case: again.actual.reason or "its outcome changes from run to run"
        for result, again in run_alone(plan, results, settings._replace(strict=True))
        if _gist(result) != _gist(again)
    }


def _gist(result: Result) -> object:
    return session_gist(result) if result.case.entries else gist(result)


def _judge_again(plan: Plan, run: Run) -> Run:
    config = plan.corpus.config
    paths = [document.path for document in plan.corpus.documents]
    corpus = read_corpus(paths, config, Loader(config.root, plan.corpus.readings)).checked()
    cases = {case.id: case for case in corpus.cases}
    judge = project_judge(config)

    def again(result: Result) -> Result:
        case = cases.get(result.case.id, result.case)
        if case.expectation == result.case.expectation or result.status in NOT_RUN:
            return result._replace(case=case)
        return judge.result(case, result.impl, result.actual, result.seconds)

    return run._replace(results=tuple(map(again, run.results)), sources=corpus.sources())
