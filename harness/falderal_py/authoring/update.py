"""Rewrite the expectations that failed, and not a byte beside them."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple

from falderal_adapters.outcome import Outcome, tidy
from falderal_py.authoring.edits import apply_edits, hunks
from falderal_py.comparisons import COMPARISONS
from falderal_py.documents.document import Document
from falderal_py.documents.formats import Edit
from falderal_py.documents.loader import Loader
from falderal_py.documents.source import Source, read_bytes
from falderal_py.model.case import Case
from falderal_py.model.errors import FalderalError
from falderal_py.model.files import write_atomically
from falderal_py.model.problems import Problem, Remark
from falderal_py.model.results import FAILED, NOT_RUN, Result, Run
from falderal_py.model.text import printable
from falderal_py.running.corpus import Corpus, read_corpus
from falderal_py.running.engine import RunSettings, project_judge, run_plan
from falderal_py.running.judge import Judge
from falderal_py.running.plan import Plan


class Revision(NamedTuple):
    # The same outcomes, judged against the documents as they are now.
    run: Run
    updated: int
    diff: list[str]
    left_alone: list[Problem]


def update(plan: Plan, run: Run, settings: RunSettings) -> Revision:
    answers, refusals = _choose_answers(plan.corpus, run)
    for case in _unsteady(plan, answers, settings):
        refusals[case] = "its outcome changes from run to run"
        del answers[case]
    diff: list[str] = []
    for path, cases in groupby(answers, lambda case: case.spec):
        document, changes = plan.corpus.files[path], {case: answers[case] for case in cases}
        try:
            diff += map(printable, _rewrite(plan.corpus, document, changes))
        except (FalderalError, ValueError) as error:
            refusals |= dict.fromkeys(changes, str(error))
    left_alone = [
        Problem(case.spec, Remark(case.line, f"not updated: {why}", "warning"))
        for case, why in refusals.items()
    ]
    revised = _judge_again(plan, run) if diff else run
    return Revision(revised, len(answers.keys() - refusals), diff, sorted(left_alone))


def _choose_answers(corpus: Corpus, run: Run) -> tuple[dict[Case, Outcome], dict[Case, str]]:
    """For each case that failed, its new expectation, or else why it is left alone."""
    answers, refusals = {}, {}
    for case, group in groupby(run.results, lambda result: result.case):
        results = [result for result in group if result.status not in NOT_RUN]
        if not any(result.status in FAILED for result in results):
            continue
        if why := _objection(corpus, case, results):
            refusals[case] = why
        else:
            answers[case] = results[0].actual
    return answers, refusals


def _objection(corpus: Corpus, case: Case, results: list[Result]) -> str | None:
    first = results[0]
    if silent := next((result for result in results if not result.actual.answered), None):
        return f"{silent.impl} gave no answer ({silent.actual.kind})"
    if case.included:
        return f"it is only included by {case.document}; except it there, or update {case.spec}"
    if _has_pattern(corpus, case):
        return "its expectation is a pattern"
    if other := next((result for result in results if _gist(result) != _gist(first)), None):
        return f"{first.impl} and {other.impl} disagree; choose one with --impl"
    return _why_unwritable(case, first.actual, corpus.files[case.spec].source)


def _has_pattern(corpus: Corpus, case: Case) -> bool:
    names = case.expectation.comparison, case.expectation.error_comparison
    return any(corpus.config.extensions.find(COMPARISONS, name).pattern for name in names)


def _why_unwritable(case: Case, actual: Outcome, source: Source) -> str | None:
    if actual.reason:
        return f"the format cannot hold its {actual.kind}: {actual.reason}"
    if "\r" in actual.text:
        return f"the format cannot hold the carriage return in its {actual.kind}"
    if actual.kind == "error" and not actual.text:
        return "its error has no text, and an empty expectation would accept any error"
    if actual.status and case.expectation.status not in (None, actual.status):
        return f"its exit status is {actual.status}, and its options ask for another"
    try:
        actual.text.encode(source.encoding)
    except UnicodeEncodeError:
        return f"the file's encoding, {source.encoding}, cannot hold its {actual.kind}"
    return None


def _gist(result: Result) -> tuple[str, str, str]:
    """The part of its outcome that an update would write."""
    actual = result.actual
    printed = "" if result.case.expectation.output is None else tidy(actual.stdout)
    return actual.kind, actual.text, printed


def _unsteady(plan: Plan, answers: Mapping[Case, Outcome], settings: RunSettings) -> set[Case]:
    """Run them once more: a time, or a temporary file's name, must not become an expectation."""
    jobs = [job for job in plan.jobs if job.case in answers]
    again = run_plan(plan._replace(jobs=jobs), settings._replace(versions=False))
    return {
        result.case
        for result in again.results
        if result.status not in NOT_RUN
        and _gist(result) != _gist(result._replace(outcome=answers[result.case]))
    }


def _rewrite(corpus: Corpus, document: Document, answers: Mapping[Case, Outcome]) -> list[str]:
    """Write the document anew, and return the diff."""
    if read_bytes(document.path) != document.source.encode():
        raise FalderalError("the file has changed since it was read")
    edits: dict[Case, list[Edit]] = {}
    for case, origin in document.own_cases():
        if case in answers:
            if not origin.format.rewrite:
                raise FalderalError("its format has no place for a new expectation")
            edits[case] = list(
                origin.format.rewrite(document.source, origin.example, answers[case])
            )
    source = apply_edits(document.source, [edit for each in edits.values() for edit in each])
    revised = Loader(corpus.config.root, corpus.readings).parse(document.path, source)
    if not _reads_back(document, revised, answers, Judge(corpus.config.extensions)):
        raise FalderalError("the format cannot hold the new expectations")
    write_atomically(document.path, source.encode())
    return list(hunks(document.source, edits))


def _reads_back(
    old: Document, new: Document, answers: Mapping[Case, Outcome], judge: Judge
) -> bool:
    """Whatever an answer holds, it must now pass, and have disturbed no other case."""
    before = [case for case, _ in old.own_cases()]
    after = [case for case, _ in new.own_cases()]
    if [case.id for case in before] != [case.id for case in after]:
        return False
    return all(
        judge.satisfies(answers[was], now.expectation)
        if was in answers
        else was.expectation == now.expectation
        for was, now in zip(before, after, strict=True)
    )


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
