"""The solver against brute force in Python."""

import itertools
import math
import operator
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_langs.peg.api import run

NAMES = ["?x", "?y", "?z"]
ALL = 10**6


def quot(x, y):
    return math.trunc(Fraction(x, y))


def power(x, y):
    if y < 0:
        raise ZeroDivisionError  # no result, like a division by zero
    return x**y


ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "div": operator.floordiv,
    "mod": operator.mod,
    "quot": quot,
    "rem": lambda x, y: x - y * quot(x, y),
}
COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "eq?": operator.eq,
    "/=": operator.ne,
}
LOGIC = {"&&": operator.and_, "||": operator.or_, "==": operator.eq}
WORDS = ARITHMETIC | COMPARISONS | LOGIC | {"^": power, "max": max, "min": min}


def terms(names, leaves):
    atoms = st.sampled_from(names) | st.integers(-6, 9)
    powers = st.tuples(atoms, st.integers(0, 3), st.just("^"))
    return st.recursive(
        atoms | powers,
        lambda inner: st.tuples(inner, inner, st.sampled_from([*ARITHMETIC, "max", "min"])),
        max_leaves=leaves,
    )


def conditions(names, leaves):
    term = terms(names, leaves)
    simple = st.tuples(term, term, st.sampled_from([*COMPARISONS, "eq?"]))
    return simple | st.tuples(simple, simple, st.sampled_from(list(LOGIC)))


@st.composite
def problems(draw, leaves):
    names = NAMES[: draw(st.integers(1, 3))]
    return names, draw(st.lists(conditions(names, leaves), min_size=1, max_size=2))


def source(tree):
    return " ".join(map(source, tree)) if isinstance(tree, tuple) else str(tree)


def value(tree, values):
    if isinstance(tree, tuple):
        return WORDS[tree[2]](value(tree[0], values), value(tree[1], values))
    return values.get(tree, tree)


def holds(tests, names, point):
    try:
        return all(value(test, dict(zip(names, point, strict=True))) for test in tests)
    except ZeroDivisionError:
        return False


def answers(shown, tests, results=ALL):
    """The lines printed; none if the program was handed back."""
    program = " ".join([*shown, *(source(test) + " !" for test in tests)])
    output = run(program, results=results)
    return [] if output == program else output.split("\n")


def within(names, low, high):
    return [test for name in names for test in [(name, low, ">="), (name, high, "<=")]]


@pytest.mark.slow
@settings(max_examples=150)
@given(problems(leaves=4), st.integers(-5, 1), st.integers(0, 7), st.data())
def test_a_finite_problem_has_exactly_the_answers_of_brute_force(problem, low, width, data):
    names, tests = problem
    tests = data.draw(st.permutations(tests + within(names, low, low + width)))
    count = data.draw(st.integers(1, len(names)))  # the other variables stay out of the result
    points = itertools.product(range(low, low + width + 1), repeat=len(names))
    expected = {source(point[:count]) for point in points if holds(tests, names, point)}
    assert sorted(answers(names[:count], tests)) == sorted(expected)


@pytest.mark.slow
@settings(max_examples=100)
@given(problems(leaves=2))
def test_without_bounds_no_answer_is_wrong_and_none_is_lost(problem):
    names, tests = problem
    lines = answers(names, tests, results=100)
    results = [line.split() for line in lines if not line.startswith("--")]
    for result in results:
        if not any(item.startswith("?") for item in result):
            assert holds(tests, names, list(map(int, result)))
    if len(results) == 100:
        return
    for point in itertools.product(range(-4, 5), repeat=len(names)):
        if holds(tests, names, point):
            assert any(covers(result, point) for result in results), point


def covers(result, point):
    return all(
        item.startswith("?") or int(item) == number
        for item, number in zip(result, point, strict=True)
    )


@given(st.lists(st.integers(-(10**6), 10**6), min_size=1, max_size=2))
@settings(max_examples=15)
def test_a_polynomial_has_exactly_its_integer_roots(roots):
    a, b = roots[0], roots[-1]
    equation = f"?x ?x * {-a - b} ?x * + {a * b} + 0 eq?"
    assert answers(["?x"], [equation]) == [str(root) for root in sorted({a, b})]


@given(st.tuples(*[st.integers(-30, 30)] * 6).filter(lambda n: n[0] * n[3] != n[1] * n[2]))
@settings(max_examples=30)
def test_two_linear_equations_follow_cramers_rule(numbers):
    a, b, c, d, x, y = numbers
    for e, f in (a * x + b * y, c * x + d * y), (x, y):
        point = Fraction(e * d - b * f, a * d - b * c), Fraction(a * f - e * c, a * d - b * c)
        expected = [source(point)] if all(part.denominator == 1 for part in point) else []
        tests = [f"{a} ?x * {b} ?y * + {e} eq?", f"{c} ?x * {d} ?y * + {f} eq?"]
        assert answers(["?x", "?y"], tests) == expected


@given(st.integers(-4, 4), st.integers(-4, 4), st.integers(-6, 8), st.sampled_from(["<", "eq?"]))
@settings(max_examples=30)
def test_powers_with_an_unknown_exponent(low, high, limit, word):
    tests = [(("?x", "?y", "^"), limit, word), *within(["?x"], low, high), ("?y", 6, "<")]
    points = itertools.product(range(low, high + 1), range(6))
    expected = {source(point) for point in points if holds(tests, ["?x", "?y"], point)}
    assert sorted(answers(["?x", "?y"], tests)) == sorted(expected)


@given(
    st.floats(-1e6, 1e6),
    st.floats(-1e6, 1e6).filter(bool),
    st.sampled_from([("+", operator.add), ("-", operator.sub), ("*", operator.mul)]),
)
@settings(max_examples=30)
def test_an_inverted_float_operation_gives_its_result_exactly(target, operand, operation):
    word, function = operation
    first, *constraints = answers(["?x"], [f"?x {operand!r} {word} {target!r} eq?"])
    assert constraints or function(float(first), operand) == target


@pytest.mark.parametrize(
    ("shown", "tests", "expected"),
    [
        ("?x", ["?x 0 >", f"?x {10**400} <"], ["1", "2", "3", "4", "5"]),
        ("?x", [f"?x ?x * {10**120} eq?"], [str(-(10**60)), str(10**60)]),
        ("?x", ["?x 0 >", f"?x {3 * 10**12} <", f"?x {10**12} mod 7 eq?"],
         ["7", str(10**12 + 7), str(2 * 10**12 + 7)]),
        ("?x 5 ^ 1000000007 mod", ["?x 99 >", "?x 102 <"],
         [str(100**5 % 1000000007), str(101**5 % 1000000007)]),
        ("1", ["?x 0 >", f"?x {10**30} <"], ["1"]),
        ("?x", ["?x 0 >", "?x ?y <", "?y ?x <"], []),
        ("?x", ["?x 0 >", f"?x {10**12} <", "?x ?y <", "?y ?x <"], []),
        ("?x", ["?x 1 >", "?x ?x ?x * >"], []),
        ("?x", ["?x 2 * ?y 2 * 1 + eq?"], []),
        ("?x", ["?x 2 mod 0 eq?", "?x 2 mod 1 eq?"], []),
        ("?x", ["?x 1 + 1 ?x + /="], []),
        ("?x", ["?x 1.0 <", "?x 2.0 >"], []),
        ("?x", ["?x 2 div ?x eq?"], ["-1", "0"]),
        ("?x", ["?x 0 > ?x 3 < eq?"], ["1", "2"]),
        ("?x", ["?x abs 2 <"], ["-1", "0", "1"]),
        ("?x", ["10 ?x mod 1 eq?"], ["3", "9"]),
        ("?x ?y", ["?x ?y ^ 27 eq?"], ["3 3", "27 1"]),
        ("?x ?y", ["?x ?y + 1 <=", "?x ?y + 1 >=", "?x ?y - 3 <=", "?y ?x - 0 <="],
         ["1 0", "2 -1"]),
    ],
)  # fmt: skip
def test_problems_that_trying_values_in_turn_would_never_finish(shown, tests, expected):
    assert sorted(answers([shown], tests, results=5)) == sorted(expected)


def test_a_long_range_with_few_answers_is_searched_to_its_end():
    expected = [str(x) for x in range(20_001) if x**3 % 19_997 == 8]
    assert answers(["?x"], [*within(["?x"], 0, 20_000), "?x 3 ^ 19997 mod 8 eq?"]) == expected


def test_a_range_is_searched_through_floats_too():
    tests = [*within(["?x"], -3, 30), "?x realToFrac sqrt 2.0 <"]  # NaN below zero
    assert answers(["?x"], tests) == ["0", "1", "2", "3"]


def test_send_more_money():
    letters = [f"?{letter}" for letter in "sendmory"]

    def number(word):
        return "0 " + " ".join(f"10 * ?{letter} +" for letter in word)

    tests = [*within(letters, 0, 9), "?s 0 >", "?m 0 >"]
    tests += [f"{a} {b} /=" for a, b in itertools.combinations(letters, 2)]
    tests.append(f"{number('send')} {number('more')} + {number('money')} eq?")
    assert answers(letters, tests) == ["9 5 6 7 1 0 8 2"]
