"""Suites, tags, names and the options that `run` has too."""

import os
from pathlib import Path

import pytest

from tests.harness.pytest_plugin.sessions import REPORTS, account, node_ids, reported, statuses
from tests.support import block, cases, cli, configure, spec, write

IMPL = '[impl.mine]\nfunctionality = "F"\ncommand = "cat"\n'
TEST = "def test_it(): pass\n"


def suite(*paths):
    return f'[[suite]]\npaths = {list(paths)}\nfunctionality = "F"\n'


def files(done):
    assert done.status == 0, done
    return sorted(each.partition("::")[0] for each in node_ids(done))


def fence(options, body):
    return f"```falderal {options}\n| {body}\n= {body}\n```\n\n"


def test_suites_are_collected_whatever_their_files_are_called(session):
    # The names of the folders above a project must not count as pytest's patterns.
    os.chdir(Path(write(".hidden/test_project/falderal.toml", "")).parent)
    ours = ["build/x.lox", "spec/test_a.py", "spec/test_b.txt", "top.txt"]
    for path in ours:
        write(path, ">>> 1 + 1\n3\n\n" + cases(("a", "a")))
    for path in ("tests/test_1.py", "spec/tools/test_2.py", "build/test_3.py", "test_4.py"):
        write(path, TEST)
    write("falderal.toml", IMPL + suite("spec/*.*") + suite("build/*.lox") + suite("top.txt"))
    theirs = ["spec/tools/test_2.py", "test_4.py", "tests/test_1.py"]
    assert files(session("--co")) == sorted([*ours, *theirs])
    assert files(session("--co", "tests")) == ["tests/test_1.py"]
    assert files(session("--co", "spec/test_a.py", "top.txt")) == ["spec/test_a.py", "top.txt"]
    write("pytest.ini", "[pytest]\ntestpaths = tests\n")
    assert files(session("--co")) == sorted([*ours, "tests/test_1.py"])
    assert "5 passed" in session(*REPORTS).out
    assert account() == (4, 0, 0)
    assert "2 passed" in session("--ignore=spec", "--ignore=build").out
    os.chdir("tests")
    assert files(session("--co")) == ["tests/test_1.py"]


def test_doctest_keeps_only_falderal_documents_and_what_it_was_asked_for(session):
    doctest = ">>> 1 + 1\n2\n"
    write("falderal.toml", IMPL + suite("t/*.py") + 'format = "files"\noutput = ".txt"\n')
    write("t/test_a.py", doctest)
    write("t/test_a.txt", doctest)
    assert files(session("--co", "--doctest-modules")) == ["t/test_a.py"]
    assert files(session("--co", "--doctest-glob=*.txt")) == ["t/test_a.py", "t/test_a.txt"]
    fence = "`" * 32
    write("mark.txt", f"{doctest}\n{fence} example\na\n.\na\n{fence}\n")
    spec("cat", doctest, "\n", cases(("a", "a")), path="both.txt")
    done = session("--co", "mark.txt", "both.txt", "--falderal-command=cat")
    assert files(done) == ["both.txt", "both.txt", "mark.txt"]


def test_the_suites_of_a_project_that_is_named_from_outside_are_collected(session):
    write("inner/falderal.toml", IMPL + suite("a.lox"))
    write("inner/a.lox", cases(("a", "a")))
    assert files(session("--co", "inner")) == ["inner/a.lox"]


def test_a_suite_with_no_file_or_no_case_fails_the_run(session):
    write("tests/test_it.py", TEST)
    write("falderal.toml", IMPL + suite("spec/*.lox"))
    done = session()
    assert (done.status, "falderal.toml:5: error" in done.err) == (4, True)
    assert "matches no file" in done.err
    assert session("tests").status == 0
    write("spec/a.lox", "prose\n")
    assert "holds no case" in session("spec").err


@pytest.mark.slow
def test_tags_are_markers_that_do_not_act(session):
    active = "skip,xfail,timeout,parametrize,usefixtures,filterwarnings,flaky,custom"
    write("pytest.ini", "[pytest]\nmarkers =\n  custom(n): acts\n  slow: theirs\n")
    skipping = "    if item.get_closest_marker('custom'): raise ValueError\n"
    write("conftest.py", f"def pytest_runtest_setup(item):\n{skipping}")
    path = spec(
        "cat",
        fence(f"tags={active}", "aye"),
        fence('tags=slow,r7rs.1 name="no semicolon"', "bee"),
        fence("tags=parameterize", "sea"),
    )
    strict = [path, "--strict-markers", "-W", "error", "-p", "timeout", "-p", "rerunfailures"]
    assert "3 passed in" in session(*strict).out
    assert "1 passed, 2 deselected" in session(*strict, "-m", "skip and timeout and custom").out
    for words in (["-m", "slow and r7rs.1"], ["-k", "semicolon"], ["-k", "no_semicolon"]):
        assert node_ids(session(*strict, "--co", *words)) == ["spec.md::bee[cat]"]


def test_tag_options_narrow_the_run_and_what_is_lacking_is_skipped(session):
    configure(mine={"command": "cat", "lacks": ["floats"]})
    path = spec(None, fence("tags=floats", "a"), fence("tags=slow", "b"), fence("", "c"))
    done = session(path, "-rs", "--falderal-skip-tag=slow", *REPORTS)
    assert (done.status, statuses(), account()) == (0, ["skip", "pass"], (2, 1, 0))
    assert "mine lacks floats" in done.out
    assert reported()["narrowed_by"] == ["--falderal-skip-tag slow"]
    assert "1 passed in" in session(path, "--falderal-tag=slow").out
    assert session(path, "--falderal-tag=typo").status == 4


def test_shards_count_what_tags_left_out_as_run_does_and_a_refused_document_as_neither(session):
    configure(mine={"command": "cat"})
    path = spec(
        None, fence("tags=slow", "a"), fence("tags=slow", "b"), cases(("c", "c"), ("d", "d"))
    )
    cli("run", path, "--skip-tag=slow", "--shard=1/2", "--json=1.json")
    session(path, "--falderal-skip-tag=slow", "--falderal-shard=2/2", "--falderal-json=2.json")
    assert "leaving out 2 results" in cli("report", "1.json", "2.json").out
    write("other.md", block('-> Tests for functionality "None"') + cases(("a", "a")))
    assert session(path, "other.md", "--continue-on-collection-errors", *REPORTS).status == 1
    assert account() == (4, 0, 0)


def test_command_format_compare_and_report(session):
    source = """
from falderal_py import Example, Format
def read(source, settings):
    yield Example(1, 1, source.lines()[0], output=source.lines()[1])
PAIRS = Format(read)
def tally(run): return str(len(run.results))
"""
    write("extras.py", source)
    write("falderal.toml", '[format]\npairs = "extras:PAIRS"\n[report]\ntally = "extras:tally"\n')
    write("data/one.pair", "a  b\na b\n")
    words = ["data", "--falderal-format=pairs", "--falderal-command=cat"]
    assert "1 failed" in session(*words).out
    done = session(*words, "--falderal-compare=whitespace", "--falderal-report=tally=n.txt")
    assert (done.status, Path("n.txt").read_text()) == (0, "1")
    done = session(spec(None, block("| a", "= a")), "--falderal-report=typo=n.txt")
    assert 'there is no report "typo"' in done.err


def test_an_old_variable_in_a_given_command_is_named(session):
    done = session("--co", spec(None, cases(("a", "a"))), "--falderal-command=cat %(test-body)")
    assert "%(test-body) is no variable" in done.out
