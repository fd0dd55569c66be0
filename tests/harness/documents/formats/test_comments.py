"""The format `comments`, mostly with the rules of the recipe for Lox."""

import re
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from falderal_py import load_cases
from tests.support import ROOT, cli, write

pytestmark = pytest.mark.usefixtures("project")
RULES = (ROOT / "examples/suites/lox/falderal.toml").read_text().partition("[impl")[0]


def test_a_file_is_read_for_each_implementation_s_suite():
    java = RULES.replace("(?:c )", "(?:java )").replace("[java line", "[c line")
    write("falderal.toml", RULES + java.replace('"Lox"', '"Java"'))
    write("test/a.lox", (ROOT / "tests/examples/samples/lox/test/elsewhere.lox").read_text())
    letters = {c.functionality: re.findall("'(.)'", c.expectation.text) for c in load_cases("test")}
    assert letters == {"Lox": ["y", "x"], "Java": ["x", "z"]}


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("//expect: a", "warning: ignored: this nearly matches"),
        ("// Expect: a", "warning: ignored: this nearly matches"),
        ("// expect a", "warning: ignored: this nearly matches"),
        ("// expct: a", "warning: ignored: this nearly matches"),
        ("// [line 1] error at x", "warning: ignored: this nearly matches"),
        ("// expect runtime error: a", "error: this and line 1 differ"),
        ("// Except for this, we expect nothing", None),
    ],
)
def test_a_doubtful_comment_is_reported_at_its_line(line, problem):
    write("falderal.toml", RULES)
    write("test/a.lox", f"// Error: a\n{line}\n")
    err = cli("list").err
    assert err.startswith(f"test/a.lox:2: {problem}") if problem else err == "1 case\n"


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("{ pattern = '(' }", "bad regular expression"),
        ("{ pattern = 'a', output = '$1' }", "no group for $1"),
        ("{ pattern = 'a', outpt = '' }", 'did you mean "output"'),
        ("{ output = '' }", 'needs "pattern"'),
        ("'a'", "a list of rules"),
    ],
)
def test_a_bad_rule_is_refused(rule, message):
    write("falderal.toml", f'[[suite]]\npaths = "a"\nformat = "comments"\nexpect = [{rule}]')
    done = cli("list")
    assert done.status == 2
    assert message in done.err


def test_update_leaves_the_program_alone():
    write("falderal.toml", RULES)
    path = write("test/a.lox", "print a // expect: b\n")
    assert "not updated" in cli("run", "--command", "echo a", "--update").out
    assert Path(path).read_text() == "print a // expect: b\n"


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(st.text("a $1\\é\f\u2028", max_size=4), max_size=4),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_any_text_is_expected_as_it_was_written(lines, ending, encoding):
    write("falderal.toml", RULES)
    body = "".join(f"code // expect: {line}{ending}" for line in lines).encode(encoding)
    [case] = load_cases(write("test/a.lox", body))
    assert case.expectation.untrimmed.split("\n") == [*lines, ""]
    assert case.body.encode("utf-8", "surrogateescape") == body


def pieces(text, split="split = '^---$'"):
    rules = "{ pattern = ' *#> (.*)', output = '$1 at $line', strip = true }"
    rules += ", { pattern = '#skip', skip = true }"
    write(
        "falderal.toml", f"[[suite]]\npaths = 't'\nformat = 'comments'\n{split}\nexpect = [{rules}]"
    )
    return load_cases(write("t", text))


def test_each_piece_is_a_case_without_its_stripped_comments():
    cases = pieces("a #> 1\n---\n#skip\n---\n\n---\n\nb\nc #> 2\n")
    assert [(case.line, case.name, case.body, case.expectation.text) for case in cases] == [
        (1, "t, part 1", "a\n", "1 at 1"),
        (8, "t, part 3", "\nb\nc\n", "2 at 3"),
    ]


def test_braces_and_dollar_signs_in_a_rule_are_text():
    write("falderal.toml", RULES.replace("output = '$1'", "output = '{$1} {0} $$1'"))
    assert load_cases(write("test/a.lox", "// expect: {}"))[0].expectation.text == "{{}} {0} $1"


@pytest.mark.parametrize("pattern", ["#a|b", "#?b", "#{0}b", "#[(]|b|[)]", r"#\(|b|\)", "(#|b)"])
def test_a_line_needs_no_comment_mark_if_its_pattern_does_not(pattern):
    write("falderal.toml", RULES.replace("'// nontest', skip = true", f"'{pattern}', output = 'x'"))
    assert load_cases(write("test/a.lox", "b"))[0].expectation.text == "x"


def test_pieces_that_differ_only_in_their_comments_keep_their_ids():
    assert pieces("a #> 2\n---\na #> 1\n")[1].id == pieces("a #> 1\n")[0].id


def test_stripping_keeps_the_other_bytes_and_a_lone_cr_ends_no_line():
    [case] = pieces(b"'\r\xff'\r\na #> 1\r\n", split="")
    assert (case.body, case.expectation.text) == ("'\r\udcff'\r\na\r\n", "1 at 2")
