import os
import shlex
from pathlib import Path

import pytest

import falderal_py
from tests.support import (
    TESTS_FOR,
    block,
    cases,
    cli,
    configure,
    declare,
    results,
    run,
    spec,
    write,
)

pytestmark = pytest.mark.usefixtures("project")
PIXLEY = block('-> Tests for functionality "Interpret Pixley Program"') + cases(("(quote a)", "a"))


def impls_of(*words):
    run(*words)
    return [result["impl"] for result in results()]


def rerun_of(done):
    [line] = [line for line in done.out.splitlines() if "Rerun:" in line]
    return shlex.split(line)[2:]


def test_a_failure_shows_all_that_it_takes_to_mend_it():
    path = spec(
        "cat", cases(("ok", "ok")), "## Spaces\n\nThey count.\n\n", cases(("a \tb ", "a b"))
    )
    done, statuses = run(path)
    assert (done.status, statuses) == (1, ["pass", "fail"])
    for part in ("FAIL spec.md:12 [cat]", "They count.", "    a \tb \n", "-a·b\n", "+a·→b·\n"):
        assert part in done.out
    rows = [line.split() for line in done.out.splitlines()[-6:] if line]
    assert rows[2:] == [
        ["Spaces", "0/1", "(1", "fail)"],
        ["Total", "1/2", "(1", "fail)"],
        ["2", "results:", "1", "pass,", "1", "fail"],
    ]
    assert "1 result: 1 fail" in cli(*rerun_of(done)).out


def test_the_rerun_command_reaches_included_cases_and_distant_declarations():
    write("s/base.md", cases(("a", "a"), ("b", "it's"), ("b", "b")))
    write("s/my doc.md", TESTS_FOR + block('-> Include tests from "base.md"'))
    spec("cat - # [*]", cases(("c", "c")), path="s/impl.md")
    assert "1 result: 1 fail" in cli(*rerun_of(cli("run", "s"))).out


def test_escapes_in_a_document_or_an_output_never_reach_the_terminal():
    done = cli(
        "run", spec("cat", "# \x1b[2J\n\n\x1b]0;x\x07\n\n", cases(("\x1b[31m[red]", "\x9b")))
    )
    assert not {"\x1b", "\x07", "\x9b"} & set(done.out)
    assert "\\x1b[31m[red]" in done.out


def test_selection_by_line_and_by_keyword():
    path = spec("cat", "# Alpha\n", cases(("a", "a")), "# Beta\nGamma\n", cases(("delta", "x")))
    assert run(f"{path}:7")[1] == ["pass"]
    assert run(f"{path}:6", f"{path}:11", path)[1] == ["pass", "fail"]
    for keyword in ("beta", "Gamma", "delta"):
        assert run(path, "-k", keyword)[1] == ["fail"]
    assert "the nearest is at line 6" in cli("run", f"{path}:2").err


def test_a_folder_yields_documents_of_any_extension_and_nothing_else():
    text = declare("cat") + TESTS_FOR + cases(("a", "a"))
    for name in ("a.md", "deep/b.hs", ".git/c.md", "a.md~", "env/d.md"):
        write(f"src/{name}", text)
    write("src/env/pyvenv.cfg", "")
    write("src/README.md", "# Just prose\n")
    write("src/image.png", b"\x89PNG\0\xff")
    os.symlink(".", "src/loop")
    assert run("src")[0].err == ""
    assert [result["spec"] for result in results()] == ["src/a.md", "src/deep/b.hs"]


def test_a_folder_loses_no_document_silently():
    spec("cat", cases(("a", "a")), path="s/a.md")
    write("s/b.hs", block("-> Tests for", '-> functionality "F"') + cases(("b", "b")))
    write("s/c.c", '   -> Tests for functionality "F"\n')
    write("s/d.scm", block('-> Test for functionality "F"'))
    write("s/e.txt", cases(("e", "e")))
    write("s/f.md", block("irb> 1 + 1", "=> 2"))
    done, statuses = run("s")
    assert statuses == ["pass", "pass"]
    assert [line[2] for line in done.err.splitlines()] == list("cdef")


def test_an_implementation_that_would_be_passed_over_draws_a_warning():
    write("typo.md", declare("false", "Interpret Pixley program") + PIXLEY)
    configure(
        typo={"functionality": "Interpet Pixley Program", "command": "false"},
        other={"functionality": "Interpret Pifxley Program", "command": "false"},
    )
    write("sub/falderal.toml", "")
    found = cli("lint", "typo.md", write("sub/s.md", PIXLEY)).out.splitlines()
    assert [line.split(": ")[0] for line in found if "did you mean" in line] == [
        "falderal.toml:2",
        "typo.md:1",
    ]
    assert any("sub/falderal.toml is not in use" in line for line in found)


@pytest.mark.parametrize("table", [{"python": "gone:run"}, {"command": "./gone"}])
def test_a_check_that_passes_excuses_nothing(table):
    configure(good={"command": "cat"}, broken={"only_if": "true", **table})
    done, statuses = run(spec(None, cases(("a", "a"))))
    assert (done.status, statuses) == (1, ["pass", "crash"])


def test_repeated_headings_and_cases_lose_nothing():
    run(spec("cat", ("## Same\n\n" + cases(("a", "a"))) * 3))
    assert len({result["id"] for result in results()}) == 3


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["gone.md"], "cannot read gone.md"),
        (["empty"], "nothing ran"),
        (["spec.md", "-k", "zzz"], "nothing ran: no case matches -k zzz"),
        (["spec.md", "--impl", "pixly"], 'did you mean "pixley"?'),
        (["spec.md", "--impl", "towr7"], 'did you mean "tower7"?'),
        (["spec.md", "--impl", "tower99999999"], "past the limit"),
        (["spec.md", "--impl", "pixley"], "pixley has no case to run here"),
        (["spec.md", "--impl", "tower*"], "nothing ran"),
        (["spec.md", "-j", "0"], "above 0"),
        (["spec.md", "--timeout", "nan"], "seconds"),
        (["spec.md", "--shard", "3/2"], "I/N"),
        (["spec.md", "--markdown", "spec.md"], "it is one of the inputs"),
        (["--markdown", "orphan.md", "spec.md"], "it is a document"),
        (["spec.md", "--json", "falderal.toml"], "a configuration"),
        (["spec.md", "--json", "empty"], "it is a folder"),
        (["spec.md", "--json", "spec.md/x.json"], "is not a folder"),
        (["orphan.md"], 'orphan.md:1: error: the functionality "F" has no implementation'),
    ],
)
def test_a_run_that_cannot_be_made(words, message):
    spec("touch ran; cat", cases(("a", "a")))
    spec(None, cases(("a", "a")), path="orphan.md")
    os.mkdir("empty")
    done = cli("run", *words)
    assert done.status == 2
    assert message in done.err
    assert not os.path.exists("ran")


def test_every_error_of_every_document_is_reported():
    spec("cat", block("| a"), block("= b"), path="a.md")
    write("b.md", cases(("a", "a")))
    done = cli("run", "a.md", "b.md")
    assert done.status == 2
    assert [line.split(": ")[0] for line in done.err.splitlines()] == ["a.md:5", "a.md:7", "b.md:1"]


@pytest.mark.slow
def test_bundled_implementations_serve_only_where_the_documents_declare_none():
    configure(mine={"functionality": "Interpret Pixley Program", "command": "echo a"})
    write("own.md", declare("echo  a", "Interpret Pixley Program") + PIXLEY)
    assert impls_of("own.md") == ["echo  a", "mine"]
    assert impls_of("own.md", "--impl", "tower[12]", "--impl", "tower4") == [
        "tower1",
        "tower2",
        "tower4",
    ]
    bare = set(impls_of(write("bare.md", PIXLEY)))
    assert bare > {"mine", "pixley", "tower3"}
    assert not bare & {"guile", "tower4", "tower1-literal"}


def test_a_missing_command_is_one_message_and_fails_the_run():
    configure(good={"command": "cat"}, gone={"command": "./gone"})
    path = spec(None, cases(("a", "a"), ("b", "b")))
    done, statuses = run(path)
    assert (done.status, statuses) == (2, ["pass", "unavailable"] * 2)
    assert done.out.count("./gone: not found") == 1
    assert cli("run", path, "--impl", "gone") == (
        2,
        "",
        "falderal-py: error: gone is unavailable: ./gone: not found\n",
    )


def test_a_guarded_implementation_may_be_absent_but_some_implementation_must_run():
    configure(good={"command": "cat"}, maybe={"command": "cat", "only_if": "false"})
    path = spec(None, cases(("a", "a")))
    done, statuses = run(path)
    assert (done.status, statuses) == (0, ["pass", "unavailable"])
    assert cli("run", path, "--impl", "maybe").status == 2
    assert cli("run", path, "--impl", "may*").status == 2
    guard = '-> Functionality "G" is implemented by shell command "rev" but only if shell command "false" succeeds'  # noqa: E501
    write("g.md", block(guard) + block('-> Tests for functionality "G"') + cases(("a", "a")))
    done = cli("run", path, "g.md")
    assert done.status == 2
    assert 'no implementation of "G" is available' in done.out


# It fails if another copy is running; and this one only ends if another copy is.
ALONE = "mkdir lock && sleep 0.05 && rmdir lock && cat"
MEET = "touch at-%(test-body-text); until [ -e at-a -a -e at-b ]; do sleep 0.01; done; echo met"


def test_commands_run_one_at_a_time_unless_told_otherwise():
    path = spec(None, cases(*((n, n) for n in "abcd")))
    configure(one={"command": ALONE}, two={"command": ALONE})
    assert run(path)[1] == ["pass"] * 8
    configure(one={"command": ALONE, "parallel": False})
    assert run(path, "-j", 4)[1] == ["pass"] * 4


def test_j_runs_commands_together():
    assert run(spec(MEET, cases(("a", "met"), ("b", "met"))), "-j", 2)[1] == ["pass"] * 2


def test_so_does_marking_them_parallel(monkeypatch):
    monkeypatch.setattr("falderal_py.running.scheduler.default_width", lambda: 2)
    configure(mine={"command": MEET, "parallel": True})
    assert run(spec(None, cases(("a", "met"), ("b", "met"))))[1] == ["pass"] * 2


@pytest.mark.parametrize(
    ("how", "output", "expected", "status"),
    [
        ("ignoring whitespace", "( a  b )", "(a b)", "pass"),
        ("ignoring whitespace", "1 2", "12", "fail"),
        ("ignoring whitespace", "3-1+a.b", "3 - 1 + a . b", "pass"),
        ("ignoring whitespace", "(-1)", "(- 1)", "fail"),
        ("ignoring whitespace", "1.5", "1 . 5", "fail"),
        ("ignoring whitespace", "(1 .5)", "(1 . 5)", "fail"),
        ("as a regular expression", "at 0x1f", "at 0x[0-9a-f]+", "pass"),
        ("as a regular expression", "ab", "a", "fail"),
        ("exactly", "a ", "a", "fail"),
    ],
)
def test_comparisons(how, output, expected, status):
    path = spec("cat", block(f"-> Compare output {how}"), cases((output, expected)))
    assert run(path)[1] == [status]


def test_list_names_each_case_and_runs_nothing():
    done = cli("list", spec("touch ran", "# S\n", cases(("a b", "a"))))
    location, id, *rest = done.out.removesuffix("\n").split("\t")
    assert (location, id[:13], rest) == ("spec.md:6", "spec.md::a-b-", ["F", "S"])
    assert not os.path.exists("ran")


def test_the_python_api():
    path = Path(spec("tr a b", cases(("a", "b"), ("a!", "a!"))))
    assert [case.body for case in falderal_py.load_cases(path)] == ["a", "a!"]
    outcome = falderal_py.run(path, jobs=2)
    assert [(each.status, each.actual.text) for each in outcome.results] == [
        ("pass", "b"),
        ("fail", "b!"),
    ]
    falderal_py.write_report(outcome, "json", "new/folder/r.json")
    assert falderal_py.read_results("new/folder/r.json").exit_status == outcome.exit_status == 1
    with pytest.raises(falderal_py.FalderalError, match="no report"):
        falderal_py.write_report(outcome, "pdf", "r.pdf")
