"""The page that `make matrix` writes about R5RS."""

import re
import runpy
import tomllib
from pathlib import Path

from falderal_adapters.scheme.plugin import IMPLEMENTATIONS
from falderal_py import load_cases
from falderal_py.model.results import Column, Result, Run

ROOT = Path(__file__).parents[2]
porting = runpy.run_path(str(ROOT / "reports" / "porting.py"))


def manual(monkeypatch):
    monkeypatch.chdir(ROOT)
    return load_cases("spec/Scheme.md", "spec/scheme")


def test_the_page_names_every_document_and_tag(monkeypatch):
    cases = manual(monkeypatch)
    assert {case.document for case in cases} == set(porting["TOPICS"])
    assert {tag for case in cases for tag in case.tags} == set(porting["OPTIONAL_FEATURES"])


def test_every_departure_cites_a_section():
    known = tomllib.loads((ROOT / "falderal-known-failures.toml").read_text("utf-8"))["failure"]
    reasons = {entry["reason"] for entry in known if entry["impl"] in IMPLEMENTATIONS}
    section = r"[2-7](\.\d){0,2}"
    cited = re.compile(rf".+ \(R5RS {section}( and {section})?\)")
    assert reasons
    assert [reason for reason in reasons if not cited.fullmatch(reason)] == []


def test_a_departure_and_a_lack_are_told_apart(monkeypatch):
    cases = manual(monkeypatch)
    hygiene = [case for case in cases if case.section == ("Hygiene",)]

    def result(case):
        if case == hygiene[0]:
            return Result(case, "mine", "xfail", known="Its let* leaks")
        return Result(case, "mine", "skip" if "complex" in case.tags else "pass")

    page = porting["render"](Run(tuple(map(result, cases)), (Column("mine", "1.0"),), {}))
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in page.splitlines()]
    assert ["Hygiene", f"**{len(hygiene) - 1}/{len(hygiene)}**"] in rows
    assert ["Complex numbers", "lacks"] in rows
    assert ["Big integers", "✓"] in rows
    assert f"- Its let\\* leaks. ([Macros:{hygiene[0].line}](../spec/scheme/Macros.md" in page
