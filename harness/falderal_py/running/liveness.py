"""An error counts only from an implementation that has shown that its answer depends on the case.

A command that never starts fails on everything, and so would pass every case that expects an
error. Nothing here reads the wording of a message.
"""

from __future__ import annotations

import os
import re
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from itertools import chain, islice

from falderal_adapters.outcome import Outcome, tidy
from falderal_py.model.case import Case, Expectation
from falderal_py.model.errors import FalderalError
from falderal_py.model.text import clip
from falderal_py.planning.corpus import read_corpus
from falderal_py.planning.plan import Job, Plan
from falderal_py.running.judge import Judge

CONTROL_RUNS = 3
# The statuses with which a shell or a loader says that it could not run a program.
_NOT_RUN = (126, 127)
_WORD_WITH_A_DIGIT = re.compile(r"\b[^\W\d]*+\d\w*")
_REMEDIES = (
    "if it does work, add a case that should succeed, or give the error's text or status,"
    " or set error_status"
)

Gist = tuple[str, int | None, Counter[str]]


def could_not_run(job: Job, outcome: Outcome) -> Outcome | None:
    """The crash that a status of 126 or 127 is, unless the author has described that error."""
    not_run = outcome.kind == "error" and outcome.status in _NOT_RUN
    if not_run and not _is_specified(job, outcome, job.case.expectation):
        reason = f"status {outcome.status} says that a program could not be run"
        return outcome._replace(kind="crash", reason=f"{reason}; if not, set error_status")
    return None


def _answers(outcome: Outcome) -> tuple[Outcome, ...]:
    """Each entry of a session is answered, and counts, as a case does."""
    return outcome.answers if outcome.answered and outcome.answers else (outcome,)


def _is_failure(outcome: Outcome) -> bool:
    """An error, or a complaint and nothing else, as from a pipeline whose first part failed."""
    if outcome.kind == "output":
        return bool(outcome.stderr) and not outcome.text
    return outcome.kind == "error"


class _Evidence:
    """What one binding has answered, until two answers have differed."""

    def __init__(self) -> None:
        self.alive = False
        self.first: Gist | None = None
        self.tried: set[str] = set()
        # For sessions, and for other cases.
        self.controls: dict[bool, list[Case]] = {}
        self.all_tried = False
        self.on_empty_body: Outcome | None = None


class Liveness:
    """`run` makes a control run. Without a plan, only the empty body can be one."""

    def __init__(self, plan: Plan | None, judge: Judge, run: Callable[[Job], Outcome]) -> None:
        self._plan, self._judge, self._run = plan, judge, run
        self._evidence: dict[tuple[str, str], _Evidence] = {}

    def observe(self, job: Job, outcome: Outcome) -> None:
        evidence = self._of(job)
        if evidence.alive:
            return
        evidence.tried.add(job.case.id)
        for gist in _gists(job.case, outcome):
            evidence.first = evidence.first or gist
            evidence.alive |= gist != evidence.first

    def doubts(self, job: Job, outcome: Outcome) -> bool:
        """Whether `objection` might have to make control runs."""
        return all(map(_is_failure, _answers(outcome))) and not self._of(job).alive

    def objection(self, job: Job, outcome: Outcome, passes: bool) -> Outcome | None:
        """What must stand in the place of a failure that was observed, if it does not count."""
        if self.doubts(job, outcome) and (why := self._why_dead(job, outcome, passes)):
            outcome = _answers(outcome)[0]
            message = tidy(outcome.stderr) or outcome.text
            last_line = clip(message.rpartition("\n")[2], 200) or f"status {outcome.status}"
            return Outcome("unavailable", message, why.format(last_line), status=outcome.status)
        return None

    def _why_dead(self, job: Job, outcome: Outcome, passes: bool) -> str | None:
        """The reason has a place for the message."""
        if controls := self._controls(job, outcome):
            if self._shown_by(job, controls):
                return None
            return "it fails alike on every case tried, even those that should succeed: {}"
        if passes and _needs_no_proof(job, outcome):
            return None
        if self._shown_by(job, []) or self._answers_the_empty_body_otherwise(job):
            return None
        return f"it fails alike on every case, and on an empty one: {{}}; {_REMEDIES}"

    def _shown_by(self, job: Job, controls: list[Case]) -> bool:
        """The other jobs are tried too, so that it does not matter which of them came first."""
        evidence = self._of(job)
        for case in chain(controls, () if evidence.all_tried else self._planned(job)):
            if not evidence.alive and case.id not in evidence.tried:
                control = job._replace(case=case)
                self.observe(control, self._run(control))
            if evidence.alive:
                return True
        evidence.all_tried = True
        return False

    def _answers_the_empty_body_otherwise(self, job: Job) -> bool:
        evidence = self._of(job)
        entries = tuple(entry._replace(text="") for entry in job.case.entries[:1])
        empty = job.case._replace(body="", input=None, entries=entries)
        evidence.on_empty_body = evidence.on_empty_body or self._run(job._replace(case=empty))
        return any(gist != evidence.first for gist in _gists(empty, evidence.on_empty_body))

    def _controls(self, job: Job, outcome: Outcome) -> list[Case]:
        """The shortest cases that should succeed, and that this answer would fail."""
        chosen, is_session = self._of(job).controls, bool(job.case.entries)
        if is_session not in chosen:
            found = self._successes(job, outcome, self._read_cases)
            chosen[is_session] = found or self._successes(job, outcome, self._suite_cases)
        controls = chosen[is_session]
        # Asking the same again shows nothing.
        cases = chain(controls, self._planned(job))
        has_other = controls and any(case.identity != job.case.identity for case in cases)
        return controls if has_other else []

    def _successes(self, job: Job, outcome: Outcome, cases: Iterable[Case]) -> list[Case]:
        """Known failures come last. A session is put only to what has held one."""
        usable = (
            case
            for case in _served(job, cases)
            if any(expected.kind == "output" for expected in _expectations(case))
            and (job.case.entries or not case.entries)
        )
        is_known = partial(self._judge.is_known, impl=job.impl)
        ranked = sorted(usable, key=lambda case: (is_known(case), len(case.body), case.id))
        failed = (case for case in ranked if not self._judge.satisfies(outcome, case.expectation))
        return list(islice(failed, CONTROL_RUNS))

    def _planned(self, job: Job) -> Iterator[Case]:
        return _served(job, self._selected_cases)

    @cached_property
    def _selected_cases(self) -> list[Case]:
        """Those of every shard, so that it does not matter how they were dealt."""
        return self._plan.selection.filter(self._plan.corpus.cases) if self._plan else []

    @cached_property
    def _read_cases(self) -> list[Case]:
        documents = self._plan.corpus.documents if self._plan else ()
        return [case for document in documents for case in document.cases]

    @cached_property
    def _suite_cases(self) -> list[Case]:
        """A run of one file has not read the rest of its suite."""
        if not self._plan:
            return []
        corpus = self._plan.corpus
        with suppress(FalderalError):
            files = (path for suite in corpus.config.suites for path in suite.files)
            if not all(path in corpus.files for path in files):
                return read_corpus(None, corpus.config).cases
        return []

    def _of(self, job: Job) -> _Evidence:
        key = job.impl, job.case.functionality
        return self._evidence.get(key) or self._evidence.setdefault(key, _Evidence())


def _served(job: Job, cases: Iterable[Case]) -> Iterator[Case]:
    for case in cases:
        if case.functionality == job.case.functionality and not job.binding.lacking(case):
            yield case


def _expectations(case: Case) -> tuple[Expectation, ...]:
    return case.expectation.answers or (case.expectation,)


def _needs_no_proof(job: Job, outcome: Outcome) -> bool:
    """A program that cannot start says so, and not in the author's words.

    An error meets an expected output only where a transcript shows all of it.
    """
    return any(
        not answer.text or expected.kind == "output" or _is_specified(job, answer, expected)
        for answer, expected in zip(_answers(outcome), _expectations(job.case), strict=False)
    )


def _is_specified(job: Job, outcome: Outcome, expected: Expectation) -> bool:
    """Whether the author wrote this error's text or its status, and not just "any error"."""
    statuses = expected.status, *job.binding.table.get("error_status", ())
    return _has_text(expected) or (outcome.status is not None and outcome.status in statuses)


def _has_text(expected: Expectation) -> bool:
    return expected.kind == "error" and bool(expected.text) and expected.error_comparison != "any"


def _gists(case: Case, outcome: Outcome) -> Iterator[Gist]:
    return filter(None, (_gist(case, answer) for answer in _answers(outcome)))


def _gist(case: Case, outcome: Outcome) -> Gist | None:
    """An answer without its digits and the names of its files. None if there was no answer."""
    if not outcome.answered and (outcome.kind != "crash" or outcome.status is None):
        return None
    text = f"{outcome.stdout}\n{outcome.stderr or outcome.text}"
    names = rf"{re.escape(tempfile.gettempdir())}/|/tmp/|\bbody\b"
    if case.folder:
        names += f"|{re.escape(os.path.basename(case.spec))}"
    has_name = re.compile(names).search
    text = re.sub(r"\S+", lambda word: "FILE" if has_name(word[0]) else word[0], text)
    # Only counted, since the parts of a pipeline complain in any order, even within a line.
    return outcome.kind, outcome.status, Counter(_WORD_WITH_A_DIGIT.sub("0", text))
