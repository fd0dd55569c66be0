"""Each report's cost at 100,000 results beside its cost at 10,000, and the page's in Chromium.

Linear growth is a ratio of 10. Time may reach 12.5, for noise and for caches that the larger run
outgrows; memory may reach 11, for longer numbers and for lists that grow in steps.
"""

from __future__ import annotations

import gc
import shutil
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.measure import Comparison
from falderal_adapters.outcome import Outcome
from falderal_py.model.case import Case, Expectation
from falderal_py.model.results import Column, Result, Run
from falderal_py.reports import badges, history, html, junit, markdown

SMALL, LARGE = 10_000, 100_000
TIME_LIMIT, MEMORY_LIMIT = 12.5, 11.0
PEER = f"{SMALL:,} results"
FAIL_EVERY = 20
SPEC = "spec/Sums.md"
# Colouring stops at a limit, which would flatter the growth, so it is measured apart.
COLOURED, COLOUR_LIMIT = "Interpret Scheme Program", 2.0
HISTORY = 5

# Each report, and what it must say of a run with so many results and failures.
REPORTS: dict[str, tuple[Callable[[Run], str], str]] = {
    "Markdown": (markdown.render, "{results} results: {passes} pass, {failures} fail"),
    "JUnit": (junit.render, 'tests="{results}" failures="{failures}"'),
    "badges": (lambda run: "".join(badges.render(run).values()), "%, failing"),
    "HTML": (html.render, "{failures:,} results are not as expected"),
    "history": (
        lambda run: repr(history.recent_table(history.trace([("old", run)] * HISTORY))),
        "{passes}/{results}",
    ),
}


def make_run(results: int, width: int, functionality: str = "Add") -> Run:
    """One document: a heading to 100 cases, a paragraph to 4, and one result in 20 a failure."""
    names = [f"impl{number}" for number in range(width)]
    lines = ["# Sums", ""]
    made: list[Result] = []
    for number in range(round(results / width)):
        section = f"Part {number // 100}"
        description = f"Adding `1` to *{number // 4 * 4}* and what follows it."
        lines += [f"## {section}", ""] * (number % 100 == 0) + [description, ""] * (number % 4 == 0)
        body, expected = f"(+ {number} 1)", Expectation("output", str(number + 1))
        line = len(lines) + 1
        lines += [f"    | {body}", f"    = {expected.text}", ""]
        place = (SPEC, SPEC, line, line + 1, (section,))
        case = Case(
            f"{SPEC}::sum-{number}", functionality, *place, description, body, None, expected
        )
        for name in names:
            if len(made) % FAIL_EVERY:
                made.append(Result(case, name, "pass"))
            else:
                made.append(Result(case, name, "fail", Outcome("output", f"{len(made)}?")))
    return Run(tuple(made), tuple(map(Column, names)), {SPEC: "\n".join(lines)})


def _seconds(render: Callable[[Run], str], run: Run, wanted: str) -> float:
    """The mean over a second or more, so that both sizes meet the same noise."""
    gc.collect()
    start, calls, spent = time.process_time(), 0, 0.0
    while spent < 1:
        text = render(run)
        calls, spent = calls + 1, time.process_time() - start
    results, failures = len(run.results), len(run.results[::FAIL_EVERY])
    if wanted.format(results=results, failures=failures, passes=results - failures) not in text:
        raise RuntimeError(f"the report lacks {wanted!r}")
    return spent / calls


def _megabytes(render: Callable[[Run], str], run: Run) -> float:
    gc.collect()
    tracemalloc.start()
    render(run)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def _browse(runs: list[Run], chromium: str) -> Iterator[float]:
    """For each run, the wall time to open the document, and then to find its last case."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=chromium)
        for run in runs:
            path = Path(folder, "matrix.html")
            path.write_text(html.render(run), "utf-8")
            page = browser.new_page()
            start = time.perf_counter()
            page.goto(f"{path.as_uri()}#doc={SPEC}")
            page.locator("#document .case").first.wait_for()
            page.fill("#search", run.results[-1].case.body)
            page.locator("#found", has_text="1 case with").wait_for()
            yield time.perf_counter() - start
            page.close()


def _colouring() -> Comparison:
    render, wanted = REPORTS["HTML"]
    ours, peer = (_seconds(render, make_run(LARGE, 1, name), wanted) for name in (COLOURED, "Add"))
    title = f"HTML, {LARGE:,} cases with syntax colours: CPU time"
    return Comparison(title, ours, "no colours", peer, COLOUR_LIMIT)


def measure() -> Iterator[Comparison]:
    yield _colouring()
    # JUnit, the badges and the history do the same work for a result in a run of any shape.
    for width, names in ((1, list(REPORTS)), (35, ["Markdown", "HTML"])):
        small, large = make_run(SMALL, width), make_run(LARGE, width)
        shape = f"{LARGE:,} results on {width} implementation{'s' * (width > 1)}"
        for name in names:
            render, wanted = REPORTS[name]
            ours, peer = _seconds(render, large, wanted), _seconds(render, small, wanted)
            yield Comparison(f"{name}, {shape}: CPU time", ours, PEER, peer, TIME_LIMIT)
            ours, peer = _megabytes(render, large), _megabytes(render, small)
            yield Comparison(f"{name}, {shape}: peak memory", ours, PEER, peer, MEMORY_LIMIT, "MB")
        if chromium := shutil.which("chromium"):
            peer, ours = _browse([small, large], chromium)
            yield Comparison(f"Page, {shape}: open and search", ours, PEER, peer, TIME_LIMIT)
        else:
            print("skipped the page in a browser: chromium is not on PATH", file=sys.stderr)
