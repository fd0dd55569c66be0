"""How much a run prints, and when it stops."""

import json
from pathlib import Path

import pytest
from tabulate import tabulate

from falderal_py.reports import terminal
from falderal_py.reports.terminal.style import View
from tests.harness.reports.runs import case, result, run_of
from tests.support import block, cases, cli, configure, run, spec

pytestmark = pytest.mark.usefixtures("project")
WRONG = cases(*((number, "wrong") for number in range(12)))


@pytest.mark.parametrize(
    ("documents", "impls", "dense"),
    [(1, 1, True), (1, 30, True), (12, 3, True), (60, 3, True), (20, 20, False)],
)
def test_a_green_run_fits_a_screen(documents, impls, dense):
    results = [
        result(case(line, document=f"spec/{document}.md", section=(f"Part {line}",)), f"impl{impl}")
        for document in range(documents)
        for line in range(30)
        for impl in (range(impls) if dense else [document])
    ]
    lines = terminal.render(run_of(*results), View(width=80)).split("\n")
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 80
    for impl in range(impls):
        assert f"impl{impl} " in " ".join([*lines, ""])
    assert "Part 29" in terminal.render(run_of(*results), View(verbosity=1))


def test_of_one_document_the_sections_that_failed_are_shown():
    done = cli(
        "run", spec("cat", "## Good\n\n", cases(("a", "a")), "## Bad\n\n", cases(("b", "c")))
    )
    assert "\nBad " in done.out
    assert "\nGood " not in done.out


def test_long_names_are_cut_where_they_are_alike():
    names = [f"sh tools/common-launcher.sh {word} %(test-body-file)" for word in ("old", "new")]
    text = terminal.render(run_of(*(result(case(), name) for name in names)))
    assert "[1] …old" in text
    assert f"[2] {names[1]}" in text


def test_failures_are_capped_and_the_rest_can_be_seen():
    path = spec("cat", WRONG)
    out = cli("run", path).out
    assert out.count("FAIL spec.md") == 10
    assert "2 more failures; see them with --show all" in out
    for words, shown in ((["--show", "all"], 12), (["-v"], 12), (["--show", "0"], 0)):
        assert cli("run", path, *words).out.count("FAIL spec.md") == shown


def test_one_cause_is_reported_once():
    out = cli("run", spec("seq 50 >&2; false", WRONG)).out
    assert out.count("FAIL spec.md") == 1
    assert "The same in 11 more cases: spec.md:8, spec.md:11" in out
    assert "+50\n" in out
    assert len(out.split("\n")) < 40


def test_quiet_gives_a_line_for_each_failure():
    out = cli("run", spec("cat", cases(("a", "a"), ("b", "c"))), "-q").out
    assert out == "FAIL spec.md:8 [cat] the output differs\n2 results: 1 pass, 1 fail\n"


@pytest.mark.parametrize(("words", "ran"), [(["-x"], "a0"), (["--maxfail", "3"], "a012")])
def test_a_run_stops_after_enough_failures_and_is_marked_incomplete(words, ran):
    done, statuses = run(spec("tee -a ran", cases(("a", "a")), WRONG), *words)
    assert (done.status, Path("ran").read_text()) == (1, ran)
    assert statuses == ["pass"] + ["fail"] * (len(ran) - 1)
    assert cli("report", "results.json").status == 2


def test_stopping_under_j_and_with_nothing_to_stop_for():
    configure(slow={"command": "sleep 0.2; cat", "parallel": True})
    done, statuses = run(spec(None, WRONG * 20), "-x", "-j2")
    assert done.status == 1
    assert 1 <= len(statuses) < 240
    done, statuses = run(spec("cat", cases(("a", "a"))), "-x", "--impl", "cat")
    assert (done.status, statuses) == (0, ["pass"])


@pytest.mark.parametrize(
    ("words", "filter"), [(["spec.md", "-k", "::a"], "-k ::a"), (["spec.md:5"], "lines of spec.md")]
)
def test_every_report_says_that_a_run_was_narrowed(words, filter):
    spec("cat", cases(("a", "a"), ("b", "c"), ("c", "d")))
    reports = ["--markdown", "m.txt", "--junit", "j.xml", "--html", "p.html", "--badges", "."]
    done, _ = run(*words, *reports)
    assert done.status == 0
    for text in [
        done.out,
        *(Path(name).read_text() for name in ("m.txt", "j.xml", "p.html", "cat.svg")),
    ]:
        assert f"narrowed by {filter}, leaving out 2 results" in text
    assert "100%, filtered" in Path("cat.svg").read_text()
    run("spec.md", "-k", "spec.md")
    assert "narrowed_by" not in json.loads(Path("results.json").read_text())


def test_under_github_actions_failures_are_annotations_and_output_stays_text(monkeypatch):
    path = spec("cat", cases(("::error::50%", "b")), path="my, spec/a.md")
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.setenv("GITHUB_WORKSPACE", str(Path.cwd().parent))
    first, *_, resume, annotation = cli("run", path).out.splitlines()
    assert first == f"::stop-commands::{resume.strip(':')}"
    assert annotation == (
        "::error file=project/my%2C spec/a.md,line=5,title=fail on cat"
        "::the output differs%0A-b%0A+::error::50%25"
    )
    assert "::error file" not in cli("run", path, "--no-annotations").out


def test_a_table_is_laid_out_as_tabulate_lays_it_out():
    documents = ["漢字.md", "e\u0301.md"]
    results = [result(case(document=each), impl) for each in documents for impl in ("a", "bb")]
    rows = [*([each, "1/1", "1/1"] for each in documents), ["Total", "2/2", "2/2"]]
    expected = tabulate(rows, ["2 documents", "a", "bb"], disable_numparse=True)
    assert terminal.render(run_of(*results)).startswith(expected + "\n\n")


def test_wrong_outputs_before_the_same_error_are_different_causes():
    tests = (block(f"| echo {word}; echo no >&2; false", "= x", "? no") for word in "ab")
    assert cli("run", spec("sh", *tests)).out.count("FAIL spec.md") == 2


def test_the_last_annotation_that_github_shows_says_how_many_more_there_are(project):
    path = spec("cat", cases(*((number, "wrong") for number in range(12))))
    marks = [
        each for each in cli("run", path, "--annotations").out.split("\n") if "::error" in each
    ]
    assert (len(marks), marks[-1].startswith("::error::and 3 more failures")) == (10, True)
