import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_py.documents.loader import Loader
from falderal_py.documents.source import Source
from tests.support import TESTS_FOR, block, cases


def read(text):
    return Loader().parse("doc.md", Source(text))


def found(text):
    document = read(TESTS_FOR + text)
    return [(case.body, case.input, *case.expectation[:2]) for case in document.cases]


def problems(text):
    return [str(problem) for problem in read(TESTS_FOR + text).problems]


AB, CD = ("a", None, "output", "b"), ("c", None, "output", "d")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Text\n    | a\n    = b\nMore", [AB]),
        ("<!--\n    | a\n    = b\n-->", [AB]),
        ("    \n    | a\n    = b\n     \n    | c\n    = d\n    \n", [AB, CD]),
        ("    a\n    => b\n    \n    c\n    => d\n", [AB, CD]),
        ("    a\n    \n    b\n    => c\n    \n", [("a\n\nb", None, "output", "c")]),
        (block("| a", "|", "| b", "+", "=", "= c"), [("a\n\nb", "", "output", "\nc")]),
        (block("| a", "?"), [("a", None, "error", "")]),
        ("\t| a\n\t= b\n\n\tc\n\t=> d\n", [AB, CD]),
        (cases(("a", "b")) + block("+ i", "? e"), [AB, ("a", "i", "error", "e")]),
        (block("| a\0\fz", "= b"), [("a\0\fz", None, "output", "b")]),
        ("```falderal\n| a\n= b\n\nc\n=> d\n```\n", [AB, CD]),
        ("~~~~ falderal\n    | a\n    = b\n~~~~", [AB]),
        ("> ```falderal\n> | a\n> = b\n>\n>| c\n>= d\n> ```\n", [AB, CD]),
        ("1. One\n   - ```falderal\n     | a\n     = b\n     ```\n", [AB]),
        ("*   One\n\n    ```falderal\n    | a\n    = b\n    ```\n", [AB]),
        ("*   ```falderal\n    | a\n    = b\n\n    | c\n    = d\n    ```\n", [AB, CD]),
        ("-\t```falderal\n\t| a\n\t= b\n\t```\n", [AB]),
        ("<details>\n```falderal\n| a\n= b\n```\n</details>\n", [AB]),
        ("```falderal\n  a\n=> b\n```\n", [("  a", None, "output", "b")]),
        ("````markdown\n```falderal\n| a\n= b\n```\n````\n", []),
        ("```text\n| a\n= b\n```\n", []),
        ("| a | b |\n|---|---|\n| = | ? |\n", []),
        (block("x = 1", "y = 2"), []),
        ("-- | Haddock\n-- = Heading\n# => 2\n", []),
    ],
)
def test_finds_exactly_these_cases_without_complaint(text, expected):
    assert (found(text), problems(text)) == (expected, [])


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("  | a\n  = b\n", 3, "indented by 2"),
        ("| a\n? b\n", 3, "indented by 0"),
        ("        | a\n        = b\n", 3, "indented by 8"),
        ("     a\n     => b\n", 4, "indented by 5"),
        ("- | a\n  = b\n", 3, "in a list"),
        (">     | a\n>     = b\n", 3, "a quote"),
        ("\xa0\xa0\xa0\xa0| a\n\xa0\xa0\xa0\xa0= b\n", 3, "non-breaking space"),
        ("    |\xa0a\n    = b\n", 3, "non-breaking space"),
        ("    | a\n    =b\n", 3, '"=" lacks the space'),
        ("    | a\n    == b\n", 3, '"==" is no introducer'),
        ("    a\n    ===>b\n", 4, "lacks the space"),
        ("--     | a\n--     = b\n", 3, "a comment"),
        (";;    | a\n;;    ? b\n", 3, "a comment"),
        ("f :: Eq a\n\t=> a -> a\n", 4, "taken for code"),
        ("    =>\n", 3, '"=>" lacks the space'),
        ("    | a\n    oops\n    = b\n", 3, "no introducer"),
        ("    | a\n    = b\n   = c\n", 5, "the test beside it"),
        ("   | a\n    | b\n    = c\n", 3, "the test beside it"),
        ("\t| a\n    | b\n    = c\n", 3, "same indent"),
        ("    | a\n    = b\n    \n    c\n    => d\n", 3, "part of the freestyle test"),
        ('  -> Tests for functionality "G"\n', 3, "looks like a pragma"),
        (
            '    -> Test for functionality "G"\n',
            3,
            'nearest known one is `Tests for functionality "',
        ),
        ("    -> Compare output exacty\n", 3, "`Compare output exactly`"),
        ("    -> Include tests from other.md\n", 3, "`Include tests from"),
        ("    -> encoding: klingon\n", 3, "unknown encoding"),
        ("```faldreal\n| a\n= b\n```\n", 3, 'did you mean "falderal"'),
        ("```Falderal\n| a\n= b\n```\n", 3, 'did you mean "falderal"'),
        ("```\n| a\n= b\n```\n", 4, "looks like a test"),
        ("```falderal\n| a\nb\n```\n", 4, "neither a test nor a pragma"),
        ("```c\nx;\n\n```falderal\n| a\n= b\n```\n", 6, "close that one first"),
        (">" * 30 + " ```falderal\n", 3, "indent and nesting"),
    ],
)
def test_warns_once_about_a_near_miss(text, line, cause):
    [warning] = problems(text)
    assert warning.startswith(f"doc.md:{line}: warning: ")
    assert cause in warning


def test_every_error_comes_with_its_line_and_a_remedy():
    text = "".join(
        [
            block("+ no body yet", "= x"),
            block("| a"),
            block("= b"),
            block("| a", "= b", "| c", "= d"),
            block("-> Compare output as a regular expression"),
            block("| a", "= ("),
            "```falderal\n| a\n= b\n",
        ]
    )
    errors = problems(text)
    assert [error.split(": ")[:2] for error in errors] == [
        [f"doc.md:{line}", "error"] for line in (3, 6, 8, 10, 17, 20)
    ]
    assert all("; " in error for error in errors)


def test_a_fence_is_not_closed_by_the_next_one():
    [error] = problems("```falderal\n| a\n= b\n\nText\n\n```falderal\n| c\n= d\n```\n")
    assert error.startswith("doc.md:3: error: this fence is never closed")


def test_a_comparison_lasts_until_the_next_compare_or_tests_for():
    one = cases(("a", "b"))
    loosely = block("-> Compare output ignoring whitespace")
    text = TESTS_FOR + one + loosely + one + one + block("-> Compare output exactly") + one
    text += block('-> Tests for functionality "F"', "-> Compare output as a regular expression")
    document = read(text + one + TESTS_FOR + one)
    assert [case.expectation.comparison for case in document.cases] == [
        "exact", "whitespace", "whitespace", "exact", "regex", "exact",
    ]  # fmt: skip


def test_sections_and_descriptions():
    one = cases(("a", "b"))
    text = (
        f"# Title\n\n{TESTS_FOR}{one}## `car`\n\nA rule.\n{one}{one}### Edge\n{one}Next\n---\n{one}"
    )
    assert [(case.section, case.description) for case in read(text).cases] == [
        (("Title",), "Title"),
        (("car",), "A rule."),
        (("car",), "A rule."),
        (("car", "Edge"), "Edge"),
        (("Next",), "Next"),
    ]


def test_ids_are_unique_and_survive_edits_elsewhere():
    before = read(TESTS_FOR + "# One\n" + cases(("(f x)", "b"), ("(f x)", "b"), ("c", "d")))
    after = read(
        "New.\n\n"
        + TESTS_FOR
        + "# Two\n"
        + cases(("new", "x"), ("(f x)", "b"), ("(f x)", "b"), ("c", "e"))
    )
    ids = [case.id for case in before.cases]
    assert len(set(ids)) == 3
    assert ids[0].startswith("doc.md::f-x-")
    assert [case.id for case in after.cases[1:]] == ids


PIECES = st.sampled_from(
    [
        *(
            "\n",
            "\n",
            "\r",
            "    ",
            "\n    ",
            "\n\t",
            " ",
            "> ",
            "- ",
            "# ",
            "```",
            "~~~",
            "falderal",
        ),
        *("| ", "+ ", "= ", "? ", "|", "=", "=> ", "<= ", "-> ", "\0", "\f", "\xa0", '"', "("),
        *(
            "Tests for functionality ",
            "Include tests from ",
            "Compare output as a regular expression",
        ),
    ]
)


@pytest.mark.slow
@settings(max_examples=600)
@given(st.lists(PIECES | st.text(max_size=3), max_size=40).map("".join))
def test_any_text_gives_cases_or_positioned_problems(text):
    document = read(text)
    last = len(document.source.lines())
    assert all(1 <= problem.remark.line <= last for problem in document.problems)
    assert all(1 <= case.line <= case.end_line <= last for case in document.cases)


@given(
    st.text(" \t\xa0>", max_size=9),
    st.text(" \t\xa0", max_size=9),
    st.sampled_from(["", "x\n", "- x\n"]),
)
def test_no_margin_makes_a_test_vanish_silently(first, second, above):
    text = f"{above}{first}| a\n{second}= b\n"
    assert found(text) == [AB] or problems(text)
