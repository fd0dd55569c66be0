"""The CommonMark spec's examples, beside a plain loop that starts a process for each."""

from __future__ import annotations

import json
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import BIN, Comparison, Usage, run_process

SPEC_VARIABLE = "COMMONMARK_SPEC"
EXAMPLES = 652
ROUNDS = 5
# Starting Python 652 times takes a minute, so that peer runs one example in this many.
STEP = 8
# The loop reads the spec and compares the texts, as the simplest runner would.
_LOOP = r"""
import re, subprocess, sys
text = open(sys.argv[1], encoding="utf-8").read().replace("\u2192", "\t")
examples = re.findall(r"(?ms)^`{32} example\n(.*?)^\.\n(.*?)^`{32}$", text)
examples = examples[:: int(sys.argv[2])]
passed = 0
for body, html in examples:
    done = subprocess.run(sys.argv[3:], input=body.encode(), capture_output=True, check=True)
    passed += done.stdout.decode() == html
print(f"{len(examples)} results: {passed} pass")
"""
_RENDER = """
import json, sys
from markdown_it import MarkdownIt
_render = MarkdownIt("commonmark").render
def render(body, input):
    return _render(body)
if sys.argv[1:] == ["once"]:
    sys.stdout.write(_render(sys.stdin.read()))
elif sys.argv[1:] == ["worker"]:
    for line in sys.stdin:
        request = json.loads(line)
        print(json.dumps({"id": request["id"], "output": _render(request["body"])}), flush=True)
"""
_IMPLEMENTATIONS = {
    "cmark": ("command", "cmark --unsafe"),
    "function": ("python", "render:render"),
    "worker": ("worker", f"{sys.executable} render.py worker"),
}


def _spec() -> str:
    path = os.environ.get(SPEC_VARIABLE, "")
    if not os.path.isfile(path):
        raise RuntimeError(f"set {SPEC_VARIABLE} to the path of the CommonMark spec's spec.txt")
    if not shutil.which("cmark"):
        raise RuntimeError("cmark is not installed")
    return os.path.abspath(path)


def _set_up(folder: Path) -> None:
    (folder / "loop.py").write_text(_LOOP)
    (folder / "render.py").write_text(_RENDER)
    tables = (
        f'[impl.{name}]\nfunctionality = "commonmark"\n{key} = {json.dumps(value)}\n'
        for name, (key, value) in _IMPLEMENTATIONS.items()
    )
    (folder / "falderal.toml").write_text("".join(tables))


def _time(folder: Path, command: list[str], examples: int = EXAMPLES) -> Usage:
    usage = run_process(command, 1, folder)
    totals = re.search(rf"(?m)^{examples} results: (\d+) pass", usage.output)
    if not totals or int(totals[1]) < 0.95 * examples:
        raise RuntimeError(f"{command} did not pass most of {examples} examples")
    return usage


def measure() -> Iterator[Comparison]:
    spec = _spec()
    loop = [sys.executable, "loop.py", spec]
    run = [str(BIN / "falderal-py"), "run", spec, "--compare", "html", "--impl"]
    commands = {name: [*run, name, "-j", "1"] for name in _IMPLEMENTATIONS}
    commands["loop"] = [*loop, "1", "cmark", "--unsafe"]
    commands["shell loop"] = [*loop, "1", "sh", "-c", "cmark --unsafe"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _set_up(folder)
        # An older cmark fails a few examples; listed as known, they leave the status at 0.
        _time(folder, [*commands["cmark"], "--record-failures", "older than the spec"])
        times: dict[str, list[float]] = {name: [] for name in commands}
        for _ in range(ROUNDS):
            for name, command in commands.items():
                times[name].append(_time(folder, command).seconds)
        sample = len(range(0, EXAMPLES, STEP))
        once = [*loop, str(STEP), sys.executable, "render.py", "once"]
        each = _time(folder, once, sample).seconds * EXAMPLES / sample
    best = {name: min(samples) for name, samples in times.items()}
    yield Comparison("652 examples, cmark", best["cmark"], "a plain loop", best["loop"], 1)
    yield Comparison("652 examples, cmark", best["cmark"], "a loop on sh -c", best["shell loop"], 1)
    for name in ("function", "worker"):
        title = f"652 examples, markdown-it-py as a {name}"
        yield Comparison(title, best[name], "a process for each", each, 1 / 20)
