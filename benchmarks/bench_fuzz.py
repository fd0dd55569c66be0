"""How soon `fuzz` finds what a spec forgot: the CPU time of the whole command, worst of the seeds.

A fault is planted in a copy of a language. The examples that would catch it are withheld, so that
the spec has forgotten it. The target is a minute.
"""

from __future__ import annotations

import json
import os
import resource
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import BIN, ROOT, Comparison

SEEDS = (1, 2, 3)
MINUTE = 60
# The CommonMark spec is not ours to ship, so this names a copy of its spec.txt.
SPEC_VARIABLE = "COMMONMARK_SPEC"


class Fault(NamedTuple):
    language: str
    about: str
    file: str
    right: str
    wrong: str


FAULTS = [
    Fault("Pico", "`>=` is `>`", "arithmetic.py", "operator.ge", "operator.gt"),
    Fault(
        "Pico", "`//` rounds down", "arithmetic.py", "else -quotient", "else dividend // divisor"
    ),
    Fault("Peg", "`quot` ignores a sign", "arithmetic.py", "(x < 0) == (y < 0)", "x >= 0"),
    Fault(
        "Peg",
        "`^^` fails for 0",
        "arithmetic.py",
        "result if exponent >= 0",
        "result * bool(exponent) if exponent >= 0",
    ),
]
CONFIGURATION = """
[impl.faulty]
functionality = "Interpret {language} Program"
python = "faulty.{package}.api:run"
errors = "faulty.errors:LanguageError"
"""


def measure() -> Iterator[Comparison]:
    if spec := os.environ.get(SPEC_VARIABLE):
        if not shutil.which("cmark"):
            raise RuntimeError("cmark is not installed")
        commands = "cmark --unsafe", f"{BIN / 'markdown-it'} %(test-body-file)"
        words = [os.path.abspath(spec), *(f"--command={command}" for command in commands)]
        with tempfile.TemporaryDirectory() as folder:
            yield _row("cmark and markdown-it-py", words, Path(folder))
    else:
        print(f"cmark and markdown-it-py are not measured: set {SPEC_VARIABLE} to spec.txt\n")
    for fault in FAULTS:
        with tempfile.TemporaryDirectory() as folder:
            _plant(fault, Path(folder))
            examples = _blind_examples(fault, Path(folder))
            words = [*examples, "--impl", fault.language.lower(), "--impl", "faulty"]
            yield _row(f"{fault.language}, where {fault.about}", words, Path(folder))


def _plant(fault: Fault, folder: Path) -> None:
    package = fault.language.lower()
    copy = folder / "faulty"
    shutil.copytree(ROOT / "implementations/falderal_langs", copy)
    for path in copy.rglob("*.py"):
        path.write_text(path.read_text().replace("falderal_langs", "faulty"))
    path = copy / package / fault.file
    if fault.right not in path.read_text():
        raise RuntimeError(f"{fault.file} no longer has {fault.right}")
    path.write_text(path.read_text().replace(fault.right, fault.wrong, 1))
    configuration = CONFIGURATION.format(language=fault.language, package=package)
    (folder / "falderal.toml").write_text(configuration)


def _blind_examples(fault: Fault, folder: Path) -> list[str]:
    """The places of the examples that the faulty copy passes."""
    spec = shutil.copy(ROOT / f"spec/{fault.language}.md", folder / "spec.md")
    _command(["run", str(spec), "--impl", "faulty", "--json", "results.json"], folder)
    results = json.loads((folder / "results.json").read_text())["results"]
    return [f"spec.md:{result['line']}" for result in results if result["status"] == "pass"]


def _row(name: str, words: Sequence[str], folder: Path) -> Comparison:
    times = []
    for seed in SEEDS:
        before = _children_cpu()
        done = _command(["fuzz", *words, f"--seed={seed}", "--examples=100000"], folder)
        if done.returncode != 1:
            raise RuntimeError(f"{name}: nothing was found with seed {seed}:\n{done.stderr}")
        times.append(_children_cpu() - before)
    return Comparison(f"fuzz: {name}", max(times), "a minute", MINUTE, limit=1)


def _command(words: Sequence[str], folder: Path) -> subprocess.CompletedProcess[str]:
    command = [str(BIN / "falderal-py"), *words]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
