"""Make a program smaller, by lines, brackets and tokens, while something stays true of it."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from string import ascii_lowercase

from falderal_py.authoring.fuzzing.units import Span, cut, ending_like, tokens_of

# The bound is in tries, not in seconds, so that a seed gives one result on any machine.
MAX_TRIES = 1000
_LONGEST_RUN = 6

# A span of a text, and something shorter to put in its place.
Cut = tuple[Span, str]
Cuts = Callable[[str], Iterator[Cut]]


def shrink(body: str, holds: Callable[[str], bool], max_tries: int = MAX_TRIES) -> str:
    """`holds` must be true of `body`. It is never asked about a text twice, or a blank one."""
    shrinker = _Shrinker(body, holds, max_tries)
    before = None
    while shrinker.best != before:
        before = shrinker.best
        for cuts in (_lines, _groups, _token_chunks, _token_runs, _names, _within_tokens):
            shrinker.apply(cuts)
    return shrinker.best


class _Shrinker:
    def __init__(self, body: str, holds: Callable[[str], bool], max_tries: int) -> None:
        self.best, self._holds, self._tries_left = body, holds, max_tries
        self._tried: set[str] = set()

    def apply(self, cuts: Cuts) -> None:
        """After a success, go on from the same place in the list: what came before has failed."""
        place = 0
        options = self._options(cuts)
        while place < len(options) and self._tries_left > 0:
            span, new = options[place]
            if self._accept(ending_like(self.best, span.replaced(self.best, new))):
                options = self._options(cuts)
            else:
                place += 1

    def _options(self, cuts: Cuts) -> list[Cut]:
        return [(span, new) for span, new in cuts(self.best) if new or not _glues(self.best, span)]

    def _accept(self, text: str) -> bool:
        if len(text) >= len(self.best) or text in self._tried or not text.strip():
            return False
        self._tried.add(text)
        self._tries_left -= 1
        if self._holds(text):
            self.best = text
        return self.best == text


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
    """Drop a group, or leave only a part of it, or only its brackets, or only its content."""
    units = cut(text)
    terms = sorted(units.terms)
    for group in units.groups:
        whole = group.of(text)
        for new in ("", *_children(text, group, terms), whole[0] + whole[-1], whole[1:-1], "0"):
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
    for word in dict.fromkeys(token for token in tokens if token[0].isalpha()):
        yield Span(0, len(text)), "".join(letter if token == word else token for token in tokens)


def _within_tokens(text: str) -> Iterator[Cut]:
    for token in cut(text).tokens:
        old = token.of(text)
        for new in (old[0], old[: len(old) // 2], old[:-1]):
            yield token, new
