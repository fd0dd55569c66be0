"""We see the fences and the headings that a reader sees, whichever tool builds the page."""

import re
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.harness.documents.support import fence, problems, read
from tests.support import TESTS_FOR, block, cases, cli, process, spec

TEST = ("| a", "= b")
ONE = cases(("a", "b"))
INSIDE = fence("falderal", *TEST, margin="    ")


@pytest.mark.parametrize(
    "text",
    [
        fence("{.falderal}", *TEST),
        fence(' { #id .falderal .numberLines startFrom="3" }', *TEST),
        fence("{.scheme .falderal}", *TEST),
        fence('falderal title="it\'s {x}" linenums="1" hl_lines="1 2"', *TEST),
        fence("falderal {.wide #id} it's", *TEST),
        fence("falderal{1,3}", *TEST),
        fence("{falderal}", *TEST),
        fence("{code-block} falderal", ":linenos:", ":caption: A test", "", *TEST),
        fence("{code-cell} falderal", "---", "caption: A test", "---", *TEST),
        fence("{code} falderal", *TEST, marker=":::"),
        "````{note} On Falderal\n" + fence("falderal", *TEST) + "````\n",
        "`````{tab-set}\n````{tab-item} A\n:sync: a\n" + fence("falderal", *TEST) + "````\n`````\n",
        "::: warning\n" + fence("falderal", *TEST) + ":::\n",
        "> ````{note}\n" + fence("falderal", *TEST, margin="> ") + "> ````\n",
        "!!! note\n\n" + INSIDE,
        '???+ tip "Title"\n    Text.\n\n\n\n' + INSIDE,
        '=== "Tab"\n\n' + INSIDE,
        '!!! note\n\n    === "Tab"\n\n' + fence("falderal", *TEST, margin=" " * 8),
        "Term\n\n:   Meaning\n\n" + INSIDE,
        "[^1]: A footnote\n\n" + INSIDE,
        "<!--\n" + fence("falderal", *TEST) + "-->\n",
        "!!! note\n\n" + ONE,
        ":::{code-block} c\n" + fence("falderal", *TEST),
    ],
)
def test_the_test_is_found_without_complaint(text):
    document = read(TESTS_FOR + text)
    [case] = document.cases
    assert (case.body, case.expectation.text, problems(document)) == ("a", "b", [])
    assert document.source.lines()[case.line - 1].endswith("| a")


@pytest.mark.parametrize(
    "text",
    [
        fence('falderal name="x y" tags=p,q title=t', *TEST),
        fence('{.falderal name="x y" tags="p,q"}', *TEST),
        fence("{falderal, name='x y', tags=p,q}", *TEST),
        fence("{code-block} falderal", ":name: x y", ":tags: p, q", *TEST),
        fence("{code-cell} falderal", "---", 'name: "x y"', "tags: [p, q]", "---", *TEST),
        '{name="x y" tags="p,q"}\n' + fence("falderal", *TEST),
    ],
)
def test_options_in_each_spelling(text):
    [case] = read(TESTS_FOR + text).cases
    assert (case.name, case.tags) == ("x y", ("p", "q"))


@pytest.mark.parametrize(
    ("text", "found", "message"),
    [
        (fence("falderal stauts=3", *TEST), 1, 'warning: ignored: unknown option "stauts"; did'),
        (fence("falderal status 3", *TEST), 1, 'warning: ignored: "status" has no value'),
        (fence("falderal status=x", *TEST), 1, 'warning: ignored: "status" must be'),
        (fence('falderal name="x', *TEST), 1, "warning: ignored: the options have an unclosed"),
        (fence("falderal,ignore", *TEST), 0, "warning: ignored: unknown fence tag"),
        (fence("scheme falderal", *TEST), 0, "warning: ignored: unknown fence tag"),
        (fence("text lang=falderal", *TEST), 0, "warning: ignored: unknown fence tag"),
        (fence("{.falderl}", *TEST), 0, "warning: ignored: unknown fence tag"),
        (fence("{.falderal}", *TEST, margin="      "), 0, "Markdown sees no fence here"),
        (fence("falderal", *TEST, marker=":::"), 0, "looks like a test"),
    ],
)
def test_what_is_nearly_ours_is_remarked_on(text, found, message):
    document = read(TESTS_FOR + text)
    [problem] = problems(document)
    assert message in problem
    assert len(document.cases) == found


def test_a_fence_that_only_names_our_configuration_is_left_alone():
    text = fence('toml title="falderal.toml"', "a = 1") + fence("{literalinclude} falderal.toml")
    assert problems(read(TESTS_FOR + text)) == []


@pytest.mark.parametrize(
    "hidden",
    [
        "<!--\n# B\n-->",
        "<!--\n\nB\n=\n\n-->",
        "<pre>\n\n# B\n</pre>",
        "!!! note\n\n    # B",
        "- x\n<!--\n# B\n-->",
        "<div>\n# B",
    ],
)
def test_a_heading_that_no_reader_sees_makes_no_section(hidden):
    document = read(f"{TESTS_FOR}# A {{#anchor}}\n\n{hidden}\n\n{ONE}# C\n\n{ONE}")
    assert [case.section for case in document.cases] == [("A",), ("C",)]


def test_a_heading_may_stand_right_under_a_comment():
    [case] = read(f"{TESTS_FOR}<!-- A\nnote -->\nB\n===\n\n{ONE}").cases
    assert case.section == ("B",)


@pytest.mark.parametrize(
    "front",
    [
        "---\ntitle: My spec\nauthor: me\n---",
        '---\n# A comment\ntitle: "My spec"\n...',
        "---\ntitle: >-\n  My spec\n---",
        "+++\n# A comment\ntitle = 'My spec'\n+++",
    ],
)
def test_front_matter_gives_the_title_and_no_section(front):
    document = read(f"{front}\n\n{TESTS_FOR}{ONE}## A\n\n### B\n\n{ONE}")
    assert document.source.outline().title == "My spec"
    found = [(case.section, case.description) for case in document.cases]
    assert found == [((), ""), (("A", "B"), "B")]


@pytest.mark.parametrize("start", ["---\n\n", "---\nnote: a rule\n"])
def test_a_fence_after_an_opening_rule_is_found(start):
    assert len(read(start + TESTS_FOR + fence("falderal", *TEST) + "\n---\n").cases) == 1


@given(
    st.lists(st.sampled_from(["x", "", " y"]), min_size=1, max_size=3),
    st.sampled_from(["=> ", "===> ", "???> "]),
)
def test_trimming_spaces_changes_no_freestyle_test(expected, arrow):
    text = TESTS_FOR + block("a", "<= i", "<= ", *(arrow + line for line in expected))
    [case] = read(re.sub(" +\n", "\n", text)).cases
    assert (case.body, case.input, case.expectation.text) == ("a", "i\n", "\n".join(expected))


@pytest.mark.parametrize("body", ["<=", "=>", "a\n=>\nb", "a\n<=", "<?php\n?>"])
def test_a_bare_arrow_in_a_body_stays_there(body):
    [case] = read(TESTS_FOR + block(*body.split("\n"), "===> b")).cases
    assert (case.body, case.expectation.text) == (body, "b")


@pytest.mark.parametrize(
    ("above", "remedy"),
    [("- one\n- two\n\n", "in a falderal fence"), ("Text\n", "a blank line"), ("Text\n\n", None)],
)
def test_lint_finds_a_test_that_a_formatter_would_destroy(project, above, remedy):
    path = spec("cat", above, cases(("a", "a")))
    done = cli("lint", path)
    assert done.status == bool(remedy)
    assert not remedy or re.search(f"formatter will destroy it.*{remedy}", done.out + done.err)
    assert cli("run", path)[::2] == (0, "")


def test_an_unknown_variable_is_named(project):
    done = cli("lint", spec("cat %(test-bodyfile)", ONE))
    assert done.status == 1
    assert re.search(r"spec.md:1: warning: .*%\(test-body-file\)", done.out + done.err)


def test_a_plain_document_loads_no_markdown_parser(project):
    path = spec("cat", ONE)
    script = f"import sys, falderal_py as f; f.load_cases({path!r}); print(*sys.modules)"
    loaded = process(sys.executable, "-c", script).out.split()
    assert "falderal_py.documents.markdown.outline" in loaded
    assert not [name for name in loaded if name.startswith(("markdown_it", "mdit"))]


@pytest.mark.parametrize("gap", [[], [""]])
def test_a_fence_or_a_heading_is_no_term_of_a_definition(gap):
    forth = [*gap, ": square dup * ;", "3 square ."]
    text = "# Words\n: not a definition\n\n" + fence("forth", *forth) + fence("output", "9")
    document = read(text, "fences")
    assert problems(document) == []
    (case,) = document.cases
    assert (case.body.splitlines(), case.section) == (forth, ("Words",))
    text = TESTS_FOR + fence("forth", *forth) + fence("falderal", *forth[-2:], "===> 9")
    assert [case.body for case in read(text).cases] == [": square dup * ;\n3 square ."]


def test_code_in_colons_that_is_never_closed_swallows_no_indented_fence():
    document = read(TESTS_FOR + ":::{code-block} python\n\n-   item\n\n" + INSIDE)
    assert ([case.body for case in document.cases], problems(document)) == (["a"], [])
