"""The one path from a job to its result, for every command and for pytest."""

from __future__ import annotations

from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple

from falderal_adapters.adapter import DEFAULT_TIMEOUT, Context, Request
from falderal_adapters.outcome import Outcome
from falderal_py.config.file import Config
from falderal_py.config.implementation import Binding
from falderal_py.model.case import Case
from falderal_py.model.extensions import Extensions
from falderal_py.model.results import PASSED, Result, Run
from falderal_py.planning.plan import Job, Plan
from falderal_py.results.known_failures import project_known
from falderal_py.running.adapter_pool import AdapterPool
from falderal_py.running.availability import Availability
from falderal_py.running.judge import Judge
from falderal_py.running.liveness import Liveness, could_not_run
from falderal_py.running.shortcuts import Shortcuts

# Callers that choose their own order may switch between implementations at every case.
_MAX_OPEN_ADAPTERS = 64
_TOO_LATE = "under a warm start it gave {earlier} a verdict that a cold start does not; run it cold"


def ignore(value: object) -> None:
    pass


class RunSettings(NamedTuple):
    jobs: int | None = None
    # The limit that the user gave for this run.
    timeout: float | None = None
    log: Callable[[str], None] | None = None
    progress: Callable[[Result], None] | None = None
    versions: bool = True
    warm: bool = False
    # A batch stops once this many results are unexpected.
    maxfail: int | None = None
    # Is told what the user should know of how the cases were run.
    note: Callable[[str], None] = ignore
    # Whether every failure must come from a live implementation, and not only one that passes.
    strict: bool = False
    # Where the processes of one run tell each other what they have built.
    shared_folder: str | None = None


class Attempt(NamedTuple):
    outcome: Outcome
    seconds: float


def time_limit(
    chosen: float | None,
    binding: Binding,
    case: Case | None = None,
    default: float = DEFAULT_TIMEOUT,
) -> float:
    """The one chosen for the run wins, then the case's, then the implementation's."""
    return chosen or (case and case.timeout) or binding.timeout or default


class Engine:
    """`result_of` takes a job to its result. Call `close` at the end.

    Its steps are `without_running`, `attempt` and `conclude`. A batch calls them one by one,
    because only `attempt` may be on another thread. `plan` supplies the control runs.
    """

    def __init__(
        self,
        judge: Judge | None = None,
        settings: RunSettings | None = None,
        plan: Plan | None = None,
        context: Context | None = None,
    ) -> None:
        self._judge, self.settings = judge or Judge(Extensions()), settings or RunSettings()
        self._context = context or Context(log=self.settings.log, warm=self.settings.warm)
        self._pool = AdapterPool(_MAX_OPEN_ADAPTERS)
        self.availability = Availability(self.settings.shared_folder)
        self.liveness = Liveness(plan, self._judge, lambda job: self.attempt(job).outcome)
        self.shortcuts = Shortcuts(self._run_plainly, self.settings.note)

    def result_of(self, job: Job) -> Result:
        return self.without_running(job) or self._checked(self.conclude(job, self.attempt(job)))

    def outcome_of(
        self,
        binding: Binding,
        request: Request,
        timeout: float | None = None,
        pool: AdapterPool | None = None,
        cold: bool = False,
    ) -> Outcome:
        """For a program that expects nothing. Any thread may call it, with a pool of its own."""
        pool = pool or self._pool
        limit = timeout or time_limit(self.settings.timeout, binding)
        context = self._context._replace(timeout=limit, cancel=pool.cancel, cold=cold)
        adapter = pool.adapter(binding)
        run = adapter.run_session if request.entries else adapter.run
        return _blamed(run(request, context), binding)

    def close(self) -> None:
        self._pool.close()

    def without_running(self, job: Job) -> Result | None:
        """The result of a job whose implementation is missing, or lacks what the case needs."""
        if fault := self.availability.fault(job.binding):
            return self._judge.result(job.case, job.impl, fault)
        if lacking := job.binding.lacking(job.case):
            outcome = Outcome("unavailable", reason=f"lacks {', '.join(lacking)}")
            return Result(job.case, job.impl, "skip", outcome, lacks=lacking)
        return None

    def attempt(self, job: Job, pool: AdapterPool | None = None) -> Attempt:
        cold = self.shortcuts.is_barred(job)
        start = perf_counter()
        outcome = self.outcome_of(job.binding, job.case.request, self._limit(job), pool, cold)
        return Attempt(outcome, perf_counter() - start)

    def conclude(self, job: Job, attempt: Attempt, overlapped: bool = False) -> Result:
        """This makes control runs if the answer is a failure that `liveness` is in doubt of."""
        outcome, seconds = attempt
        self.liveness.observe(job, outcome)
        result = self.judged(job, outcome, seconds)
        passes = result.status in PASSED
        dead = (passes or self.settings.strict) and self.liveness.objection(job, outcome, passes)
        if instead := dead or could_not_run(job, outcome):
            result = self.judged(job, _blamed(instead, job.binding), seconds)
        self.shortcuts.observe(job, result, overlapped, outcome.warm)
        return result

    def _checked(self, result: Result) -> Result:
        """Results that were handed out cannot be taken back, so this one must fail for them."""
        for _, before, after in self.shortcuts.revisions():
            if before.id == result.id:
                result = after if result is before else result
            elif before.status != after.status:
                crash = Outcome("crash", reason=_TOO_LATE.format(earlier=before.location))
                result = Result(result.case, result.impl, "crash", crash)
        return result

    def _run_plainly(self, job: Job) -> Result:
        return self.conclude(job, self.attempt(job))

    def judged(self, job: Job, outcome: Outcome, seconds: float) -> Result:
        """An expectation may call a temporary file by its short name, or describe its path."""
        result = self._judge.result(job.case, job.impl, outcome, seconds, self._limit(job))
        if outcome.verbatim and result.status not in PASSED:
            other = self.judged(job, outcome.verbatim, seconds)
            return other if other.status in PASSED else result
        return result

    def _limit(self, job: Job) -> float:
        return time_limit(self.settings.timeout, job.binding, job.case)


def _blamed(outcome: Outcome, binding: Binding) -> Outcome:
    """An optional implementation may be absent, but this one is present and broken."""
    broken = outcome.kind == "unavailable" and binding.optional
    return outcome._replace(kind="crash") if broken else outcome


def project_judge(config: Config) -> Judge:
    return Judge(config.extensions, project_known(config))


def empty_run(plan: Plan, versions: bool) -> Run:
    """All that a run of this plan holds but its results."""
    columns, sources = plan.columns(versions), plan.corpus.sources()
    run = Run((), columns, sources, True, plan.shard, plan.narrowed_by, plan.deselected)
    return run._replace(unread=plan.corpus.unread)
