"""What `--update` may write into a session: only the answers that are wrong."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from falderal_adapters.outcome import Outcome
from falderal_adapters.session import finished
from falderal_py.authoring.answers import Refusal, choose_answer, gist, require_answers
from falderal_py.model.results import Result
from falderal_py.planning.corpus import Corpus
from falderal_py.reports.entries import entry_results


def choose_session(corpus: Corpus, results: Sequence[Result]) -> Outcome:
    """`results` are those of one session, from every implementation that ran it."""
    require_answers(results)
    by_entry = zip(*map(_entries, results), strict=True)
    return finished([_choose_entry(corpus, entry) for entry in by_entry])


def session_gist(result: Result) -> object:
    """The part of its outcome that an update would write."""
    return [(each.line, gist(each)) for each in _entries(result) if each.status != "pass"]


def _choose_entry(corpus: Corpus, results: Sequence[Result]) -> Outcome:
    """An answer that passes stays as it is written, such as an error quoted in part."""
    if all(result.status == "pass" for result in results):
        return results[0].case.expectation.as_outcome()
    try:
        return choose_answer(corpus, results)
    except Refusal as refusal:
        raise Refusal(f"at line {results[0].line}, {refusal}") from None


def _entries(result: Result) -> Iterator[Result]:
    """A transcript always shows what was printed before an error."""
    for entry in entry_results(result):
        expected = entry.case.expectation
        if entry.actual.kind == "error" and expected.output is None:
            case = entry.case._replace(expectation=expected._replace(output=""))
            entry = entry._replace(case=case)
        yield entry
