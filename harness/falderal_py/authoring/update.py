"""Rewrite the expectations that failed, and not a byte beside them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from falderal_adapters.outcome import Outcome
from falderal_py.documents.document import Document
from falderal_py.documents.formats.falderal.grammar import Example
from falderal_py.documents.loader import Loader
from falderal_py.documents.source import Source, read_bytes
from falderal_py.model.case import Case
from falderal_py.model.errors import FalderalError
from falderal_py.model.files import write_atomically
from falderal_py.model.problems import Problem, Remark
from falderal_py.model.results import FAILED, Result, Run
from falderal_py.model.text import printable
from falderal_py.results.known_failures import known_path, read_known
from falderal_py.running.corpus import read_corpus
from falderal_py.running.engine import Options, run_plan
from falderal_py.running.judge import judge
from falderal_py.running.plan import Plan

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_OTHER_KIND = {"output": str.maketrans("?", "="), "error": str.maketrans("=", "?")}


class Revision(NamedTuple):
    # The same outcomes, judged against the documents as they are now.
    run: Run
    updated: int
    diff: list[str]
    left_alone: list[Problem]


def update(plan: Plan, run: Run, options: Options) -> Revision:
    answers: dict[Case, Outcome] = {}
    refusals: dict[Case, str] = {}
    for case, group in groupby(run.results, lambda result: result.case):
        results = [result for result in group if result.status != "unavailable"]
        if any(result.status in FAILED for result in results):
            if why := _objection(case, results, plan.corpus.files[case.spec].source):
                refusals[case] = why
            else:
                answers[case] = results[0].actual
    for case in _unsteady(plan, answers, options):
        refusals[case] = "its outcome changes from run to run"
        del answers[case]
    diff: list[str] = []
    rewritten: dict[str, Document] = {}
    for path, cases in groupby(answers, lambda case: case.spec):
        document, changes = plan.corpus.files[path], {case: answers[case] for case in cases}
        try:
            rewritten[path] = _rewrite(document, changes, plan.corpus.config.root)
            diff += map(printable, _diff(document, rewritten[path]))
        except FalderalError as error:
            refusals |= dict.fromkeys(changes, str(error))
    left_alone = [
        Problem(case.spec, Remark(case.line, f"not updated: {why}", "warning"))
        for case, why in refusals.items()
    ]
    revised = _judge_again(plan, run) if rewritten else run
    return Revision(revised, len(answers.keys() - refusals), diff, sorted(left_alone))


def _objection(case: Case, results: list[Result], source: Source) -> str | None:
    actual = results[0].actual
    if silent := next((result for result in results if not result.actual.answered), None):
        return f"{silent.impl} gave no answer ({silent.actual.kind})"
    if case.included:
        return f"it is only included by {case.document}; except it there, or update {case.spec}"
    if case.expectation.comparison == "regex":
        return "its expectation is a pattern"
    if other := next((result for result in results if result.actual != actual), None):
        return f"{results[0].impl} and {other.impl} disagree; choose one with --impl"
    if actual.reason:
        return f"the format cannot hold its {actual.kind}: {actual.reason}"
    if "\r" in actual.text:
        return f"the format cannot hold the carriage return in its {actual.kind}"
    if actual.kind == "error" and not actual.text:
        return "its error has no text, and an empty expectation would accept any error"
    try:
        actual.text.encode(source.encoding)
    except UnicodeEncodeError:
        return f"the file's encoding, {source.encoding}, cannot hold its {actual.kind}"
    return None


def _unsteady(plan: Plan, answers: Mapping[Case, Outcome], options: Options) -> set[Case]:
    """Run them once more: a time, or a temporary file's name, must not become an expectation."""
    jobs = [job for job in plan.jobs if job.case in answers]
    again = run_plan(plan._replace(jobs=jobs), options._replace(versions=False))
    ran = (result for result in again.results if result.status != "unavailable")
    return {result.case for result in ran if result.actual != answers[result.case]}


def _rewrite(document: Document, answers: Mapping[Case, Outcome], root: str) -> Document:
    if read_bytes(document.path) != document.source.encode():
        raise FalderalError("the file has changed since it was read")
    lines = _LINE.findall(document.source.text)
    for case in sorted(answers, key=lambda case: -case.line):
        _replace(lines, document.examples[case.line], answers[case])
    source = document.source._replace(text="".join(lines))
    revised = Loader(root).parse(document.path, source)
    # Whatever the output holds, it must read back as itself, and disturb no other case.
    wanted = [
        (case.id, answers.get(case, case.expectation)[:2])
        for case in document.cases
        if not case.included
    ]
    if [(case.id, case.expectation[:2]) for case in revised.cases if not case.included] != wanted:
        raise FalderalError("the format cannot hold the new expectations")
    write_atomically(document.path, source.encode())
    return revised


def _replace(lines: list[str], example: Example, answer: Outcome) -> None:
    start, stop, _ = _expectation(example).indices(len(lines))
    margin = lines[start].partition(example.introducer[0])[0]
    prefix = margin + example.introducer.translate(_OTHER_KIND[answer.kind])
    # The last line of a file may have no end of its own to copy.
    separator = _ending(lines[start]) or _ending(lines[start - 1])
    new = separator.join(prefix + line for line in answer.text.split("\n"))
    lines[start:stop] = [new + _ending(lines[stop - 1])]


def _ending(line: str) -> str:
    return line[len(line.rstrip("\r\n")) :]


def _diff(old: Document, new: Document) -> Iterator[str]:
    """A hunk for each test that changed. Knowing them spares a search, which is quadratic."""
    before, after = old.source.lines(), new.source.lines()
    yield from (f"--- {old.path}", f"+++ {new.path}")
    for was, now in zip(old.examples.values(), new.examples.values(), strict=True):
        if (was.kind, was.expected) != (now.kind, now.expected):
            sizes = [each.end_line - each.line + 1 for each in (was, now)]
            yield f"@@ -{was.line},{sizes[0]} +{now.line},{sizes[1]} @@"
            yield from (f" {line}" for line in before[was.line - 1 : _expectation(was).start])
            yield from (f"-{line}" for line in before[_expectation(was)])
            yield from (f"+{line}" for line in after[_expectation(now)])


def _expectation(example: Example) -> slice:
    return slice(example.end_line - example.expected.count("\n") - 1, example.end_line)


def _judge_again(plan: Plan, run: Run) -> Run:
    config = plan.corpus.config
    corpus = read_corpus([document.path for document in plan.corpus.documents], config).checked()
    cases = {case.id: case for case in corpus.cases}
    known = read_known(known_path(config))

    def again(result: Result) -> Result:
        case = cases.get(result.case.id, result.case)
        if case.expectation == result.case.expectation:
            return result._replace(case=case)
        return judge(case, result.impl, result.actual, result.seconds, known)

    return run._replace(results=tuple(map(again, run.results)), sources=corpus.sources())
