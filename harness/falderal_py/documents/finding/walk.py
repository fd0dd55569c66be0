"""Find files: the one walk that serves folders and globs. Every pytest run imports this."""

from __future__ import annotations

import errno
import fnmatch
import glob
import os
import re
import stat
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import reduce

from falderal_py.model.errors import FalderalError

_BACKUPS = ("~", ".bak", ".orig", ".rej")
_INSTALLED = ("node_modules", "__pycache__")
_ANY_DEPTH = "**"
_CARET_SET = re.compile(r"\[(\^)?(!?\]?[^\]]*\])")
_NOT_THERE = (errno.ENOENT, errno.ENOTDIR, errno.ELOOP, errno.ENAMETOOLONG)

# The parts of a glob that the next name may match, by index.
_Places = frozenset[int]


class Glob:
    """A shell's pattern, with `**`. A folder that it matches stands for every file in it."""

    def __init__(self, pattern: str, with_contents: bool = True) -> None:
        parts = [part for part in re.sub("/$", "/*", pattern).split("/") if part not in ("", ".")]
        if parts[-1:] in ([], [_ANY_DEPTH]):
            parts += [_ANY_DEPTH, "*"]
        self._parts = [*parts, _ANY_DEPTH] if with_contents else parts
        self._tests = list(map(_test_of, self._parts))
        self.start = self._and_beyond([0])

    def step(self, places: _Places, name: str) -> _Places:
        matched = (at for at in places if at < len(self._parts) and self._tests[at](name))
        return self._and_beyond(at + (self._parts[at] != _ANY_DEPTH) for at in matched)

    def is_met(self, places: _Places) -> bool:
        return len(self._parts) in places

    def matches(self, path: str) -> bool:
        return self.is_met(reduce(self.step, filter(None, path.split("/")), self.start))

    def next_parts(self, places: _Places) -> list[str]:
        return [self._parts[at] for at in places if at < len(self._parts)]

    def _and_beyond(self, places: Iterable[int]) -> _Places:
        """`**` may match nothing."""
        reached = set()
        for at in places:
            reached.add(at)
            while self._parts[at : at + 1] == [_ANY_DEPTH]:
                reached.add(at := at + 1)
        return frozenset(reached)


def _test_of(part: str) -> Callable[[str], object]:
    if is_literal(part):
        return part.__eq__
    negated = _CARET_SET.sub(lambda each: f"[{'!' if each[1] else ''}{each[2]}", part)
    not_hidden = "" if part.startswith(".") else r"(?!\.)"
    return re.compile(not_hidden + fnmatch.translate(negated)).match


def is_literal(part: str) -> bool:
    return glob.escape(part) == part


def refuse(error: OSError) -> None:
    raise FalderalError(f"cannot read {os.path.normpath(error.filename)}: {error.strerror}")


def walk(
    top: str,
    pattern: Glob,
    skip: Callable[[str], bool],
    on_error: Callable[[OSError], None] = refuse,
) -> list[str]:
    """The files that match from `top`, folder by folder. `skip` is asked about each folder.

    A link to a file is a file of its own. A folder is entered once, by its own name if it can be.
    """
    pending = deque([(top, pattern.start)])
    entered: set[tuple[str, _Places]] = set()
    found: dict[tuple[str, str], tuple[str, str]] = {}
    while pending:
        folder, places = pending.popleft()
        if (visit := (os.path.realpath(folder), places)) in entered:
            continue
        entered.add(visit)
        for name, is_folder, is_link in _entries(folder, pattern.next_parts(places), on_error):
            after = pattern.step(places, name)
            if not is_folder and pattern.is_met(after):
                found.setdefault((visit[0], name), (folder, name))
            elif is_folder and after and not skip(path := os.path.join(folder, name)):
                (pending.append if is_link else pending.appendleft)((path, after))
    return _in_order(found.values())


def _in_order(files: Iterable[tuple[str, str]]) -> list[str]:
    """Each is a folder and a name. A folder's own files come before those of its subfolders."""
    ordered = sorted(files, key=lambda each: (each[0].split(os.sep), each[1]))
    return [os.path.join(*each).removeprefix("./") for each in ordered]


def _entries(
    folder: str, parts: list[str], on_error: Callable[[OSError], None]
) -> Iterator[tuple[str, bool, bool]]:
    """The names that may match these parts, and whether each is a folder, and a link."""
    try:
        names = set(filter(is_literal, parts))
        if len(names) < len(set(parts)):
            names.update(os.listdir(folder))
        for name in sorted(names):
            if mode := _mode(path := os.path.join(folder, name)):
                is_link = stat.S_ISLNK(mode)
                yield name, os.path.isdir(path) if is_link else stat.S_ISDIR(mode), is_link
    except OSError as error:
        on_error(error)


def _mode(path: str) -> int:
    try:
        return os.lstat(path).st_mode
    except ValueError:  # It has a NUL.
        return 0
    except OSError as error:
        if error.errno in _NOT_THERE:
            return 0
        raise


def search(
    folder: str,
    skip: Callable[[str], bool] = lambda folder: False,
    on_error: Callable[[OSError], None] = refuse,
) -> list[str]:
    """Where documents may be: not in hidden folders, installed packages or editors' backups."""

    def is_skipped(path: str) -> bool:
        is_installed = os.path.exists(os.path.join(path, "pyvenv.cfg"))
        return is_installed or not is_searched(os.path.basename(path)) or skip(path)

    files = walk(folder, Glob("*"), is_skipped, on_error)
    return [path for path in files if is_searched(os.path.basename(path))]


def is_searched(name: str) -> bool:
    """Whether a search looks at a file or folder of this name."""
    return not (name.startswith(".") or name.endswith(_BACKUPS) or name in _INSTALLED)


def is_within(path: str, folder: str) -> bool:
    """Both are absolute. A path is within itself."""
    return path == folder or path.startswith(folder.rstrip(os.sep) + os.sep)
