"""Load, run and report from Python. Import these names from `falderal_py`."""

from __future__ import annotations

import os
from collections.abc import Sequence

from falderal_py.config.file import find_config
from falderal_py.model.case import Case
from falderal_py.model.errors import FalderalError
from falderal_py.model.results import Run
from falderal_py.planning.corpus import Corpus, read_corpus
from falderal_py.planning.plan import make_plan
from falderal_py.planning.selection import Selection
from falderal_py.reports.writing import check_targets, find_targets, write_reports
from falderal_py.results import reading
from falderal_py.results.merge import merge
from falderal_py.running.batch import run_plan
from falderal_py.running.engine import RunSettings
from falderal_py.running.signals import terminate_as_interrupt

Path = str | os.PathLike[str]


def load_cases(*paths: Path) -> list[Case]:
    """The cases of these files, folders or `file:line` locations; with none, of the suites."""
    return _corpus(paths).cases


def run(
    *paths: Path,
    impls: Sequence[str] = (),
    external: bool = False,
    keyword: str = "",
    jobs: int | None = None,
    timeout: float | None = None,
    tags: Sequence[str] = (),
    skip_tags: Sequence[str] = (),
) -> Run:
    """What `falderal-py run` does, without printing. A failing case is a result, not an error."""
    if (jobs is not None and jobs < 1) or (timeout is not None and not timeout > 0):
        raise FalderalError("jobs and timeout must be above 0")
    selection = Selection(
        _listed(impls), external, keyword, tags=_listed(tags), skip_tags=_listed(skip_tags)
    )
    with terminate_as_interrupt():
        return run_plan(make_plan(_corpus(paths), selection), RunSettings(jobs, timeout))


def read_results(*paths: Path) -> Run:
    """One results file, or several merged. The run is not `complete` if a shard is missing."""
    names = [os.fspath(path) for path in paths]
    return merge([(name, reading.read_results(name)) for name in names])[0]


def write_report(run: Run, format: str, path: Path) -> None:
    """`format` names a report. For one that writes several files, `path` is a folder."""
    targets = find_targets([(format, os.fspath(path))], find_config().extensions)
    check_targets(targets, run.sources)
    write_reports(run, targets)


def _listed(names: Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names


def _corpus(paths: Sequence[Path]) -> Corpus:
    corpus = read_corpus([os.fspath(path) for path in paths] or None, find_config()).checked()
    for problem in corpus.warnings:
        problem.warn()
    return corpus
