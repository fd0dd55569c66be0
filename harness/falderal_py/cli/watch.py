"""`run --watch`: run again whenever a file that the run depends on has changed."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

import watchfiles

from falderal_py.cli import INTERRUPTED, console
from falderal_py.config.file import FILE, KNOWN_FAILURES, PYPROJECT, Config, find_config, upwards
from falderal_py.documents.finding.discovery import find_documents
from falderal_py.documents.finding.format_choice import Readings
from falderal_py.documents.loader import Loader
from falderal_py.model.errors import FalderalError
from falderal_py.model.text import one_line
from falderal_py.planning.corpus import split_location
from falderal_py.planning.plan import Plan

MakeLoader = Callable[[Config], Loader]
MakePlan = Callable[[Config, Loader], Plan]
Stamps = dict[str, tuple[int, int, int] | None]


class _Inputs:
    """The files that runs have been seen to depend on. A broken document takes none away."""

    def __init__(self, paths: Iterable[str]) -> None:
        named = {os.path.realpath(split_location(path)[0]) for path in paths}
        self.spec_folders = set(filter(os.path.isdir, named))
        self.files = named - self.spec_folders
        self.sources: set[str] = set()
        self.readings = Readings()
        self.add_project(os.getcwd())

    def add_project(self, folder: str) -> None:
        self.files |= {os.path.join(folder, name) for name in (FILE, PYPROJECT, KNOWN_FAILURES)}

    def add_implementations(self, plan: Plan) -> None:
        for implementation in plan.implementations:
            for binding in implementation.bindings.values():
                self.sources.update(map(os.path.realpath, binding.sources()))

    def stamps(self) -> Stamps:
        paths = {*self.files, *(file for source in self.sources for file in _files_in(source))}
        for folder in self.spec_folders:
            with suppress(FalderalError):
                paths.update(path for path, _ in find_documents(folder, self.readings))
        for suite in self.readings.suites:
            paths.update(suite.current_files())
        return {path: _stamp(path) for path in paths}

    def folders(self) -> set[str]:
        """An editor saves by replacing the file, so it is the folder that must be watched."""
        parents = {os.path.dirname(path) or "." for path in self.stamps()}
        return set(filter(os.path.isdir, parents | self.spec_folders))


def watch(
    paths: list[str], make_loader: MakeLoader, plan: MakePlan, run: Callable[[Plan], int]
) -> int:
    inputs = _Inputs(paths)
    scratch: set[str] = set()
    changed_last_time: set[str] = set()
    while True:
        before = inputs.stamps()
        try:
            planned = _plan(inputs, make_loader, plan)
            before = inputs.stamps() | before
            if run(planned) == INTERRUPTED:
                return INTERRUPTED
        except FalderalError as error:
            before = inputs.stamps() | before
            console.complain(error)
        # What changes during two runs in a row is written by the commands: a.out, say.
        changed = _differences(before, inputs.stamps()) - inputs.files
        scratch |= changed & changed_last_time
        changed_last_time = changed
        console.say("\nWatching for changes; Ctrl-C to stop.")
        causes = _wait(inputs, before, scratch)
        console.say(f"Changed: {', '.join(sorted(set(map(_shown, causes))))}\n")


def _plan(inputs: _Inputs, make_loader: MakeLoader, plan: MakePlan) -> Plan:
    try:
        config = find_config()
    except FalderalError:
        # It is half saved, or was broken from the start, and may be anywhere above.
        for folder in upwards("."):
            if any(os.path.isfile(os.path.join(folder, name)) for name in (FILE, PYPROJECT)):
                inputs.add_project(folder)
        raise
    inputs.add_project(config.root)
    loader = make_loader(config)
    inputs.readings = loader.readings
    try:
        planned = plan(config, loader)
    finally:
        inputs.files |= loader.files
    inputs.add_implementations(planned)
    return planned


def _wait(inputs: _Inputs, before: Stamps, scratch: set[str]) -> set[str]:
    """Events only say when to look; looking each second as well covers what they miss."""
    while not (changed := _differences(before, inputs.stamps()) - scratch):
        try:
            events = watchfiles.watch(
                *inputs.folders(),
                watch_filter=None,
                recursive=False,
                rust_timeout=1000,
                yield_on_timeout=True,
            )
            next(events, None)
        except OSError:  # A folder went away, or cannot be read.
            time.sleep(1)
    return changed


def _differences(before: Stamps, after: Stamps) -> set[str]:
    return {path for path in before.keys() | after.keys() if before.get(path) != after.get(path)}


def _stamp(path: str) -> tuple[int, int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def _files_in(source: str) -> Iterator[str]:
    if not os.path.isdir(source):
        yield source
    for parent, folders, files in os.walk(source):
        folders[:] = [name for name in folders if name[0] != "." and name != "__pycache__"]
        yield from (os.path.join(parent, name) for name in files if name[0] != ".")


def _shown(path: str) -> str:
    return one_line(os.path.relpath(path))
