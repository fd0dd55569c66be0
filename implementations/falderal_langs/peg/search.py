"""The fair search over branches, which evaluates what they share only once.

Branches wait in a heap, in breadth-first order of their choices. One that runs long without a
choice moves to a second queue, and the two queues get equal time. Breadth first, a branch that
keeps dividing would crowd out its siblings; so in a crowd, half of the time goes by shares instead.
"""

from __future__ import annotations

import heapq
import itertools
from collections import deque
from collections.abc import Iterator
from typing import TypeAlias

from falderal_langs.peg import machine
from falderal_langs.peg.fair_scheduling import Share
from falderal_langs.peg.logic import resume_comparison
from falderal_langs.peg.solver.labelling import solutions
from falderal_langs.peg.state import (
    VALUE,
    Answer,
    Demand,
    Done,
    Event,
    Place,
    Primitive,
    Solved,
    Starved,
    State,
    Step,
    Stream,
    Table,
    World,
)
from falderal_langs.peg.values import Bracket, Item, Stack, share

SLICE = 20_000
CROWD = 2000
# Ties between deeper branches go by arrival, so that a path never costs more than this to copy.
PATH_LIMIT = 64
# Other work is counted in machine steps too, so that patience lasts about as long on any program.
TURN_COST = 30
SHARE_COST = 100


_Share: TypeAlias = "Share[tuple[Place, State | Stream]]"


def _answering(table: Table, stack: Stack) -> Step:
    return lambda frame, world: Answer(table, stack, world)


def _answer_value(rest: Stack, top: Item, table: Table) -> Step:
    return _answering(table, (top, share(rest)))


_ANSWER = Primitive(
    _answer_value, VALUE | {Bracket}, VALUE, at_bottom=lambda table: _answering(table, None)
)


class Search:
    def __init__(self, stack: Stack, world: World) -> None:
        self.starved: Starved | None = None
        self.gave_up = False
        # The queues may still hold a share whose task was taken out of turn.
        self._heap: list[tuple[int, tuple[int, ...], int, _Share]] = []
        self._long: deque[_Share] = deque()
        self._root: _Share = Share()
        self._running = self._root
        self._waiting = 0
        self._owed_to_shares = 0
        self._arrivals = itertools.count()
        self._credit = SLICE
        self._deadline: int | None = None
        self._steps = 0
        self._add(Place(0, (), 0), (stack, None, world))

    @property
    def unfinished(self) -> bool:
        return self._waiting > 0

    def wait_at_most(self, steps: int) -> None:
        """Give up unless this is called again within so many steps."""
        self._deadline = self._steps + steps

    def __iter__(self) -> Iterator[Solved]:
        while self._waiting:
            if self._deadline is not None and self._steps > self._deadline:
                self.gave_up = True
                return
            crowded = self._waiting > CROWD
            if crowded and self._owed_to_shares > 0:
                share = self._root.neediest()
                solved, spent = self._turn(share)
                share.charge(spent)
                self._owed_to_shares -= spent
                self._steps += SHARE_COST
            else:
                from_heap = self._heap and (self._credit > 0 or not self._long)
                share = heapq.heappop(self._heap)[-1] if from_heap else self._long.popleft()
                if share.task is None:
                    continue
                solved, spent = self._turn(share)
                self._owed_to_shares += spent if crowded else 0
                if not from_heap:
                    self._credit = spent
                elif self._long:
                    self._credit -= spent
            share.settle()
            self._steps += spent
            if solved:
                yield solved

    def _turn(self, share: _Share) -> tuple[Solved | None, int]:
        """Run a waiting branch to its next event. Gives any result, and the number of steps."""
        assert share.task
        (depth, path, age), job = share.task
        share.task, self._running = None, share
        self._waiting -= 1
        if age >= SLICE and self._deadline is not None and _only_unfolds(job):
            return None, 0
        event, spent = _draw(job) if isinstance(job, Stream) else _run(job)
        place = Place(depth, path, age + spent)
        if isinstance(job, Stream) and event is not None:
            self._add(place, job)
        if isinstance(event, Solved) or (isinstance(event, Done) and event.world.store.is_empty):
            return Solved(*event), spent
        if event is not None:
            self._follow(event, place)
        return None, spent

    def _add(self, place: Place, job: State | Stream) -> None:
        share = Share(self._running, (place, job))
        self._waiting += 1
        if place.age < SLICE:
            heapq.heappush(self._heap, (place.depth, place.path, next(self._arrivals), share))
        else:
            self._long.append(share)

    def _follow(self, event: Event, place: Place) -> None:
        if isinstance(event, list):
            if len(event) == 1:
                self._add(place, event[0])
                return
            for index, state in enumerate(event):
                self._add(Place(place.depth + 1, (*place.path, index)[:PATH_LIMIT], 0), state)
        elif isinstance(event, Demand):
            self._demand(event, place)
        elif isinstance(event, Answer):
            self._answer(event, place)
        elif isinstance(event, Done):
            self._add(place, resume_comparison(*event) or Stream(_solve(*event)))
        elif isinstance(event, Stream):
            self._add(place, event)
        elif isinstance(event, Starved):
            self.starved = self.starved or event

    def _demand(self, demand: Demand, place: Place) -> None:
        shared, frame, world = demand
        table: Table | None = shared.tables.get(world)
        if table is None:
            table = shared.tables[world] = Table(place)
            # The frame is never resumed from here; it only tells where an argument is missing.
            self._add(place, (shared.stack, (_ANSWER, (table,), frame), world))
        table.waiting.append((place, frame))
        for choices, stack, later in table.answers:
            self._add(_extend(place, choices), (stack, frame, later))

    def _answer(self, answer: Answer, place: Place) -> None:
        table, stack, world = answer
        choices = Place(place.depth - table.start.depth, place.path[len(table.start.path) :], 0)
        table.answers.append((choices, stack, world))
        for start, frame in table.waiting:
            self._add(_extend(start, choices), (stack, frame, world))


def _extend(place: Place, choices: Place) -> Place:
    """Where a branch would be had it made these choices itself."""
    if not choices.depth:
        return place
    return Place(place.depth + choices.depth, (place.path + choices.path)[:PATH_LIMIT], 0)


def _run(state: State) -> tuple[Event, int]:
    event, steps = machine.run(state, SLICE)
    return event, steps + TURN_COST + state[2].store.cost


def _draw(stream: Stream) -> tuple[Event | None, int]:
    """The stream's next event; no branches if its turn ends first, and None if it has ended."""
    spent = 0
    for event in stream.events:
        if not isinstance(event, int):
            return event, spent + TURN_COST
        spent += event + TURN_COST
        if spent >= SLICE:
            return [], spent
    return None, spent


def _solve(stack: Stack, world: World) -> Iterator[Event | int]:
    for store in solutions(world.store, stack):
        yield store if isinstance(store, int) else Solved(stack, world.knowing(store))


def _only_unfolds(job: State | Stream) -> bool:
    """Whether the top word leads back to itself with nothing evaluated, and so to no result."""
    if isinstance(job, Stream) or job[0] is None:
        return False
    top, words = job[0][0], job[2].words
    seen = set()
    while type(top) is str and top not in seen:
        seen.add(top)
        body = words.meanings.get(top)
        if not isinstance(body, tuple) or not body:
            return False
        top = body[-1]
    return type(top) is str
