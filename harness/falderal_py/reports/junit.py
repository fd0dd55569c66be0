"""JUnit XML: a suite for each document on each implementation."""

from __future__ import annotations

from collections import defaultdict
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from falderal_py.model.results import NOT_RUN, Result, Run
from falderal_py.model.text import one_line
from falderal_py.reports import Report, failure
from falderal_py.reports.matrix import caveats, narrowing

_ELEMENT = {
    "fail": "failure",
    "xpass": "failure",
    "timeout": "error",
    "crash": "error",
    "xfail": "skipped",
    "skip": "skipped",
    "unavailable": "skipped",
}
_COUNTED = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


def render(run: Run) -> str:
    root = Element("testsuites", name="falderal-py")
    # CI systems add up the files of a split run themselves, so being a shard is no fault here.
    if sentences := caveats(run) if run.exit_status == 2 else []:
        # An error is the one thing that no consumer shows as green.
        suite = SubElement(root, "testsuite", name="falderal-py")
        for sentence in map(one_line, sentences):
            test = SubElement(suite, "testcase", classname="falderal-py", name=sentence, time="0")
            SubElement(test, "error", type="partial", message=sentence).text = sentence
    suites: dict[tuple[str, str], list[Result]] = defaultdict(list)
    for result in run.results:
        suites[result.case.shown_under, result.impl].append(result)
    for (document, impl), results in suites.items():
        suite = SubElement(root, "testsuite", name=one_line(f"{document} [{impl}]"))
        suite.extend(_notes(run))
        suite.extend([_test(result) for result in results])
    for element in (root, *root):
        _add_totals(element)
    del root.attrib["skipped"]  # Jenkins's xunit schema allows it only on a suite.
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _notes(run: Run) -> list[Element]:
    properties = Element("properties")
    for sentence in narrowing(run):
        SubElement(properties, "property", name="narrowed", value=one_line(sentence))
    return [properties] if len(properties) else []


def _test(result: Result) -> Element:
    """Consumers follow a test by class and name, so neither holds a line number."""
    case = result.case
    test = Element(
        "testcase",
        classname=one_line(case.document),
        name=one_line(f"{case.key}[{result.impl}]"),
        file=one_line(case.spec),
        line=str(result.line),
        time=f"{result.seconds:.6f}",
    )
    if tag := _ELEMENT.get(result.status):
        message = failure.headline(result)
        if result.status == "xfail":
            message = f"known failure: {one_line(result.known) or message}"
        detail = SubElement(test, tag, type=result.status, message=message)
        if result.status not in NOT_RUN:
            detail.text = failure.explain(result)
    return test


def _add_totals(element: Element) -> None:
    for attribute, tag in _COUNTED.items():
        element.set(attribute, str(sum(1 for _ in element.iter(tag))))
    seconds = sum(float(test.attrib["time"]) for test in element.iter("testcase"))
    element.set("time", f"{seconds:.3f}")


REPORT = Report(render)
