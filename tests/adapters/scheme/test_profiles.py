import re
import tomllib
from pathlib import Path

import pytest

from falderal_adapters.adapter import Context, Request
from falderal_adapters.scheme.adapter import Scheme
from falderal_adapters.scheme.plugin import IMPLEMENTATIONS
from falderal_adapters.scheme.profile import Profile, read_profile
from falderal_py import run
from tests.adapters.scheme.running import Running, each_scheme

DOCS = Path(__file__).parents[3] / "docs" / "schemes.md"


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("guil", 'no bundled Scheme is called "guil"; did you mean "guile"?'),
        ("xyzzy", "choose from chez, chicken"),
        (3, "the name of a bundled Scheme or a table, not 3"),
        ({}, 'needs "program"'),
        ({"base": ["guile"]}, "scheme.base must be the name"),
        ({"base": "guile", "argumnts": []}, 'no key "argumnts"; did you mean "arguments"?'),
        ({"program": []}, "scheme.program must be"),
        ({"program": "a\0"}, "scheme.program must be"),
        ({"program": "x", "arguments": "-s"}, "scheme.arguments must be a list of strings"),
        ({"program": "x", "memory_mb": True}, "scheme.memory_mb must be a positive whole number"),
        ({"program": "x", "flush": 1}, "scheme.flush must be a string"),
        ({"program": "x", "flush": "a b"}, "scheme.flush must be one Scheme expression, not 2"),
        ({"program": "x", "setup": "(a"}, "line 1, column 1: this ( is never closed"),
        ({"program": "x", "wrapper": "(begin)"}, "scheme.wrapper must have %(driver) in it once"),
        ({"program": "x", "exhausted": "("}, "scheme.exhausted is not a regular expression"),
    ],
)
def test_a_bad_profile_is_explained(value, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        read_profile(value)


def test_a_table_overrides_its_base():
    profile = read_profile({"base": "guile", "program": "/opt/guile"})
    assert profile == read_profile("guile")._replace(program=("/opt/guile",))


@pytest.mark.parametrize("name", each_scheme(IMPLEMENTATIONS))
def test_a_missing_scheme_says_how_to_install_it(name, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    adapter = Scheme(read_profile(name))
    assert re.fullmatch(r"\S+: not found; install it with: apt-get install \S+", adapter.missing())
    assert adapter.version() == ""
    assert adapter.run(Request("1"), Context()).kind == "unavailable"


def test_the_docs_describe_every_key():
    assert [key for key in Profile._fields if f"| `{key}` |" not in DOCS.read_text()] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", ["chez", "chicken", "gambit"])
def test_a_bundled_implementation_folds_case_and_its_profile_does_not(name):
    mode = IMPLEMENTATIONS[name]["scheme"]
    with Running(name, **mode) as standard, Running(name) as default:
        assert (standard.output("'Mixed"), default.output("'Mixed")) == ("mixed", "Mixed")


@pytest.mark.parametrize("name", ["tower-on-guile", "guile-r7rs", "miniscm"])
def test_the_recipes_in_the_docs_work(name, project):
    Running("guile")
    # Like Mini-Scheme, this needs init.scm where it starts, and reads standard input.
    (project / "minischeme").mkdir()
    (project / "minischeme" / "init.scm").touch()
    small = project / "minischeme" / "miniscm"
    small.write_text("#!/bin/sh\nexec guile --no-auto-compile -l init.scm -s /dev/stdin\n")
    small.chmod(0o755)
    recipes = "\n".join(re.findall(r"(?s)```toml\n(.*?)```", DOCS.read_text()))
    (project / "falderal.toml").write_text(recipes)
    functionality = tomllib.loads(recipes)["impl"][name]["functionality"]
    (project / "spec.md").write_text(
        f'    -> Tests for functionality "{functionality}"\n\n'
        "    | (cdr (quote (a b)))\n    = (b)\n"
    )
    assert [result.status for result in run("spec.md", impls=[name]).results] == ["pass"]


def test_an_r7rs_scheme_needs_no_hooks():
    with Running("guile"):
        table = {
            "program": "guile",
            "arguments": ["--no-auto-compile", "--r7rs", "-s", "%(driver-file)"],
            "setup": "(import (scheme base) (scheme file) (scheme repl))",
        }
    adapter = Scheme(read_profile(table))
    bodies = ["(define x ''a) x", "x", '(error "out of" \'cheese)']
    try:
        defined, leaked, failed = (adapter.run(Request(body), Context()) for body in bodies)
    finally:
        adapter.close()
    assert defined[:2] == ("output", "(quote a)")
    assert leaked.kind == "error"
    assert failed[:2] == ("error", "out of cheese")


@pytest.mark.parametrize(
    "settings",
    [{"flush": "no-such-hook"}, {"arguments": ["--no-such-flag"]}, {"eval": "(lambda (f e) '(1))"}],
)
def test_a_broken_profile_is_unavailable_and_tried_once(settings):
    with Running("guile", **settings) as scheme:
        outcomes = [scheme.run("(car 1)") for _ in range(3)]
    assert {outcome.kind for outcome in outcomes} == {"unavailable"}
    assert outcomes[0].reason.startswith("cannot be started")
    assert scheme.starts == 1


def test_a_relative_program_and_the_cases_use_the_given_folder(project):
    (project / "mine").write_text('#!/bin/sh\nexec guile "$@"\n')
    (project / "mine").chmod(0o755)
    (project / "data").write_text("(from the file)")
    with Running("guile", cwd=str(project), program="./mine") as scheme:
        assert scheme.output('(call-with-input-file "data" read)') == "(from the file)"


def test_failing_to_restart_is_a_crash_of_that_case_only(project):
    (project / "mine").write_text('#!/bin/sh\n[ -e broken ] || exec guile "$@"\n')
    (project / "mine").chmod(0o755)
    with Running("guile", program="./mine") as scheme:
        scheme.output('(open-output-file "broken") 1')
        assert scheme.run("2").kind == "crash"
        (project / "broken").unlink()
        assert scheme.output("3") == "3"


def test_an_odd_temporary_folder_works_and_is_left_empty(scheme, tmp_path, monkeypatch):
    folder = tmp_path / "a b'c\""
    folder.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    with Running(scheme.name) as elsewhere:
        assert elsewhere.output("(read-char)", "x") == "#\\x"
    assert list(folder.iterdir()) == []
