"""A suite: files that the configuration names, with their format and their options."""

from __future__ import annotations

import glob
import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import takewhile
from typing import Any

from falderal_py.documents.options import NO_OPTIONS, Options
from falderal_py.documents.source import path_beside


class Suite:
    """`paths` and `exclude` are globs from `root`. A folder stands for every file in it."""

    def __init__(
        self,
        root: str,
        paths: Sequence[str],
        exclude: Sequence[str] = (),
        format: str | None = None,
        functionality: str | None = None,
        options: Options = NO_OPTIONS,
        settings: Mapping[str, Any] = {},
        beside: Sequence[str] = (),
    ) -> None:
        self.root, self.paths, self.exclude = root, paths, exclude
        self.format, self.functionality = format, functionality
        self.options = options
        # The values of the format's own keys.
        self.settings = settings
        # A file with one of these suffixes belongs to a case, and is not one itself.
        self.beside = tuple(beside)

    @cached_property
    def matches(self) -> dict[str, list[str]]:
        """The files of each glob, named from the working directory."""
        return {
            pattern: list(filter(self._is_case, self._expand(pattern))) for pattern in self.paths
        }

    @property
    def files(self) -> list[str]:
        return list(dict.fromkeys(path for paths in self.matches.values() for path in paths))

    @cached_property
    def folder(self) -> str:
        """The deepest folder that holds all that the globs could match."""
        return os.path.relpath(os.path.commonpath(list(map(self._fixed_folder, self.paths))))

    def current_files(self) -> list[str]:
        """`files` is found once; this looks again."""
        return Suite(self.root, self.paths, self.exclude, beside=self.beside).files

    def files_beside(self) -> set[str]:
        """The files with a suffix of `beside`, wherever a case of this suite could be."""
        stems = {self._without_extension(pattern) for pattern in self.paths}
        patterns = (stem + glob.escape(suffix) for stem in stems for suffix in self.beside)
        return {path for pattern in patterns for path in self._expand(pattern)} - self._excluded

    @cached_property
    def owners(self) -> dict[str, list[str]]:
        """For each file that would belong to a case, those cases. Excluded ones count too."""
        excluded = (path for path in self._excluded if not path.endswith(self.beside))
        owners: dict[str, list[str]] = {}
        for path in [*self.files, *excluded]:
            for suffix in self.beside:
                owners.setdefault(path_beside(path, suffix), []).append(path)
        return owners

    def has(self, path: str) -> bool:
        return os.path.realpath(path) in self._real_files

    @cached_property
    def _real_files(self) -> set[str]:
        return set(map(os.path.realpath, self.files))

    @cached_property
    def _excluded(self) -> set[str]:
        return {path for pattern in self.exclude for path in self._expand(pattern)}

    def _is_case(self, path: str) -> bool:
        return path not in self._excluded and not path.endswith(self.beside)

    def _without_extension(self, pattern: str) -> str:
        if os.path.isdir(os.path.join(self.root, pattern)):
            return os.path.join(glob.escape(pattern), "**", "*")
        return f"{pattern}/*" if pattern.endswith("**") else os.path.splitext(pattern)[0]

    def _expand(self, pattern: str) -> list[str]:
        if os.path.isdir(os.path.join(self.root, pattern)):
            pattern = os.path.join(glob.escape(pattern), "**")
        found = glob.glob(pattern, root_dir=self.root, recursive=True)
        paths = (os.path.relpath(os.path.join(self.root, path)) for path in found)
        return sorted(path for path in paths if not os.path.isdir(path))

    def _fixed_folder(self, pattern: str) -> str:
        fixed = takewhile(lambda part: glob.escape(part) == part, pattern.split("/"))
        path = os.path.abspath(os.path.join(self.root, "/".join(fixed)))
        return os.path.dirname(path) if os.path.isfile(path) else path
