"""What a release wrote still opens, and means the same.

Each folder of `stored/` was written by that version, from its `project`. Never regenerate one.
"""

import json
import os
import shutil
from pathlib import Path

import pytest

import falderal_py
from tests.support import BIN, cli, process

STORED = Path(__file__).parent / "stored"
# For each release: the paths that it ran, and the reason of a known failure.
RELEASES = {"0.1.0": (["shout.md"], "tr knows only ASCII"), "0.2.0": ([], "tr never fails")}
since_strength = pytest.mark.parametrize("stored", ["0.2.0"], indirect=True)


@pytest.fixture(params=RELEASES)
def stored(request, project):
    shutil.copytree(STORED / request.param / "project", project, dirs_exist_ok=True)
    return STORED / request.param


@pytest.fixture
def paths(stored):
    return RELEASES[stored.name][0]


def verdicts(run):
    return [(result.id, result.status, result.known) for result in run.results]


def stored_verdicts(stored):
    records = json.loads((stored / "results.json").read_text())["results"]
    return [(record["id"], record["status"], record.get("known", "")) for record in records]


def test_a_run_gives_the_same_ids_names_and_verdicts(stored, paths):
    run = falderal_py.run(*paths)
    assert verdicts(run) == stored_verdicts(stored)
    assert run.exit_status == 0


def test_the_results_file_opens_whole(stored, paths):
    run = falderal_py.read_results(stored / "results.json")
    assert verdicts(run) == stored_verdicts(stored)
    # A results file leaves out what only running a case needs.
    cases = [case._replace(prelude="", suffix="") for case in falderal_py.load_cases(*paths)]
    assert list(dict.fromkeys(result.case for result in run.results)) == cases


def test_stored_shards_merge(stored):
    run = falderal_py.read_results(stored / "shard-2.json", stored / "shard-1.json")
    assert verdicts(run) == stored_verdicts(stored)
    assert run.complete


def test_a_stored_shard_merges_with_a_new_one(stored, paths):
    cli("run", *paths, "--shard", "2/2", "--json", "new.json")
    run = falderal_py.read_results(stored / "shard-1.json", "new.json")
    assert verdicts(run) == stored_verdicts(stored)
    assert run.complete


def test_a_new_run_compares_with_the_stored_one(stored, paths):
    cli("run", *paths, "--json", "new.json")
    done = cli("report", "new.json", "--against", stored / "results.json")
    assert done.status == 0
    assert done.out.endswith("\n\n0 regressions, 0 fixes\n")


@pytest.mark.parametrize("report", ["html", "markdown", "junit", "json"])
def test_every_report_draws_the_stored_run(stored, report):
    assert cli("report", stored / "results.json", f"--{report}", "drawn").status == 0
    assert RELEASES[stored.name][1] in Path("drawn").read_text()


def test_badges_keep_their_file_names(stored, paths):
    cli("run", *paths, "--badges", "badges")
    assert set((stored / "badges.txt").read_text().split()) <= set(os.listdir("badges"))


def test_pytest_ids_stay(stored, paths):
    listed = process(BIN / "pytest", *paths, "--collect-only", "-q").out.splitlines()
    stored = (stored / "pytest-ids.txt").read_text().splitlines()
    assert [line for line in listed if "::" in line] == stored


def mutants(path, but_for=None):
    listed = json.loads(Path(path).read_text())["mutants"]
    listed = [each for each in listed if each["place"] != but_for]
    return {each["id"]: (each["status"], each.get("equivalent")) for each in listed}


@since_strength
def test_mutants_keep_their_ids_verdicts_and_marks(stored):
    assert cli("strength", "--impl", "mine", "--json", "new.json").status == 0
    # That version also scored the suite's own comparison, which is no part of the implementation.
    assert mutants("new.json") == mutants(stored / "strength.json", but_for="same_length")


@since_strength
def test_stored_catches_are_reused(stored):
    done = cli("strength", "--impl", "mine", "--reuse", stored / "strength.json")
    assert "10 mutants caught in" in done.err
