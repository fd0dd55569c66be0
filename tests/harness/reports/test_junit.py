from xml.etree.ElementTree import fromstring

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_py.model.results import Shard
from falderal_py.reports import junit
from tests.harness.reports.runs import (
    HOSTILE,
    PARTIAL,
    SHOWN,
    case,
    every_status,
    result,
    run_of,
    text_everywhere,
)


def read(run):
    return fromstring(junit.render(run).encode("utf-8"))


def totals(element):
    """Jenkins allows `skipped` only on a suite, so the root's is the sum of those."""
    assert element.tag == "testsuite" or "skipped" not in element.attrib
    skipped = sum(int(suite.get("skipped")) for suite in element.iter("testsuite"))
    return [*(element.get(name) for name in ("tests", "failures", "errors")), str(skipped)]


def test_each_status_has_its_element():
    root = read(every_status())
    assert {test.get("name"): [child.tag for child in test] for test in root.iter("testcase")} == {
        "case-1[is-pass]": [],
        "case-1[is-fail]": ["failure"],
        "case-1[is-xpass]": ["failure"],
        "case-1[is-timeout]": ["error"],
        "case-1[is-crash]": ["error"],
        "case-1[is-xfail]": ["skipped"],
        "case-1[is-unavailable]": ["skipped"],
    }
    assert totals(root) == ["7", "2", "2", "2"]
    assert [skipped.get("message") for skipped in root.iter("skipped")] == [
        "known failure: prints floats",
        "apt-get install calc",
    ]


def test_a_suite_for_each_document_on_each_implementation():
    included = case(7, document="B.md", spec="A.md")
    root = read(
        run_of(
            result(case(1, document="A.md"), "x", seconds=0.25),
            result(case(1, document="A.md"), "y"),
            result(case(7, document="A.md"), "x", "fail", seconds=0.5),
            result(included, "x", seconds=1),
        )
    )
    assert [(suite.get("name"), suite.get("time"), *totals(suite)) for suite in root] == [
        ("A.md [x]", "0.750", "2", "1", "0", "0"),
        ("A.md [y]", "0.000", "1", "0", "0", "0"),
        ("B.md [x]", "1.000", "1", "0", "0", "0"),
    ]
    assert [root[2][0].get(name) for name in ("classname", "file", "line")] == ["B.md", "A.md", "7"]
    assert root.find(".//failure").text.startswith("A.md:7: the output differs")


@pytest.mark.parametrize("warning", [name for name in PARTIAL if "shard" not in name])
def test_a_partial_run_is_an_error(warning):
    root = read(PARTIAL[warning])
    assert root.get("errors") == "1"
    assert warning in root.find(".//error").get("message")


def test_a_shard_that_passes_is_green():
    assert totals(read(run_of(result(case()), shard=Shard(2, 3)))) == ["1", "0", "0", "0"]


def test_text_stays_text():
    test = read(text_everywhere(HOSTILE)).find(".//testcase")
    assert test.get("name") == f"{SHOWN}[{SHOWN}]"
    assert f"Body:\n  {SHOWN}\n" in test.find("failure").text


@settings(max_examples=50)
@given(st.text(st.characters(exclude_categories=()), max_size=20))
def test_any_text_gives_well_formed_xml(text):
    assert totals(read(text_everywhere(text))) == ["2", "1", "0", "1"]
