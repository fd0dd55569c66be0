"""A site is a piece of a file, mostly a statement, at which a run records that it came by."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # Each fork server imports this module, and starts faster without that one.
    from falderal_py.authoring.strength.mutants import Fault

Span = tuple[int, int]


class Sites:
    """Those of one file, known by their index in `spans`. `functions` has the span of each body."""

    def __init__(self, spans: Sequence[Span], functions: Sequence[Span]) -> None:
        self.spans, self._functions = spans, functions
        self._sites, self._bodies = _Nesting(spans), _Nesting(functions)

    def around(self, fault: Fault) -> int | None:
        """The innermost that holds the whole fault."""
        return self._sites.around(fault)

    def within(self, span: Span) -> list[int]:
        return self._sites.within(span)

    def is_called(self, fault: Fault, has_run: Callable[[int], bool]) -> bool | None:
        """Whether anything has run in the function around the fault, if there is one."""
        function = self._bodies.around(fault)
        inside = [] if function is None else self.within(self._functions[function])
        return any(map(has_run, inside)) if inside else None


class _Nesting:
    """Spans that hold one another or lie apart, in the order of their starts."""

    def __init__(self, spans: Sequence[Span]) -> None:
        self._spans = spans
        self._order = sorted(range(len(spans)), key=lambda at: (spans[at][0], -spans[at][1]))
        self._starts = [spans[index][0] for index in self._order]

    def around(self, fault: Fault) -> int | None:
        earlier = reversed(self._order[: bisect_right(self._starts, fault.start)])
        return next((index for index in earlier if fault.end <= self._spans[index][1]), None)

    def within(self, span: Span) -> list[int]:
        return self._order[bisect_left(self._starts, span[0]) : bisect_left(self._starts, span[1])]
