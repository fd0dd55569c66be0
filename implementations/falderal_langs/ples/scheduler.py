"""Processes, links, monitors and timers, on one run queue with virtual time."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from itertools import count
from typing import TypeAlias

from falderal_langs.errors import LanguageError, Position
from falderal_langs.ples.faults import Exit, Fault
from falderal_langs.ples.notation import show
from falderal_langs.ples.syntax import Apply, Form, Quote
from falderal_langs.ples.values import INERT, Environment, Monitor, Pid, Timer, Value, make_list

TURN = 100
"""The `apply`s in one turn. Every loop has one, and both implementations count them alike."""

BLOCKED = object()
"""What `receive` gives for an empty mailbox: the task yields, and tries again when resumed."""

Task: TypeAlias = Generator[Position | None, None, Value]
"""An evaluation. It yields None when its turn is up, or the position at which it is blocked."""

Engine: TypeAlias = Callable[[Form, Environment, "Scheduler"], Task]


@dataclass(slots=True, eq=False)
class Process:
    pid: Pid
    task: Task = field(init=False)
    blocked_at: Position | None = None
    mailbox: deque[Value] = field(default_factory=deque)
    # Dicts keep their order, which makes the order of notices and deaths deterministic.
    links: dict[Process, None] = field(default_factory=dict)
    monitors: dict[Monitor, None] = field(default_factory=dict)
    """Those by which it watches, and those by which it is watched."""


class Scheduler:
    def __init__(self, engine: Engine, write: Callable[[str], object]) -> None:
        self._engine = engine
        self._write = write
        self._pids, self._monitor_numbers, self._timer_numbers = count(), count(), count()
        self._living: dict[Pid, Process] = {}
        self._ready: deque[Process] = deque()
        self._monitors: dict[Monitor, tuple[Process, Process]] = {}  # watcher, watched
        self._timers: dict[Timer, tuple[Pid, Value]] = {}
        self._agenda: list[tuple[int, int, Timer]] = []  # a heap; cancelled timers linger in it
        self._now = 0
        self._last_failure = ""
        self._first = self._current = self._create()

    def run(self, form: Form, environment: Environment = None) -> Value:
        """Evaluate a form in the first process, while the others take their turns.

        For the sake of a REPL, an error leaves the first process alive for the next call.
        """
        if not self.is_alive(self._first.pid):
            self._first = self._create()
        first = self._first
        self._last_failure = ""
        self._start(first, form, environment)
        try:
            while True:
                process = self._current = self._next()
                try:
                    process.blocked_at = next(process.task)
                    if not process.blocked_at:
                        self._ready.append(process)
                except StopIteration as done:
                    if process is first:
                        return done.value
                    self._end(process, "normal")
                except Fault as fault:
                    self._fail(process, fault)
                    if not self.is_alive(first.pid):
                        return INERT
        except KeyboardInterrupt:
            if self._current is not first:
                self._end(self._current, "interrupted")
            raise
        finally:
            first.blocked_at = None
            if first in self._ready:
                self._ready.remove(first)

    def _create(self) -> Process:
        process = Process(Pid(next(self._pids)))
        self._living[process.pid] = process
        return process

    def _start(self, process: Process, form: Form, environment: Environment) -> None:
        process.task = self._engine(form, environment, self)
        self._ready.append(process)

    def _next(self) -> Process:
        while True:
            while self._ready:
                process = self._ready.popleft()
                if process.pid in self._living:
                    return process
            self._current = self._first
            if not self._timers:
                message = "deadlock: every process waits for a message, and no timer is pending"
                raise LanguageError(message + self._last_failure, self._first.blocked_at)
            self._fire_timers()

    def _fire_timers(self) -> None:
        self._now = self._agenda[0][0]
        while self._agenda and self._agenda[0][0] == self._now:
            if delivery := self._timers.pop(heapq.heappop(self._agenda)[2], None):
                self.send(*delivery)

    def _fail(self, process: Process, fault: Fault) -> None:
        """Raises LanguageError when the fault stops the first process abnormally."""
        if process is not self._first or isinstance(fault, Exit):
            self._end(process, fault.reason)
        if fault.reason == "normal":
            return
        if process is self._first:
            raise LanguageError(fault.message, fault.position) from None
        if not self.is_alive(self._first.pid):
            message = f"{fault.message}, in the linked process {show(process.pid)}"
            raise LanguageError(message, fault.position) from None
        self._last_failure = f" ({show(process.pid)} ended at {fault.position}: {fault.message})"

    def _end(self, origin: Process, reason: Value) -> None:
        ending = deque([origin])
        while ending:
            process = ending.popleft()
            if not self._living.pop(process.pid, None):
                continue
            for monitor in list(process.monitors):
                watcher, watched = self._monitors[monitor]
                self.demonitor(monitor)
                if watched is process:
                    self.send(watcher.pid, make_list(["down", monitor, process.pid, reason]))
            for other in process.links:
                del other.links[process]
                if reason != "normal":
                    ending.append(other)

    # The rest are invocations, made on behalf of the current process.

    def print(self, value: Value) -> Value:
        self._write(show(value) + "\n")
        return INERT

    def process(self) -> Pid:
        return self._current.pid

    def spawn(self, closure: Value) -> Pid:
        process = self._create()
        self._start(process, Apply(None, Quote(None, closure), Quote(None, None)), None)
        return process.pid

    def is_alive(self, pid: Pid) -> bool:
        return pid in self._living

    def send(self, pid: Pid, message: Value) -> Value:
        if process := self._living.get(pid):
            process.mailbox.append(message)
            if process.blocked_at:
                process.blocked_at = None
                self._ready.append(process)
        return INERT

    def receive(self) -> Value:
        mailbox = self._current.mailbox
        return mailbox.popleft() if mailbox else BLOCKED

    def exit(self, reason: Value) -> Value:
        raise Exit(reason)

    def link(self, pid: Pid) -> Value:
        other = self._living.get(pid)
        if not other:
            raise Exit("noproc")
        if other is not self._current:
            other.links[self._current] = self._current.links[other] = None
        return INERT

    def unlink(self, pid: Pid) -> Value:
        if (other := self._living.get(pid)) and other in self._current.links:
            del other.links[self._current], self._current.links[other]
        return INERT

    def monitor(self, pid: Pid) -> Monitor:
        monitor = Monitor(next(self._monitor_numbers))
        if watched := self._living.get(pid):
            self._monitors[monitor] = self._current, watched
            self._current.monitors[monitor] = watched.monitors[monitor] = None
        else:
            self.send(self._current.pid, make_list(["down", monitor, pid, "noproc"]))
        return monitor

    def demonitor(self, monitor: Monitor) -> Value:
        for process in self._monitors.pop(monitor, ()):
            process.monitors.pop(monitor, None)
        return INERT

    def send_after(self, ticks: int, pid: Pid, message: Value) -> Timer:
        if ticks < 0:
            raise Fault("send-after needs a delay of zero or more ticks")
        timer = Timer(next(self._timer_numbers))
        heapq.heappush(self._agenda, (self._now + ticks, timer.number, timer))
        self._timers[timer] = pid, message
        return timer

    def cancel_timer(self, timer: Timer) -> bool:
        was_pending = self._timers.pop(timer, None) is not None
        if len(self._agenda) > 2 * len(self._timers):  # or setting and cancelling would leak
            self._agenda = sorted(entry for entry in self._agenda if entry[2] in self._timers)
        return was_pending
