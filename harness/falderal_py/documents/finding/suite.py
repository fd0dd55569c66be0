"""A suite: files that the configuration names, with their format and their options."""

from __future__ import annotations

import glob
import os
from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from itertools import filterfalse, product, takewhile
from typing import Any

from falderal_py.documents.finding.walk import Glob, is_literal, walk
from falderal_py.documents.options import NO_OPTIONS, Options
from falderal_py.documents.source import is_path, path_beside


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
        # The suffixes and paths of the files that belong to a case, and are not cases themselves.
        self.beside = tuple(beside)
        self._suffixes = tuple(each for each in beside if not is_path(each))
        self._relative_paths = tuple(filter(is_path, beside))
        self._real_folder = cache(os.path.realpath)

    @cached_property
    def matches(self) -> dict[str, list[str]]:
        """The files of each glob, named from the working directory."""
        return {pattern: list(filter(self._is_case, files)) for pattern, files in self._found}

    @cached_property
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
        """The files that `beside` would name, wherever a case of this suite could be."""
        found = {path for path in self._all_found if path.endswith(self._suffixes)}
        for pattern in filterfalse(self._is_folder, self.paths):
            for place in self.beside:
                files = self._expand(path_beside(pattern, glob.escape(place)))
                found.update(path for path in files if is_path(place) or path.endswith(place))
        return {path for path in found if not self._is_excluded(path)}

    @cached_property
    def owners(self) -> dict[str, list[str]]:
        """For each file that would belong to a case, those cases. Excluded ones count too."""
        excluded = (path for pattern in self.exclude for path in self._expand(pattern))
        owners: dict[str, list[str]] = {}
        for path in filterfalse(
            self._belongs_to_a_case, {**self._all_found, **dict.fromkeys(excluded)}
        ):
            for place in self.beside if path in self._all_found else self._suffixes:
                owners.setdefault(path_beside(path, place), []).append(path)
        return owners

    def _belongs_to_a_case(self, path: str) -> bool:
        return path.endswith(self._suffixes) or path in self._named_by_others

    @cached_property
    def _named_by_others(self) -> set[str]:
        """A path, unlike a suffix, may fit any name; and a case may be its own expectation."""
        pairs = product(self._all_found, self._relative_paths)
        return {other for path, place in pairs if (other := path_beside(path, place)) != path}

    @cached_property
    def _all_found(self) -> dict[str, None]:
        return dict.fromkeys(path for _, files in self._found for path in files)

    def has(self, path: str) -> bool:
        """A link to a file is a file of its own, but a link to a folder is that folder."""
        return self._place(path) in self._places

    def has_target_of(self, path: str) -> bool:
        return os.path.realpath(path) in self._targets

    def only_implies(self, path: str) -> bool:
        """Whether the file is here only since a wildcard matches a folder above it."""
        path = os.path.abspath(path)
        return self.has(path) and not any(each.matches(path) for each in self._exact)

    def _place(self, path: str) -> tuple[str, str]:
        folder, name = os.path.split(os.path.join(os.getcwd(), path))
        return self._real_folder(folder), name

    @cached_property
    def _places(self) -> set[tuple[str, str]]:
        return set(map(self._place, self.files))

    @cached_property
    def _targets(self) -> set[str]:
        return set(map(os.path.realpath, self.files))

    @cached_property
    def _found(self) -> list[tuple[str, list[str]]]:
        return [(pattern, self._expand(pattern)) for pattern in self.paths]

    @cached_property
    def _exact(self) -> list[Glob]:
        return [Glob(self._absolute(each), self._is_folder(each)) for each in self.paths]

    @cached_property
    def _exclusions(self) -> list[Glob]:
        return [Glob(self._absolute(each)) for each in self.exclude]

    def _is_excluded(self, path: str) -> bool:
        return any(each.matches(os.path.abspath(path)) for each in self._exclusions)

    def _is_case(self, path: str) -> bool:
        return not self._belongs_to_a_case(path) and not self._is_excluded(path)

    def _is_folder(self, pattern: str) -> bool:
        return os.path.isdir(os.path.join(self.root, pattern))

    def _escaped(self, pattern: str) -> str:
        """A folder's name is no pattern, whatever it holds."""
        return glob.escape(pattern) if self._is_folder(pattern) else pattern

    def _absolute(self, pattern: str) -> str:
        root = glob.escape(os.path.abspath(self.root))
        path = os.path.normpath(os.path.join(root, self._escaped(pattern)))
        return f"{path}/" if pattern.endswith("/") else path

    def _expand(self, pattern: str) -> list[str]:
        top = os.sep if os.path.isabs(pattern) else os.path.relpath(self.root)
        found = walk(top, Glob(self._escaped(pattern)), self._is_excluded)
        from_here = cache(lambda folder: os.path.relpath(folder or "."))
        paths = (os.path.join(from_here(each), name) for each, name in map(os.path.split, found))
        return sorted(path.removeprefix("./") for path in paths)

    def _fixed_folder(self, pattern: str) -> str:
        fixed = takewhile(is_literal, pattern.split("/"))
        path = os.path.abspath(os.path.join(self.root, "/".join(fixed)))
        return os.path.dirname(path) if os.path.isfile(path) else path
