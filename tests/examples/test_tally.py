"""The example of docs/guides/gaps.md."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest

from falderal_py import load_cases
from tests.manual import fences, replay
from tests.support import ROOT, cli, process

pytestmark = pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is not installed")
# A mutant may loop, and print as it does.
LIMITED = (
    "ulimit -t 1; ulimit -f 9; ./tally >out 2>err; status=$?; cat out; cat err >&2; exit $status"
)


@pytest.fixture(autouse=True)
def tally(project):
    built = shutil.ignore_patterns("*.o", "tally")
    shutil.copytree(ROOT / "examples" / "tally", project, dirs_exist_ok=True, ignore=built)


def test_a_sample_names_the_function_that_no_case_runs():
    done = cli("strength", "--source", "src/tally.c", "--sample", 4, "--html", "page.html")
    assert re.match(r"Functions that no case runs\n  src/tally.c:\d+: divide .*\n\n", done.out)
    assert re.search(r"A sample of 4 of the \d+ mutants .* ± ", done.out)
    assert re.search(r'<a href="#file1-\d+">divide</a>', Path("page.html").read_text())
    assert not os.path.exists("tally")


def plain_verdict(mutant):
    """The oracle: edit the file, run make, and run every case, with no help from the harness."""
    path = Path(mutant["file"])
    true = path.read_text()
    start = sum(map(len, true.splitlines(True)[: mutant["line"] - 1])) + mutant["column"] - 1
    path.write_text(true[:start] + mutant["replacement"] + true[start + len(mutant["original"]) :])
    built = process("make").status == 0
    path.write_text(true)
    if not built:
        return "unbuildable"
    for case in load_cases("Tally.md"):
        status, out, err = process("sh", "-c", LIMITED, input=case.body)
        kind, text = case.expectation[:2]
        if kind == "output" and (status, out.strip()) != (0, text):
            return "caught"
        if kind == "error" and not (0 < status < 124 and text in err):
            return "caught"
    return "missed"


@pytest.mark.slow
def test_the_manual_shows_what_it_prints_and_each_verdict_is_that_of_a_plain_run():
    [session] = fences("docs/guides/gaps.md", "console", "Plant faults")
    replay(session.replace("\n", " --json out.json\n", 1))
    mutants = json.loads(Path("out.json").read_text())["mutants"]
    assert not any("value: " in each["original"] for each in mutants), "it is in dead code"
    for mutant in mutants:
        allowed = {"survived": ["missed"], "unreached": ["missed", "unbuildable"]}
        assert plain_verdict(mutant) in allowed.get(mutant["status"], [mutant["status"]]), mutant
