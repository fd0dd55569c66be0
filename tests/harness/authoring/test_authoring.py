"""lint and new."""

import os
from pathlib import Path

import pytest

from tests.support import ROOT, block, cases, cli, results, run, spec, write

pytestmark = pytest.mark.usefixtures("project")


def test_lint_reports_each_kind_and_runs_no_command():
    guarded = '-> Functionality "F" is implemented by shell command "touch ran" but only if shell command "touch ran" succeeds'  # noqa: E501
    path = spec(
        None,
        block(guarded),
        cases(("a", "b"), ("a", "b"), ("a", "c")),
        block("| e", "? one") + block("| e", "? two") + block("| a", "+ i", "= z"),
        "  | near\n  = miss\n\n",
        block("-> Frobnicate"),
        block('-> Tests for functionality "Interpret Pixly Program"'),
    )
    done = cli("lint", path)
    expected = [
        ("spec.md:8", "duplicate of spec.md:5"),
        ("spec.md:11", "contradicts spec.md:5"),
        ("spec.md:24", "looks like a test"),
        ("spec.md:27", "the nearest known one is"),
        ("spec.md:29", 'no implementation; did you mean "Interpret Pixley Program"?'),
    ]
    assert done.status == 1
    for line, (place, message) in zip(done.out.splitlines(), expected, strict=True):
        assert line.startswith(f"{place}: ")
        assert message in line
    assert not os.path.exists("ran")


def test_lint_knows_when_two_expectations_can_both_hold():
    pattern = block("-> Compare output as a regular expression")
    assert cli("lint", spec("cat", cases(("a", "bb")), pattern, cases(("a", "b+")))) == (0, "", "")
    assert cli("lint", spec("cat", cases(("a", "bb")), pattern, cases(("a", "c+")))).status == 1
    assert cli("lint", spec("cat", block("| a"))).status == 2


def test_lint_finds_a_known_failure_whose_case_is_gone():
    cli("run", spec("false", cases(("a", "a"))), "--record-failures", "why")
    done = cli("lint", spec("false", cases(("b", "b"))))
    assert done.out.startswith("falderal-known-failures.toml:5: ")


@pytest.mark.slow
def test_the_specs_of_this_repository_are_clean():
    os.chdir(ROOT)
    assert cli("lint", "spec") == (0, "", "")


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_new_runs_at_once_and_overwrites_nothing():
    assert cli("new", "Json").status == 0
    assert run("spec/Json.md")[1] == ["pass"] * 4
    assert cli("lint", "spec").status == 0
    write("spec/Taken.md", "mine")
    before = files()
    for name in ("Json", "Taken", "Pixley", "../x", 'a"b'):
        assert cli("new", name).status == 2
    assert cli("new", "Orphan", "--extends", "gone.md").status == 2
    assert files() == before


@pytest.mark.parametrize("name", ["falderal.toml", "pyproject.toml"])
def test_a_dialect_starts_from_its_parent_in_the_existing_configuration(name):
    prefix = "tool.falderal." if name == "pyproject.toml" else ""
    old = (
        f'# Mine.\r\n[{prefix}impl.old]\r\nfunctionality = "F"\r\ncommand = "tr a \\"b\\""'.encode()
    )
    write(name, old)
    assert (
        cli("new", "Kid", "--extends", spec(None, cases(("a", "b")), path="a b/p.md")).status == 0
    )
    assert Path(name).read_bytes().startswith(old)
    assert run("spec/Kid.md")[1] == ["pass"]
    assert (results()[0]["impl"], results()[0]["spec"]) == ("kid", "a b/p.md")


@pytest.mark.slow
@pytest.mark.parametrize("parent", ["Pixley", "Crabwell"])
def test_a_dialect_of_a_bundled_language(parent):
    assert cli("new", "Kid", "--extends", ROOT / f"spec/{parent}.md").status == 0
    assert set(run("spec/Kid.md")[1]) == {"pass"}
