import subprocess
import sys
from pathlib import Path

import pytest

from falderal_langs.pixley.files import read_datum
from falderal_langs.pixley.plugin import EXAMPLES, LIBRARY
from falderal_langs.pixley.stats import measure


@pytest.fixture
def pixley(tmp_path):
    def run(arguments, **files):
        for name, text in files.items():
            (tmp_path / name.replace("_", ".")).write_text(text, encoding="utf-8")
        command = [Path(sys.executable).with_name("pixley"), *arguments.split()]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
        return done.returncode, done.stdout + done.stderr

    return run


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        ("tower reverse.pix planets.sexp", "(mars (earth moon) sun)"),
        ("tower -v pixley.pix pixley.pix flatten.pix planets.sexp", "(sun earth moon mars)"),
        ("tower --literal pixley.pix subsets.pix data", "((a b) (a) (b) ())"),
        ("tower program.pifx", "yes"),
        ("tower pifxley.pifx program.pifx", "yes"),
        ("tower quine.pix", " ".join((EXAMPLES / "quine.pix").read_text().split())),
        ("stats sample", "cons cells: 6\nsymbol instances: 4\nunique symbols: 2"),
        ("normalize program.pix", "(let* ((a b)) (let* ((c d)) e))"),
    ],
)
def test_commands(pixley, arguments, printed):
    files = {
        "data": "\ufeff(a b)\r\n",
        "sample": "(a (b a) () b)",
        "program_pifx": "(if 'a 'yes 'no)",
        "program_pix": "(let* ((a b) (c d)) e)",
    }
    assert pixley(arguments, **files) == (0, printed + "\n")


def test_the_output_is_utf_8_in_any_locale(pixley, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    assert pixley("tower program", program="'(λ é)") == (0, "(λ é)\n")


def test_a_file_of_your_own_comes_before_a_bundled_one(pixley):
    assert pixley("tower reverse.pix planets.sexp", reverse_pix="car") == (0, "sun\n")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("tower missing.pix", "missing.pix: No such file or directory"),
        ("tower wrong", "car: expected a pair, got a (in wrong, line 2, column 1)"),
        ("tower pixley.pix open", "open: line 1, column 1: this parenthesis is never closed"),
        ("normalize open", "open: line 1, column 1: this parenthesis is never closed"),
        ("stats .", ".: Is a directory"),
    ],
)
def test_errors(pixley, arguments, message):
    assert pixley(arguments, wrong="\n(car 'a)", open="(a") == (1, f"pixley: {message}\n")


def test_bad_usage(pixley):
    status, text = pixley("tower")
    assert status == 2
    assert text.startswith("usage: pixley tower")


def test_the_self_interpreter_is_no_larger_than_the_original():
    assert measure(read_datum(LIBRARY / "pixley.pix")).cons_cells <= 684
