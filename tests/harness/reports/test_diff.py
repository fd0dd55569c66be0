from falderal_adapters.outcome import Outcome
from falderal_py.model.case import Expectation
from falderal_py.reports import failure
from tests.harness.reports.runs import case, result


def diff(expected, kind, actual):
    example = case(expectation=Expectation("output", expected))
    return failure.diff(result(example, status="fail", outcome=Outcome(kind, actual)))


def test_a_difference_far_along_a_line_is_shown():
    start, near = "x" * 5000, "x" * 40
    assert diff(f"{start}a", "output", f"{start}b") == [f"-…{near}a", f"+…{near}b"]


def test_spaces_are_marked_only_where_they_could_be_the_difference():
    assert diff("a b", "output", "a  b") == ["-a·b", "+a··b"]
    assert diff("a b", "error", "no such name") == ["-a b", "+no such name"]
