"""Write documents and run the real command, for the tests of the harness."""

import io
import json
import os
import subprocess
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

from falderal_py.cli import main

ROOT = Path(__file__).parent.parent
BIN = Path(sys.executable).parent
FALDERAL_PY = str(BIN / "falderal-py")
TESTS_FOR = '    -> Tests for functionality "F"\n\n'


class Done(NamedTuple):
    status: int
    out: str
    err: str


def cli(*words):
    """In this process, which is much faster."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            status = main([str(word) for word in words])
        except SystemExit as exit:
            status = exit.code
    return Done(status, out.getvalue(), err.getvalue())


def process(*argv, input="", **options):
    done = subprocess.run(argv, input=input.encode(), capture_output=True, timeout=300, **options)
    return Done(done.returncode, done.stdout.decode(), done.stderr.decode())


def write(path, content):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return str(path)


def declare(command, functionality="F"):
    return f'    -> Functionality "{functionality}" is implemented by shell command "{command}"\n\n'


def block(*lines):
    return "".join(f"    {line}\n" for line in lines) + "\n"


def cases(*pairs):
    return "".join(block(f"| {body}", f"= {output}") for body, output in pairs)


def spec(command, *parts, path="spec.md"):
    """With a command, the first case is at line 5; without, at line 3."""
    return write(path, (declare(command) if command else "") + TESTS_FOR + "".join(parts))


def configure(**tables):
    lines = []
    for name, table in tables.items():
        lines.append(f"[impl.{name}]")
        for key, value in {"functionality": "F", **table}.items():
            lines.append(f"{key} = {json.dumps(value)}")
    return write("falderal.toml", "\n".join(lines) + "\n")


def results(path="results.json"):
    return json.loads(Path(path).read_text())["results"]


def run(*words):
    """Run, and give the statuses too."""
    Path("results.json").unlink(missing_ok=True)
    done = cli("run", *words, "--json", "results.json")
    assert Path("results.json").exists(), done
    return done, [result["status"] for result in results()]


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never came about"
        time.sleep(0.02)


def is_alive(pid):
    """A zombie is dead, whether or not this machine's init reaps it."""
    state = process("ps", "-o", "stat=", "-p", str(pid)).out.strip()
    return bool(state) and not state.startswith("Z")


def pid_in(path):
    eventually(lambda: os.path.exists(path) and Path(path).read_text().endswith("\n"))
    return int(Path(path).read_text())
