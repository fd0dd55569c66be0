"""Reading and printing: any text is handled, and what is printed reads back."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_langs.errors import LanguageError
from falderal_langs.peg.api import run
from falderal_langs.peg.printer import write
from falderal_langs.peg.syntax import read_items, read_program
from falderal_langs.peg.values import Char, Group, Quote, push

PIECES = [*"[]{};`'\"\\ \n\r-?.,01exo^&:é", "{-", "-}", "--", "IO", ":def", "SOH", "NaN", "٣"]


@settings(max_examples=300)
@given(st.text() | st.lists(st.sampled_from(PIECES)).map("".join))
def test_any_text_is_read_or_refused_with_a_position(text):
    try:
        lines = read_program(text, lambda: "IO")
    except LanguageError as error:
        line, column = error.position
        assert 1 <= column <= len(text.split("\n")[line - 1])
    else:
        assert all(line.items and text.startswith(line.text, line.start) for line in lines)


def plain(item):
    if isinstance(item, Group | Quote):
        return [plain(each) for each in getattr(item, "quote", item).code()]
    return repr(item)  # which tells 1 from 1.0, and makes NaN equal itself


characters = st.integers(0, 0x10FFFF) | st.integers(0, 130) | st.sampled_from(b'\x0eH1"\\')
values = st.recursive(
    st.integers()
    | st.floats()
    | st.sampled_from(["-", "+", "a'", ":b", "\\/", "?", "."])
    | characters.map(Char)
    | st.lists(characters.map(Char)).map(Quote.of),
    lambda inner: st.lists(inner, max_size=3).map(Quote.of),
    max_leaves=8,
)


@settings(max_examples=150)
@given(st.lists(values, max_size=3))
def test_what_is_printed_reads_back(items):
    text = write(push(None, items), lambda var: var)
    assert text.isascii()
    assert list(map(plain, read_items(text))) == list(map(plain, items))


@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_other_line_endings(newline):
    assert run(newline.join(['[1] "a" :def -- one', "a 2 +", ""])) == "3"


def test_integers_have_no_digit_limit():
    assert run("1" + "0" * 20_000 + " 1 -") == "9" * 20_000
    assert run(f"{'7' * 5000} show length") == "5000"


DEEP = 10_000


@pytest.mark.slow
def test_deep_nesting_reads_prints_and_is_defined():
    assert run("[" * DEEP + "]" * DEEP) == "[" + "[ " * (DEEP - 1) + "] " * (DEEP - 2) + "]]"
    assert run("`" * DEEP + "1") == "`" * DEEP + "1"
    assert run("`" * DEEP + 'IO "deep" :def\ndeep') == "`" * (DEEP - 1) + "IO"
    assert run("`" * DEEP + "?x ?x 1 eq? !") == "`" * DEEP + "1"
