"""A tower on a command, a worker or a Python function."""

import json
import shlex
import sys
from contextlib import closing

import pytest

from falderal_adapters.adapter import Context, Request
from falderal_adapters.command.adapter import Shell
from falderal_adapters.stacked import Stacked
from falderal_py import run

PYTHON = shlex.quote(sys.executable)
# Pixley interpreters of the three kinds. The first takes its program as an argument.
BASES = {
    "command": f"{PYTHON} argument.py %(test-body-text)",
    "worker": f"{PYTHON} worker.py",
    "python": "falderal_langs.pixley.api:run_cek",
}
ARGUMENT = """
import sys
from falderal_langs.errors import LanguageError
from falderal_langs.pixley.api import run
try:
    print(run(sys.argv[1]))
except LanguageError as error:
    sys.exit(str(error))
"""
WORKER = """
import json, sys
from falderal_langs.errors import LanguageError
from falderal_langs.pixley.api import run
for request in map(json.loads, sys.stdin):
    try:
        answer = {"output": run(request["body"])}
    except LanguageError as error:
        answer = {"error": str(error)}
    print(json.dumps({"id": request["id"], **answer}), flush=True)
"""
SPEC = """
    -> Tests for functionality "Reverse a pair"

    | (a (quote b)) ; a comment
    = ((quote b) a)

    | λ
    ? expected a pair, got λ
"""


@pytest.mark.parametrize("kind", BASES)
def test_a_tower_stands_on_each_kind(kind, project):
    (project / "argument.py").write_text(ARGUMENT)
    (project / "worker.py").write_text(WORKER)
    (project / "swap.pix").write_text("(lambda (p) (cons (car (cdr p)) (cons (car p) '()))) ; end")
    (project / "spec.md").write_text(SPEC, encoding="utf-8")
    (project / "falderal.toml").write_text(
        f'[impl.mine]\nfunctionality = "Reverse a pair"\n{kind} = {json.dumps(BASES[kind])}\n'
        'tower = ["pixley.pix", "swap.pix"]\n'
    )
    assert [result.status for result in run("spec.md").results] == ["pass", "pass"]


def ask(folder, body, command="cat", input=None, **layers):
    for name, text in layers.items():
        (folder / name).write_text(text)
    with closing(Stacked(Shell(command), [str(folder / name) for name in layers])) as tower:
        return tower.run(Request(body, input), Context())


def test_the_base_is_handed_one_expression(tmp_path):
    outcome = ask(tmp_path, "; before\n(a  b) ; after", low="low", high="(high)")
    assert outcome.text == "(low\n(quote ((high)\n(quote (a  b)))))"


def test_the_input_goes_to_the_base(tmp_path):
    assert ask(tmp_path, "a", ": %(test-body-file); cat", "text", low="low").text == "text"


@pytest.mark.parametrize(
    ("body", "kind", "message"),
    [
        ("", "error", "exactly one expression"),
        ("a b", "error", "exactly one expression"),
        ("a)) (list (quote b", "error", "line 1, column 2: unexpected )"),
        ("(a", "error", "line 1, column 1: this ( is never closed"),
        ("(a #| ) |#)", "crash", "line 1, column 4: cannot tell"),
    ],
)
def test_a_body_cannot_leave_its_quotation(tmp_path, body, kind, message):
    outcome = ask(tmp_path, body, low="low")
    assert outcome.kind == kind
    assert message in (outcome.reason or outcome.text)


def test_a_bad_layer_or_a_missing_base_is_no_error_of_the_case(tmp_path):
    outcome = ask(tmp_path, "a", low="(lambda (p)")
    assert outcome.kind == "unavailable"
    assert outcome.reason == f"{tmp_path / 'low'}: line 1, column 1: this ( is never closed"
    assert Stacked(Shell("no-such-base"), []).missing() == "no-such-base: not found"
