"""lint, new and fuzz."""

import os
from pathlib import Path

import pytest

from tests.support import ROOT, block, cases, cli, configure, results, run, spec, write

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


@pytest.mark.parametrize("parent", ["Pixley", "Crabwell"])
def test_a_dialect_of_a_bundled_language(parent):
    assert cli("new", "Kid", "--extends", ROOT / f"spec/{parent}.md").status == 0
    assert set(run("spec/Kid.md")[1]) == {"pass"}


def fuzzable(generator="st.text('abz', max_size=8)", **commands):
    configure(**{name: {"command": command} for name, command in commands.items()})
    module = f"gen_{len(os.getcwd())}_{abs(hash(os.getcwd()))}"
    write(
        f"{module}.py", f"from hypothesis import strategies as st\ndef make(): return {generator}"
    )
    with open("falderal.toml", "a") as file:
        file.write(f'[generator]\nF = "{module}:make"\n')
    return ["fuzz", *(word for name in commands for word in ("--impl", name)), "--seed", 1]


@pytest.fixture(autouse=True)
def _keep_imports(monkeypatch):
    """A generator is loaded into this process, from the project's folder."""
    monkeypatch.syspath_prepend("nowhere")
    monkeypatch.setattr("sys.dont_write_bytecode", False)


def test_fuzz_shrinks_a_disagreement_into_a_block_that_catches_the_odd_one_out():
    command = fuzzable(odd="tr z y", one="cat", two="cat")
    done = cli(*command)
    assert (done.status, done.out) == (1, "\n    | z\n    = z\n")
    assert cli(*command) == done
    assert run(spec(None, done.out))[1] == ["fail", "pass", "pass"]
    assert not os.path.exists(".hypothesis")


def test_fuzz_passes_implementations_that_agree_or_only_word_errors_differently():
    done = cli(
        *fuzzable(one="grep -v z || exit 1", two="grep -v z || { echo no; exit 2; }"),
        "--examples",
        20,
    )
    assert done.status == 0
    assert done.out.startswith("No disagreement in")


def test_fuzz_counts_a_crash_as_a_disagreement():
    done = cli(*fuzzable(one="cat", two="grep -q z && kill -9 $$; false"))
    assert done.status == 1


@pytest.mark.parametrize(
    ("generator", "command", "message"),
    [
        ("st.integers()", "cat", "programs as text"),
        ("1 / 0", "cat", "ZeroDivisionError"),
        ("st.nothing()", "cat", "failed"),
        ("st.just('a')", "kill -9 $$", "nothing was compared"),
        ("st.just('a')", "cat | gone", "unavailable"),
    ],
)
def test_fuzz_never_passes_without_comparing(generator, command, message):
    done = cli(*fuzzable(generator, one=command, two=command))
    assert done.status == 2
    assert message in done.err


def test_fuzz_needs_two_implementations_of_one_functionality_with_a_generator():
    assert "two or more" in cli("fuzz", "--impl", "pixley").err
    assert "share no functionality" in cli("fuzz", "--impl", "pixley", "--impl", "peg").err
    assert "[generator]" in cli("fuzz", "--impl", "pico", "--impl", "pico-meta").err
