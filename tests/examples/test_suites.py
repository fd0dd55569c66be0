"""Each recipe of examples/suites, run as it is on a sample of our own in that suite's shape.

samples/NAME is laid over a copy of the recipe. It holds:

- a few cases;
- a stand-in, in Python, wherever the recipe looks for the implementation: an executable file (the
  folder is on the PATH) or a module. It is right, unless the variable FAULT names a fault;
- verdicts.toml, with the number of `cases`, and a table `faults` that lists for each fault the
  cases that the suite's own rule would fail, as FILE:LINE, or as FILE where the line is 1.
  `needs` names a program without which the sample is skipped.
"""

import os
import re
import shutil
import tomllib
from pathlib import Path

import pytest

from tests.support import BIN, ROOT, cli, results, run

RECIPES = ROOT / "examples/suites"
SAMPLES = Path(__file__).parent / "samples"
NAMES = sorted(path.parent.name for path in RECIPES.glob("*/falderal.toml"))


def verdicts(name):
    return tomllib.loads((SAMPLES / name / "verdicts.toml").read_text())


@pytest.fixture
def sample(name, project, monkeypatch):
    if (program := verdicts(name).get("needs")) and not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    for folder in (RECIPES, SAMPLES):
        shutil.copytree(folder / name, project, symlinks=True, dirs_exist_ok=True)
    monkeypatch.setenv("PATH", os.pathsep.join([str(project), str(BIN), os.environ["PATH"]]))
    monkeypatch.setenv("FAULT", "")
    return verdicts(name)


@pytest.mark.parametrize("name", NAMES)
def test_a_right_implementation_passes_every_case(sample):
    done, statuses = run()
    assert (done.status, done.err, statuses) == (0, "", ["pass"] * sample["cases"]), done.out


@pytest.mark.parametrize(
    ("name", "fault"), [(name, fault) for name in NAMES for fault in verdicts(name)["faults"]]
)
def test_a_wrong_one_fails_what_the_suite_s_rule_would(sample, fault, monkeypatch):
    monkeypatch.setenv("FAULT", fault)
    done, statuses = run()
    places = [f"{each['spec']}:{each['line']}" for each in results() if each["status"] != "pass"]
    assert sorted(place.removesuffix(":1") for place in places) == sorted(sample["faults"][fault])
    assert (done.status, len(statuses)) == (1 if places else 0, sample["cases"])
    assert cli("report", "results.json").status == done.status


def test_every_recipe_has_a_row_and_a_fault_that_it_catches():
    rows = re.findall(r"(?m)^\| \[([^]]+)\]", (RECIPES / "README.md").read_text())
    assert sorted(rows) == NAMES
    assert all(any(verdicts(name)["faults"].values()) for name in NAMES)
