import pytest
from hypothesis import given
from hypothesis import strategies as st

from falderal_py.comparisons.html import COMPARISON

PIECES = [
    "<p>",
    "</p>",
    "<pre>",
    "</pre>",
    "<b>",
    "<br/>",
    "<!",
    "<![",
    "--",
    ">",
    "&",
    "#",
    "x",
    ";",
]
SOUP = st.lists(st.sampled_from([*PIECES, " ", "\n", "9", "<?", "<script>"])).map("".join)


@pytest.mark.parametrize(
    ("expected", "actual"),
    [
        ("<p>one two</p>", "<p>\n one \n\t two\n</p>\n"),
        ("<ul><li>a</li></ul>", "<ul>\n<li>a</li>\n</ul>"),
        ("a<br>b", "a<br />\nb"),
        ('<a b="1" c="&amp;">', "<A c='&' b=1>"),
        ("© a &lt;", "&copy; &#97; &#x3c;"),
    ],
)
def test_what_does_not_count(expected, actual):
    assert COMPARISON.matches(expected, actual)


@pytest.mark.parametrize(
    ("expected", "actual"),
    [
        ("<pre>a  b</pre>", "<pre>a b</pre>"),
        ("<pre><code>a\n</code></pre>", "<pre><code>a</code></pre>"),
        ("<pre>a\n</pre>", "<pre>a</pre>"),
        ("a <b>c</b>", "a<b>c</b>"),
        ("&quot;", '"'),
        ("a &gt; b", "a > b"),
        ("&lt;b&gt;", "<b>"),
        ("a\xa0b", "a b"),
        ("<p>a</p>", "<p>a"),
        ("<!-- a b -->", "<!-- a  b -->"),
        ('<a b="1">', '<a b="2">'),
        ("<script>a", "<script>b"),
        ("a <b", "a <c"),
        ("<!DOCTYPE a>\n", "<!DOCTYPE a>"),
    ],
)
def test_what_counts(expected, actual):
    assert not COMPARISON.matches(expected, actual)


def test_the_diff_has_only_the_difference_that_counted():
    shown = COMPARISON.for_diff("<hr />\n<p>a\nb</p>\n<p>c</p>", "<hr><p>a b</p><p>d</p>")
    assert shown == ("<hr>\n<p>a b</p>\n<p>c</p>", "<hr>\n<p>a b</p>\n<p>d</p>")


@given(SOUP, SOUP)
def test_any_text_can_be_compared_and_a_mismatch_shows_in_the_diff(one, other):
    old, new = COMPARISON.for_diff(one, other)
    assert COMPARISON.matches(one, other) == (old == new)
    assert not COMPARISON.matches(f"a{one}", f"b{one}")
