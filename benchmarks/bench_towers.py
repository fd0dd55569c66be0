"""Towers of Pixley self-interpreters, beside real Schemes that run the same tower as written.

Every figure is for a whole process, which collapses its tower afresh: nothing is cached on disk.
Short programs show what a tower costs to build, and long ones what it costs to run. "On
lenient" is `pixley.pix` on top of `lenient.pix`, and "under lenient" the other way up.
"""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks import pixley_programs
from benchmarks.measure import BIN, ROOT, Comparison, Usage, check, run_process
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
LONG = {
    "list recursion": pixley_programs.list_recursion(28),
    "higher-order calls": pixley_programs.higher_order(111),
    "Church numerals": pixley_programs.church_numerals(13),
    "5 million tail calls": pixley_programs.tail_calls(171),
    "recursion 100,000 deep": pixley_programs.deep_recursion(317, 15),
}
OURS, LENIENT = LIBRARY / "pixley.pix", Path(__file__).with_name("lenient.pix")
TOWERS = {"tower3": [OURS] * 3, "on lenient": [LENIENT, OURS], "under lenient": [OURS, LENIENT]}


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


def long_program(name: str, program: pixley_programs.Program, folder: Path) -> Iterator[Comparison]:
    source, script = folder / "long.pix", folder / "long.scm"
    source.write_text(program.text)
    script.write_text(f"(display ({(LIBRARY / 'pixley.pix').read_text()} '{program.text}))")
    direct = run_process([BIN / "pixley", "tower", source], repeat=2)
    three = run_process([BIN / "pixley", "tower", *[LIBRARY / "pixley.pix"] * 3, source], repeat=2)
    chez = run_process(["chezscheme", "--script", script], repeat=1)
    for usage in (direct, three, chez):
        check(usage.output.strip(), program.answer)
    label = f"tower3, {name}"
    yield Comparison(label, three.seconds, "pixley", direct.seconds, 2)
    yield Comparison(label, three.megabytes, "pixley", direct.megabytes, 2, unit="MB")
    yield Comparison(label, three.seconds, "Chez, one level", chez.seconds, 1)


def beside_no_tower(
    name: str, program: pixley_programs.Program, towers: Sequence[str], folder: Path, limit: int = 2
) -> Iterator[Comparison]:
    source = folder / "program.pix"
    source.write_text(program.text)
    direct = run_process([BIN / "pixley", "tower", source], repeat=2)
    check(direct.output.strip(), program.answer)
    for tower in towers:
        usage = run_process([BIN / "pixley", "tower", *TOWERS[tower], source], repeat=2)
        check(usage.output.strip(), program.answer)
        yield Comparison(f"{tower}, {name}", usage.seconds, "pixley", direct.seconds, limit)


def large_programs(folder: Path) -> Iterator[Comparison]:
    for count in (300, 700, 5_000):
        program = pixley_programs.many_definitions(count, 150)
        yield from beside_no_tower(f"{count:,} definitions", program, list(TOWERS), folder)
    program = pixley_programs.distant_names(5_000, 150)
    yield from beside_no_tower("5,000 definitions, used far apart", program, ["tower3"], folder, 5)
    # The worst case, where nothing is saved by waiting: every procedure has to be specialised.
    program = pixley_programs.many_definitions(700, 150, all_run=True)
    yield from beside_no_tower("700 definitions, all hot", program, ["tower3"], folder, limit=6)


def short_programs() -> Iterator[Comparison]:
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


def measure() -> Iterator[Comparison]:
    yield from short_programs()
    with tempfile.TemporaryDirectory() as folder:
        for name, program in LONG.items():
            yield from long_program(name, program, Path(folder))
            yield from beside_no_tower(name, program, ["on lenient", "under lenient"], Path(folder))
        yield from large_programs(Path(folder))
