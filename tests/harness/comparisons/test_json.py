import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from falderal_py.comparisons.json import COMPARISON

VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(max_size=4),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=3)
    ),
    max_leaves=6,
)


@pytest.mark.parametrize(
    ("expected", "actual"),
    [
        ('{"a": 1, "b": [2]}', '{"b":[2],\n"a":1}'),
        ("1 100 0.5 0", "1.000\n1e2\n5E-1\n-0.0"),
        ('"é/"', r'"\u00e9\/"'),
        ("[1][2]", "[1]\n[2]"),
        ("1e999999999", "10e999999998"),
        ("1" + "0" * 5000, "1e5000"),
        ("", " \n"),
    ],
    ids=lambda text: text[:20],
)
def test_what_does_not_count(expected, actual):
    assert COMPARISON.matches(expected, actual)


@pytest.mark.parametrize(
    ("expected", "actual"),
    [
        ("true", "1"),
        ("1", "-1"),
        ("-0.5", "0.5"),
        ("1e-50", "-1e-50"),
        ("1e50", "1e-50"),
        ("0", "null"),
        ("[]", "[[]]"),
        ("[[], 1]", "[[], 2]"),
        ('{"a": 2}', '{"a": 1, "a": 2}'),
        ('{"a": 2}', '{"a": 2, "a": 2}'),
        ('{"a": 2, "a": 1}', '{"a": 1, "a": 2}'),
        ("[false]", "[0]"),
        ('"1"', "1"),
        ("null", '"null"'),
        ("[]", "{}"),
        ("9007199254740993", "9007199254740992"),
        ("9007199254740993", "9007199254740992.0"),
        ("1" * 40 + "2", "1" * 40 + "3"),
        ("[1, 2]", "[2, 1]"),
        ("1 2", "[1, 2]"),
        ("1", "1 1"),
        ("0 1", "01"),
        ("1", "1 and more"),
        ("1", "[" * 100_000),
        ("1", "1e" + "9" * 30),
    ],
    ids=lambda text: text[:20],
)
def test_what_counts(expected, actual):
    assert not COMPARISON.matches(expected, actual)


def test_the_diff_has_only_the_difference_that_counted():
    old, new = COMPARISON.for_diff('{"a": 1.0, "b": 2}', '{"b": 3, "a": 1}')
    pairs = zip(old.split("\n"), new.split("\n"), strict=True)
    assert [(a, b) for a, b in pairs if a != b] == [('  "b": 2', '  "b": 3')]


def test_each_value_has_one_spelling():
    text = '{"b": [-0.0, 1E2, 1e-41, 1e40, {}], "\\u00e9": []} null'
    lines = ["{", '  "b": [', "    0", "    100", "    1e-41", "    1" + "0" * 40, "    {}", "  ]"]
    assert COMPARISON.for_diff(text, "") == ("\n".join([*lines, '  "é": []', "}", "null"]), "")
    assert COMPARISON.for_diff("1e41", "")[0] == "1e+41"


@pytest.mark.parametrize(
    ("actual", "why"),
    [
        ("01", "not JSON (Expecting a space between values, at line 1 of it)"),
        ("[" * 801 + "]" * 801, "JSON that nests more than 800 deep"),
        ("[" * 9000, "JSON that nests more than 800 deep"),
        ("1e" + "9" * 30, "JSON with too large an exponent"),
    ],
    ids=lambda text: text[:20],
)
def test_the_diff_says_why_an_answer_cannot_be_read(actual, why):
    assert COMPARISON.for_diff("1.0", actual) == ("1.0", f"{actual}\n({why})")


def test_the_deepest_value_is_spelt_in_linear_space():
    shown, _ = COMPARISON.for_diff("[" * 800 + "1" + "]" * 800, "")
    assert max(map(len, shown.split("\n"))) == 2 * 20 + 1


def test_an_expectation_must_be_json():
    with pytest.raises(ValueError, match=r"not JSON .* line 2"):
        COMPARISON.check("[1,\n?]")


@given(st.lists(VALUES, max_size=2), st.lists(VALUES, max_size=2))
def test_it_agrees_with_the_standard_librarys_sorted_form(one, other):
    compact = " ".join(json.dumps(value, sort_keys=True) for value in one)
    for values in (one, other):
        spread = "\n".join(json.dumps(value, indent=1, ensure_ascii=False) for value in values)
        same = json.dumps(one, sort_keys=True) == json.dumps(values, sort_keys=True)
        assert COMPARISON.matches(compact, spread) == same
