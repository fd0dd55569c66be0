"""examples/extensions adds one of each extension type, installed or named in a configuration."""

import os
import shutil
import sys
import zipfile
from pathlib import Path

import pytest

from tests.support import BIN, FALDERAL_PY, ROOT, cases, cli, process, spec, write

pytestmark = pytest.mark.usefixtures("project")
EXAMPLE = ROOT / "examples/extensions"
CONFIGURATION = """
[[suite]]
paths = ["*.sums"]
format = "arrows"
functionality = "Add"
compare = "close"

[impl.db]
functionality = "Add"
sqlite = ":memory:"
"""
NAMES = """
format.arrows = "falderal_sums:ARROWS"
comparison.close = "falderal_sums:CLOSE"
adapter.sqlite = "falderal_sums:SQLITE"
report.csv = "falderal_sums:CSV"
"""
SUMS = "1 / 3.0 -> 0.33333333\n\n1 + 1 -> 3\n"
REPORT = "a.sums:1,db,pass\na.sums:3,db,fail\n"


@pytest.mark.slow
def test_installed_from_its_package(tmp_path):
    site = tmp_path / "site"
    pip = [sys.executable, "-m", "pip", "install", "--no-index", "--no-build-isolation"]
    assert process(*pip, "--no-deps", "--target", site, EXAMPLE).status == 0
    env = {**os.environ, "PYTHONPATH": str(site)}
    write("falderal.toml", CONFIGURATION)
    write("a.sums", SUMS)
    done = process(FALDERAL_PY, "run", "--csv", "run.csv", env=env)
    assert (done.status, Path("run.csv").read_text()) == (1, REPORT)
    assert "the output differs (to six digits)" in done.out
    done = process(BIN / "pytest", "--falderal-csv=pytest.csv", env=env)
    assert (done.status, Path("pytest.csv").read_text()) == (1, REPORT)
    assert process(FALDERAL_PY, "run", "--update", env=env).status == 0
    assert Path("a.sums").read_text() == SUMS.replace("-> 3", "-> 2")


def test_named_in_a_configuration():
    shutil.copy(EXAMPLE / "falderal_sums.py", ".")
    write("falderal.toml", NAMES + CONFIGURATION)
    write("a.sums", SUMS)
    done = process(FALDERAL_PY, "run", "--report", "csv=run.csv")
    assert (done.status, Path("run.csv").read_text()) == (1, REPORT)
    write("a.sums", "1 + 1 = 2")
    done = process(FALDERAL_PY, "lint")
    assert (done.status, done.out) == (2, "a.sums:1: error: write each line as SUM -> ANSWER\n")


@pytest.mark.parametrize(
    ("table", "words", "status", "message"),
    [
        ('format = "faulty:FORMAT"', [], 2, "spec.md:1: error: its format failed to read it: Zero"),
        ('format = "faulty:fails"', [], 2, "faulty:fails is not a falderal_py.Format"),
        ('format = "absent:FORMAT"', [], 2, "cannot load the format absent:FORMAT"),
        ('compare = "faulty:fails"', [], 1, "could not be compared: faulty:fails raised Zero"),
        ('compare = "faulty:CHECKS"', [], 2, "spec.md:5: error: faulty:CHECKS failed to check"),
        ('compare = "faulty:explains"', [], 1, "must return True or False, not str"),
        ("", ["--report", "faulty:fails=out"], 2, "the faulty:fails report failed: Zero"),
    ],
)
def test_a_faulty_extension_gives_a_message_and_no_pass(table, words, status, message, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    faulty = "fails = lambda *_: 1 / 0\nexplains = lambda *_: 'differs'\nFORMAT = Format(fails)"
    write(
        "faulty.py", f"from falderal_py import *\n{faulty}\nCHECKS = Comparison(fails, check=fails)"
    )
    write("falderal.toml", f'[[suite]]\npaths = ["spec.md"]\n{table}')
    done = cli("run", spec("cat", cases(("a", "a"))), *words)
    assert done.status == status
    assert message in done.out + done.err


def test_a_plugin_is_found_in_a_zip_file_and_beside_a_damaged_package(tmp_path):
    with zipfile.ZipFile(tmp_path / "plug.zip", "w") as archive:
        archive.writestr("plug.py", 'ALL = {"zipped": {"functionality": "F", "command": "cat"}}')
        for name, line in {"plug": "plug = plug:ALL", "damaged": "no equals sign"}.items():
            archive.writestr(f"{name}-1.dist-info/METADATA", f"Name: {name}\nVersion: 1\n")
            text = f"[falderal_py.implementations]\n{line}\n"
            archive.writestr(f"{name}-1.dist-info/entry_points.txt", text)
    env = {**os.environ, "PYTHONPATH": str(tmp_path / "plug.zip")}
    path = spec(None, cases(("a", "a")), path=tmp_path / "spec.md")
    assert "1 pass" in process(FALDERAL_PY, "run", path, "--impl", "zipped", env=env).out


@pytest.mark.slow
def test_a_bad_table_in_a_plugin_costs_only_its_own_implementation(tmp_path):
    site = tmp_path / "site"
    write(site / "bad-1.dist-info/METADATA", "Name: bad\nVersion: 1\n")
    write(site / "bad-1.dist-info/entry_points.txt", "[falderal_py.implementations]\nbad = bad:ALL")
    tables = {
        "typo": {"functionality": "F", "comand": "cat"},
        "fine": {"functionality": "F", "command": "cat"},
        "odd": 5,
        "odd{n}": None,
    }
    write(site / "bad.py", f"ALL = {tables!r}")
    env = {**os.environ, "PYTHONPATH": str(site)}
    path = spec(None, cases(("a", "a")))
    for words in (["impls"], ["lint", path], ["new", "Fresh"], ["run", path, "--impl", "fine"]):
        assert process(FALDERAL_PY, *words, env=env).status == 0
    done = process(FALDERAL_PY, "run", path, env=env)
    assert done.status == 2
    assert 'unknown key "comand"' in done.out
    assert "1 pass, 1 unavailable" in done.out
