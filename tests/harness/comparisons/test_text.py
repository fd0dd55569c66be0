import pytest
from hypothesis import given
from hypothesis import strategies as st

from falderal_py import Comparison
from falderal_py.comparisons import ANY, COMPARISONS
from falderal_py.model.extensions import Extensions

TEXTS = st.text("a1 \n\r\\nr", max_size=5)


def comparison(name):
    return Extensions().find(COMPARISONS, name)


@pytest.mark.parametrize(
    ("name", "expected", "actual", "verdict"),
    [
        ("exact", "a", "a ", False),
        ("bytes", "a\n", "a", False),
        ("bytes", "é", "\udcc3\udca9", True),
        ("lines", "a\nb\n", "a\nb", True),
        ("lines", "a\n\n", "a\n", False),
        ("lines", "\na", "a", False),
        ("lines", "\n", "", False),
        ("unordered", "a\nb\n\nb", "b\na", True),
        ("unordered", "a\nb", "a", False),
        ("unordered", "a\nb", "ab", False),
        ("substring", "b", "abc", True),
        ("substring", "abc", "b", False),
        ("regex", "a+", "aa", True),
        ("regex", "a+", "aab", False),
        ("whitespace", "(a b)", "( a\n\tb )", True),
        ("whitespace", "x-1", "x - 1", True),
        ("whitespace", "e\u0301-1", "e\u0301 - 1", True),
        ("whitespace", "=\u0338x", "=\u0338 x", True),
        ("whitespace", "a b", "ab", False),
        ("whitespace", "- 1", "-1", False),
        ("whitespace", "1 . 5", "1.5", False),
        ("whitespace", "e\u0301 a", "e\u0301a", False),
        ("whitespace", "की का", "कीका", False),
        ("whitespace", "a\u200c b", "a\u200cb", False),
        ("whitespace", "e\u0301", "e\u0300", False),
        (ANY, "a", "b", True),
    ],
)
def test_what_counts(name, expected, actual, verdict):
    assert comparison(name).matches(expected, actual) is verdict


@pytest.mark.parametrize(
    ("name", "text", "shown"),
    [
        ("bytes", "a\\r\r\nb\n", "a\\\\r\\r\\n\nb\\n"),
        ("lines", "\na\n\n", "(empty)\na\n(empty)"),
        ("unordered", "c\ne\n\na\nd\nb\na", "a\nb\nc\nd\ne"),
    ],
)
def test_how_a_diff_shows_a_text(name, text, shown):
    assert comparison(name).for_diff(text, "") == (shown, "")


@given(st.sampled_from(["bytes", "lines", "unordered"]), TEXTS, TEXTS)
def test_a_diff_shows_a_difference_just_where_one_counts(name, one, other):
    old, new = comparison(name).for_diff(one, other)
    assert comparison(name).matches(one, other) == (old == new)


def test_whitespace_leaves_the_texts_of_a_diff_alone():
    assert comparison("whitespace").for_diff is None


def test_a_regular_expression_is_checked():
    comparison("regex").check("(a)")
    with pytest.raises(ValueError, match=r"bad regular expression .*escape it"):
        comparison("regex").check("(a")


@pytest.mark.parametrize(
    ("flag", "names"),
    [
        ("pattern", {"regex", "raw-regex", "any"}),
        ("untrimmed", {"lines", "html"}),
        ("verbatim", {"bytes", "raw-regex"}),
    ],
)
def test_which_ones_the_judge_treats_specially(flag, names):
    assert {name for name in COMPARISONS.installed() if getattr(comparison(name), flag)} == names
    assert not getattr(Comparison(max), flag)
