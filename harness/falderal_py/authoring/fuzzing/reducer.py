"""Make a program smaller, by lines, brackets and tokens, while something stays true of it."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from string import ascii_lowercase

from falderal_py.authoring.fuzzing.syntax import Span, cut, ending_like, tokens_of

# The bound is in tries, not in seconds, so that a seed gives one result on any machine.
MAX_TRIES = 1000
_LONGEST_RUN = 6

# A span of a text, and something shorter to put in its place.
Cut = tuple[Span, str]
Cuts = Callable[[str], Iterator[Cut]]


def shrink(body: str, holds: Callable[[str], bool], max_tries: int = MAX_TRIES) -> str:
    """`holds` must be true of `body`. It is never asked about a text twice, or a blank one."""
    tried: set[str] = set()

    def accepts(text: str) -> bool:
        # Of two texts of one length the first in order wins, so that repeats come out alike.
        if (len(text), text) >= (len(body), body) or text in tried or not text.strip():
            return False
        tried.add(text)
        return holds(text)

    before = None
    while body != before:
        before = body
        for cuts in (_lines, _groups, _token_chunks, _token_runs, _names, _within_tokens):
            place, options = 0, _applied(cuts, body)
            while len(tried) < max_tries and (text := next(options, None)) is not None:
                if accepts(text):  # Go on from the same place: what came before it has failed.
                    body, options = text, islice(_applied(cuts, text), place, None)
                else:
                    place += 1
    return body


def _applied(cuts: Cuts, text: str) -> Iterator[str]:
    readable = ((span, new) for span, new in cuts(text) if new or not _glues(text, span))
    return (ending_like(text, span.replaced(text, new)) for span, new in readable)


def _glues(text: str, span: Span) -> bool:
    """Whether cutting it would leave a word without its space, which is hard to read."""
    left, right = text[span.start - 1 : span.start], text[span.stop : span.stop + 1]
    if left in " \t\n([{" or right in " \t\n)]},;":
        return False
    return " " in span.of(text) and (left.isalnum() or right.isalnum())


def _chunks(spans: Sequence[Span], smallest: int) -> Iterator[Cut]:
    """Halves, then quarters, and so on."""
    size = len(spans) // 2
    while size >= smallest:
        for first in range(0, len(spans), size):
            chunk = spans[first : first + size]
            yield Span(chunk[0].start, chunk[-1].stop), ""
        size //= 2


def _lines(text: str) -> Iterator[Cut]:
    return _chunks(cut(text).lines, 1)


def _token_chunks(text: str) -> Iterator[Cut]:
    return _chunks(cut(text).tokens, _LONGEST_RUN)


def _groups(text: str) -> Iterator[Cut]:
    """Drop a group, or leave only a part of it, or only its brackets, or only its content.

    With a word just before it, it may be a call, which one of its arguments can replace.
    """
    units = cut(text)
    terms = sorted(units.terms)
    starts = {term.stop: term.start for term in terms}
    for group in units.groups:
        whole, children = group.of(text), list(_children(text, group, terms))
        if group.start in starts:
            yield from ((Span(starts[group.start], group.stop), new) for new in (*children, "0"))
        for new in ("", *children, whole[0] + whole[-1], whole[1:-1], "0"):
            yield group, new


def _children(text: str, group: Span, terms: list[Span]) -> Iterator[str]:
    reached = group.start + 1
    for term in terms[bisect(terms, group) :]:
        if term.start >= group.stop:
            return
        if term.start >= reached:
            reached = term.stop
            yield term.of(text)


def _token_runs(text: str) -> Iterator[Cut]:
    tokens = cut(text).tokens
    for first, token in enumerate(tokens):
        for last in reversed(tokens[first : first + _LONGEST_RUN]):
            yield Span(token.start, last.stop), ""


def _names(text: str) -> Iterator[Cut]:
    """Give a word a free letter in all its places at once, since they may have to match."""
    tokens = tokens_of(text)
    letter = next((each for each in ascii_lowercase if each not in tokens), "a")
    for word in dict.fromkeys(token for token in tokens if token[0].isalpha() and token[1:]):
        yield Span(0, len(text)), "".join(letter if token == word else token for token in tokens)


def _within_tokens(text: str) -> Iterator[Cut]:
    for token in cut(text).tokens:
        old = token.of(text)
        shorter = old[0], old[: len(old) // 2], old[:-1]
        rounded = (
            ("0", "1", "1".ljust(len(old), "0")) if old.isdecimal() else ("0",) * old.isalpha()
        )
        yield from ((token, new) for new in (*rounded, *shorter))
