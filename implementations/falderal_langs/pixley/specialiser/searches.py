"""An index for a loop that searches known lists, so that a distant name is found without the walk.

The arguments that the loop changes are its state, and its other inputs are keys. Each state gets
one round, with unknowns as keys. If that goes on to another state, and only compares keys with
symbols, then so does a round with any known keys but those symbols.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from falderal_langs.pixley.specialiser.partial import Partial, Unknown
from falderal_langs.pixley.values import Symbol

State = list[Partial]
# Which input is compared, and with what.
Comparison = tuple[int, Symbol]
# The next state, and the comparisons that must be false to reach it. None if the loop may stop.
Advance = Callable[[State], tuple[State, list[Comparison]] | None]


@dataclass
class _Segment:
    """States, last first, that lead on to `rest`. Lists that share a tail share its segments."""

    rest: tuple[_Segment, int] | None
    states: list[State] = field(default_factory=list)
    positions: dict[Comparison, list[int]] = field(default_factory=dict)


class Index:
    def __init__(self, advance: Advance) -> None:
        self.advance = advance
        self.keys: set[int] = set()
        # By the identities in a state, which stay theirs because its segment holds it.
        self.places: dict[tuple[int, ...], tuple[_Segment, int]] = {}

    def add(self, state: State) -> tuple[_Segment, int]:
        """Index the states from this one to the first that is indexed, or where the loop stops."""
        new: dict[tuple[int, ...], tuple[State, list[Comparison]]] = {}
        first = identities = tuple(map(id, state))
        while identities not in self.places:
            step = self.advance(state)
            # A loop that comes back to a state is left to the evaluator too.
            if step and identities != (following := tuple(map(id, step[0]))) not in new:
                new[identities] = state, step[1]
                state, identities = step[0], following
            else:
                self.places[identities] = _Segment(None, [state]), 0
        segment, position = self.places[identities]
        if new and position < len(segment.states) - 1:
            segment = _Segment((segment, position))
        for identities, (state, comparisons) in reversed(new.items()):
            position = len(segment.states)
            self.places[identities] = segment, position
            segment.states.append(state)
            for comparison in comparisons:
                self.keys.add(comparison[0])
                segment.positions.setdefault(comparison, []).append(position)
        return self.places[first]

    def find(self, state: State, inputs: Sequence[Partial]) -> State:
        """The first state, from this one on, at which the loop may stop with these inputs."""
        segment, position = self.add(state)
        wanted = []
        for place in self.keys:
            if type(key := inputs[place]) is Unknown:
                return state
            if type(key) is Symbol:
                wanted.append((place, key))
        while True:
            nearest = -1
            for comparison in wanted:
                positions = segment.positions.get(comparison, ())
                if before := bisect_right(positions, position):
                    nearest = max(nearest, positions[before - 1])
            if nearest >= 0 or not segment.rest:
                return segment.states[max(nearest, 0)]
            segment, position = segment.rest
