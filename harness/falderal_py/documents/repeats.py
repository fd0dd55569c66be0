"""Say a fault once where it would repeat for each of many one-case files."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from falderal_py.documents.document import Document
from falderal_py.model.problems import Problem, Remark
from falderal_py.model.text import count

# Up to this many files may well have the same fault by themselves, so each is named.
MAX_NAMED = 5


def said_once(
    problems: Iterable[Problem], documents: Iterable[Document], most: int
) -> list[Problem]:
    """A remark on more than `most` one-case files as a whole is kept for only the first."""
    problems = list(problems)
    paths = {document.path for document in documents if document.is_whole_file}
    alike: dict[Remark, list[str]] = defaultdict(list)
    for path, remark in problems:
        if path in paths and remark.line == 1:
            alike[remark].append(path)
    kept = []
    for path, remark in problems:
        files = alike.get(remark, []) if path in paths else []
        if len(files) <= most:
            kept.append(Problem(path, remark))
        elif path == files[0]:
            message = f"{remark.message} (the same for {count(len(files) - 1, 'more file')})"
            kept.append(Problem(path, remark._replace(message=message)))
    return kept
