"""The option `ignore`, and an expected error from a program that succeeds."""

import pytest

from tests.harness.documents.support import suites
from tests.support import run, write

pytestmark = pytest.mark.usefixtures("project")


def verdict(body, record, **options):
    write("t.yaml", f"{{b: '{body}', {record}}}")
    parts = {"body": "${b}", "output": "${o}", "error": "${e}"}
    suites({"paths": "t.yaml", "format": "records", **parts, **options}, command="sh")
    [status] = run()[1]
    return status


@pytest.mark.parametrize("compare", ["exact", "lines", "bytes", "unordered"])
@pytest.mark.parametrize(("word", "status"), [("at", "pass"), ("on", "fail")])
def test_it_is_removed_from_both_sides(compare, word, status):
    body = f"echo log; echo {word} 0x12; echo log; echo log >&2"
    options = {"ignore": r"0x\w+|^log\n", "compare": compare, "quiet": True}
    assert verdict(body, r'o: "at 0xff\n"', **options) == status


def test_it_applies_to_errors_but_leaves_a_pattern_whole():
    options = {"ignore": r"\d", "compare_errors": "regex"}
    assert verdict("echo a1a >&2; exit 1", "e: 'a{2}'", **options) == "pass"


def test_it_keeps_the_time_limit():
    assert verdict("echo " + "a" * 60, "o: x", ignore="(a+)+b", timeout=1) == "timeout"


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ("echo careful >&2; echo done", "pass"),
        ("echo other >&2; echo done", "fail"),
        ("echo careful >&2", "fail"),
        ("echo done", "fail"),
        ("echo careful >&2; echo done; exit 1", "fail"),
    ],
)
def test_a_warning(body, status):
    write("t.sh", f"{body}\n#! careful\n#> done\n")
    rules = "{ pattern = '#! (.*)', error = '$1', status = 'success' }"
    rules += ", { pattern = '#> (.*)', output = '$1' }"
    suites({"paths": "t.sh", "format": "comments"}, command="sh", more=f"expect = [{rules}]")
    assert run()[1] == [status]
