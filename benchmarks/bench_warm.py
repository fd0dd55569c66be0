"""A Python interpreter behind a command line, as most Falderal projects have, cold and warm."""

from __future__ import annotations

import compileall
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench_harness import our_run, race, their_run
from benchmarks.measure import ROOT, Comparison

CASES = 200
# The usual shape: find the package beside the script, import it, and parse the arguments.
_SCRIPT = """\
import argparse, sys
from os.path import dirname, join, realpath

sys.path.insert(0, join(dirname(realpath(sys.argv[0])), "..", "src"))

from falderal_langs.errors import LanguageError
from falderal_langs.pixley import machine, syntax, values
from falderal_langs.sexp import read_one

parser = argparse.ArgumentParser()
parser.add_argument("file")
with open(parser.parse_args().file) as file:
    text = file.read()
try:
    print(values.show(machine.evaluate(syntax.parse(read_one(text)))))
except LanguageError as error:
    sys.exit(str(error))
"""
_REVERSE = """\
    | (let* ((reverse (lambda (self list done)
    |          (cond ((equal? list (quote ())) done)
    |                (else (self self (cdr list) (cons (car list) done)))))))
    |   (reverse reverse (quote ({items})) (quote ())))
    = ({reversed})
"""


def _case(number: int) -> str:
    if number % 5 == 4:
        return f"    | (cons unbound{number} (quote ()))\n    ? unbound{number}\n"
    items = [f"a{each}" for each in range(number % 30 + 1)]
    return _REVERSE.format(items=" ".join(items), reversed=" ".join(reversed(items)))


def _project(folder: Path) -> str:
    (folder / "bin").mkdir()
    (folder / "bin/pixley").write_text(_SCRIPT)
    shutil.copytree(ROOT / "implementations", folder / "src")
    compileall.compile_dir(folder / "src", quiet=1)
    command = f"{sys.executable} bin/pixley %(test-body-file)"
    parts = [
        f'    -> Functionality "Run" is implemented by shell command "{command}"\n',
        '    -> Tests for functionality "Run"\n',
        *map(_case, range(CASES)),
    ]
    (folder / "suite.md").write_text("\n".join(parts))
    return "suite.md"


def measure() -> Iterator[Comparison]:
    rows = {"": 1.1, "-j 2": 0.6, "--warm": 0.4, "--warm -j 2": 0.2}
    with tempfile.TemporaryDirectory() as name:
        suite = _project(Path(name))
        entries = [our_run(CASES, suite, *flags.split()) for flags in rows]
        peer, *usages = race(Path(name), 2, their_run(CASES, suite), *entries)
    for (flags, limit), usage in zip(rows.items(), usages, strict=True):
        title = f"{CASES} cases, Python command line, {flags or 'cold'}"
        yield Comparison(title, usage.seconds, "Falderal 0.14", peer.seconds, limit)
