"""Commands and reports work on the formats that keep several cases in a file that is not prose."""

import json
import re
from pathlib import Path

import pytest

from tests.harness.documents.support import suites
from tests.support import BIN, cli, process, results, run, write

pytestmark = pytest.mark.usefixtures("project")


@pytest.fixture(autouse=True)
def formats(project):
    """In each, a case passes and one fails."""
    write("t.json", '[{"b": "echo 1", "o": 1}, {"b": "echo 1 wrong", "o": 1}]')
    write("t.txt", "echo 2 # \r => 2\n---\necho 2 wrong => 2\n")
    write("t.sh", "echo 3 #> 3\n---\necho 3 wrong #> 3\n")
    arrow = "(?P<body>.*) => (?P<output>.*)"
    suites(
        {"paths": "t.json", "format": "records", "body": "${b}", "output": "${o}"},
        {"paths": "t.txt", "format": "blocks", "split": "^---$", "case": arrow},
        {"paths": "t.sh", "format": "comments", "split": "^---$"},
        more="expect = [{ pattern = '#> (.*)', output = '$1', strip = true }]",
        command="sh",
    )


def test_lint_shards_and_known_failures():
    assert cli("lint") == (0, "", "")
    assert run()[1] == ["pass", "fail"] * 3
    whole = sorted((each["id"], each["status"]) for each in results())
    for part in (1, 2):
        cli("run", "--shard", f"{part}/2", "--json", f"{part}.json")
    cli("report", "1.json", "2.json", "--json", "results.json")
    assert sorted((each["id"], each["status"]) for each in results()) == whole
    cli("run", "--record-failures", "not yet")
    assert run()[1] == ["pass", "xfail"] * 3


def test_a_line_selects_its_piece():
    assert run("t.txt:3", "t.sh:1")[1] == ["fail", "pass"]


@pytest.mark.slow
def test_pytest_collects_them():
    assert "3 failed, 3 passed" in process(BIN / "pytest", "-q", "-p", "no:cacheprovider").out


def test_the_page_shows_each_case_in_its_place():
    cli("run", "--html", "page.html")
    data = json.loads(re.search(r'id="data"[^>]*>(.*?)</script>', Path("page.html").read_text())[1])
    pages = ["".join(each["pages"]) for each in data["documents"]]
    assert [page.count("data-case") for page in pages] == [2, 2, 2]
    assert not any("echo" in page or "=&gt;" in page for page in pages)
