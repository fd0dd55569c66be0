import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from falderal_py import load_cases
from tests.support import (
    TESTS_FOR,
    block,
    cases,
    cli,
    declare,
    results,
    run,
    spec,
    write,
)

pytestmark = pytest.mark.usefixtures("project")
HEAD = declare("sh") + TESTS_FOR
TWO = "printf 'é\\n\\nz'"
FAIL = "echo no >&2; false"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (f"    | {TWO}\n    = old\n\nText \n", f"    | {TWO}\n    = é\n    = \n    = z\n\nText \n"),
        ("\t| echo a\n\t=\n\t= old", "\t| echo a\n\t= a"),
        (f"    | {TWO}\n    ?", f"    | {TWO}\n    = é\n    = \n    = z"),
        (f"    {FAIL}\n    ==> old\n", f"    {FAIL}\n    ??> no\n"),
        (
            "    | echo a\n    = a\n\n    + i\n    ? b\n",
            "    | echo a\n    = a\n\n    + i\n    = a\n",
        ),
        (
            f"> - ```falderal\n>   | {TWO}\n>   = old\n>   ```\n",
            f"> - ```falderal\n>   | {TWO}\n>   = é\n>   = \n>   = z\n>   ```\n",
        ),
    ],
)
@pytest.mark.parametrize(
    ("newline", "encoding"),
    [("\n", "utf-8"), ("\r\n", "utf-16"), ("\r", "utf-8-sig"), ("\r\n", "cp1252")],
)
def test_only_the_expectation_changes(before, after, newline, encoding):
    def saved(text):
        pragma = block("-> encoding: cp1252") if encoding == "cp1252" else ""
        return (pragma + HEAD + text).replace("\n", newline).encode(encoding)

    path = Path(write("spec.md", saved(before)))
    assert cli("run", path, "--update").status == 0
    assert path.read_bytes() == saved(after)
    stamp = path.stat().st_mtime_ns
    assert "Updated 0 expectations" in cli("run", path, "--update").out
    assert path.stat().st_mtime_ns == stamp


def test_it_shows_the_diff_keeps_links_and_modes_and_reports_the_new_lines():
    spec("sh", cases((TWO, "old"), ("echo b", "b")), path="real.md")
    os.chmod("real.md", 0o751)
    os.symlink("real.md", "link.md")
    done, statuses = run("link.md", "--update")
    assert "-    = old\n+    = é\n" in done.out
    assert (statuses, [each["line"] for each in results()]) == (["pass"] * 2, [5, 10])
    assert os.path.islink("link.md")
    assert os.stat("real.md").st_mode & 0o777 == 0o751
    assert sorted(os.listdir()) == ["link.md", "real.md", "results.json"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "why"),
    [
        (cases(("sleep 600", "x")), "no answer (timeout)"),
        (cases(("kill -9 $$", "x")), "no answer (crash)"),
        (declare("echo other") + cases(("echo one", "x")), "disagree"),
        (declare("echo x") + cases(("echo one", "x")), "disagree"),
        (block('-> Include tests from "base.md"'), "only included"),
        (block("-> Compare output as a regular expression") + cases(("echo a", "b+")), "a pattern"),
        (cases((r"printf 'a\rb'", "x")), "carriage return"),
        (cases((r"printf '\377'", "x")), "not UTF-8"),
        (cases(("false", "x")), "would accept any error"),
        (cases(("yes | head -n 200000", "x")), "only the first"),
        (cases(("echo $$", "x")), "from run to run"),
        (block("-> encoding: latin-1") + cases((r"printf '\342\202\254'", "x")), "encoding"),
    ],
)
def test_it_leaves_alone_and_says_why(text, why):
    base = write("base.md", cases(("echo a", "x")))
    path = Path(write("spec.md", HEAD + text))
    done = cli("run", path, "--update", "--timeout", 0.5 if "sleep" in text else 60)
    assert (done.status, path.read_text()) == (1, HEAD + text)
    assert Path(base).read_text() == cases(("echo a", "x"))
    [line] = [line for line in done.out.splitlines() if "not updated" in line]
    assert why in line


def test_a_file_that_changed_meanwhile_is_left_as_it_was_changed():
    path = Path(spec("echo edit >> spec.md; cat", cases(("a", "b"))))
    assert "has changed since it was read" in cli("run", path, "--update").out
    assert "    = b\n\nedit\n" in path.read_text()


def test_a_known_failure_never_becomes_the_expectation():
    path = Path(spec("cat", cases(("a", "b"))))
    cli("run", path, "--record-failures", "wrong")
    assert run(path, "--update")[1] == ["xfail"]
    assert "= b" in path.read_text()


LINE = st.text("ab |=?>+-`#\t\xa0é", max_size=6)
ANSWER = st.tuples(st.lists(LINE, max_size=3).map("\n".join), st.booleans())
STYLES = [
    "    | {}\n    = old\n",
    "\t| {}\n\t? old\n\t? er\n",
    "    {}\n    => old\n",
    "```falderal\n| {}\n= old\n```\n",
]


@pytest.mark.slow
@settings(max_examples=40, suppress_health_check=list(HealthCheck))
@given(st.lists(st.tuples(ANSWER, st.sampled_from(STYLES)), min_size=1, max_size=4))
def test_after_an_update_the_same_cases_are_there_and_pass(answers):
    parts = []
    for number, ((text, fails), style) in enumerate(answers):
        write(f"{number}.txt", "!" + text if fails else text)
        parts.append(style.format(f"cat {number}.txt; exit {int(fails)}") + "\n")
    path = spec("sh", *parts)
    before = [(case.id, case.body) for case in load_cases(path)]
    cli("run", path, "--update")
    assert [(case.id, case.body) for case in load_cases(path)] == before
    assert run(path)[1] == ["pass"] * len(answers)


@pytest.mark.parametrize(
    ("script", "why"),
    [
        (r"printf 'a\000b'", "control character U+0000"),
        (r"printf 'a\fb'", "control character U+000C"),
        (r"printf '\033[1ma'", "control character U+001B"),
        (r"printf 'Error: no\n    at run (a.js:3:1)' >&2; false", "a stack trace"),
        ('echo "$PWD/lib: no" >&2; false', "a path of this machine"),
        ('echo "$PWD/lib: no"', "its output holds a path of this machine"),
        (r"printf 'Error: no\n    at run (a.js:3:1)'", "its output is a stack trace"),
    ],
)
def test_what_would_damage_a_spec_is_not_written(script, why):
    path = Path(spec("sh", block(f"| {script}", "? old")))
    before = path.read_bytes()
    done = cli("run", path, "--update")
    assert (done.status, path.read_bytes()) == (1, before)
    assert why in done.out


@pytest.mark.parametrize("source", ["import gone", "open('gone.scm')"])
def test_a_part_that_only_the_empty_body_can_do_without_is_not_written_as_missing(source):
    write("lazy.py", f"import sys\nif sys.stdin.read(): {source}")
    path = Path(spec(f"{sys.executable} lazy.py", cases(("a", "good"), ("b", "good"))))
    before = path.read_bytes()
    done = cli("run", path, "--update")
    assert (done.status, path.read_bytes()) == (1, before)
    assert "fails alike on every case" in done.out


def test_a_module_that_the_case_asks_for_is_written_as_missing():
    path = Path(spec(sys.executable, cases(("import gone", "todo"))))
    assert cli("run", path, "--update").status == 0
    assert "? ModuleNotFoundError: No module named 'gone'" in path.read_text()


def test_of_a_traceback_only_the_message_is_written():
    write("fails.py", "try:\n    1/0\nexcept Exception:\n    raise ValueError('bad ' + input())")
    path = Path(spec(f"{sys.executable} fails.py", block("| a", "? wrong word")))
    assert cli("run", path, "--update").status == 0
    assert path.read_text().endswith("    | a\n    ? ValueError: bad a\n\n")


@pytest.mark.slow
def test_what_overlapping_cases_printed_is_not_written():
    command = "(cat; echo) >> work; sleep 0.3; sort work; sleep 0.3; rm -f work"
    path = Path(spec(command, cases(("a", "old"), ("b", "old"))))
    cli("run", path, "--update", "-j2")
    assert "= a\n    = b" not in path.read_text()


def test_the_output_before_an_error_is_updated_with_it():
    path = Path(spec("sh", block("| echo a; echo b >&2; false", "= x", "= y", "? z")))
    assert cli("run", path, "--update").status == 0
    assert path.read_text().endswith("false\n    = a\n    ? b\n\n")


def test_the_diff_marks_only_the_lines_that_change():
    write("t/a.sh", "printf '%s\\n' 1 2 2 4")
    write("t/a.out", "1\n2\n3\n2\n4\n")
    done = cli("run", "t", "--format", "files", "--command", "sh", "--update")
    assert "@@ -1,5 +1,4 @@\n 1\n 2\n-3\n 2\n 4\n" in done.out + done.err
