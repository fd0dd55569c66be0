"""`report --history`: scores over a series of runs, and what changed at each step."""

import shutil
from pathlib import Path

import pytest

from falderal_py.model.results import Column, Shard
from falderal_py.reports import history
from falderal_py.reports.html import chart
from falderal_py.results.writing import render
from tests.harness.reports.runs import case, result, run_of
from tests.support import cli

pytestmark = pytest.mark.usefixtures("project")
STATUS = {"p": "pass", "f": "fail", "x": "xfail", "s": "skip", "u": "unavailable"}
FORMAT_1 = Path(__file__).parents[2] / "release/stored/0.1.0/results.json"


def ran(calc, other="", **fields):
    """A letter for each case; a space where the case is not in the run."""
    results = [
        result(case(line), impl, STATUS[letters[line - 1]])
        for line in range(1, 10)
        for impl, letters in (("calc", calc.ljust(9)), ("other", other.ljust(9)))
        if letters[line - 1] != " "
    ]
    return run_of(*results, sources={"spec/Calc.md": ""}, **fields)


def trace(*runs):
    return history.trace((f"r{number}", run) for number, run in enumerate(runs))


def story(*runs, impl="calc"):
    scores = [step.scores.get(impl) for step in trace(*runs)]
    return [f"{history.figure(s)} {history.account(s) if s else ''}".strip() for s in scores]


def save(**runs):
    for name, run in runs.items():
        Path(f"{name}.json").write_text(render(run))
    return [f"{name}.json" for name in runs]


def table(text):
    """The lines of the terminal's account, with single spaces."""
    return [" ".join(line.split()) for line in text[text.index("History") :].splitlines()]


def test_each_kind_of_change_is_counted():
    assert story(ran("ppfxs"), ran("pfppp"), ran(" fppppf"), ran(" fppppf")) == [
        "2/5",
        "4/5 1 regression, 3 fixes",
        "4/6 2 new cases (1 failing), 1 case gone",
        "4/6",
    ]


@pytest.mark.parametrize(
    "partial", [{"complete": False}, {"shard": Shard(1, 2)}, {"narrowed_by": ("-k a",)}]
)
def test_a_partial_run_loses_no_case_and_hides_no_change(partial):
    assert story(ran("ppf"), ran("f  p", **partial), ran("fppp")) == [
        "2/3",
        "(1/2) 1 regression",
        "3/4 1 fix, 1 new case",
    ]
    assert story(ran("p", **partial), ran("pff")) == ["(1/1)", "1/3"]


def test_an_implementation_that_did_not_run_has_no_score_and_no_regression():
    runs = ran("pp"), ran("pp", "pf"), ran("pp", "uu"), ran("pp", "pu"), ran("pp"), ran("pp", "pp")
    assert story(*runs, impl="other") == ["-", "1/2", "-", "(1/2)", "-", "2/2 1 fix"]
    assert story(*runs) == ["2/2"] * 6
    words = [[row.words for row in step.rows] for step in chart.changes(trace(*runs))]
    assert words == [["1 fix"], ["not run"], [], ["not run"], ["first run"]]


def test_an_appliance_is_followed_when_its_command_changes():
    def appliance(command, status):
        column = Column(command, appliances=(("Calculate", "box"),))
        return run_of(result(case(), command, status), implementations=(column,))

    runs = appliance("python a", "pass"), appliance("python3 a", "fail")
    assert story(*runs, impl="box") == ["1/1", "0/1 1 regression"]


def test_the_line_joins_only_whole_runs():
    (drawn,) = chart.charts(trace(ran("ff"), ran("p", complete=False), ran("pf"), ran("pp")))
    assert (drawn.low, drawn.high) == (0, 100)
    assert [(point.x, point.y) for point in drawn.whole] == [(0, 72), (160, 36), (240, 0)]
    assert drawn.points[1].y > chart.HEIGHT


@pytest.mark.parametrize(("letters", "axis"), [("pp", (95, 100)), ("ff", (0, 5)), ("pf", (50, 55))])
def test_a_flat_line_still_has_an_axis(letters, axis):
    (drawn,) = chart.charts(trace(ran(letters), ran(letters)))
    assert (drawn.low, drawn.high) == axis


def test_files_keep_their_order_and_the_present_run_counts_once():
    b, a, now = save(b=ran("ff"), a=ran("pf"), now=ran("pp"))
    done = cli("report", now, "--history", b, "--history", a, a, now, "--markdown", "m.md")
    assert (done.status, done.err) == (0, "")
    assert table(done.out)[::2] == ["History b a this run Last change", "calc 0/2 1/2 2/2 1 fix"]
    markdown = " ".join(Path("m.md").read_text().split())
    assert "| calc | 0/2 | 1/2 | 2/2 | 1 fix |" in markdown
    assert "- In a, calc: 1 fix." in markdown
    assert "now.json after this run" in cli("report", a, "--history", b, a, now).err


def test_neighbouring_shards_are_one_run():
    one, two = ran("p", shard=Shard(1, 2, "plan")), ran(" f", shard=Shard(2, 2, "plan"))
    *earlier, now = save(a1=one, a2=two, b1=one, now=ran("pp"))
    assert table(cli("report", now, "--history", *earlier).out)[2:] == [
        "calc 1/2 (1/1) 2/2 1 fix",
        "Scores in brackets are of part of the suite: b1 (only shard 1/2).",
    ]


def test_a_file_of_format_1_can_be_history():
    shutil.copy(FORMAT_1, "old.json")
    cli("report", "old.json", "--json", "new.json")
    done = cli("report", "new.json", "--history", "old.json")
    scores = [line.split()[-2:] for line in table(done.out)[2:] if "/" in line]
    assert scores
    assert all(old == new for old, new in scores)


@pytest.mark.parametrize("flag", ["--json", "--html", "--markdown"])
def test_a_history_file_is_never_overwritten(flag):
    old, now = save(old=ran("f"), now=ran("p"))
    Path("link.json").symlink_to(old)
    before = Path(old).read_text()
    done = cli("report", now, "--history", "link.json", "--against", old, flag, old)
    assert (done.status, Path(old).read_text()) == (2, before)
    assert "one of the inputs" in done.err


def test_nor_by_a_report_that_fills_a_folder():
    old, now = save(old=ran("f"), now=ran("p"))
    Path(old).rename("calc.svg")
    done = cli("report", now, "--history", "calc.svg", "--badges", ".")
    assert (done.status, Path("calc.svg").read_text()[0]) == (2, "{")


def test_a_damaged_file_is_named_and_nothing_is_written():
    (now,) = save(now=ran("p"))
    Path("old.json").write_text("{")
    done = cli("report", now, "--history", "old.json", "--html", "page.html")
    assert (done.status, Path("page.html").exists()) == (2, False)
    assert "old.json is damaged" in done.err
