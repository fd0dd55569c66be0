import pytest
from hypothesis import given
from hypothesis import strategies as st

from falderal_langs.errors import IncompleteError, LanguageError, Position
from falderal_langs.sexp import Atom, String, fold, read_all, read_one, write


def pairs(node):
    """An atom is its text, a pair a tuple, and the empty list None."""

    def form(_, items, tail):
        for item in reversed(items):
            tail = (item, tail)
        return tail

    return fold(node, lambda leaf: leaf.text, form)


def show(value):
    return write(value, lambda value: value or "()", None)


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("a", "a"),
        ("( a\t(b\r\n c)( ) )", "(a (b c) ())"),
        ("(a . b)", "(a . b)"),
        ("(a b . (c . (d)))", "(a b c d)"),
        ("(a . ())", "(a)"),
        ("((a . b) . c)", "((a . b) . c)"),
        ("''a", "(quote (quote a))"),
        ("(a'b)", "(a (quote b))"),
        ("(a . 'b)", "(a quote b)"),
        ("(a ; comment )\n b;c\n)", "(a b)"),
        ("(... .a a. 1.5 #t λ)", "(... .a a. 1.5 #t λ)"),
    ],
)
def test_reading_then_printing(text, printed):
    assert show(pairs(read_one(text))) == printed


def test_strings():
    first, second = read_all(r'"a\n\t\"\\ ;(" b')
    assert (type(first), first.text) == (String, 'a\n\t"\\ ;(')
    assert (type(second), second.text) == (Atom, "b")


def test_a_prefix_belongs_to_the_parenthesis_that_it_touches():
    nodes = read_all("#(a) @(b) @ (c) (d . #(e))")
    assert [getattr(node, "prefix", None) for node in nodes] == ["#", "@", None, "", ""]
    assert nodes[-1].tail.prefix == "#"


def test_positions():
    form = read_one('; note\n  (a "x\ny" \'b\r\n c)')
    assert form.position == (2, 3)
    assert [item.position for item in form.items] == [(2, 4), (2, 6), (3, 4), (4, 2)]


@pytest.mark.parametrize(
    ("text", "kind", "position", "message"),
    [
        ("(a\n (b", IncompleteError, (2, 2), "never closed"),
        ('a "b', IncompleteError, (1, 3), "string is never closed"),
        ("(a '", IncompleteError, (1, 4), "nothing follows"),
        ("(a ')", LanguageError, (1, 4), "nothing follows"),
        ("a)", LanguageError, (1, 2), "unexpected closing"),
        (".", LanguageError, (1, 1), "unexpected dot"),
        ("(. a)", LanguageError, (1, 2), "unexpected dot"),
        ("(a '. b)", LanguageError, (1, 5), "unexpected dot"),
        ("(a . . b)", LanguageError, (1, 6), "unexpected dot"),
        ("(a .)", LanguageError, (1, 5), "must follow the dot"),
        ("(a . b c)", LanguageError, (1, 8), "only one item"),
        (r' "\q"', LanguageError, (1, 2), "unknown escape"),
        ("; only\n", LanguageError, (2, 1), "expected an expression"),
        ("a b", LanguageError, (1, 3), "found a second"),
    ],
)
def test_errors(text, kind, position, message):
    with pytest.raises(LanguageError, match=message) as caught:
        read_one(text)
    assert (type(caught.value), caught.value.position) == (kind, position)


@pytest.mark.slow
def test_depth_and_length_have_no_limit():
    deep, long = "(" * 30_000 + ")" * 30_000, f"({' '.join('a' * 30_000)})"
    assert show(pairs(read_one(deep))) == deep
    assert show(pairs(read_one(long))) == long
    assert show(pairs(read_one("'" * 5000 + "a"))) == "(quote " * 5000 + "a" + ")" * 5000


@given(st.recursive(st.none() | st.text("ab?-", min_size=1), lambda part: st.tuples(part, part)))
def test_what_is_printed_reads_back(value):
    assert pairs(read_one(show(value))) == value


@given(st.text() | st.text("()'\".;#@\\a \n"))
def test_any_text_gives_nodes_or_an_error_within_it(text):
    try:
        positions = [node.position for node in read_all(text)]
    except LanguageError as error:
        positions = [error.position]
    assert set(positions) <= {Position.of(text, offset) for offset in range(len(text))}
