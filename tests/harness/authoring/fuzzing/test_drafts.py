"""A new case is written in its document's format, and only if it reads back."""

import re

import pytest

from falderal_adapters.outcome import Outcome
from falderal_py.authoring.fuzzing.drafts import Draft, draft
from falderal_py.config.file import find_config
from falderal_py.planning.corpus import read_corpus
from tests.support import TESTS_FOR, block, write

pytestmark = pytest.mark.usefixtures("project")
LONG = "`" * 32


def drafted(body, text, kind="output", status=None, paths=None):
    corpus = read_corpus(paths, find_config()).checked()
    answer = Outcome(kind, text.strip("\n"), stdout=text * (kind == "output"), status=status)
    new = draft(corpus, corpus.cases[0]._replace(body=body), answer)
    assert bool(new.case) != bool(new.refusal)
    return new._replace(case=None, is_writable=True)


def suite(paths, format, more=""):
    write("falderal.toml", f'[[suite]]\npaths = ["{paths}"]\nformat = "{format}"\n{more}')


def test_commonmark_keeps_the_fence_its_words_and_the_sign_for_a_tab():
    write("spec.txt", f"{LONG} example table\na\n.\nb\n{LONG}\n")
    found = drafted("\tx\n", "\ty\n", paths=["spec.txt"])
    assert found == Draft(f"{LONG} example table\n→x\n.\n→y\n{LONG}")


@pytest.mark.parametrize(
    ("body", "kind", "why"),
    [
        (".\n", "output", "cannot hold the program"),
        ("→\n", "output", "cannot hold the program"),
        ("\x1b\n", "output", "control characters"),
        ("x\n", "error", "no place for one"),
    ],
)
def test_what_commonmark_cannot_hold_is_shown_plainly(body, kind, why):
    write("spec.txt", "``` example\na\n.\nb\n```\n")
    found = drafted(body, "y\n", kind, paths=["spec.txt"])
    assert why in found.refusal
    shown = body.replace("\x1b", "\\x1b")
    assert found.text == f"==> program <==\n{shown}==> {kind} <==\ny"


def test_fences_keep_the_input_and_the_arguments_and_outgrow_their_content():
    suite("spec.md", "fences")
    write("spec.md", "```awk args='-v n' name=old\na\n```\n```input\ni\n```\n```output\nb\n```\n")
    assert drafted("```\n", "y\n") == Draft(
        "````awk args='-v n'\n```\n````\n\n```input\ni\n```\n\n```output\ny\n```"
    )


def test_files_are_shown_under_their_names():
    suite("t/*.x", "files")
    write("t/a.x", "a\n")
    write("t/a.out", "b\n")
    assert re.fullmatch(
        r"==> (t/a-\w{8})\.x <==\nx\n==> \1\.out <==\ny", drafted("x\n", "y\n").text
    )
    assert drafted("x\n", "y", "error").refusal


@pytest.mark.parametrize("glob", ["t", "t/*.x", "t/test_*", "**/*.ok.x", "t/test_*.ok.x"])
def test_each_new_file_has_a_name_of_its_own_that_its_suite_finds(glob):
    suite(glob, "files")
    write("t/test_a.ok.x", "a\n")
    write("t/test_a.ok.out", "b\n")
    for new in [drafted("x\n", "y\n"), drafted("z\n", "y\n")]:
        for name, text in re.findall(r"==> (.*) <==\n(.*)", new.text):
            write(name, text + "\n")
    cases = read_corpus(None, find_config()).checked().cases
    assert sorted(case.body for case in cases) == ["a\n", "x\n", "z\n"]


def test_a_format_that_cannot_write_says_so():
    suite("a.txt", "blocks", "split = '^-$'\ncase = '(?P<body>.) (?P<output>.)'")
    write("a.txt", "a b\n")
    assert drafted("x\n", "y\n").refusal == "its format cannot write a new case"


def test_a_falderal_test_keeps_its_input():
    write("spec.md", TESTS_FOR + block("| a", "+ i", "= b"))
    found = drafted("x\n\nz", "y\n", paths=["spec.md"])
    assert found == Draft("    | x\n    | \n    | z\n    + i\n    = y")


def test_the_options_of_a_section_are_written_out_and_an_answer_is_no_pattern():
    write("d/first.txt", "p")
    options = "-> Options compare=regex tags=t args=-a prelude=first.txt"
    write("d/spec.md", TESTS_FOR + block(options) + block("| a", "= b+"))
    assert drafted("x", "(", paths=["d/spec.md"]) == Draft(
        "```falderal args=-a tags=t prelude=first.txt compare=exact\n| x\n= (\n```"
    )


@pytest.mark.parametrize(
    "error",
    [
        "no such name\n  at line 1",
        "/tmp/x1/body.lox:3: no such name",
        'Traceback (most recent call last):\n  File "a.py", line 1\nno such name',
    ],
)
def test_only_the_message_of_an_error_is_expected_with_its_own_status(error):
    write("spec.md", TESTS_FOR + "```falderal status=65\n| a\n? b\n```\n")
    found = drafted("x", error, "error", 70, ["spec.md"])
    assert found == Draft("```falderal status=70\n| x\n? no such name\n```")
