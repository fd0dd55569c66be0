"""A new case in the `comments` format, written by running its suite's rules backwards."""

import random
import shutil

import pytest

from falderal_adapters.outcome import Outcome
from falderal_py.authoring.fuzzing.drafts import as_program, draft
from falderal_py.config.file import find_config
from falderal_py.planning.corpus import read_corpus
from tests.support import ROOT, write

pytestmark = pytest.mark.usefixtures("project")


def corpus_of(text, *rules):
    """With no rules, those of the recipe for Lox."""
    write("test/a.lox", text)
    shutil.copy(ROOT / "examples/suites/lox/falderal.toml", ".")
    if rules:
        suite = "[[suite]]\npaths = ['test']\nformat = 'comments'\n"
        write("falderal.toml", f"{suite}expect = [{', '.join(rules)}]")
    return read_corpus(None, find_config()).checked()


def drafted(corpus, body, stdout, error=None, status=0):
    kind, text = ("output", stdout.strip("\n")) if error is None else ("error", error)
    answer = Outcome(kind, text, stdout=stdout, stderr=error or "", status=status)
    new = draft(corpus, corpus.cases[0]._replace(body=body), answer)
    return new.refusal or new.text.partition("<==\n")[2]


@pytest.mark.parametrize(
    ("body", "answer", "written"),
    [
        ("print 1;\n", ["1\n"], "print 1; // expect: 1"),
        ("a; // expect: 7\nb;\n", ["1\n\n"], "a;\nb;\n// expect: 1\n// expect: "),
        (
            "a;\nb;\n",
            ["1\n", "No (b).\n[line 2] in f()\n[line 1] in script", 70],
            "a;\nb; // expect runtime error: No (b).\n// expect: 1",
        ),
        (
            "a;\nb;\n",
            ["", "[line 1] Error: x\n[line 1] Error: y", 65],
            "a; // Error: x\nb; // [line 1] Error: y",
        ),
        ("a\n", ["", "[line 2] Error at end", 65], "a\n// Error at end"),
        ("a\n", ["", "Out of memory", 1], "no rule of its suite can expect this error"),
    ],
)
def test_lox(body, answer, written):
    assert drafted(corpus_of("print 0; // expect: 0\n"), body, *answer) == written


def test_input_arguments_and_status_are_written_by_their_own_rules():
    corpus = corpus_of(
        "# with -v\nold\n#< i\n#> o\n",
        r"{ pattern = '^#>\s?(.*)$', output = '$1' }",
        r"{ pattern = '#<[ \t]*(?P<text>.*)', input = '$1' }",
        r"{ pattern = '# (?:with|using) (.+)', args = '$1' }",
        r"{ pattern = '# exit\((\d+)\)', status = '$1' }",
    )
    assert drafted(corpus, "new\n", "y\n", "", 3) == "new\n#< i\n#> y\n# with -v\n# exit(3)"


@pytest.mark.parametrize("strip", ["true", "false"])
@pytest.mark.parametrize(("start", "written"), [("^", "new\n#> y"), ("", "new #> y")])
def test_a_comment_has_its_own_line_only_if_its_pattern_wants_that(start, written, strip):
    rule = f"{{ pattern = '{start}#> (.*)', output = '$1', strip = {strip} }}"
    assert drafted(corpus_of("old\n#> o\n", rule), "new\n", "y\n") == written


def test_a_program_is_a_body_without_its_expectations_and_lines_of_comment():
    corpus = corpus_of('// Prose.\n\nprint "a // b"; // expect: a // b\n  //\nx;\n')
    assert as_program(corpus, corpus.cases[0]).body == 'print "a // b";\nx;\n'


def test_any_lines_of_output_read_back():
    corpus, chance = corpus_of("print 0; // expect: 0\n"), random.Random(1)
    for _ in range(30):
        lines = ["".join(chance.choices("a $1\\(*é", k=5)) for _ in range(chance.randint(1, 3))]
        written = drafted(corpus, "x;\n", "".join(f"{line}\n" for line in lines))
        assert [
            line.partition("// expect: ")[2] for line in written.split("\n")[-len(lines) :]
        ] == lines
