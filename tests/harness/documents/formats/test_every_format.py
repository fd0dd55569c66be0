"""Each format works wherever Falderal's does, and the manual's own format works as written."""

import json
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from tests.harness.documents.support import fence, suites
from tests.manual import follow
from tests.support import BIN, FALDERAL_PY, cli, eventually, process, results, run, write

pytestmark = pytest.mark.usefixtures("project")


@pytest.fixture
def all_formats():
    """For each format, a case that passes and one that fails."""
    pairs = [("echo {}", "{}"), ("echo {} wrong", "{}")]
    prose = "# Title\n\nThe *prose*.\n\n"
    examples = (fence("example", body, ".", output).format(1, 1) for body, output in pairs)
    write("spec/a.txt", prose + "".join(examples))
    fenced = ((fence("sh", body) + fence("output", output)).format(2, 2) for body, output in pairs)
    write("spec/b.md", prose + "".join(fenced))
    for name, (body, output) in zip(("good", "bad"), pairs, strict=True):
        write(f"spec/files/{name}.sh", body.format(3))
        write(f"spec/files/{name}.out", output.format(3))
        write(f"spec/comments/{name}.sh", f"{body} #> {output}".format(4, 4))
    suites(
        {"paths": "spec/a.txt", "format": "commonmark"},
        {"paths": "spec/b.md", "format": "fences", "fence": "sh"},
        {"paths": "spec/files", "format": "files", "output": ".out"},
        {"paths": "spec/comments", "format": "comments"},
        more="expect = [{ pattern = '#> (.*)', output = '$1' }]",
        command="sh",
    )


def test_list_lint_shards_and_known_failures(all_formats):
    assert len(cli("list").out.splitlines()) == 8
    assert cli("lint") == (0, "", "")
    assert sorted(run()[1]) == ["fail"] * 4 + ["pass"] * 4
    whole = [(each["id"], each["status"]) for each in results()]
    for part in (1, 2, 3):
        cli("run", "--shard", f"{part}/3", "--json", f"{part}.json")
    cli("report", "1.json", "2.json", "3.json", "--json", "results.json")
    assert sorted((each["id"], each["status"]) for each in results()) == sorted(whole)
    cli("run", "--record-failures", "not yet")
    done, statuses = run("spec")
    assert (done.status, statuses.count("xfail"), cli("lint").status) == (0, 4, 0)


@pytest.mark.slow
def test_pytest_collects_them(all_formats):
    write("spec/files/orphan.out", "")
    done = process(BIN / "pytest", "-q", "-p", "no:cacheprovider")
    assert "4 failed, 4 passed" in done.out
    assert "no case stands beside" in done.out


def test_the_page_has_their_prose_and_names(all_formats):
    cli("run", "--html", "page.html")
    data = json.loads(re.search(r'id="data"[^>]*>(.*?)</script>', Path("page.html").read_text())[1])
    pages = {each["path"]: "".join(each["pages"]) for each in data["documents"]}
    slots = "<i data-case=0></i><i data-case=1></i>"
    prose = "<p>The <em>prose</em>.</p>" + slots
    assert pages == {
        "spec/a.txt": prose,
        "spec/b.md": prose,
        "spec/files": slots,
        "spec/comments": slots,
    }
    assert "Example 2" in json.dumps(data["documents"][0]["cases"][1])


@pytest.mark.slow
def test_watch_sees_the_file_beside_a_case(all_formats):
    def has_said(text):
        return lambda: text in Path("log").read_text()

    with open("log", "w") as log:
        watcher = subprocess.Popen([FALDERAL_PY, "run", "--watch"], stdout=log, stderr=log)
    try:
        eventually(has_said("Watching"))
        write("spec/files/bad.out", "3 wrong\n")
        eventually(has_said("5 pass, 3 fail"))
        eventually(lambda: Path("log").read_text().count("Watching") == 2)
        (case,) = (path for path in Path("spec/files").glob("bad.*") if path.suffix != ".out")
        case.touch()
        eventually(has_said(f"Changed: {case}"))
        assert f"Changed: {case}\n" in Path("log").read_text()
    finally:
        watcher.send_signal(signal.SIGINT)
        watcher.wait(60)


@pytest.mark.skipif(not shutil.which("jq"), reason="needs jq")
def test_the_manual_s_reader_for_jq():
    follow("docs/extending.md", "Format")
    write("a.test", "# Two\n.[]\n[1, 2]\n1.0\n2\n\n.\ntrue\n1\n\n%%FAIL\n{\nwhy\n\nempty\n1\n")
    assert run()[1] == ["pass", "fail", "pass", "pass"]
    write("a.test", "\n.\n")
    assert cli("run").err.startswith("a.test:2: error: this test has no input")
