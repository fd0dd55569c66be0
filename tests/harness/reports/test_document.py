"""Where each case lands in its document's prose, and what the prose may become."""

import re
from xml.etree.ElementTree import fromstring

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_py.reports.html import pagination
from falderal_py.reports.html.pagination import Pages
from tests.harness.reports.runs import case, load

HEAD = '    -> Tests for functionality "F"\n\n'
PRAGMA = '<pre class="pragma">-&gt; Tests for functionality "F"</pre>'


def layout_of(folder, files):
    run = load(folder, files)
    cases = [result.case for result in run.results]
    return Pages(cases[0].document, cases, run.sources, ())


def slots(html):
    return re.sub(r"<i data-case=(\d+)></i>", r"[\1]", html)


def prose(text, documents=("spec/Calc.md",)):
    return "".join(Pages("spec/Calc.md", [], {"spec/Calc.md": text}, documents).pages)


PLACES = {
    "between paragraphs": (
        "One\n\n    | a\n    = b\n\n    | c\n    ? d\n\nTwo\n",
        "<p>One</p>[0][1]<p>Two</p>",
    ),
    "touching paragraphs": ("One\n    | a\n    = b\nTwo", "<p>One</p>[0]<p>Two</p>"),
    "amid other code": (
        "One\n\n    before\n\n    a\n    => b\n\n    after\n",
        '<p>One</p><pre class="code">before</pre>[0]<pre class="code">after</pre>',
    ),
    "after a tab": ("One\n\n\t| a\n\t= b\n", "<p>One</p>[0]"),
    "in a fence": (
        "```falderal\n-> Compare output exactly\n\n| a\n= b\n\n+ c\n= d\n```\nTwo\n",
        '<pre class="pragma">-&gt; Compare output exactly</pre>[0][1]<p>Two</p>',
    ),
    "in a fence in a list": (
        "1. One\n   ```falderal\n   | a\n   = b\n   ```\n   More\n2. Two\n",
        "<ol><li>One[0]More</li><li>Two</li></ol>",
    ),
    "between items": (
        "- One\n\n    | a\n    = b\n\n- Two\n\n    | c\n    = d\n",
        "<ul><li><p>One</p>[0]</li><li><p>Two</p></li></ul>[1]",
    ),
    "in a fence in a quote": (
        "> One\n> ```falderal\n> | a\n> = b\n>\n> > c\n> => d\n> ```\n> Two\n",
        "<blockquote><p>One</p>[0][1]<p>Two</p></blockquote>",
    ),
    "in a quote in a list": (
        "- > ```falderal\n  > | a\n  > = b\n  > ```\n  > Two\n",
        "<ul><li><blockquote>[0]<p>Two</p></blockquote></li></ul>",
    ),
    "in a comment": ("<!--\n    | a\n    = b\n-->\n", "[0]"),
    "in an admonition": (
        '!!! note "Mind"\n\n    One\n\n    ```falderal\n    | a\n    = b\n    ```\n\n    Two\n',
        "<blockquote><p><strong>Mind</strong></p><p>One</p>[0]<p>Two</p></blockquote>",
    ),
    "in a directive": (
        "````{note}\n:class: x\n\nOne\n```falderal\n| a\n= b\n```\nTwo\n````\n",
        "<blockquote><p><strong>note</strong></p><p>One</p>[0]<p>Two</p></blockquote>",
    ),
    "after characters that only look like line ends": (
        "One\x0c\u2028\x85\n\n    | a\n    = b\n\nTwo",
        r"<p>One\x0c\u2028\x85</p>[0]<p>Two</p>",
    ),
}


@pytest.mark.parametrize("place", PLACES)
def test_a_case_takes_the_place_of_its_lines(tmp_path, place):
    text, wanted = PLACES[place]
    assert list(map(slots, layout_of(tmp_path, {"a.md": HEAD + text}).pages)) == [PRAGMA + wanted]


def test_front_matter_is_the_title_and_hidden_headings_are_none():
    text = "---\ntitle: My spec\n---\n\n<!--\n## A\n-->\n\n<pre>\n## B\n</pre>\n\n## C {#c}\n"
    layout = Pages("a.md", [], {"a.md": text}, ())
    assert (layout.title, [heading[1] for heading in layout.headings]) == ("My spec", ["C"])
    assert "title" not in layout.pages[0]


def test_a_case_of_whole_fences_keeps_the_prose_between_them():
    text = "*One*\n```sh\na\n```\nprints\n```output\nb\n```\n```c\nx\n```\n"
    layout = Pages(
        "a.txt", [case(2, end_line=8, document="a.txt", spec="a.txt")], {"a.txt": text}, ()
    )
    assert slots(layout.pages[0]) == '<p><em>One</em></p>[0]<p>prints</p><pre class="code">x</pre>'


def test_a_source_file_is_shown_verbatim(tmp_path):
    text = HEAD + "# a *comment*\n    | a\n    = b\nx = a < b\n"
    assert slots(layout_of(tmp_path, {"a.py": text}).pages[0]) == (
        f'<pre class="code">{HEAD.replace(">", "&gt;")}# a *comment*</pre>'
        '[0]<pre class="code">x = a &lt; b</pre>'
    )


def test_included_cases_come_with_their_own_sections_only(tmp_path):
    example = "    | {}\n    = x\n\n".format
    base = f"# Base\n\nIntro\n\n## Out\n\nGone\n\n{example(1)}## In\n\n### Deep\n\nKept\n\n"
    files = {
        "a.md": f'# A\n\n{HEAD}    -> Include tests from "b.md" except sections "Out"\n\n'
        f"## In\n\n{example(3)}",
        "b.md": base + example(2),
    }
    layout = layout_of(tmp_path, files)
    assert layout.title == "A"
    assert [heading[:2] for heading in layout.headings] == [
        (2, "In"),
        (2, f"Included from {tmp_path}/b.md"),
        (3, "In"),
        (4, "Deep"),
    ]
    assert slots(layout.pages[0]).endswith("Deep</h4><p>Kept</p>[0]")
    assert "Gone" not in layout.pages[0]
    assert layout.places == {1: (0, "in"), 0: (0, "deep")}


def test_pages_turn_even_within_one_list(tmp_path, monkeypatch):
    monkeypatch.setattr(pagination, "PAGE_WEIGHT", 20)
    items = "".join(f"- Item\n  ```falderal\n  | {n}\n  = x\n  ```\n" for n in range(12))
    layout = layout_of(tmp_path, {"a.md": HEAD + items})
    assert len(layout.pages) > 2
    for number, (page, _) in layout.places.items():
        items = fromstring(f"<div>{slots(layout.pages[page])}</div>").iterfind("ul/li")
        assert f"Item[{number}]" in [item.text for item in items]


LINES = ["", "text", "# h", "---", "- a", "  - b", "> q", "> # h", "```", "> ```", "    code"]
LINES += [
    "| a | b |",
    "|---|---|",
    "1. n",
    "[r]: u",
    "<!--",
    "\t",
    "!!! a",
    ": d",
    "````{note}",
    "![a *b*](c)",
    "[![a](b)](c)",
]


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from(LINES), max_size=25),
    st.lists(st.tuples(st.integers(0, 30), st.integers(0, 3), st.sampled_from(["a.md", "b.md"]))),
)
def test_no_case_is_lost_wherever_it_claims_to_be(lines, spans):
    cases = [case(n, end_line=n + more, document="a.md", spec=spec) for n, more, spec in spans]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pagination, "PAGE_WEIGHT", 8)
        layout = Pages("a.md", cases, dict.fromkeys(["a.md", "b.md"], "\n".join(lines)), ())
    found = []
    for number, page in enumerate(layout.pages):
        fromstring(f"<div>{slots(page).replace('<hr>', '')}</div>")
        found += [(int(slot), number) for slot in re.findall(r"data-case=(\d+)", page)]
    assert sorted(found) == [(number, layout.places[number][0]) for number in range(len(cases))]


def test_anchors_are_unique_and_as_on_github():
    text = "# T\n## `let*` & co.\n## A\n## A\n## A-1\n## ?\n"
    anchors = re.findall(r'data-anchor="(.*?)"', prose(text))
    assert anchors == ["let--co", "a", "a-1", "a-1-1", "section"]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("[a](https://example.org/)", '<a href="https://example.org/" rel="noreferrer">a</a>'),
        ("[a][r]\n\n[r]: #sums", '<a href="#doc=spec%2FCalc.md&amp;at=sums">a</a>'),
        ("[a](../spec/Calc.md)", '<a href="#doc=spec%2FCalc.md">a</a>'),
        ("[a](notes.md)", '<span class="unlinked" title="notes.md">a</span>'),
        ("[a](ms-word:x)", '<span class="unlinked" title="ms-word:x">a</span>'),
        ("[a](javascript:go())", "[a](javascript:go())"),
        ("<img src=x onerror=go()>", "&lt;img src=x onerror=go()&gt;"),
        ("<i data-case=0></i>", "&lt;i data-case=0&gt;&lt;/i&gt;"),
        ("&#x202e;", r"\u202e"),
        (
            "![a](https://example.org/a.png)",
            '<a href="https://example.org/a.png" rel="noreferrer">[image: a]</a>',
        ),
        (
            "[![a](b.png)](https://example.org/)",
            '<a href="https://example.org/" rel="noreferrer"><span>[image: a]</span></a>',
        ),
        ("![a](data:image/png;base64,AA)", '<img src="data:image/png;base64,AA" alt="a">'),
    ],
)
def test_prose_runs_nothing_and_fetches_nothing(text, wanted):
    assert prose(text) == f"<p>{wanted}</p>"


@pytest.mark.parametrize("text", [">" * 500, "- " * 500, "![" * 150 + "a" + "](b)" * 150])
def test_deep_nesting_costs_no_case(text):
    layout = Pages(
        "a.md", [case(3, document="a.md")], {"a.md": f"{text} x\n\n    | a\n    = b"}, ()
    )
    assert slots(layout.pages[-1]).endswith("[0]")


def test_chapters_at_the_level_of_the_title_keep_their_sections_below_them():
    levels = re.findall(r"<h(\d)", prose("# Title\n\n# One\n\n## Part\n\n# Two\n"))
    assert levels == ["2", "3", "2"]


def test_a_commonmark_spec_named_txt_is_markdown(tmp_path):
    text = "# Spec\n\nSome *prose*.\n\n```` example\n# a\n.\n<h1>a</h1>\n````\n"
    layout = layout_of(tmp_path, {"spec.txt": text})
    assert (layout.title, slots(layout.pages[0])) == ("Spec", "<p>Some <em>prose</em>.</p>[0]")


def test_code_in_the_prose_is_coloured_if_its_fence_names_a_language():
    assert (
        prose("```python\n1 < 2\n```\n") == '<pre class="code" data-colours="1n3_1n">1 &lt; 2</pre>'
    )
