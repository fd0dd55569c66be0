"""Write transcripts, and two small implementations that can hold them."""

import json
import shlex
import sys
from pathlib import Path

from falderal_py.config.file import find_config
from tests.support import write

PYTHON = shlex.quote(sys.executable)
CPYTHON = {"command": f"{PYTHON} -I -S -q", "prompt": ">>> "}
CALC = {"python": "calc:run", "repl": "calc:Repl"}
WORKER = {"worker": f"{PYTHON} -S calc.py"}

_CALC_SOURCE = """
import json, sys

class Repl:
    def __init__(self):
        self.names = {}

    def is_complete(self, text):
        return text.count("(") <= text.count(")")

    def evaluate(self, text):
        try:
            code = compile(text, "entry", "eval")
        except SyntaxError:
            code = compile(text, "entry", "exec")
        value = eval(code, self.names)
        return "" if value is None else str(value)

def run(body, input):
    return Repl().evaluate(body)

if __name__ == "__main__":
    repl = Repl()
    for line in sys.stdin:
        request = json.loads(line)
        answer = {"id": request["id"]}
        if request.get("session") == "open":
            answer["session"] = "opened"
        try:
            answer["output"] = repl.evaluate(request["body"])
        except Exception as error:
            answer["error"] = f"{type(error).__name__}: {error}"
        print(json.dumps(answer), flush=True)
"""


def fence(*lines, info="transcript"):
    return "".join(f"{line}\n" for line in (f"```{info}", *lines, "```", ""))


def manual(*parts, suite=None, **implementations):
    """A suite of transcripts in manual.md. The first entry is at line 2."""
    keys = {"paths": ["manual.md"], "format": "transcript", "functionality": "F", **(suite or {})}
    tables = {"[[suite]]": keys}
    for name, table in implementations.items():
        tables[f"[impl.{name}]"] = {"functionality": "F", **table}
    lines = []
    for head, table in tables.items():
        lines += [head, *(f"{key} = {json.dumps(value)}" for key, value in table.items())]
    write("falderal.toml", "\n".join(lines) + "\n")
    write_calc()
    return write("manual.md", "".join(parts))


def write_calc():
    write("calc.py", _CALC_SOURCE)


def load(path="manual.md"):
    return find_config().loader().load(path)


def text(path="manual.md"):
    return Path(path).read_bytes().decode()


def exchanges(case):
    """Each entry, with the kind and the text of what it expects."""
    pairs = zip(case.entries, case.expectation.answers, strict=True)
    return [(entry.text, answer.kind, answer.text) for entry, answer in pairs]
