"""Cutting, mutating and shrinking programs."""

import re
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_py.authoring.fuzzing.programs import MAX_BODY, Programs, TokenModel
from falderal_py.authoring.fuzzing.reducer import shrink
from falderal_py.authoring.fuzzing.syntax import cut
from falderal_py.model.case import Case, Entry, Expectation

TEXTS = st.text("ab1² \t\n()[]{}\"'\\-?é\udcff", max_size=30)


def case(body, **more):
    plain = Case("id", "F", "d", "d", 1, 1, (), "", body, None, Expectation("output", ""))
    return plain._replace(**more)


def bodies(cases, seed=1, number=200):
    return [program.body for program in islice(Programs(cases, seed), number)]


@settings(max_examples=60)
@given(TEXTS)
def test_lines_and_tokens_cover_the_text_and_groups_never_cross(text):
    units = cut(text)
    assert "".join(line.of(text) for line in units.lines) == text
    assert "".join(token.of(text) for token in units.tokens) == text
    for one in units.groups:
        assert text[one.start] + text[one.stop - 1] in ("()", "[]", "{}", '""', "''")
        assert not any(one.start < other.start < one.stop < other.stop for other in units.groups)


def test_a_bracket_in_a_string_or_without_a_partner_opens_no_group():
    text = "] (f \")\" '(a) 'b [1]"
    assert [group.of(text) for group in cut(text).groups] == ['")"', "(a)", "[1]"]


@settings(max_examples=30)
@given(st.lists(TEXTS, max_size=3), st.integers())
def test_programs_are_new_and_follow_from_the_seed(texts, seed):
    cases = list(map(case, texts))
    made = bodies(cases, seed, 15)
    assert made == bodies(cases, seed, 15)
    assert len(set(made) - set(texts)) == len(made)


def test_a_program_keeps_all_of_its_case_but_the_body_and_how_that_ends():
    first = case("(+ 1 2)\n", input="i", args=("-a",), prelude="p\n")
    second = case("(f (g x))", id="other")
    for program in islice(Programs([first, second], 1), 200):
        parent = first if program.id == "id" else second
        assert program._replace(body=parent.body) == parent
        assert program.body.endswith("\n") == parent.body.endswith("\n")


def test_programs_are_spliced_by_lines_tokens_and_brackets():
    made = bodies([case("(+ 1 2)"), case("(f (g x))")], number=800)
    assert {"(+ 1 2)\n(f (g x))", "(f (g 1))", "(+ 1 (g x))", "(+ 1 3)"} <= set(made)
    assert made[:20] != bodies([case("(+ 1 2)"), case("(f (g x))")], 2, 20)


def test_a_rare_operator_soon_gets_equal_and_negative_operands():
    common = [case(f"[a, b, {number}, a, b]") for number in range(100)]
    assert {"3 >= 3", "3 >= -2"} <= set(bodies([*common, case("3 >= 2")], number=100))


def test_the_operators_of_different_examples_meet_in_one_expression():
    examples = ["say no and 1;", "say 2 or no;", "say -2;", "say no;"]
    made = set(bodies(map(case, examples), number=400))
    assert {"say no and 1 or 2;", "say no and 1 and 1;", "say -no and 1;"} <= made


def test_sessions_and_huge_bodies_are_not_mutated():
    session = case("1\n2", entries=(Entry(1, 1, "1", "> 1"),))
    assert bodies([session, case("a" * (MAX_BODY + 1))]) == []


@pytest.mark.parametrize(
    ("body", "holds", "smallest"),
    [
        ("a\nb\nc\nd\ne\n", lambda text: "b\n" in text and "e" in text, "b\ne\n"),
        (
            "(let ((x 1)) (f (car (quote y)) [2 3]))",
            lambda text: "(car " in text and text.count("(") == text.count(")"),
            "(car )",
        ),
        ("print 123456 + other", lambda text: text.startswith("print 1"), "print 1"),
        (
            "out(pick(1, 4096, 3))",
            lambda text: re.fullmatch(r"out\((pick\(\d, \d\d+, \d\)|\d\d+)\)", text),
            "out(10)",
        ),
        (
            "7 -3 quot dup",
            lambda text: "7" in text and "-3" in text and "quot" in text,
            "7 -3 quot",
        ),
    ],
)
def test_shrinking(body, holds, smallest):
    assert shrink(body, holds) == smallest


@settings(max_examples=40)
@given(TEXTS, st.integers(0, 40))
def test_shrinking_keeps_the_property_and_its_bound_and_asks_nothing_twice(text, bound):
    asked = []

    def holds(candidate):
        asked.append(candidate)
        return candidate.count("a") == text.count("a")

    assert shrink(text, holds, bound).count("a") == text.count("a")
    assert len(set(asked)) == len(asked) <= bound


@pytest.mark.parametrize(
    ("body", "allowed"),
    [
        ("{ x: 2; abs(x) }", True),
        ("{ x: 2; abs(x }", False),
        ("{ x: ; abs(x) }", False),
        ("{ x: 2; abs(y) }", False),
    ],
)
def test_the_model_refuses_a_stray_bracket_an_unseen_order_and_an_undefined_name(body, allowed):
    model = TokenModel(["{ x: 1; sin(x) }", "{ y: 1; abs(y) }"])
    assert model.allows(body, "{ x: 1; sin(x) }") == allowed
