"""A user's format yields sessions."""

import pytest

from tests.support import cli, run, write
from tests.transcripts import CALC, load, manual, text

pytestmark = pytest.mark.usefixtures("project")
FORMAT = """
from falderal_py import Edit, Example, Format, session

def entry(number, line):
    body, _, fields = line.partition(" # ")
    return Example(number, number, body)._replace(**eval(f"dict({fields})"))

def read(source, settings):
    entries = [entry(*each) for each in enumerate(source.text.splitlines(), 1)]
    yield session(entries, options={"tags": ["mine"]}, layout=entries)

def rewrite(source, example, outcome):
    for each, answer in zip(example.layout, outcome.answers):
        yield Edit(each.line, each.line, [f"{each.body} # output={answer.text!r}"])

FORMAT = Format(read, rewrite)
"""


def suite(*lines):
    write("mine.py", FORMAT)
    manual(suite={"paths": ["a.txt"], "format": "mine:FORMAT"}, calc=CALC)
    return write("a.txt", "\n".join(lines))


def test_entries_build_on_each_other_and_each_may_have_its_own_comparison():
    path = suite(
        "x = 2 # output=''",
        "x # options={'compare': 'any'}",
        "x * 111 # output='2+', options={'compare': 'regex'}",
        "y # error='not defined'",
    )
    assert load(path).cases[0].tags == ("session", "mine")
    assert run()[1] == ["pass"]


def test_a_failure_names_its_entry_and_can_be_updated():
    path = suite("x = 2 # output=''", "x * 111 # output='2+'")
    done, statuses = run()
    assert (statuses, "FAIL a.txt:2" in done.out) == (["fail"], True)
    cli("run", "--update")
    assert text(path).splitlines()[1] == "x * 111 # output='222'"


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([], "a session needs an entry"),
        (["1"], "expects neither an output nor an error"),
        (["1 # output='1', input='a'"], 'the entry at line 1 cannot have its own "input"'),
        (["1 # output='1', options={'args': 'a'}"], 'cannot have its own "args"'),
        (["1 # output='1', options={'compare': 'nope'}"], '"nope"'),
        (["1 # output='1'", "2 # output='2', line=9"], "an example at line 9"),
    ],
)
def test_a_faulty_session_is_an_error(lines, message):
    (problem,) = load(suite(*lines)).problems
    assert message in str(problem)
