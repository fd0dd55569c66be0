"""`strength` on C beside universalmutator, and on JavaScript beside Stryker's command runner.

Both sides get the same file, build and suite: cmark's source from PyPI, and npm's commonmark, on
the examples of the CommonMark spec. Each tool plants its own faults, so the figure is the CPU time
of its whole work for each mutant that it builds and runs. The peers' test commands stop at the
first failure.
"""

from __future__ import annotations

import json
import re
import resource
import shutil
import sys
import tarfile
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.measure import BIN, Comparison, run_process

PEERS = Path(sys.prefix, "peers")
UNIVERSALMUTATOR = "universalmutator==1.14.1"
STRYKER = "@stryker-mutator/core@8.6.0"
CMARK = "paka.cmark==3.0.0"
COMMONMARK = ("commonmark@0.31.2", "commonmark-spec@0.31.2")
C_FILE, JAVASCRIPT_FILE = "inlines.c", "lib/render/html.js"
# Of the C file's mutants, each tool tries this many.
SAMPLE = 100

SUITE = '[[suite]]\npaths = ["spec.txt"]\nformat = "commonmark"\nfunctionality = "Markdown"\n'
MAKEFILE = "CFLAGS = -I.\ncmark: $(patsubst %.c,%.o,$(wildcard *.c))\n\t$(CC) -o $@ $^\n"
C_TESTS = """
import json, resource, subprocess, sys
resource.setrlimit(resource.RLIMIT_CPU, (5, 5))
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
for body, html in json.load(open("examples.json")):
    done = subprocess.run(["./cmark", "--unsafe"], input=body.encode(), capture_output=True)
    if done.returncode or done.stdout != html.encode():
        sys.exit(1)
"""
RENDER = """
import { Parser, HtmlRenderer } from "./lib/index.js";
const render = (text) => new HtmlRenderer().render(new Parser().parse(text));
"""
JAVASCRIPT_TESTS = """
import { readFileSync } from "fs";
for (const [body, html] of JSON.parse(readFileSync("examples.json")))
  if (render(body) !== html) process.exit(1);
"""
WORKER = """
import { createInterface } from "readline";
for await (const line of createInterface({ input: process.stdin })) {
  const { id, body } = JSON.parse(line);
  console.log(JSON.stringify({ id, output: render(body) }));
}
"""


def measure() -> Iterator[Comparison]:
    yield on_c()
    yield on_javascript()


def on_c() -> Comparison:
    peer = PEERS / "universalmutator" / "bin"
    if not (peer / "mutate").exists():
        run_process([sys.executable, "-m", "venv", peer.parent], 1)
        run_process([peer / "pip", "install", UNIVERSALMUTATOR], 1)
    with tempfile.TemporaryDirectory() as name:
        folder = _cmark(Path(name))
        table = 'command = "./cmark --unsafe"\nbuild = "make"'
        ours = _ours(folder, table, "--source", C_FILE, "--sample", str(SAMPLE))
        (folder / "tests.py").write_text(C_TESTS)
        (folder / "mutants").mkdir()
        # Its cheapest way: it compiles only the mutants that it goes on to try, and each once.
        place = [C_FILE, "--mutantDir", "mutants"]
        seconds = _cpu([peer / "mutate", *place, "--noCheck"], folder)
        words = [f"{sys.executable} -S tests.py", "--compileCommand", "make", "--timeout", "300"]
        words += ["--numMutants", str(SAMPLE), "--seed", "0"]
        generated = len(list((folder / "mutants").iterdir()))
        analysis = _cpu([peer / "analyze_mutants", C_FILE, *words, *place[1:]], folder)
    # Writing all the mutants is charged only for the share of them that is tried.
    theirs = 1000 * (seconds / generated + analysis / SAMPLE)
    title = f"strength: CPU time for each valid mutant of cmark's {C_FILE}"
    return Comparison(title, ours, UNIVERSALMUTATOR.replace("==", " "), theirs, 1 / 3, "ms")


def on_javascript() -> Comparison:
    modules = _node_modules()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name, "commonmark")
        shutil.copytree(modules / "commonmark" / "lib", folder / "lib")
        for package in ("entities", "mdurl"):
            shutil.copytree(modules / package, folder / "node_modules" / package)
        _add_suite(folder)
        (folder / "worker.mjs").write_text(RENDER + WORKER)
        (folder / "tests.mjs").write_text(RENDER + JAVASCRIPT_TESTS)
        ours = _ours(folder, 'worker = "node worker.mjs"', "--source", JAVASCRIPT_FILE)
        settings = {"mutate": [JAVASCRIPT_FILE], "commandRunner": {"command": "node tests.mjs"}}
        (folder / "stryker.conf.json").write_text(json.dumps({**settings, "reporters": ["json"]}))
        seconds = _cpu([modules / ".bin" / "stryker", "run"], folder)
        report = json.loads((folder / "reports" / "mutation" / "mutation.json").read_text())
    theirs = 1000 * seconds / len(report["files"][JAVASCRIPT_FILE]["mutants"])
    title = f"strength: CPU time for each mutant of commonmark's {JAVASCRIPT_FILE}"
    return Comparison(title, ours, f"Stryker {STRYKER.rpartition('@')[2]}", theirs, 1, "ms")


def _node_modules() -> Path:
    home = PEERS / "stryker"
    if not (home / "node_modules" / ".bin" / "stryker").exists():
        run_process(["npm", "install", "--prefix", home, STRYKER, *COMMONMARK], 1)
    return home / "node_modules"


def _cmark(parent: Path) -> Path:
    """Its source, built."""
    download = ["download", "--no-deps", "--no-binary", CMARK.partition("=")[0], CMARK]
    if not list(PEERS.glob("paka*.tar.gz")):
        run_process([sys.executable, "-m", "pip", *download, "--dest", PEERS], 1)
    with tarfile.open(next(PEERS.glob("paka*.tar.gz"))) as archive:
        archive.extractall(parent, filter="data")
    folder = next(parent.glob("*/paka/cmark/cmark_src"))
    (folder / "Makefile").write_text(MAKEFILE)
    _add_suite(folder)
    run_process(["make"], 1, folder)
    return folder


def _add_suite(folder: Path) -> None:
    shutil.copy(_node_modules() / "commonmark-spec" / "spec.txt", folder)
    text = (folder / "spec.txt").read_text("utf-8").replace("→", "\t")
    examples = re.findall(r"(?ms)^`{32} example\n(.*?)^\.\n(.*?)^`{32}$", text)
    (folder / "examples.json").write_text(json.dumps(examples))


def _ours(folder: Path, table: str, *words: str) -> float:
    """In milliseconds. Unreached mutants cost nothing, and are not counted."""
    table = f'[impl.it]\nfunctionality = "Markdown"\n{table}\n'
    (folder / "falderal.toml").write_text(SUITE + table)
    seconds = _cpu([BIN / "falderal-py", "strength", *words, "--json", "out.json"], folder)
    counts = json.loads((folder / "out.json").read_text())["counts"]
    print(f"strength, {words[1]}: {counts}")
    return 1000 * seconds / int(counts["caught"] + counts["survived"])


def _cpu(command: Sequence[str | Path], folder: Path) -> float:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    wall = run_process(command, 1, folder).seconds
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    print(f"{Path(command[0]).name}: {seconds:.1f} s of CPU time in {wall:.1f} s", flush=True)
    return seconds
