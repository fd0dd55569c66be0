import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_langs.errors import LanguageError
from falderal_langs.pico import reflection
from falderal_langs.pico.api import run
from falderal_langs.pico.checks import tag
from falderal_langs.pico.printer import printed
from falderal_langs.pico.syntax import read
from falderal_langs.pico.values import Code, Table
from tests.implementations.pico.programs import EXPRESSIONS

WORDS = [*"()[]{},;.@'\"`:+-<!\n\r\t ", "::", ":=", "x", "1", "2.5", "1e", "é", "\0", "\ufeff"]
DEEP = 10_000


@settings(max_examples=400)
@given(st.text() | st.lists(st.sampled_from(WORDS)).map("".join))
def test_any_text_gives_a_tree_or_an_error_inside_the_text(text):
    try:
        tree = read(text)
    except LanguageError as error:
        lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        assert 1 <= error.position.column <= len(lines[error.position.line - 1]) + 1
    else:
        assert isinstance(tree, Code | str | int | float)


def shape(node):
    if not isinstance(node, Code | Table):
        return tag(node), node
    slots = range(1, reflection.rank(node) + 1)
    return tag(node), [shape(reflection.get(node, slot)) for slot in slots]


@given(EXPRESSIONS)
def test_printed_code_reads_back_as_the_same_tree(text):
    tree = read(f"[{text}]")
    assert shape(read(printed(tree))) == shape(tree)


@pytest.mark.parametrize(
    "text",
    ["(d.f)(1)", "d.f(1)(2)", "(f@t)[1]", "f@t[1]", "(d.f@t).x", "a.b.c", "(+)[1]", "f@('x): 1"],
)
def test_parentheses_are_printed_where_they_matter(text):
    assert printed(read(text)) == text


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_line_end_counts_once_and_ends_a_comment(line_end):
    with pytest.raises(LanguageError, match=r"^line 3, column 2: undefined identifier: x$"):
        run("\ufeff{ 1; ` note\n\n\tx }".replace("\n", line_end))


def test_tabs_are_allowed_in_texts_and_comments():
    assert run('"a\tb" `c\td`') == "a\tb"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("program", "output"),
    [
        ("(" * DEEP + "1" + ")" * DEEP, "1"),
        ("[" * DEEP + "]" * DEEP, "[" * DEEP + "]" * DEEP),
        ("- " * DEEP + "1", "1"),
        ("x: " * DEEP + "1", "1"),
        ("0" + " + 2 - 1" * DEEP, str(DEEP)),
        ("'" + "f(" * DEEP + "x" + ")" * DEEP, "f(" * DEEP + "x" + ")" * DEEP),
        ("{ f(): f; f" + "()" * DEEP + " }", "<function f>"),
    ],
    ids=["parentheses", "tables", "prefixes", "definitions", "operators", "quotation", "calls"],
)
def test_deep_nesting_is_read_run_and_printed(program, output):
    assert run(program) == output


def test_numbers_have_no_digit_limit():
    nines = "9" * 10_000
    assert run(f"{nines} + 1") == "1" + "0" * 10_000
    assert run(f'number("-{nines}")') == f"-{nines}"
    with pytest.raises(LanguageError, match=f"index {nines} is outside"):
        run(f"[][{nines}]")
    with pytest.raises(LanguageError, match="too large"):
        run(f"{nines} * 0.5")
