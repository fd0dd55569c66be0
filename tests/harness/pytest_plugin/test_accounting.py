"""Every planned result is a verdict, deselected or missing. No report is greener than pytest."""

from pathlib import Path

import pytest

from tests.harness.pytest_plugin.sessions import (
    REPORTS,
    account,
    green_reports,
    pytest_process,
    reported,
    statuses,
)
from tests.support import cases, cli, configure, spec, write

ALL_GREEN = {"json", "junit", "badges"}
PASSING = cases(("aye", "aye"), ("bee", "bee"), ("sea", "sea"))
ONE_FAILS = cases(("aye", "aye"), ("bee", "wrong"), ("sea", "sea"))


def on_bee(hook, statement):
    return f"import pytest\ndef {hook}(item):\n    if 'bee' in item.name: {statement}\n"


def marking_bee(mark):
    return on_bee("pytest_itemcollected", f"item.add_marker(pytest.mark.{mark})")


@pytest.mark.slow
def test_filters_are_recorded_and_stopping_early_leaves_results_missing(session):
    spec("cat", ONE_FAILS, path="spec/a.md")
    spec("cat", cases(("other", "other")), path="spec/b.md")
    first = session("spec", "--co").out.splitlines()[0]
    for words, status, counts, filters in [
        (["spec", "--ff"], 1, (4, 0, 0), []),
        (["spec", "--lf"], 1, (1, 3, 0), ["--lf"]),
        (["spec", "-k", "not bee"], 0, (3, 1, 0), ["-k not bee"]),
        (["spec", "-m", "nothing"], 5, (0, 4, 0), ["-m nothing"]),
        (["spec", "--deselect", "spec/a.md"], 0, (1, 3, 0), ["--deselect spec/a.md"]),
        ([first], 0, (1, 2, 0), [first]),
        (["spec", "-x"], 1, (2, 0, 2), []),
        (["spec", "--maxfail=1", "-k", "not aye"], 1, (1, 1, 2), ["-k not aye"]),
        (["spec", "--sw"], 2, (2, 0, 2), []),
        (["spec", "--sw"], 2, (1, 1, 2), ["--sw"]),
        (["spec", "spec/b.md::nothing", "--keep-duplicates"], 4, (0, 0, 4), []),
    ]:
        assert (session(*words, *REPORTS).status, account()) == (status, counts), words
        assert reported().get("narrowed_by", []) == filters
        assert reported()["complete"] == (counts[2] == 0)
        assert green_reports() == (set() if status else ALL_GREEN), words


def test_a_run_that_only_looks_is_no_pass(session):
    path = spec("cat", PASSING)
    assert session(path, "--co", *REPORTS).status == 0
    assert not Path("r.json").exists()
    for option in ("--setup-only", "--setup-plan"):
        assert session(path, option, *REPORTS).status == 0
        assert (account(), green_reports()) == ((0, 0, 3), set())


@pytest.mark.parametrize(
    ("text", "conftest", "status", "expected"),
    [
        (ONE_FAILS, marking_bee("skip(reason='later')"), 0, "skip"),
        (ONE_FAILS, marking_bee("xfail(run=False)"), 0, "skip"),
        (ONE_FAILS, marking_bee("xfail"), 0, "xfail"),
        (PASSING, marking_bee("xfail"), 0, "pass"),
        (PASSING, marking_bee("xfail(strict=True)"), 1, "xpass"),
        (PASSING, on_bee("pytest_runtest_setup", "1 / 0"), 1, "crash"),
        (
            PASSING,
            "@__import__('pytest').hookimpl(trylast=True)\n"
            + "def pytest_runtest_teardown(item): assert 'bee' not in item.name",
            1,
            "crash",
        ),
    ],
    ids=["skip", "not run", "xfail", "lax xpass", "strict xpass", "setup", "teardown"],
)
def test_the_result_follows_what_a_conftest_makes_of_the_item(
    session, text, conftest, status, expected
):
    write("conftest.py", conftest)
    assert session(spec("cat", text), *REPORTS).status == status
    assert statuses() == ["pass", expected, "pass"]
    assert bool(green_reports()) == (status == 0)


@pytest.mark.slow
def test_whatever_else_fails_the_session_fails_the_reports(session):
    spec("cat", PASSING)
    late = "import pytest\n@pytest.hookimpl(trylast=True)\ndef pytest_sessionfinish(session):\n"
    warns = "import warnings\ndef test_it(): warnings.warn('old')"
    for path, text, words, error in [
        ("test_it.py", "def test_it(): assert 0", [], "pytest failed 1 other test"),
        ("test_it.py", warns, ["-W", "error"], "pytest failed 1 other test"),
        ("test_it.py", warns, ["--max-warnings=0"], "pytest exited with status 6"),
        ("test_it.py", "(", [], "pytest could not collect test_it.py"),
        (
            "test_it.py",
            "(",
            ["--continue-on-collection-errors"],
            "pytest could not collect test_it.py",
        ),
        ("conftest.py", late + "    session.exitstatus = 7", [], "pytest exited with status 7"),
    ]:
        write(path, text)
        assert session(".", *words, *REPORTS).status != 0
        assert green_reports() == set(), error
        assert reported()["errors"] == [error]
        Path(path).unlink()


def test_leaving_with_status_0_does_not_hide_the_rest(session):
    write("conftest.py", on_bee("pytest_runtest_setup", "pytest.exit('enough', 0)"))
    assert session(spec("cat", PASSING), *REPORTS).status == 1
    assert (account(), green_reports()) == ((1, 0, 2), set())


def test_a_conftest_may_ignore_or_skip_documents_and_drop_items(session):
    for path in ("spec/a.md", "spec/b/draft.md", "spec/b/old/a.md", "spec/c/a.md"):
        spec("cat", PASSING, path=path)
    write("spec/b/conftest.py", "collect_ignore = ['draft.md', 'old']")
    write("spec/c/conftest.py", "import pytest\npytest.importorskip('no_such_module')")
    write("conftest.py", "def pytest_collection_modifyitems(items): items.pop()")
    assert session("spec", *REPORTS).status == 0
    assert (account(), reported()["narrowed_by"]) == ((2, 4, 0), ["a conftest or plugin"])


def test_with_runxfail_there_are_no_known_failures(session):
    path = spec("cat", ONE_FAILS)
    cli("run", path, "--record-failures", "known")
    assert (session(path, *REPORTS).status, statuses()[1]) == (0, "xfail")
    assert (session(path, "--runxfail", *REPORTS).status, statuses()[1]) == (1, "fail")


def test_the_last_rerun_stands_and_an_absence_is_not_rerun_away(session):
    flaky = "mkdir tried 2>/dev/null || echo second"
    path = spec("sh", cases((flaky, "second")))
    rerun = ["-p", "rerunfailures", "--reruns=1", *REPORTS]
    assert (session(path, *rerun).status, statuses()) == (0, ["pass"])
    Path("tried").rmdir()
    assert (session(path, *rerun, "--fail-on-flaky").status, green_reports()) == (7, set())
    assert "1 failed, 2 skipped" in session(spec("./no-such-program", PASSING), *rerun).out


def test_a_case_that_pytest_times_out_fails_and_its_answer_goes_to_no_other(session):
    source = (
        "import time\ndef run(body, input):\n    time.sleep(600 * (body == 'bee'))\n    return body"
    )
    write("mine.py", source)
    configure(mine={"python": "mine:run"})
    write("conftest.py", marking_bee("timeout(0.3, func_only=True)"))
    assert session(spec(None, PASSING), "-p", "timeout", *REPORTS).status == 1
    assert (statuses(), green_reports()) == (["pass", "timeout", "pass"], set())


@pytest.mark.slow
def test_the_reports_of_an_earlier_run_do_not_outlive_a_hard_exit_or_a_refusal(session):
    path = spec("sh", cases(("test -e slow && sleep 600; echo a", "a")))
    words = [path, *REPORTS, "--falderal-html=r.html"]
    assert (session(*words).status, green_reports()) == (0, ALL_GREEN)
    page = Path("r.html").read_text()
    write("slow", "")
    done = pytest_process(*words, "-p", "timeout", "--timeout=0.2", "--timeout-method=thread")
    assert (done.status, green_reports()) == (1, set())
    assert Path("r.html").read_text() != page
    Path("slow").unlink()
    assert (session(*words).status, green_reports()) == (0, ALL_GREEN)
    assert (session(*words, "--impl", "typo").status, green_reports()) == (4, set())


def test_shards_merge_unless_pytest_filtered_one(session):
    path = spec("cat", PASSING)
    cli("run", path, "--shard", "2/2", "--json", "2.json")
    assert session(path, "--falderal-shard=1/2", *REPORTS).status == 0
    assert cli("report", "r.json", "2.json").status == 0
    assert session(path, "--falderal-shard=1/2", "-k", "aye", *REPORTS).status == 0
    assert cli("report", "r.json", "2.json").status == 2
    write("test_it.py", "def test_it(): assert 0")
    assert session(".", "--falderal-shard=1/2", *REPORTS).status == 1
    assert cli("report", "r.json", "2.json").status == 2
    assert session(path, "--falderal-shard=4/4").status == 0
