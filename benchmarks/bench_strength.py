"""`strength` beside mutmut: the same module of Pico, the same cases, and all cores for both.

Each plants its own faults, so the figure is the time of the whole command for each mutant that it
runs. mutmut gets the cases as plain pytest tests, and an environment of its own.
"""

from __future__ import annotations

import json
import resource
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import BIN, ROOT, Comparison, run_process
from falderal_py import load_cases

PEER = "mutmut==3.8.1"
PEER_HOME = Path(sys.prefix, "peers", "mutmut")
# The first is mostly tables and closures, made on import, which mutmut leaves alone.
# The others are functions that most cases run.
MODULES = ("arithmetic.py", "printer.py", "syntax.py")
# mutmut's codes for a mutant that it has not run.
NOT_RUN = (None, 5, 33, 34)

CONFIGURATION = """
[tool.falderal.impl.copy]
functionality = "Interpret Pico Program"
python = "falderal_langs.pico.api:run"
errors = "falderal_langs.errors:LanguageError"

[tool.mutmut]
source_paths = ["falderal_langs"]
only_mutate = ["{module}"]
"""
TESTS = """
import pytest
from falderal_langs.errors import LanguageError
from falderal_langs.pico.api import run

CASES = {cases!r}

@pytest.mark.parametrize("number", range(len(CASES)))
def test_case(number):
    body, input, kind, text = CASES[number]
    if kind == "output":
        assert run(body, input).strip("\\r\\n") == text
    else:
        with pytest.raises(LanguageError) as raised:
            run(body, input)
        assert text in str(raised.value)
"""


class Cost(NamedTuple):
    """In milliseconds for each mutant that was run."""

    wall: float
    cpu: float


def measure() -> Iterator[Comparison]:
    mutmut = _install_peer()
    for name in MODULES:
        with tempfile.TemporaryDirectory() as folder:
            module = _make_project(Path(folder), name)
            ours, theirs = _ours(Path(folder), module), _theirs(Path(folder), module, mutmut)
        for clock, mine, peer in zip(("wall", "CPU"), ours, theirs, strict=True):
            title = f"strength: {clock} time for each mutant of Pico's {name}"
            yield Comparison(title, mine, PEER.replace("==", " "), peer, limit=0.2, unit="ms")


def _install_peer() -> Path:
    command = PEER_HOME / "bin" / "mutmut"
    if not command.exists():
        run_process([sys.executable, "-m", "venv", PEER_HOME], 1)
        run_process([PEER_HOME / "bin" / "pip", "install", PEER], 1)
    return command


def _make_project(folder: Path, name: str) -> str:
    source, package = ROOT / "implementations" / "falderal_langs", folder / "falderal_langs"
    shutil.copytree(source / "pico", package / "pico")
    for path in source.glob("*.py"):
        shutil.copy(path, package)
    shutil.copy(ROOT / "spec" / "Pico.md", folder)
    module = f"falderal_langs/pico/{name}"
    (folder / "pyproject.toml").write_text(CONFIGURATION.format(module=module))
    cases = [
        (case.body, case.input or "", case.expectation.kind, case.expectation.text)
        for case in load_cases(ROOT / "spec" / "Pico.md")
        if not case.entries
    ]
    (folder / "test_cases.py").write_text(TESTS.format(cases=cases), encoding="utf-8")
    return module


def _ours(folder: Path, module: str) -> Cost:
    words = ["strength", "Pico.md", "--impl", "copy", "--source", module, "--json", "out.json"]
    words += ["--skip-tag", "session"]
    times = _times([BIN / "falderal-py", *words], folder)
    mutants = json.loads((folder / "out.json").read_text())["mutants"]
    return _cost(times, sum(mutant["status"] != "unreached" for mutant in mutants))


def _theirs(folder: Path, module: str, mutmut: Path) -> Cost:
    times = _times([mutmut, "run"], folder)
    codes = json.loads((folder / "mutants" / f"{module}.meta").read_text())["exit_code_by_key"]
    return _cost(times, sum(code not in NOT_RUN for code in codes.values()))


def _times(command: Sequence[str | Path], folder: Path) -> tuple[float, float]:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    wall = run_process(command, 1, folder).seconds
    return wall, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def _cost(times: tuple[float, float], mutants: int) -> Cost:
    if not mutants:
        raise RuntimeError("no mutant was run")
    return Cost(*(1000 * seconds / mutants for seconds in times))
