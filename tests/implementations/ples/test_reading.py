import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_langs.errors import LanguageError
from falderal_langs.ples import api
from falderal_langs.ples.notation import datum, show
from falderal_langs.ples.syntax import parse, read
from falderal_langs.ples.values import IGNORE, INERT, Text, equal, make_tuple

WORDS = """$quote $lookup $scope $define $let $sequence $if $invoke $closure $let/cc apply cons
    quote lambda let* cond else => car list? x _ #t #null #x 1 1.5 0a "s" ()""".split()  # noqa: SIM905


def lists(inner):
    return st.builds(
        lambda opening, items, tail: f"{opening}{' '.join(items)}{tail})",
        st.sampled_from(["(", "(", "(", "(", "#(", "@(", "'("]),
        st.lists(inner, max_size=4),
        st.sampled_from(["", "", "", " . x", " . #null"]),
    )


@pytest.mark.slow
@pytest.mark.parametrize("translate", [api.ples_to_ales, api.pixley_to_ples])
@settings(max_examples=200)
@given(st.text() | st.text("()@#.'\";\\ \nx_1") | st.recursive(st.sampled_from(WORDS), lists))
def test_any_text_gives_code_or_a_positioned_error(translate, text):
    try:
        assert translate(text)
    except LanguageError as error:
        assert 1 <= error.position.line <= text.count("\n") + 1


@given(
    st.recursive(
        st.sampled_from([None, True, False, INERT, IGNORE, "a", "-", "@", "..."])
        | st.integers()
        | st.binary()
        | st.text().map(Text),
        lambda inner: st.tuples(inner, inner) | st.lists(inner, max_size=3).map(make_tuple),
    )
)
def test_printed_data_reads_back(value):
    (node,) = read(show(value))
    assert equal(datum(node), value)


@pytest.mark.parametrize("text", ["", ".", "_", "#t", "#", "-1", "1.5", "a b", "a(", "a;", "'a"])
def test_a_symbol_never_prints_as_something_else(text):
    assert show(text) == f'#<symbol "{text}">'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x", "line 1, column 1: x is not a form; write ($lookup x) or ($quote x)"),
        ("\n 12", "line 2, column 2: 12 is not a form; write ($quote 12)"),
        ("'a", "line 1, column 1: unknown form quote; did you mean $quote?"),
        ("($secuence a)", "line 1, column 1: unknown form $secuence; did you mean $sequence?"),
        ("($quote #(a . b))", "line 1, column 15: a tuple or a blob has no dotted tail"),
        ('($quote "\udcff")', "line 1, column 10: this is not valid UTF-8"),
        ("($define (#(a)) ($quote 1))", "line 1, column 11: #(a) cannot be in a parameter tree"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(LanguageError) as error:
        parse(text)
    assert str(error.value) == message


def test_a_form_may_spell_out_its_null_tail():
    assert api.run("($quote a . #null)") == "a"
