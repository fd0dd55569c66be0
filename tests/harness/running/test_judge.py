import pytest

from falderal_py import Expectation, Outcome
from falderal_py.model.extensions import Extensions
from falderal_py.model.results import Mismatch
from falderal_py.results.known_failures import KnownFailure
from falderal_py.running.judge import MAX_KEPT, Judge
from tests.harness.reports.runs import case

OUTPUT, ERROR = Expectation("output", "a"), Expectation("error", "a")
RIGHT, WRONG = Outcome("output", "a"), Outcome("output", "b")


def judged(expectation, outcome, **known):
    example = case(expectation=expectation)
    entries = {("x", example.id): KnownFailure("x", example.id, **known)} if known else {}
    return Judge(Extensions(), entries).result(example, "x", outcome, 1.5)


@pytest.mark.parametrize("kind", ["timeout", "crash", "unavailable"])
@pytest.mark.parametrize("expectation", [OUTPUT, ERROR, Expectation("error", "")])
def test_no_answer_meets_no_expectation(kind, expectation):
    outcome = Outcome(kind, "a", "why")
    result = judged(expectation, outcome)
    assert (result.status, result.actual, result.seconds) == (kind, outcome, 1.5)
    assert not Judge(Extensions()).satisfies(outcome, expectation)


@pytest.mark.parametrize(
    ("expectation", "outcome", "mismatches"),
    [
        (OUTPUT, RIGHT, []),
        (OUTPUT, Outcome("output", "ab"), [("the output differs", "a", "ab")]),
        (OUTPUT, Outcome("error", "a"), [("expected an output, got an error", "a", "a")]),
        (ERROR, Outcome("output", "ab"), [("expected an error, got an output", "a", "ab")]),
        (ERROR, Outcome("error", "bab", stdout="noise", status=9), []),
        (ERROR, Outcome("error", "b"), [("the error lacks the expected text", "a", "b")]),
        (
            ERROR._replace(error_comparison="exact"),
            Outcome("error", "ab"),
            [("the error differs", "a", "ab")],
        ),
        (ERROR._replace(status=2), Outcome("error", "a", status=2), []),
        (ERROR._replace(status=2), Outcome("error", "a"), []),
        (
            ERROR._replace(status=2),
            Outcome("error", "a", status=3),
            [("expected exit status 2, got 3",)],
        ),
        (ERROR._replace(output="1", comparison="json"), Outcome("error", "a", stdout="1.0\n"), []),
        (
            ERROR._replace(output=""),
            Outcome("error", "a", stdout="b\n"),
            [("the output before the error differs", "", "b")],
        ),
        (
            Expectation("output", "1.0", "json"),
            Outcome("output", "2.0"),
            [("the output differs (as JSON)", "1", "2")],
        ),
        (
            Expectation("output", "a", "html", untrimmed="a\n"),
            Outcome("output", "a", stdout="a\r\n"),
            [],
        ),
        (Expectation("output", "a", "html"), Outcome("output", "a", stdout="a\n"), []),
        (Expectation("output", "a", untrimmed="a\n"), Outcome("output", "a", stdout="a"), []),
        (
            Expectation("output", "a", "html", untrimmed="a\n"),
            Outcome("output", "a", stdout="a"),
            [("the output differs (as HTML)", "a ", "a")],
        ),
    ],
)
def test_each_difference_that_counts(expectation, outcome, mismatches):
    result = judged(expectation, outcome)
    assert list(result.mismatches) == [Mismatch(*each) for each in mismatches]
    assert result.status == ("fail" if mismatches else "pass")
    assert Judge(Extensions()).satisfies(outcome, expectation) == (not mismatches)
    assert result.actual[:2] == outcome[:2]


@pytest.mark.parametrize(
    ("outcome", "listed", "flaky"),
    [
        (RIGHT, "xpass", "pass"),
        (WRONG, "xfail", "xfail"),
        (Outcome("crash"), "xfail", "xfail"),
        (Outcome("timeout"), "xfail", "xfail"),
        (Outcome("unavailable"), "unavailable", "unavailable"),
    ],
)
def test_what_a_known_failure_excuses(outcome, listed, flaky):
    results = [judged(OUTPUT, outcome, reason="why", flaky=each) for each in (False, True)]
    assert [result.status for result in results] == [listed, flaky]
    for result in results:
        assert result.known == ("why" if result.status in ("xfail", "xpass") else "")


def test_an_outcome_is_stored_unless_the_case_says_it_all():
    assert judged(OUTPUT, RIGHT).outcome is None
    noisy = Outcome("output", "a", "", "a\n", "warning", 0)
    assert judged(OUTPUT, noisy).outcome == noisy


def test_a_long_outcome_is_judged_whole_and_then_cut():
    fits, long = "b" * MAX_KEPT, "b" * MAX_KEPT + "a"
    assert judged(ERROR, Outcome("error", fits)).actual == Outcome("error", fits)
    result = judged(ERROR, Outcome("error", long, "", long, long))
    reason = "only the first 262,144 of its 262,145 characters are kept"
    assert (result.status, result.actual) == ("pass", Outcome("error", fits, reason, fits, fits))
    assert judged(ERROR, Outcome("crash", long, "died")).actual.reason == "died"
    whole = Judge(Extensions(), max_kept=None).result(case(), "x", Outcome("output", long))
    assert whole.actual == Outcome("output", long)


def test_bytes_that_are_not_utf8_never_equal_their_escapes():
    result = judged(Expectation("output", r"\xff"), Outcome("output", "\udcff"))
    assert (result.status, result.actual.text) == ("fail", r"\xff")
    assert "not UTF-8" in result.actual.reason


def test_a_pattern_is_matched_under_the_time_limit():
    pattern = Expectation("output", r"(\w+ ?)+", "regex")
    assert [judged(pattern, Outcome("output", text)).status for text in ("a b", "!")] == [
        "pass",
        "fail",
    ]
    endless = Outcome("output", "word " * 20 + "!")
    result = Judge(Extensions()).result(case(expectation=pattern), "x", endless, timeout=0.1)
    assert (result.status, result.actual.kind) == ("timeout", "timeout")
    assert "after 0.1 s" in result.actual.reason


def test_a_built_in_comparison_keeps_the_time_limit():
    expected, long = Expectation("output", "<b>", "html"), Outcome("output", "<i>a</i>" * 10**6)
    result = Judge(Extensions()).result(case(expectation=expected), "x", long, timeout=0.1)
    assert result.status == "timeout"


@pytest.mark.slow
def test_a_long_comparison_gives_its_verdict_and_its_diff_from_a_child():
    expected = Expectation("output", "1.0 " * 30_000, "json")
    assert judged(expected, Outcome("output", "1 " * 30_000)).status == "pass"
    (mismatch,) = judged(expected, Outcome("output", "2.0")).mismatches
    assert (mismatch.expected, mismatch.actual) == ("\n".join("1" * 30_000), "2")


def test_windows_line_ends_do_not_count_in_an_untrimmed_output():
    expected = Expectation("output", "<pre>a\nb</pre>", "html", untrimmed="<pre>a\nb</pre>")
    assert judged(expected, Outcome("output", "", stdout="<pre>a\r\nb</pre>")).status == "pass"
