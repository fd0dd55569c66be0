"""Check the results of -j and of warm starts against the plain way: cold, and one at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator

from falderal_py.model.results import UNEXPECTED, Result
from falderal_py.planning.plan import Job

_REMEDIES = {
    "-j": "The command may share files between cases; `parallel = false` keeps it serial.",
    "a warm start": "`warm = false` always starts it cold.",
}


class Shortcuts:
    """`run_plainly` runs a job again; it must start cold whatever `is_barred`."""

    def __init__(self, run_plainly: Callable[[Job], Result], note: Callable[[str], None]) -> None:
        self._run_plainly, self._note = run_plainly, note
        # By implementation: what was run by a shortcut, and by which.
        self._taken: defaultdict[str, list[tuple[Job, Result]]] = defaultdict(list)
        self._kinds: defaultdict[str, set[str]] = defaultdict(set)
        self._unexpected: list[tuple[Job, Result]] = []
        self._barred: set[str] = set()

    def is_barred(self, job: Job) -> bool:
        return job.impl in self._barred

    def observe(self, job: Job, result: Result, overlapped: bool, warm: bool) -> None:
        if overlapped or warm:
            self._kinds[job.impl].update(["-j"] * overlapped, ["a warm start"] * warm)
            self._taken[job.impl].append((job, result))
            if result.status in (*UNEXPECTED, "unavailable"):
                self._unexpected.append((job, result))

    def revisions(self) -> Iterator[tuple[Job, Result, Result]]:
        """Try each unexpected result again; if its verdict differs, all of its implementation's.

        Each job that was run again comes with its old result and its new one.
        """
        unexpected, self._unexpected = self._unexpected, []
        for job, before in unexpected:
            if self.is_barred(job):
                continue
            self._barred.add(job.impl)
            after = self._run_plainly(job)
            yield job, before, after
            if after.status == before.status:
                self._barred.remove(job.impl)
                continue
            self._note(self._explanation(before, after))
            for other, result in self._taken.pop(job.impl):
                if other is not job:
                    yield other, result, self._run_plainly(other)

    def _explanation(self, before: Result, after: Result) -> str:
        kinds = sorted(self._kinds[before.impl])
        return (
            f"{before.impl}: {before.case.location} was a {before.status} under"
            f" {' and '.join(kinds)}, but a {after.status} when run plainly, so all its cases are"
            f" run again. {' '.join(map(_REMEDIES.__getitem__, kinds))}"
        )
