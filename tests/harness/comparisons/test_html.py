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
        ("<pre>a</pre><p>b c</p>", "<pre>a</pre>\n<p>b  c</p>"),
        ("a<p>b</p>", "a \n<p>b</p>"),
        ("<p>a</p>", "<p>a &#32; </p>"),
        ("\U0010ffff", "&#x10ffff;"),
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
        ("<!DOCTYPE a>", "<!DOCTYPE b>"),
        ("<![CDATA[a]]>", "<![CDATA[b]]>"),
        ("<?a>", "<?b>"),
        ("<a b>", "<a c>"),
        ("<a b>", '<a b="">'),
        ("&amp;", "&"),
        ("&NewLine;", "&Tab;"),
        ("a", "&#X61;"),
        ("&#x110000;", "&#x110001;"),
        ("<b> a</b>", "<b>a</b>"),
        ("<pre> a</pre>", "<pre>a</pre>"),
        ("<pre><b></b>a  b</pre>", "<pre><b></b>a b</pre>"),
        ("<p>&amp; a</p>", "<p>&amp;a</p>"),
        ("Xa&amp;Xb", "a&amp;Xb"),
        ("a&amp;Xb", "a&amp;b"),
    ],
)
def test_what_counts(expected, actual):
    assert not COMPARISON.matches(expected, actual)


def test_the_diff_has_only_the_difference_that_counted():
    shown = COMPARISON.for_diff("<hr />\n<p>a\nb</p>\n<p>c</p>", "<hr><p>a b</p><p>d</p>")
    assert shown == ("<hr>\n<p>a b</p>\n<p>c</p>", "<hr>\n<p>a b</p>\n<p>d</p>")


def test_each_token_has_one_spelling():
    text = "<A c b=1>&#60;&#62;&#38;&#34;&#X61;&#x110000;&Tab;<!--d--><?e><![CDATA[f]]>&#32;<hr>g &"
    shown = '<a b="1" c>&lt;&gt;&amp;&quot;&#X61;&#x110000;&Tab;<!--d--><?e><![CDATA[f]]>\n<hr>g &'
    assert COMPARISON.for_diff(text, "") == (shown, "")


def test_a_mistake_in_one_text_does_not_make_it_equal_to_another():
    assert not COMPARISON.matches("<![odd a", "<![odd b")


@given(SOUP, SOUP)
def test_any_text_can_be_compared_and_a_mismatch_shows_in_the_diff(one, other):
    old, new = COMPARISON.for_diff(one, other)
    assert COMPARISON.matches(one, other) == (old == new)
    assert not COMPARISON.matches(f"a{one}", f"b{one}")
