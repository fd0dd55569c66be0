"""What a release wrote still opens, and means the same.

`stored/` was written by version 0.1.0 from `stored/project`. Never regenerate it.
"""

import json
import os
import shutil
from pathlib import Path

import pytest

import falderal_py
from tests.support import BIN, cli, process

STORED = Path(__file__).parent / "stored"
RESULTS = STORED / "results.json"


@pytest.fixture(autouse=True)
def stored_project(project):
    shutil.copytree(STORED / "project", project, dirs_exist_ok=True)


def verdicts(run):
    return [(result.id, result.status, result.known) for result in run.results]


def stored_verdicts():
    records = json.loads(RESULTS.read_text())["results"]
    return [(record["id"], record["status"], record.get("known", "")) for record in records]


def test_a_run_gives_the_same_ids_names_and_verdicts():
    run = falderal_py.run("shout.md")
    assert verdicts(run) == stored_verdicts()
    assert run.exit_status == 0


def test_the_results_file_opens_whole():
    run = falderal_py.read_results(RESULTS)
    assert verdicts(run) == stored_verdicts()
    assert list(dict.fromkeys(result.case for result in run.results)) == falderal_py.load_cases(
        "shout.md"
    )


def test_stored_shards_merge():
    run = falderal_py.read_results(STORED / "shard-2.json", STORED / "shard-1.json")
    assert verdicts(run) == stored_verdicts()
    assert run.complete


def test_a_stored_shard_merges_with_a_new_one():
    cli("run", "shout.md", "--shard", "2/2", "--json", "new.json")
    run = falderal_py.read_results(STORED / "shard-1.json", "new.json")
    assert verdicts(run) == stored_verdicts()
    assert run.complete


def test_a_new_run_compares_with_the_stored_one():
    cli("run", "shout.md", "--json", "new.json")
    done = cli("report", "new.json", "--against", RESULTS)
    assert done.status == 0
    assert done.out.endswith("\n\n0 regressions, 0 fixes\n")


@pytest.mark.parametrize("report", ["html", "markdown", "junit", "json"])
def test_every_report_draws_the_stored_run(report):
    assert cli("report", RESULTS, f"--{report}", "drawn").status == 0
    assert "tr knows only ASCII" in Path("drawn").read_text()


def test_badges_keep_their_file_names():
    cli("run", "shout.md", "--badges", "badges")
    assert set((STORED / "badges.txt").read_text().split()) <= set(os.listdir("badges"))


def test_pytest_ids_stay():
    listed = process(BIN / "pytest", "shout.md", "--collect-only", "-q").out.splitlines()
    stored = (STORED / "pytest-ids.txt").read_text().splitlines()
    assert [line for line in listed if "::" in line] == stored
