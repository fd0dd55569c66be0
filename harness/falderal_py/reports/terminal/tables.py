"""The matrix in a terminal: an overview that fits a screen, or the sections of every document."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, takewhile

from falderal_py.model.results import UNEXPECTED, Run
from falderal_py.model.text import clip, count, one_line
from falderal_py.reports.matrix import (
    Family,
    Matrix,
    Tally,
    by_section,
    families,
    subject,
    suite_titles,
)
from falderal_py.reports.terminal.style import View

_NAME_WIDTH = 24
_LABEL_WIDTH = 48
_MAX_ROWS = 12
_GAP = 2


def tables(run: Run, view: View) -> list[str]:
    titles = suite_titles(run)
    if view.verbosity > 0:
        documents = [(titles.get(path, path), each) for path, each in by_section(run).items()]
        return [text for title, matrix in documents for text in _tables(title, matrix, view)]
    found = families(run)
    room = _MAX_ROWS // len(found)
    overviews = [_overview(family, titles, room) for family in found]
    texts = [_brief(title, matrix, view, len(found) == 1) for title, matrix in overviews]
    # One-line families stay together.
    runs = groupby(texts, lambda text: "\n" not in text)
    return [("\n" if single else "\n\n").join(group) for single, group in runs]


def text_table(rows: Iterable[Sequence[str]]) -> str:
    """The first row has the headings."""
    cells = ([(one_line(text), one_line(text)) for text in row] for row in rows)
    return _grid(list(map(list, zip(*cells, strict=True))))


def _overview(family: Family, titles: Mapping[str, str], room: int) -> tuple[str, Matrix]:
    """A row for each of a few documents. Of many, or of one's sections, only those that failed."""
    matrix = family.matrix
    title = count(len(matrix.rows), "document")
    if len(matrix.rows) == 1:
        [(path, matrix)] = by_section(family.run).items()
        title = titles.get(path, path)
    elif len(matrix.rows) <= room:
        return title, matrix
    elif name := subject(family.functionalities):
        title = f"{name} ({title})"
    failed = [label for label, row in matrix.rows.items() if _has_failure(row)]
    rows = {label: matrix.rows[label] for label in failed[:_MAX_ROWS] if len(matrix.rows) > 1}
    if len(failed) > _MAX_ROWS:
        rows[f"… {len(failed) - _MAX_ROWS} more under -v"] = dict.fromkeys(matrix.columns, Tally())
    return title, matrix._replace(rows=rows)


def _brief(title: str, matrix: Matrix, view: View, alone: bool) -> str:
    """A table if it fits the width and is worth its lines; else only the totals."""
    worth_it = matrix.rows or (alone and len(matrix.columns) > 1)
    if worth_it and len(_side_by_side(title, matrix, view.width)) == 1:
        return "\n\n".join(_tables(title, matrix, view))
    room = view.width - len(title)
    if "\n" not in (scores := _scores(matrix, view._replace(width=room))):
        return one_line(title) + scores
    hint = " (-v shows the sections)" if alone else ""
    return f"{one_line(title)}{hint}\n{_scores(matrix, view)}"


def _has_failure(row: Mapping[str, Tally]) -> bool:
    return any(tally.worst in UNEXPECTED for tally in row.values())


def _scores(matrix: Matrix, view: View) -> str:
    """Each implementation's total, as many to a line as fit."""
    names = {name: one_line(name) for name in matrix.columns}
    name_width = max(map(len, names.values()))
    cell_width = max(len(tally.cell()) for tally in matrix.totals.values())
    entries = [
        f"  {shown:{name_width}}  {view.score(tally)}{' ' * (cell_width - len(tally.cell()))}"
        for name, shown in names.items()
        for tally in [matrix.totals[name]]
    ]
    across = max(1, view.width // (name_width + cell_width + 2 * _GAP))
    starts = range(0, len(entries), across)
    return "\n".join("".join(entries[start : start + across]).rstrip() for start in starts)


def _tables(title: str, matrix: Matrix, view: View) -> Iterator[str]:
    """As many as it takes to fit the columns into the width."""
    headings = _headings(matrix.columns)
    labels = [(label, label) for label in _labels(title, matrix)]
    for names in _side_by_side(title, matrix, view.width):
        columns = [
            [
                (headings[name], headings[name]),
                *((each.cell(), view.score(each)) for each in _tallies(matrix, name)),
            ]
            for name in names
        ]
        yield _grid([labels, *columns])
    long = [name for name in matrix.columns if headings[name] != one_line(name)]
    if long:
        yield "\n".join(f"[{number}] {one_line(name)}" for number, name in enumerate(long, 1))


def _grid(columns: list[list[tuple[str, str]]]) -> str:
    """Each cell is its text, plain and painted. Importing tabulate would slow every run."""
    padded = []
    for heading, *cells in columns:
        width = max(_width(heading[0]) + _GAP, *(_width(plain) for plain, _ in cells))
        lines = [heading, ("-" * width, "-" * width), *cells]
        padded.append([painted + " " * (width - _width(plain)) for plain, painted in lines])
    return "\n".join((" " * _GAP).join(row).rstrip() for row in zip(*padded, strict=True))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from unicodedata import combining, east_asian_width

    return sum(2 if east_asian_width(each) in "WF" else 1 for each in text if not combining(each))


def _labels(title: str, matrix: Matrix) -> list[str]:
    return [one_line(title), *(clip(one_line(row), _LABEL_WIDTH) for row in matrix.rows), "Total"]


def _tallies(matrix: Matrix, name: str) -> list[Tally]:
    return [*(row[name] for row in matrix.rows.values()), matrix.totals[name]]


def _side_by_side(title: str, matrix: Matrix, width: int) -> list[list[str]]:
    """The columns, in groups that each fit the width."""
    room = width - max(map(len, _labels(title, matrix))) - _GAP
    groups: list[list[str]] = []
    used = 0
    for name, heading in _headings(matrix.columns).items():
        cells = (len(tally.cell()) for tally in _tallies(matrix, name))
        needed = max(len(heading) + _GAP, *cells) + _GAP
        if not groups or used + needed > room:
            groups.append([])
            used = 0
        groups[-1].append(name)
        used += needed
    return groups


def _headings(names: list[str]) -> dict[str, str]:
    """A long name is numbered, and loses the words that all long names start with."""
    headings = {name: one_line(name) for name in names}
    long = {name: text for name, text in headings.items() if len(text) > _NAME_WIDTH}
    shared = _shared_words(list(long.values())) if len(long) > 1 else 0
    for number, (name, text) in enumerate(long.items(), 1):
        headings[name] = clip(f"[{number}] {'…' if shared else ''}{text[shared:]}", _NAME_WIDTH)
    return headings


def _shared_words(texts: list[str]) -> int:
    """The length of the whole words that they all start with."""
    alike = takewhile(lambda characters: len(set(characters)) == 1, zip(*texts, strict=False))
    return "".join(characters[0] for characters in alike).rfind(" ") + 1
