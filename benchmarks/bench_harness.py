"""The harness beside Falderal 0.14, and beside itself on ten times the cases."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.measure import BIN, Comparison, Usage, run_process

CASES = 1000
# Ten times the cases may cost ten times as much; the rest is an allowance for noise.
LINEAR = 11
_RUN = [str(BIN / "falderal-py"), "run"]
_COMMANDS = {
    "plain command": "cat %(test-body-file)",
    "redirection": "cat < %(test-body-file)",
    "pipeline": "cat | cat",
}
_ECHO = "def run(body, input):\n    return body\n"
_SCRIPT = "import sys, echo\nprint(echo.run(sys.stdin.read(), ''))\n"


def _document(folder: Path, cases: int, command: str | None = None) -> str:
    parts = ['    -> Tests for functionality "Echo"\n']
    if command:
        parts.append(f'    -> Functionality "Echo" is implemented by shell command "{command}"\n')
    for number in range(cases):
        if number % 100 == 0:
            parts.append(f"## Section {number // 100}\n")
        parts.append(f"Example {number}.\n\n    | (echo {number})\n    = (echo {number})\n")
    path = folder / "echo.md"
    path.write_text("\n".join(parts))
    return path.name


def race(folder: Path, rounds: int, *entries: tuple[Sequence[str], str]) -> list[Usage]:
    """The best of each command, taken in turns so that a slow spell hits them all."""
    best: dict[int, Usage] = {}
    for _ in range(rounds):
        for index, (command, proof) in enumerate(entries):
            usage = run_process(command, 1, folder)
            if proof not in usage.output:
                raise RuntimeError(f"{command} did not print {proof!r}")
            best[index] = min(best.get(index, usage), usage, key=lambda each: each.seconds)
    return list(best.values())


def our_run(cases: int, *words: str) -> tuple[list[str], str]:
    return [*_RUN, *words], f": {cases} pass\n"


def their_run(cases: int, document: str) -> tuple[list[str], str]:
    return [str(BIN / "falderal"), document], f"runs: {cases}, failures: 0"


def _against_falderal(folder: Path) -> Iterator[Comparison]:
    def row(name: str, ours: Usage, peer: Usage, limit: float) -> Comparison:
        return Comparison(name, ours.seconds, "Falderal 0.14", peer.seconds, limit)

    for shown, command in _COMMANDS.items():
        shell = _document(folder, CASES, command)
        entries = their_run(CASES, shell), our_run(CASES, shell), our_run(CASES, shell, "-j", "2")
        peer, serial, parallel = race(folder, 7, *entries)
        yield row(f"1,000 cases, {shown}", serial, peer, 1)
        yield row(f"1,000 cases, {shown}, -j 2", parallel, peer, 1 / 2)
    one = _document(folder, 1, "cat")
    ours, peer = race(folder, 15, our_run(1, one), their_run(1, one))
    yield row("One case, cold start", ours, peer, 4)
    _configure(folder)
    [peer] = race(
        folder, 1, their_run(CASES, _document(folder, CASES, f"{sys.executable} each.py"))
    )
    [ours] = race(folder, 3, our_run(CASES, _document(folder, CASES)))
    yield row("1,000 cases, Python implementation", ours, peer, 1 / 30)


def _configure(folder: Path) -> None:
    (folder / "echo.py").write_text(_ECHO)
    (folder / "each.py").write_text(_SCRIPT)
    (folder / "falderal.toml").write_text(
        '[impl.echo]\nfunctionality = "Echo"\npython = "echo:run"\n'
    )


def _scaling(folder: Path) -> Iterator[Comparison]:
    usages: dict[str, list[Usage]] = {}
    for cases in (10_000, 100_000):
        document = _document(folder, cases)
        entries = {
            "run": our_run(cases, document, "--json", "results.json"),
            "report": ([_RUN[0], "report", "results.json"], f": {cases} pass\n"),
            "pytest": ([str(BIN / "pytest"), "-q", document], f"{cases} passed"),
        }
        for name, usage in zip(entries, race(folder, 1, *entries.values()), strict=True):
            usages.setdefault(name, []).append(usage)
    for name, (small, large) in usages.items():
        title, peer = f"`{name}`, 100,000 cases", "10,000 cases"
        yield Comparison(title, large.seconds, peer, small.seconds, LINEAR)
        yield Comparison(title, large.megabytes, peer, small.megabytes, LINEAR, "MB")
    yield Comparison("`run`, 100,000 cases", usages["run"][1].megabytes, "1 GB", 1000, 1, "MB")


def measure() -> Iterator[Comparison]:
    with tempfile.TemporaryDirectory() as name:
        yield from _against_falderal(Path(name))
        yield from _scaling(Path(name))
