"""A copy of the project, in which files can be changed, built and run."""

from __future__ import annotations

import io
import os
import shutil
import stat
import threading
import time
import tokenize
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from glob import escape, glob
from typing import Any

from falderal_adapters.adapter import Request
from falderal_adapters.outcome import Outcome, encode
from falderal_adapters.process.scratch import Scratch
from falderal_py.authoring.strength.engine_runner import EngineClient
from falderal_py.authoring.strength.mutants import is_within
from falderal_py.authoring.strength.subject import Baseline, Observation
from falderal_py.config.implementation import Binding
from falderal_py.config.implementation_table import bind
from falderal_py.model.errors import FalderalError
from falderal_py.running.engine import Engine

_HISTORY = {".git", ".hg", ".svn"}


class ProjectCopy:
    """Its methods take the paths of the original. Call `remove` at the end."""

    def __init__(self, baseline: Baseline) -> None:
        self._baseline, self._scratch = baseline, Scratch()
        self.original = os.path.realpath(baseline.config.root)
        self.root = os.path.join(self._scratch.path, os.path.basename(self.original) or "project")
        # A command may write to a fixed name, so a copy runs one case at a time.
        self.lock = threading.Lock()
        self._changed: Mapping[str, str] = {}
        try:
            self._copy(self.original)
        except OSError as error:
            self.remove()
            raise FalderalError(f"cannot copy the project: {error}") from None
        self.binding = self.bound({})

    def bound(self, env: Mapping[str, str]) -> Binding:
        """The implementation as it is in this copy, with more variables in its environment."""
        true, functionality = self._baseline.binding, self._baseline.cases[0].functionality
        table = {**true.table, "env": {**true.table.get("env", {}), **env}} if env else true.table
        folder = self.inside(os.path.realpath(true.folder or "."))
        return bind(table, functionality, self._baseline.config.extensions, folder, self.root)

    def inside(self, path: str) -> str:
        if not is_within(path, self.original):
            return path
        return os.path.normpath(os.path.join(self.root, os.path.relpath(path, self.original)))

    def change(self, texts: Mapping[str, str]) -> bool:
        """Give these files these texts, and all others their own. Says if that changed any."""
        before, self._changed = self._changed, texts
        for path in before.keys() - texts.keys():
            with open(path, "rb") as file:
                overwrite(self.inside(path), file.read())
        for path, text in texts.items():
            if before.get(path) != text:
                overwrite(self.inside(path), _encoded(path, text))
        return before != texts

    def build(self, cancel: int | None = None) -> str | None:
        """Why it failed, if there is a build and it did."""
        return self.binding.build(cancel) if self.binding.build_command else None

    def run(self, indices: Iterable[int]) -> Iterator[Observation]:
        """These cases of the baseline, one after another."""
        checks = self._baseline.open_checks()
        with closing(CopyClient(Engine(), self)) as client:
            for position, index in enumerate(indices):
                seen = client.observe(checks[index].request, checks[index].limit)
                yield seen._replace(position=position)

    def passes(self, indices: Sequence[int]) -> bool:
        run = zip(indices, self.run(indices), strict=True)
        return all(self._baseline.passes(index, seen.outcome) for index, seen in run)

    def written(self) -> Iterator[str]:
        """The files of the copy that have been written since it was made."""
        for folder, _, names in os.walk(self.root):
            for path in (os.path.join(folder, name) for name in names):
                status = os.lstat(path)
                twin = os.path.join(self.original, os.path.relpath(path, self.root))
                same = os.path.exists(twin) and os.lstat(twin).st_mtime_ns == status.st_mtime_ns
                if stat.S_ISREG(status.st_mode) and not same:
                    yield path

    def remove(self) -> None:
        self._scratch.remove()

    def _copy(self, folder: str) -> None:
        os.mkdir(self.inside(folder))
        for entry in list(os.scandir(folder)):
            if entry.name in _HISTORY or not self._is_wanted(entry.path):
                continue
            if entry.is_symlink():  # No link may lead back into the original.
                os.symlink(self.inside(os.path.realpath(entry.path)), self.inside(entry.path))
            elif entry.is_dir():
                self._copy(entry.path)
            elif entry.is_file():  # With its time, so that a build has little to do.
                shutil.copy2(entry.path, self.inside(entry.path))

    def _is_wanted(self, path: str) -> bool:
        """A build folder of CMake's names the original, and would build there.

        Other copies lie in the project if the folder for temporary files does.
        """
        if os.path.dirname(path) == os.path.dirname(self._scratch.path):
            return not os.path.basename(path).startswith("falderal") or os.path.isfile(path)
        is_cmakes = os.path.exists(os.path.join(path, "CMakeCache.txt"))
        return not is_cmakes and os.path.basename(path) != "CMakeCache.txt"


class CopyClient(EngineClient):
    """Runs a case's file in the copy, and gives the answer as if that were the original."""

    def __init__(
        self,
        engine: Engine,
        copy: ProjectCopy,
        cancel: int | None = None,
        binding: Binding | None = None,
    ) -> None:
        super().__init__(engine, binding or copy.binding, cancel)
        self._copy = copy

    def observe(self, request: Request, limit: float, cold: bool = True) -> Observation:
        if request.origin:
            folder, name = os.path.split(request.origin)
            inside = self._copy.inside(os.path.realpath(folder))
            request = request._replace(origin=os.path.join(inside, name))
        with self._copy.lock:
            return super().observe(request, limit, cold)

    def _outcome(self, request: Request, limit: float, cold: bool) -> Outcome:
        return self._as_original(super()._outcome(request, limit, cold))

    def _as_original(self, outcome: Outcome) -> Outcome:
        fields: dict[str, Any] = {
            name: value.replace(self._copy.root, self._copy.original)
            for name, value in outcome._asdict().items()
            if isinstance(value, str)
        }
        return outcome._replace(**fields, answers=tuple(map(self._as_original, outcome.answers)))


def overwrite(path: str, content: bytes) -> None:
    os.chmod(path, os.stat(path).st_mode | stat.S_IWUSR)
    with open(path, "wb") as file:
        file.write(content)
    # The file system's own clock is coarse, and might not put this after the last build.
    os.utime(path, ns=(time.time_ns(),) * 2)
    if path.endswith(".py"):  # Python's cache misses a change of the same size within a second.
        folder, stem = os.path.split(escape(path.removesuffix(".py")))
        for cached in glob(f"{folder}/__pycache__/{stem}.*.pyc") + glob(f"{folder}/{stem}.pyc"):
            os.unlink(cached)


def _encoded(path: str, text: str) -> bytes:
    if not path.endswith(".py"):
        return encode(text)
    declared, _ = tokenize.detect_encoding(io.BytesIO(text.encode("ascii", "replace")).readline)
    return text.encode(declared, "backslashreplace")
