"""The matrix as Markdown, fit to commit: the same results give the same text on any machine.

No line is indented as a block is, and none starts with a user's text, so the report is never
read as a Falderal document.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from tabulate import tabulate

from falderal_py.model.case import Case
from falderal_py.model.results import UNEXPECTED, Result, Run
from falderal_py.model.text import clip, count, one_line
from falderal_py.reports import Report, failure
from falderal_py.reports.appliances import by_appliance
from falderal_py.reports.matrix import (
    Matrix,
    Tally,
    by_document,
    by_section,
    caveats,
    narrowing,
    section_label,
    short_names,
)

MAX_COLUMNS = 6
MAX_EXPLAINED = 100
_NAME_LENGTH = 32
_LABEL_LENGTH = 120
_LEGEND = (
    "A cell gives the cases passed out of all, and is bold where a result is unexpected.\n"
    "`xfail` is a known failure; `xpass` is a known failure that now passes."
)
# CommonMark's marks, and those of GitHub's tables, maths, emoji and bare links.
_MARKUP = re.compile(r"[\\`*_\[\]<>&|~$#@]|:(?=//|[\w+-]+:)|(?<=www)\.")


def render(run: Run) -> str:
    shown = by_appliance(run)
    names = _names(shown)
    tally = Tally(result.status for result in run.results)
    blocks = ["# Conformance matrix", *_warnings(run)]
    if tally:
        total = f"{count(tally.total(), 'result')}: {tally.breakdown()}."
        blocks += [total, *_overview(shown, names), _LEGEND]
    for path, matrix in by_section(shown).items():
        blocks += [f"## {_text(path)}", *_sections(matrix, names)]
    return "\n\n".join([*blocks, *_known(shown, names), *_failures(shown, names)]) + "\n"


def summary(run: Run) -> str:
    """The headline table, with only what it would mislead without."""
    shown = by_appliance(run)
    return "\n\n".join([*_warnings(run), *_overview(shown, _names(shown))]) + "\n"


def _text(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", one_line(text))


def _names(run: Run) -> dict[str, str]:
    """A long name, such as a shell command, is cut and numbered; the overview spells it out."""
    names = {column.name: _text(column.name) for column in run.implementations}
    long = (name for name in names if len(name) > _NAME_LENGTH)
    cut = {name: _text(f"{clip(name, _NAME_LENGTH)} ({n})") for n, name in enumerate(long, 1)}
    return names | cut


def _warnings(run: Run) -> list[str]:
    warnings = [f"> **Warning:** {_text(sentence)}" for sentence in caveats(run)]
    return warnings + [f"> **Note:** {_text(sentence)}" for sentence in narrowing(run)]


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return tabulate(list(rows), headers, tablefmt="github", disable_numparse=True)


def _cell(tally: Tally) -> str:
    return f"**{tally.cell()}**" if tally.worst in UNEXPECTED else tally.cell()


def _overview(run: Run, names: Mapping[str, str]) -> Iterator[str]:
    matrix = by_document(run)
    if not matrix.rows:
        return
    documents = [_text(name) for name in short_names(matrix.rows).values()]
    impls = [names[name] for name in matrix.columns]
    cells = [[_cell(tally) for tally in row.values()] for row in matrix.rows.values()]
    # A page has room downwards, so the longer side goes that way.
    if len(impls) >= len(documents):
        yield _table(["Implementation", *documents], zip(impls, *cells, strict=True))
    else:
        rows = ([name, *row] for name, row in zip(documents, cells, strict=True))
        yield _table(["Document", *impls], rows)
    yield from _long_names(run)


def _long_names(run: Run) -> Iterator[str]:
    long = (column.name for column in run.implementations if len(column.name) > _NAME_LENGTH)
    if notes := [f"- ({number}) {_text(name)}" for number, name in enumerate(long, 1)]:
        yield "\n".join(notes)


def _sections(matrix: Matrix, names: Mapping[str, str]) -> Iterator[str]:
    """Tables narrow enough to read: in a wide one, flawless implementations share a column."""
    columns = [(names[name], name) for name in matrix.columns]
    if len(columns) > MAX_COLUMNS:
        columns, notes = _fold(matrix, names)
        yield from notes
    rows = [(_text(clip(label, _LABEL_LENGTH)), row) for label, row in matrix.rows.items()]
    rows.append(("**Total**", matrix.totals))
    for start in range(0, len(columns), MAX_COLUMNS):
        headers, shown = zip(*columns[start : start + MAX_COLUMNS], strict=True)
        cells = ([label, *(_cell(row[name]) for name in shown)] for label, row in rows)
        yield _table(["Section", *headers], cells)


def _fold(matrix: Matrix, names: Mapping[str, str]) -> tuple[list[tuple[str, str]], list[str]]:
    """The heading and name of each column that is left, and a sentence on those that are not."""
    missing = [name for name in matrix.columns if not matrix.totals[name].ran]
    flawless = _flawless(matrix)
    columns = [(names[name], name) for name in matrix.columns if name not in (*missing, *flawless)]
    notes = []
    if flawless:
        notes.append(f"Without fault: {', '.join(names[name] for name in flawless)}.")
        columns.insert(0, (f"Without fault ({len(flawless)})", flawless[0]))
    if missing:
        notes.append(f"Unavailable: {', '.join(names[name] for name in missing)}.")
    return columns, notes


def _flawless(matrix: Matrix) -> list[str]:
    """The largest set of implementations that pass all they ran and whose columns are alike."""
    alike: dict[tuple[int, ...], list[str]] = defaultdict(list)
    for name in matrix.columns:
        if matrix.totals[name].worst == "pass":
            alike[tuple(row[name].total() for row in matrix.rows.values())].append(name)
    largest = max(alike.values(), key=len, default=[])
    return largest if len(largest) > 1 else []


def _place(case: Case) -> str:
    return _text(case.location + (f" in {case.document}" if case.included else ""))


def _known(run: Run, names: Mapping[str, str]) -> Iterator[str]:
    """Reasons only: what a program printed may differ from one machine to the next."""
    known: dict[str, dict[str, list[Case]]] = defaultdict(lambda: defaultdict(list))
    for result in run.results:
        if result.status == "xfail":
            known[result.impl][result.known].append(result.case)
    if known:
        yield "## Known failures"
    for name in (name for name in names if name in known):
        yield f"### {names[name]}"
        yield "\n".join(
            f"- **{count(len(cases), 'case')}:** {_text(reason) or 'no reason given'} "
            f"({', '.join(map(_place, cases))})"
            for reason, cases in known[name].items()
        )


def _failures(run: Run, names: Mapping[str, str]) -> Iterator[str]:
    failing: dict[Case, list[Result]] = defaultdict(list)
    for result in run.results:
        if result.status in UNEXPECTED:
            failing[result.case].append(result)
    cases = list(failing.items())
    if cases:
        yield "## Failures"
    for case, results in cases[:MAX_EXPLAINED]:
        yield from _explained(case, results, names)
    if rest := cases[MAX_EXPLAINED:]:
        yield f"### {count(len(rest), 'more case')}"
        yield "\n".join(
            f"- At {_place(case)}: {_verdict(group, names)}"
            for case, results in rest
            for group in failure.grouped(results)
        )


def _explained(case: Case, results: list[Result], names: Mapping[str, str]) -> Iterator[str]:
    yield f"### {_place(case)}: {_text(section_label(case))}"
    for label, lines in failure.example(case):
        yield f"{label}:\n\n{_fenced('text', (f'│ {line}' for line in lines))}"
    for group in failure.grouped(results):
        yield _verdict(group, names)
        if group[0].status != "xpass":
            yield _fenced("diff", map(_diff_line, failure.diff(group[0])))


def _verdict(group: Sequence[Result], names: Mapping[str, str]) -> str:
    impls = ", ".join(names[result.impl] for result in group)
    return f"**{group[0].status}** on {impls}: {_text(failure.headline(group[0]))}"


def _diff_line(line: str) -> str:
    return line if line.startswith("@@") else f"{line[0]}│ {line[1:]}"


def _fenced(language: str, lines: Iterable[str]) -> str:
    """Each line starts with a mark, so none can close the fence or be read as a test."""
    return "\n".join([f"```{language}", *lines, "```"])


REPORT = Report(render)
