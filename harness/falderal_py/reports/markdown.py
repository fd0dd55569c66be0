"""The matrix as Markdown, for committing: the same results give the same text on any machine.

No line is indented as a block is, and none starts with a user's text, so the report is never
read as a Falderal document.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from tabulate import tabulate

from falderal_py.model.case import Case
from falderal_py.model.history import Step
from falderal_py.model.results import UNEXPECTED, Result, Run
from falderal_py.model.text import clip, count, one_line
from falderal_py.reports import Report, failure, history
from falderal_py.reports.appliances import by_appliance
from falderal_py.reports.matrix import (
    Matrix,
    Tally,
    by_functionality,
    by_section,
    caveats,
    document_names,
    families,
    lacking,
    narrowing,
    section_label,
    suite_titles,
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
        blocks += [total, _LEGEND, *_overview(shown, names)]
    if run.history:
        blocks += ["## History", *_history(run.history)]
    for part in (_functionalities, _documents, _lacking, _known, _failures):
        blocks += part(shown, names)
    return "\n\n".join(blocks) + "\n"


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
    short, found = document_names(run), families(run)
    for family in found:
        if len(found) > 1:
            yield f"### {_text(family.title)}"
        documents = [_text(short[path]) for path in family.matrix.rows]
        impls = [names[name] for name in family.matrix.columns]
        cells = [[_cell(tally) for tally in row.values()] for row in family.matrix.rows.values()]
        # The longer side becomes the rows, since a page scrolls down more easily than across.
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


def _history(steps: Sequence[Step]) -> Iterator[str]:
    headers, *rows = ([_text(text) for text in row] for row in history.recent_table(steps))
    yield _table(headers, rows)
    yield from map(_text, history.recent_notes(steps))
    changes = [
        f"- In {_text(step.label)}, {_text(name)}: {words}."
        for step in reversed(steps[-history.RECENT : -1])
        for name, score in step.scores.items()
        if (words := history.account(score))
    ]
    if changes:
        yield "\n".join(changes)


def _functionalities(run: Run, names: Mapping[str, str]) -> Iterator[str]:
    matrices = [matrix for family in families(run) if (matrix := by_functionality(family.run))]
    if matrices:
        yield "## Functionalities"
    for matrix in matrices:
        yield from _tables("Functionality", matrix, names)


def _documents(run: Run, names: Mapping[str, str]) -> Iterator[str]:
    tested: dict[str, dict[str, None]] = defaultdict(dict)
    for result in run.results:
        tested[result.case.shown_under][result.case.functionality] = None
    several = len({name for own in tested.values() for name in own}) > 1
    titles = suite_titles(run)
    for path, matrix in by_section(run).items():
        yield f"## {_text(titles.get(path, path))}"
        if several:
            yield f"Tests {_text(', '.join(tested[path]))}."
        yield from _tables("Section", matrix, names)


def _tables(title: str, matrix: Matrix, names: Mapping[str, str]) -> Iterator[str]:
    """Tables narrow enough to read. In a wide one, those that pass everything share a column."""
    columns = [(names[name], name) for name in matrix.columns]
    if len(columns) > MAX_COLUMNS:
        columns, notes = _fold(matrix, names)
        yield from notes
    rows = [(_text(clip(label, _LABEL_LENGTH)), row) for label, row in matrix.rows.items()]
    rows.append(("**Total**", matrix.totals))
    for start in range(0, len(columns), MAX_COLUMNS):
        headers, shown = zip(*columns[start : start + MAX_COLUMNS], strict=True)
        cells = ([label, *(_cell(row[name]) for name in shown)] for label, row in rows)
        yield _table([title, *headers], cells)


def _fold(matrix: Matrix, names: Mapping[str, str]) -> tuple[list[tuple[str, str]], list[str]]:
    """The heading and name of each column that stays, and sentences that list the others."""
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


def _lacking(run: Run, names: Mapping[str, str]) -> Iterator[str]:
    lines = [
        f"- **{names[name]}** lacks "
        + ", ".join(f"{_text(tag)} ({count(cases, 'case')})" for tag, cases in tags.most_common())
        for name, tags in lacking(run).items()
    ]
    if lines:
        yield from ["## Skipped", "\n".join(lines)]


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
    yield _facts(case)
    yield from _parts(failure.example(case))
    if case.expectation.output is not None:
        yield from _parts([("Output before the error", failure.excerpt(case.expectation.output))])
    for group in failure.grouped(results, by_streams=True):
        yield _verdict(group, names)
        if group[0].status != "xpass":
            yield _fenced("diff", map(_diff_line, failure.diff(group[0])))
            yield from _parts(failure.streams(group[0].actual))


def _facts(case: Case) -> str:
    tags = f" Tags: {', '.join(case.tags)}." if case.tags else ""
    expects = "" if case.entries else f"; expects {failure.expectation_label(case.expectation)}"
    return _text(f"Tests {case.functionality}{expects}.{tags}")


def _parts(parts: Iterable[tuple[str, list[str]]]) -> Iterator[str]:
    for label, lines in parts:
        marked = ("│ " + line.replace("\t", "→") for line in lines)
        yield f"{label}:\n\n{_fenced('text', marked)}"


def _verdict(group: Sequence[Result], names: Mapping[str, str]) -> str:
    impls = ", ".join(
        names[result.impl] + (f" ({_text(result.command)})" if result.command else "")
        for result in group
    )
    return f"**{group[0].status}** on {impls}: {_text(failure.headline(group[0]))}"


def _diff_line(line: str) -> str:
    return line if line.startswith("@@") else f"{line[0]}│ {line[1:]}"


def _fenced(language: str, lines: Iterable[str]) -> str:
    """Each line starts with a mark, so none can close the fence or be read as a test."""
    return "\n".join([f"```{language}", *lines, "```"])


REPORT = Report(render)
