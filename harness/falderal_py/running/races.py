"""Notice an implementation whose cases disturb one another under -j, and run it serially."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from falderal_py.model.results import UNEXPECTED, Result
from falderal_py.running.plan import Job


def undo_races(
    jobs: Sequence[Job],
    results: list[Result | None],
    ran: Sequence[int],
    run_serially: Callable[[list[int]], None],
    note: Callable[[str], None],
) -> None:
    """`ran` are the indexes of the jobs that ran under -j. `run_serially` replaces results."""
    overlapped: dict[str, list[int]] = {}
    for index in ran:
        if jobs[index].binding.parallel is None:  # Otherwise it is known to be safe, or ran alone.
            overlapped.setdefault(jobs[index].impl, []).append(index)
    for impl, indexes in overlapped.items():
        witness = _first_to_recover(indexes, results, run_serially)
        if witness is None:
            continue
        note(
            f"{impl}: {jobs[witness].case.location} failed under -j but passed alone, so the"
            " command may share files between cases. All its cases were run again serially;"
            " `parallel = false` does so from the start."
        )
        for index in indexes:  # If Ctrl-C comes now, no doubtful result must stand.
            results[index] = None
        run_serially(indexes)


def _first_to_recover(
    indexes: list[int], results: list[Result | None], run_serially: Callable[[list[int]], None]
) -> int | None:
    for index in indexes:
        if _is_suspect(results[index]):
            run_serially([index])
            if not _is_suspect(results[index]):
                return index
    return None


def _is_suspect(result: Result | None) -> bool:
    return result is not None and result.status in (*UNEXPECTED, "unavailable")
