"""The R5RS matrix, laid out for someone who ports Scheme code: by topic, and then by Scheme."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import PurePosixPath
from typing import TypeVar

from tabulate import tabulate

from falderal_py import Case, Result, Run

Key = TypeVar("Key")

FUNCTIONALITY = "Interpret Scheme Program"
CORE = "spec/Scheme.md"
BUNDLED = "regscheme"
# The documents in the order of R5RS, each with the name of its topic.
TOPICS = {
    CORE: "The core",
    "spec/scheme/Expressions.md": "Expressions and definitions",
    "spec/scheme/Quasiquote.md": "Quasiquotation",
    "spec/scheme/Macros.md": "Macros",
    "spec/scheme/Tail-calls.md": "Tail calls",
    "spec/scheme/Data.md": "Equivalence, lists and vectors",
    "spec/scheme/Numbers.md": "Numbers",
    "spec/scheme/Text.md": "Symbols, characters and strings",
    "spec/scheme/Control.md": "Control",
    "spec/scheme/Eval.md": "Eval",
    "spec/scheme/Ports.md": "Input and output",
}
OPTIONAL_FEATURES = {
    "bignums": "Big integers",
    "rationals": "Exact fractions",
    "inexact": "Inexact numbers",
    "complex": "Complex numbers",
    "notations": "All of `#i3`, `12#` and `1s2`",
    "variadic": "`-` and `/` with more than two arguments",
    "string-prefixes": "A radix prefix in `string->number`",
    "interaction": "`interaction-environment`",
    "files": "Files",
}
INTRODUCTION = """\
# R5RS, Scheme by Scheme

What to expect when you move a program from one Scheme to another. `make matrix` writes this page,
by running [the Scheme manual](../spec/Scheme.md) on each Scheme as Debian 12 packages it, in its
[standard mode](../docs/schemes.md) and with no library loaded. Each departure names the section of
R5RS that requires the answer. Not every Scheme aims at R5RS: S9fES, for one, claims only R4RS.
An example's forms are evaluated one at a time, as at the REPL. Loading them as a file can differ.

| A cell | Means |
|---|---|
| ✓ | Every example passes, but for those of an optional feature that the Scheme lacks |
| **3/5** | Three of five pass. The Scheme's own section says why the others do not |
| lacks | Every example needs an optional feature that the Scheme does not claim |

The manual does not test errors, the case folding of symbols, writing to files, or what R5RS leaves
open, such as `(rational? 3.5)` or a named `let` with a variable of its own name. Its tests of tail
calls find only the waste of a small stack. SigScheme passes those of
`call-with-current-continuation` and `eval`, but overflows its stack by 40,000 turns. S9fES passes
the first, but each turn takes longer than the one before."""


def render(run: Run) -> str:
    """`run` must have no unexpected result, so that each failure has its reason."""
    results = sorted(filter(is_r5rs, run.results), key=_place_in_manual)
    schemes = _group(results, lambda result: result.impl)
    versions = {column.name: column.version for column in run.implementations}
    versions[BUNDLED] = "bundled"  # Otherwise each release of ours would change the page.
    blocks = [
        INTRODUCTION,
        "## Summary",
        _table(
            ["Scheme", "Version", "Pass", "Depart", "Lack"],
            (_summary_row(name, versions[name], own) for name, own in schemes.items()),
        ),
        "## Optional features",
        _grid("Feature", _by_feature(results), list(schemes)),
        "## Topics",
        *_topic_grids(results, list(schemes)),
        "## Departures from R5RS",
        *(block for name, own in schemes.items() for block in _departures(name, own)),
    ]
    return "\n\n".join(blocks) + "\n"


def is_r5rs(result: Result) -> bool:
    return result.case.functionality == FUNCTIONALITY


def _place_in_manual(result: Result) -> tuple[int, int]:
    return list(TOPICS).index(result.case.document), result.case.line


def _group(results: Iterable[Result], key: Callable[[Result], Key]) -> dict[Key, list[Result]]:
    groups = defaultdict(list)
    for result in results:
        groups[key(result)].append(result)
    return dict(groups)


def _table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return tabulate(list(rows), headers, tablefmt="github", disable_numparse=True)


def _summary_row(name: str, version: str, results: Sequence[Result]) -> list[object]:
    counts = Counter(result.status for result in results)
    return [f"[{name}](#{name})", version, counts["pass"], counts["xfail"], counts["skip"]]


def _by_feature(results: Sequence[Result]) -> dict[str, list[Result]]:
    return {
        feature: [result for result in results if tag in result.case.tags]
        for tag, feature in OPTIONAL_FEATURES.items()
    }


def _topic_grids(results: Sequence[Result], schemes: Sequence[str]) -> Iterator[str]:
    for document, own in _group(results, lambda result: result.case.document).items():
        yield f"### [{TOPICS[document]}](../{document})"
        yield _grid("Section", _group(own, lambda result: result.case.section[0]), schemes)


def _grid(corner: str, rows: dict[str, list[Result]], schemes: Sequence[str]) -> str:
    def cells(results: Sequence[Result]) -> list[str]:
        by_scheme = _group(results, lambda result: result.impl)
        return [_cell(by_scheme[name]) for name in schemes]

    return _table([corner, *schemes], ([label, *cells(row)] for label, row in rows.items()))


def _cell(results: Sequence[Result]) -> str:
    tried = [result for result in results if result.status != "skip"]
    passed = [result for result in tried if result.status == "pass"]
    if not tried:
        return "lacks"
    return "✓" if len(passed) == len(tried) else f"**{len(passed)}/{len(tried)}**"


def _departures(name: str, results: Sequence[Result]) -> Iterator[str]:
    yield f"### {name}"
    failures = (result for result in results if result.status == "xfail")
    bullets = [
        f"- {_escape(reason)}. {_links([result.case for result in own])}"
        for reason, own in _group(failures, lambda result: result.known).items()
    ]
    yield "\n".join(bullets) or "None found."


def _escape(reason: str) -> str:
    return "".join(f"\\{char}" if char in "\\`*_<[" else char for char in reason)


def _links(cases: Sequence[Case], limit: int = 3) -> str:
    links = [
        f"[{PurePosixPath(case.spec).stem}:{case.line}](../{case.spec}?plain=1#L{case.line})"
        for case in cases[:limit]
    ]
    more = f" and {len(cases) - limit} more" if len(cases) > limit else ""
    return f"({', '.join(links)}{more})"
