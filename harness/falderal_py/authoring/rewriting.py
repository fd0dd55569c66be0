"""Write new expectations into a document, or into the files beside it, if they read back."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import chain

from falderal_adapters.outcome import Outcome
from falderal_py.authoring.edits import apply_edits, hunks
from falderal_py.documents.document import Document, Origin
from falderal_py.documents.formats import Edit
from falderal_py.documents.loader import Loader
from falderal_py.documents.source import Source, path_beside, read_bytes
from falderal_py.model.case import Case
from falderal_py.model.errors import FalderalError
from falderal_py.model.files import write_atomically
from falderal_py.planning.corpus import Corpus
from falderal_py.running.judge import Judge

Edits = dict[Case, list[Edit]]
# The cases' files that share each file beside them. The key is a real path, since links share too.
Owners = dict[str, set[str]]
_CANNOT_HOLD = "the format cannot hold the new expectations"


def rewrite(
    corpus: Corpus, document: Document, answers: Mapping[Case, Outcome], owners: Owners
) -> tuple[list[str], dict[Case, str]]:
    """Gives the diff, and why some cases were left alone. A FalderalError leaves all alone."""
    _check_unchanged(document.source)
    edits, refusals = _edits(document, answers)
    old = _with_new_files(document.source, edits)
    source = _edited(old, edits)
    if unmet := _unmet(corpus, document, source, {case: answers[case] for case in edits}):
        refusals |= dict.fromkeys(unmet, _CANNOT_HOLD)
        edits = {case: edits[case] for case in edits if case not in unmet}
        old = _with_new_files(document.source, edits)
        source = _edited(old, edits)
        if _unmet(corpus, document, source, {case: answers[case] for case in edits}):
            raise FalderalError(_CANNOT_HOLD)
    return _save(owners, old, source, edits), refusals


def _parts(source: Source) -> dict[str, Source]:
    """The document and the files beside it, by what an edit calls them."""
    return {"": source, **source.beside}


def _with_new_files(source: Source, edits: Edits) -> Source:
    """An edit may be for a file that is not there yet, which then starts empty."""
    places = {edit.beside for changes in edits.values() for edit in changes} - _parts(source).keys()
    new = {place: Source("", path_beside(source.path, place)) for place in places}
    for part in new.values():
        if os.path.lexists(part.path):
            raise FalderalError(f"{part.path} has been made since the case was read")
    return source._replace(beside={**source.beside, **new})


def _check_unchanged(source: Source) -> None:
    for suffix, part in _parts(source).items():
        if read_bytes(part.path) != part.encode():
            name = part.path if suffix else "the file"
            raise FalderalError(f"{name} has changed since it was read")


def _edits(document: Document, answers: Mapping[Case, Outcome]) -> tuple[Edits, dict[Case, str]]:
    edits, refusals = {}, {}
    for case, origin in document.own_cases():
        try:
            if case in answers:
                edits[case] = _edits_of(document.source, origin, answers[case])
        except ValueError as error:
            refusals[case] = str(error)
    return edits, refusals


def _edits_of(source: Source, origin: Origin, answer: Outcome) -> list[Edit]:
    if not origin.format.rewrite:
        raise ValueError("its format has no place for a new expectation")
    return list(origin.format.rewrite(source, origin.example, answer))


def _in_part(edits: Edits, suffix: str) -> Edits:
    """A file in two suites may get the same edit twice, and must take it once."""
    chosen: Edits = {}
    seen = set()
    for case, changes in edits.items():
        for edit in changes:
            key = edit._replace(lines=tuple(edit.lines))
            if edit.beside == suffix and key not in seen:
                seen.add(key)
                chosen.setdefault(case, []).append(edit)
    return chosen


def _edited(source: Source, edits: Edits) -> Source:
    parts = {
        suffix: apply_edits(part, chain.from_iterable(_in_part(edits, suffix).values()))
        for suffix, part in _parts(source).items()
    }
    return parts.pop("")._replace(beside=parts)


def _unmet(
    corpus: Corpus, old: Document, source: Source, answers: Mapping[Case, Outcome]
) -> set[Case]:
    """The cases whose answers would still fail. No other case may be disturbed."""
    new = Loader(corpus.config.root, corpus.readings).parse(old.path, source)
    before = [case for case, _ in old.own_cases()]
    after = {case.id: case.expectation for case, _ in new.own_cases()}
    if [case.id for case in before] != list(after):
        raise FalderalError(_CANNOT_HOLD)
    if any(case.expectation != after[case.id] for case in before if case not in answers):
        raise FalderalError(_CANNOT_HOLD)
    judge = Judge(corpus.config.extensions)
    return {case for case in answers if not judge.satisfies(answers[case], after[case.id])}


def _save(owners: Owners, old: Source, new: Source, edits: Edits) -> list[str]:
    changed = [suffix for suffix in _parts(old) if _in_part(edits, suffix)]
    for suffix in filter(None, changed):
        _check_unshared(owners, old, old.beside[suffix].path)
    diff: list[str] = []
    for suffix in changed:
        part = _parts(new)[suffix]
        write_atomically(part.path, part.encode())
        diff += hunks(_parts(old)[suffix], _in_part(edits, suffix))
    return diff


def _check_unshared(owners: Owners, source: Source, path: str) -> None:
    """`a.toml` and `a.yaml` may both expect `a.json`, and the other may be right."""
    if os.path.realpath(path) == os.path.realpath(source.path):
        raise FalderalError("it is its own expectation")
    if others := owners[os.path.realpath(path)] - {os.path.relpath(source.path)}:
        raise FalderalError(f"{path} is also what {min(others)} expects")


def find_owners(corpus: Corpus) -> Owners:
    owners: Owners = defaultdict(set)
    for path, owner in _files_beside(corpus):
        owners[os.path.realpath(path)].add(os.path.relpath(owner))
    return owners


def _files_beside(corpus: Corpus) -> Iterator[tuple[str, str]]:
    """Each with its case's file, which need not be in this run."""
    for suite in corpus.readings.suites:
        yield from ((path, owner) for path, owners in suite.owners.items() for owner in owners)
    for owner, document in corpus.files.items():
        if document.cases:
            yield from ((part.path, owner) for part in document.source.beside.values())
