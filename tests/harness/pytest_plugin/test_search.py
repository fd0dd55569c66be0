"""The plugin finds every document that pytest was pointed at, and leaves other projects alone."""

import os
import random
from pathlib import Path

from falderal_py.documents.finding import quick_check
from falderal_py.documents.formats.falderal.recognition import recognises
from falderal_py.documents.source import Source
from tests.harness.pytest_plugin.sessions import node_ids, pytest_process
from tests.support import TESTS_FOR, cases, declare, spec, write

DOCUMENT = declare("cat") + TESTS_FOR + cases(("a", "a"))
RUSTC = "```text\nerror[E0308]: mismatched\n    |\n    = note: see the manual\n```\n"
TEST = "def test_it(): pass\n"


def files(done):
    return [each.partition("::")[0] for each in node_ids(done)]


def test_only_named_documents_are_collected(session):
    write("docs/a.md", DOCUMENT)
    write("docs/wide.txt", DOCUMENT.encode("utf-16"))
    write("docs/prose.md", "# Prose\n\n    irb> 1 + 1\n    => 2\n")
    write("docs/rustc.md", RUSTC)
    write("docs/test_embedded.py", f"TEXT = '''\n{DOCUMENT}'''\n{TEST}")
    assert files(session("--co")) == ["docs/test_embedded.py"]
    write("pytest.ini", "[pytest]\ntestpaths = docs\n")
    os.symlink("gone", "docs/moved.md")
    done = session("--co")
    assert "docs/moved.md:1: FalderalWarning: not run: cannot read" in done.out
    assert files(done) == ["docs/a.md", "docs/test_embedded.py", "docs/wide.txt"]
    assert "docs/rustc.md:1: FalderalWarning: not run" in done.out


def test_documents_are_found_beside_a_conftest_that_ignores_its_own_and_in_packages(session):
    write("pytest.ini", "[pytest]\ntestpaths = tests src\npythonpath = src\n")
    write("tests/conftest.py", "def pytest_ignore_collect(collection_path): return True")
    write("tests/fixture.md", DOCUMENT)
    write("src/pkg/__init__.py", "")
    write("src/pkg/sub/a.md", DOCUMENT)
    assert files(session("--co")) == ["src/pkg/sub/a.md"]
    assert files(session("--co", "--pyargs", "pkg")) == ["src/pkg/sub/a.md"]


def test_tests_that_cannot_be_run_are_not_lost_in_silence(session):
    done = session(write("bare.md", cases(("a", "a"))))
    assert (done.status, "no `-> Tests for functionality" in done.out) == (2, True)
    write("spec/test_it.py", TEST)
    write("spec/deep/conftest.py", f"open('spec/deep/made.md', 'w').write({DOCUMENT!r})")
    done = session("spec")
    assert (done.status, "made.md: pytest came to this document only" in done.out) == (2, True)


def test_a_project_that_does_not_use_us_pays_nothing_and_is_not_broken():
    check = "import sys\ndef test_it(): print(*(m for m in sys.modules if 'falderal' in m))"
    write("app/tests/test_it.py", check)
    write("app/pytest.ini", "[pytest]\nfilterwarnings = error\n")
    write("app/docs/rustc.md", RUSTC)
    write("app/docs/data.bin", random.Random(0).randbytes(2**16))
    os.symlink("gone", "app/README.md")
    with open("app/docs/huge.md", "wb") as file:
        file.truncate(70 * 2**20)
    write("falderal.toml", "[impl.broken")
    write("app/vendor/falderal.toml", "[[suite")
    reports = ["timeout", "skip_tag", "100% odd", "a-b", "a_b"]
    points = "".join(f"{name} = no_such_module:REPORT\n" for name in reports)
    write("site/odd-1.dist-info/entry_points.txt", f"[falderal_py.reports]\n{points}")
    write("site/odd-1.dist-info/METADATA", "Name: odd\nVersion: 1\n")
    environment = os.environ | {"PYTHONPATH": os.path.abspath("site")}
    done = pytest_process(".", "-s", cwd="app", env=environment)
    assert (done.status, "1 passed" in done.out) == (0, True)
    loaded = {name.removeprefix("falderal_py.") for name in done.out.splitlines()[0].split()}
    assert loaded == {
        *("falderal_py", "model", "model.entry_points", "model.errors"),
        *("falderal_adapters", "falderal_adapters.keys"),
        *(
            "documents",
            "documents.finding",
            "documents.finding.quick_check",
            "documents.finding.walk",
        ),
        *("pytest_plugin", "pytest_plugin.options", "pytest_plugin.search"),
    }


def test_a_file_that_another_plugin_collects_is_left_to_it(session):
    write("README.md", RUSTC + ">>> 1 + 1\n2\n")
    assert "1 passed" in session("README.md", "--doctest-glob=*.md").out


def test_a_broken_configuration_stops_only_a_run_that_needs_it(session):
    write("tests/test_it.py", TEST)
    write("falderal.toml", '[[suite]]\npaths = ["spec"]\nformat = "typo"\n')
    assert session("tests").status == 0
    assert 'there is no format "typo"' in session().err
    write("falderal.toml", "[[suite]\n")
    assert "not valid TOML" in session().err
    write("inner/pytest.ini", "[pytest]\n")
    write("inner/test_inner.py", TEST)
    os.chdir("inner")
    assert session().status == 0


def test_a_conftest_keeps_its_own_impl_and_external(session):
    adding = "def pytest_addoption(parser):\n    parser.addoption('--impl')\n"
    write("conftest.py", adding + "    parser.addoption('--external', type=int)\n")
    theirs = "(pytestconfig.option.impl, pytestconfig.option.external) == ('c', 2)"
    write("test_it.py", f"def test_it(pytestconfig): assert {theirs}")
    spec("cat", declare("false"), cases(("a", "a")))
    words = ["--impl", "c", "--external", "2", "--falderal-impl", "cat", "--falderal-external"]
    assert "2 passed in" in session(".", *words).out
    write("late/deep/conftest.py", adding)
    write("late/deep/test_late.py", TEST)
    Path("conftest.py").unlink()
    assert session("late").status == 0


def test_impl_is_ours_otherwise_and_hides_no_conftest_of_testpaths(session):
    write("pytest.ini", "[pytest]\ntestpaths = spec\naddopts = --external\n")
    write("spec/conftest.py", "def pytest_addoption(parser): parser.addoption('--mine')")
    spec("cat", declare("false"), cases(("a", "a")), path="spec/a.md")
    assert "1 passed in" in session("--impl", "cat", "--mine=1").out


def test_the_glance_misses_no_pragma_or_fence_that_a_run_would_find():
    generator = random.Random(1)
    gaps = [" ", "  ", "\t", "\xa0", "\u2003", "\n    -> ", "\r\n    -> "]
    lines = [
        *(
            '-> Tests for functionality "F"',
            "-> test for Funcs “F”",
            "-> Tests for functionality F",
        ),
        *('-> Functionality "F"', "-> include tests of 'a.md'", "-> Include tests from a.md"),
    ]
    fences = ["~~~~{title=~/a .falderal}", "::::{a:b} falderal", "````` Falderal"]
    spaced = [line.replace(" ", generator.choice(gaps)) for line in lines * 20]
    for line in spaced + fences:
        text = f"Prose\n\n{generator.choice(['    ', '> ', '1. '])}{line}\n"
        is_found = recognises(Source(text, "a.txt"))
        assert is_found or line in fences, text
        assert quick_check.has_falderal_mark(write("a.txt", text.encode())) >= is_found, text


def test_arrows_in_the_notes_of_another_project_are_no_pragmas(session):
    write("test_a.py", TEST)
    write("plan.md", "Next\n\n    -> include tests for the parser\n")
    write("a.c", "/*\n    -> test for function f\n    -> tests for functionality of g\n*/")
    assert "1 passed in" in session(".", "-W", "error").out


def test_a_mark_is_found_anywhere_in_text_and_never_in_binary_data():
    for path in ("a.md", "a.txt"):
        assert quick_check.has_falderal_mark(write(path, "\n" * 2**21 + TESTS_FOR))
    for fence in ("```falderal", "````{.falderal}", "~~~ Falderal", ":::{falderal}"):
        assert quick_check.has_falderal_mark(write("a.md", f"{fence}\n"))
    for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"):
        assert quick_check.has_falderal_mark(write("a.txt", DOCUMENT.encode(encoding)))
    assert not quick_check.has_falderal_mark(write("a.tar", b"\0" * 2**12 + DOCUMENT.encode()))
    assert not quick_check.has_falderal_mark(write("a.md", RUSTC))


def test_no_hook_is_asked_before_collection_unless_there_is_a_document(session):
    conftest = """
def pytest_collection(session):
    session.config.skipped = {"slow"}
def pytest_ignore_collect(collection_path, config):
    if not hasattr(config, "skipped"):
        open("early", "w").close()
    return collection_path.name in config.skipped or None
"""
    write("conftest.py", conftest)
    write("tests/test_a.py", TEST)
    write("tests/slow/test_b.py", "def test_it(): assert 0")
    assert ("1 passed in" in session("tests").out, os.path.exists("early")) == (True, False)
    write("tests/a.md", DOCUMENT)
    write("tests/slow/b.md", DOCUMENT)
    done = session("tests")
    assert (done.status, "2 passed in" in done.out) == (0, True)


def test_a_document_is_collected_once_however_many_links_lead_to_it(session):
    write("docs/real/a.md", DOCUMENT)
    for link, target in {"alias": "real", "x": ".", "y": ".", "real/b.md": "a.md"}.items():
        os.symlink(target, f"docs/{link}")
    assert files(session("--co", "docs")) == ["docs/real/a.md"]


def test_the_summary_counts_what_is_not_read(session):
    write("docs/a.md", DOCUMENT + "  | b\n  = b\n")
    write("docs/bare.txt", cases(("c", "c"), ("d", "d")))
    assert "1 result: 1 pass; 3 cases not read" in session("docs", "--disable-warnings").out


def test_under_github_actions_no_text_of_a_case_is_a_command(session, monkeypatch):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.setenv("CI", "true")
    done = session(spec("cat", cases(("::error::body", "##[error]expected"))))
    assert (done.status, "error::body" in done.out, "##[" in done.out) == (1, True, False)
    assert not [line for line in done.out.splitlines() if line.lstrip().startswith("::")]
