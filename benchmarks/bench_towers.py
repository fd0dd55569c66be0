"""Towers of Pixley self-interpreters, beside real Schemes that run the same tower as written.

Every figure is for a whole process, which collapses its tower afresh: nothing is cached on disk.
"""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.measure import BIN, ROOT, Comparison, Usage, run_process
from falderal_langs.pixley.plugin import LIBRARY
from falderal_py import Case, load_cases

MEGABYTES = 200
# The Scheme reads and compiles the interpreter once, and checks its own answers.
DRIVER = """
(define text (quote {interpreter}))
(define bottom {interpreter})
(define (layer program) (list text (list 'quote program)))
(define (check program expected)
  (display (if (equal? (bottom (layer (layer program))) expected) "pass " "fail ")))
"""


def sample(count: int) -> list[Case]:
    """Cases spread evenly over the Pixley spec."""
    cases = load_cases(ROOT / "spec" / "Pixley.md")
    return [cases[index * len(cases) // count] for index in range(count)]


def on_tower(name: str, cases: Sequence[Case], folder: Path) -> Usage:
    blocks = ['    -> Tests for functionality "Interpret Pixley Program"\n']
    for case in cases:
        body = "".join(f"    | {line}\n" for line in case.body.splitlines())
        blocks.append(f"{body}    = {case.expectation.text}\n")
    document = folder / "cases.md"
    document.write_text("\n".join(blocks))
    usage = run_process([BIN / "falderal-py", "run", document, "--impl", name, "-j", "1"])
    if f"{len(cases)} results: {len(cases)} pass" not in usage.output:
        raise RuntimeError(f"{name} did not pass every case:\n{usage.output}")
    return usage


def on_scheme(command: Sequence[str], cases: Sequence[Case], folder: Path) -> Usage:
    program = folder / "cases.scm"
    program.write_text(
        DRIVER.format(interpreter=(LIBRARY / "pixley.pix").read_text())
        + "".join(f"(check '{case.body} '{case.expectation.text})\n" for case in cases)
    )
    usage = run_process([*command, program])
    if usage.output.split() != ["pass"] * len(cases):
        raise RuntimeError(f"{command[0]} did not pass every case: {usage.output}")
    return usage


def measure() -> Iterator[Comparison]:
    many, few = sample(100), sample(5)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        three = on_tower("tower3", many, folder)
        ten = on_tower("tower10", many, folder)
        chez = on_scheme(["chezscheme", "--script"], many, folder)
        literal = on_tower("tower3-literal", few, folder)
        guile = on_scheme(["guile", "--no-auto-compile"], few, folder)
    yield Comparison("tower3, 100 cases", three.seconds, "Chez", chez.seconds, 1 / 5)
    yield Comparison("tower10, 100 cases", ten.seconds, "tower3", three.seconds, 3)
    yield Comparison("tower3-literal, 5 cases", literal.seconds, "Guile", guile.seconds, 1)
    peak = max(usage.megabytes for usage in (three, ten, literal))
    yield Comparison("Their largest process", peak, "the budget", MEGABYTES, 1, unit="MB")
