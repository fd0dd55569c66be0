import pytest

from falderal_py import FalderalError, load_cases
from falderal_py.documents import loader
from tests.support import TESTS_FOR, block, cases, cli, declare, run, spec, write

pytestmark = pytest.mark.usefixtures("project")
BASE = (
    f"# Base\n\n{TESTS_FOR}## One\n\n{cases(('1', '1'))}## Two\n\n{cases(('2', '2'))}"
    f"### Deeper\n\n{cases(('3', '3'))}## `a`, b\n\n{cases(('4', '4'))}"
)
DIALECT = block('-> Tests for functionality "G"')


def including(rest, path="spec/dialect.md"):
    write("spec/base.md", BASE)
    return write(path, DIALECT + block(f"-> Include tests from {rest}"))


def test_included_cases_take_the_functionality_and_keep_their_location():
    found = load_cases(including('"base.md"'))
    assert [case.location for case in found] == [f"spec/base.md:{n}" for n in (7, 12, 17, 22)]
    assert {(case.functionality, case.document) for case in found} == {("G", "spec/dialect.md")}
    assert len({case.id for case in load_cases("spec")}) == 8


def test_excepting_a_section_excepts_its_subsections():
    found = load_cases(including('"base.md" except sections "Two", "`a`, b"'))
    assert [case.body for case in found] == ["1"]


def test_exceptions_reach_through_a_chain():
    including('"base.md" except sections "One"')
    found = load_cases(including('"spec/dialect.md" except sections "Deeper"', "top.md"))
    assert [case.body for case in found] == ["2", "4"]


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ('"gone.md"', "cannot include spec/gone.md: no such file"),
        ('"dialect.md"', "include cycle: spec/dialect.md -> spec/dialect.md"),
        (
            '"base.md" except sections "Twoo"',
            'spec/base.md has no section "Twoo"; did you mean "Two"',
        ),
    ],
)
def test_a_bad_include_is_an_error_at_its_line(rest, message):
    done = cli("run", including(rest))
    assert done.status == 2
    assert done.err.startswith(f"spec/dialect.md:3: error: {message}")


def test_an_error_in_an_included_file_is_reported_there():
    write("spec/bad.md", block("| a"))
    assert cli("run", including('"bad.md"')).err.startswith("spec/bad.md:1: error:")


def test_a_file_of_bare_tests_runs_only_through_its_includer():
    write("spec/common.md", cases(("a", "a")))
    write("spec/main.md", declare("cat") + TESTS_FOR + block('-> Include tests from "common.md"'))
    assert run("spec")[1] == ["pass"]
    assert run("spec/main.md:5")[1] == ["pass"]
    assert "no functionality is under test" in cli("run", "spec/common.md").err


def chain(length, copies):
    write("0.md", cases(("a", "a")))
    for number in range(1, length + 1):
        write(
            f"{number}.md", TESTS_FOR + block(f'-> Include tests from "{number - 1}.md"') * copies
        )
    return f"{length}.md"


def test_nesting_is_limited():
    assert len(load_cases(chain(loader.MAX_INCLUDE_DEPTH, 1))) == 1
    with pytest.raises(FalderalError, match="nest past the limit of 32"):
        load_cases(chain(loader.MAX_INCLUDE_DEPTH + 1, 1))


@pytest.mark.slow
def test_expansion_is_limited():
    with pytest.raises(FalderalError, match="expand past the limit of 250,000 cases"):
        load_cases(chain(12, 30))


def test_a_file_of_bare_tests_may_spell_its_fences_in_any_dialect(project):
    write("base.md", "```{.falderal}\n| a\n= a\n```\n")
    assert run(spec("cat", block('-> Include tests from "base.md"')))[1] == ["pass"]
