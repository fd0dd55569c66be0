"""Name the file of a new case, in a format where each case is a file."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from hashlib import sha256

from falderal_py.documents.finding.suite import Suite


def new_path(old_path: str, parts: Mapping[str, str], suites: Sequence[Suite]) -> str:
    """The old path with a digest of the new case in its name.

    The digest keeps one new case from being saved over another. It goes where the globs that
    find the old file will find the new one too, or the case would never run.
    """
    folder, old = os.path.split(old_path)
    digest = sha256(ascii(sorted(parts.items())).encode()).hexdigest()[:8]
    stem_end = len(os.path.splitext(old)[0])
    names = [f"{old[:at]}-{digest}{old[at:]}" for at in range(stem_end, 0, -1)]
    names.insert(1, f"{digest}-{old}")
    globs = _globs_finding(old_path, suites)
    best = max(names, key=lambda name: sum(fnmatchcase(name, glob) for glob in globs))
    return os.path.join(folder, best)


def _globs_finding(path: str, suites: Sequence[Suite]) -> list[str]:
    """Only their last parts, since the folder stays the same."""
    globs = (os.path.basename(glob) for suite in suites if suite.has(path) for glob in suite.paths)
    return [glob for glob in globs if fnmatchcase(os.path.basename(path), glob)]
