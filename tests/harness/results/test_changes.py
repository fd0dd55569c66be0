import pytest

from falderal_adapters.outcome import Outcome
from falderal_py.results.changes import compare, render
from tests.harness.reports.runs import case, result, run_of

NOW = ["pass", "xpass", "fail", "timeout", "crash", "xfail", "skip", "unavailable"]
# For each earlier status, a letter for each of NOW: a regression, a fix, or neither.
TABLE = {
    "pass": "..RRRRRR",
    "xpass": "..RRRRRR",
    "fail": "FF......",
    "timeout": "FF......",
    "crash": "FF......",
    "xfail": "FFRRR...",
    "skip": "..RRR...",
    "unavailable": "..RRR...",
    None: "..RRR...",
}


def one(status, **fields):
    return run_of(*([result(case(), status=status, **fields)] if status else []))


@pytest.mark.parametrize("before", TABLE)
def test_every_change_of_status(before):
    found = [compare(one(before), one(now)) for now in NOW]
    letters = ("R" * len(each.regressions) + "F" * len(each.fixes) or "." for each in found)
    assert "".join(letters) == TABLE[before]
    assert not any(each.gone for each in found)


@pytest.mark.parametrize("kind", ["crash", "timeout"])
def test_a_known_failure_that_stops_answering_is_a_regression(kind):
    silent = one("xfail", outcome=Outcome(kind))
    assert render(compare(one("xfail"), silent)) == (
        f"Regressions:\n  spec/Calc.md:1 [calc] xfail -> xfail ({kind})  case-1\n\n"
        "1 regression, 0 fixes"
    )
    assert compare(silent, silent) == compare(silent, one("xfail")) == ([], [], [])


def test_only_a_pass_that_is_dropped_from_a_living_case_is_a_regression():
    kept = result(case(1), "kept")
    old = run_of(kept, result(case(1), "a"), result(case(1), "b", "fail"), result(case(2), "kept"))
    assert render(compare(old, run_of(kept))) == (
        "Regressions:\n  spec/Calc.md:1 [a] pass -> not run  case-1\n\n"
        "No longer run:\n  spec/Calc.md:1 [b] fail -> not run  case-1\n"
        "  spec/Calc.md:2 [kept] pass -> not run  case-2\n\n1 regression, 0 fixes"
    )


def test_a_fix_and_a_new_failure_are_listed():
    new = run_of(result(case(1)), result(case(2), status="fail"))
    assert render(compare(one("xfail"), new)) == (
        "Regressions:\n  spec/Calc.md:2 [calc] new -> fail  case-2\n\n"
        "Fixes:\n  spec/Calc.md:1 [calc] xfail -> pass  case-1\n\n1 regression, 1 fix"
    )
