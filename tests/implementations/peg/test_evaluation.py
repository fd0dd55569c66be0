"""Flatness, the order and fairness of the search, effects, and depth."""

import io
import itertools

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from falderal_langs.peg import machine
from falderal_langs.peg.api import run
from falderal_langs.peg.interpreter import GAVE_UP, library
from falderal_langs.peg.results import Result
from falderal_langs.peg.search import Search
from falderal_langs.peg.syntax import read_items, read_program
from falderal_langs.peg.values import IO, push

ALL = 10**6


def one(*choices):
    return st.sampled_from(choices)


def spaced(*parts):
    return st.tuples(*(st.just(p) if isinstance(p, str) else p for p in parts)).map(" ".join)


def combinations(number):
    stack = spaced("[", number, number, "]") | one('"ab" length `7 swap pushr', "{ 1 ; 2 } concat")
    return st.one_of(
        spaced(number, number, one("+", "-", "div", "\\/", "max", "nip", "swap pop", "seq *")),
        spaced(number, one("dup *", "[ 1 + ] $", "dup 1 > !", "show read", "1 [ 2 * ] dip +")),
        spaced(stack, one("popr swap pop", "sum", "null? pop head", "[ 1 + ] map head")),
        spaced("[", number, "] null? nip [ 0 ] [ 1 ] ifte"),
        spaced(number, "2 < [", number, "] [", number, "] ifte"),
    )


numbers = st.recursive(one("0", "1", "2", "3", "-1", "5", "no"), combinations, max_leaves=5)
expressions = st.lists(numbers, min_size=1, max_size=3).map(" ".join)


def evaluate(piece):
    """The results of a piece. It stands for itself if it has none or if it lacks an argument."""
    [line] = read_program(piece, lambda: "IO")
    search = Search(push(None, line.items), library())
    results = {Result.of(solved).text for solved in search}
    return {piece} if search.starved or not results else results


def meaning(expression):
    """Every result, with all of its items evaluated."""
    program = f"[ {expression} ] reverse"
    return set(run(program, results=ALL).split("\n")) - {program}


@pytest.mark.slow
@settings(max_examples=200)
@given(expressions, st.data())
def test_flatness(expression, data):
    tokens = expression.split()
    cuts = data.draw(st.sets(st.integers(0, len(tokens)), max_size=4))
    edges = sorted(cuts | {0, len(tokens)})
    pieces = [" ".join(tokens[start:end]) for start, end in itertools.pairwise(edges)]
    rejoined = [" ".join(parts) for parts in itertools.product(*map(evaluate, pieces))]
    assume(len(rejoined) < 30)
    assert set().union(*map(meaning, rejoined)) == meaning(expression)


choices = st.recursive(
    st.integers(1, 99),
    lambda inner: st.tuples(inner, inner, one("+", "\\/", "quoted")),
    max_leaves=7,
)


def text_of(tree):
    if isinstance(tree, int):
        return str(tree)
    left, right, word = tree
    if word == "quoted":
        return f"[{text_of(left)}] [{text_of(right)}] \\/ $"
    return f"{text_of(left)} {text_of(right)} {word}"


def paths(tree):
    """Each value with the choices that lead to it; 0 is the right operand."""
    if isinstance(tree, int):
        return [((), tree)]
    left, right, word = tree
    if word == "+":
        return [(first + second, x + y) for first, y in paths(right) for second, x in paths(left)]
    drop = dropping if word == "\\/" else lambda _: [()]
    return [((0, *path, *rest), y) for path, y in paths(right) for rest in drop(left)] + [
        ((1, *rest, *path), x) for rest in drop(right) for path, x in paths(left)
    ]


def dropping(tree):
    """The choices made to drop an operand: only what ends in `$` has to be evaluated."""
    if isinstance(tree, int):
        return [()]
    if tree[2] == "quoted":
        return [path for path, _ in paths(tree)]
    return [first + second for first in dropping(tree[1]) for second in dropping(tree[0])]


@pytest.mark.slow
@settings(max_examples=100)
@given(choices)
def test_results_come_breadth_first_without_duplicates(tree):
    ordered = sorted(paths(tree), key=lambda pair: (len(pair[0]), pair[0]))
    expected = list(dict.fromkeys(str(value) for _, value in ordered))
    assert run(text_of(tree), results=ALL).split("\n") == expected


ENDLESS = {
    "unfolds": '[spin 1 +] "spin" :def',
    "counts": '[0 [pop False] [1+] until] "spin" :def',
    "branches": '[[spin] [spin] \\/ $] "spin" :def',
    "rereads a shared stack": '[dup head 0 < [] [again] ifte] "again" :def\n'
    '[[1 2 + 3 3 \\/] tail again] "spin" :def',
    "solves": f'[?x dup 1 > ! dup {10**30} < ! dup 3 ^ 7 mod 2 eq? !] "spin" :def',
    "grows a stack variable": '[?s length -1 eq? ! 0 +] "spin" :def',
}


@pytest.mark.slow
@pytest.mark.parametrize("definition", ENDLESS.values(), ids=ENDLESS)
@pytest.mark.parametrize("choice", ["[spin] [slow] \\/ $", "[slow] [spin] \\/ $"])
def test_an_endless_branch_hides_no_result(definition, choice):
    program = [definition, '[1 1000 enumFromTo sum] "slow" :def', "1000 :patience", choice]
    assert run("\n".join(program)) == f"500500\n{GAVE_UP}"


@pytest.mark.slow
@pytest.mark.parametrize("choice", ["[spin] [40 deep] \\/ $", "[40 deep] [spin] \\/ $"])
@pytest.mark.parametrize(
    "spin", [["[spin] [spin] \\/ $"], ["spin 1 +", "spin 2 +", "spin 3 +"]], ids=["two", "three"]
)
def test_a_branch_that_keeps_dividing_hides_no_deep_result(spin, choice):
    program = [f'[{body}] "spin" :def' for body in spin]
    program += ['[0 eq? 0 swap !] "deep" :def', '[dup 0 > ! 1- deep 2 +] "deep" :def', choice]
    assert run("\n".join(program), results=1) == "80"


def test_a_crowd_of_branches_loses_no_result(monkeypatch):
    monkeypatch.setattr("falderal_langs.peg.search.CROWD", 3)
    program = "0" + " 2 * 0 1 \\/ +" * 4 + " [2 * [0] [1] \\/ $ +] $" * 4
    assert sorted(map(int, run(program, results=ALL).split())) == list(range(256))


def test_patience_does_not_limit_the_search_for_a_first_result():
    assert run("1 :patience\n1 2000 enumFromTo sum") == "2001000"


def test_a_program_with_nothing_but_an_endless_branch_runs_on(monkeypatch):
    turns, real = itertools.count(), machine.run

    def interrupted(state, fuel):
        if next(turns) > 20:
            raise TimeoutError
        return real(state, fuel)

    library()
    monkeypatch.setattr(machine, "run", interrupted)
    with pytest.raises(TimeoutError):
        run('[loop] "loop" :def\n1 :patience\nloop')


@pytest.mark.slow
@pytest.mark.parametrize(
    "definitions",
    [
        ["dup 2 < [] [dup 1- fib swap 2- fib +] ifte"],
        ["dup 2 < !", "dup 2 >= ! dup 1- fib swap 2- fib +"],
        ["[dup 2 < !] [dup 2 >= ! dup 1- fib swap 2- fib +] \\/ $"],
        ["dup 2 < [] swap ! $", "dup 2 >= [dup 1- fib swap 2- fib +] swap ! $"],
        ["dup 2 < {True; dup 1- fib swap 2- fib + False} case"],
    ],
)
def test_the_steps_of_fib_grow_as_its_calls_do(definitions, monkeypatch):
    steps, real = [], machine.run

    def counted(state, fuel):
        event, spent = real(state, fuel)
        steps[-1] += spent
        return event, spent

    library()
    monkeypatch.setattr(machine, "run", counted)
    for n, answer in (8, "21"), (13, "233"):
        steps.append(0)
        assert run("".join(f'[{body}] "fib" :def\n' for body in definitions) + f"{n} fib") == answer
    assert steps[1] / 753 < 1.2 * steps[0] / 67  # the calls of fib 13 and of fib 8


@pytest.mark.slow
@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("0" + " 1 +" * 30_000, "30000"),
        ("[" * 5000 + "1" + "] head " * 5000, "1"),
        ('[dup 0 eq? [] [1- depth 1+] ifte] "depth" :def\n10000 depth', "10000"),
        ('[dup 0 eq? !] "down" :def\n[dup 0 > ! 1- down 1+] "down" :def\n3000 down', "3000"),
        ("".join(f'[w{n} 1+] "w{n + 1}" :def\n' for n in range(1200))
         + '[0] "w0" :def\nw1200 7 \\/', "7\n1200"),
        ("?x dup" + " 1 +" * 1200 + " 0 eq? !", "-1200"),
    ],
    ids=["operands", "stacks", "recursion", "choices", "definitions", "constraints"],
)  # fmt: skip
def test_depth_costs_no_python_stack(program, expected):
    assert run(program) == expected


def test_a_run_leaves_nothing_behind():
    assert run('[1] "a" :def\n"dup" :undef\n2 :results\n?x 1 eq? ! a') != "a"
    assert run("a dup ?x seq") == "a a ?x"
    assert run("1 2 \\/ 3 \\/") == "3\n2\n1"


def test_the_number_of_results_is_an_argument_too():
    assert run("?x dup 0 > ! dup 100 < !", results=7).split() == list("1234567")
    with pytest.raises(ValueError, match="at least 1"):
        run("1", results=0)


WORDS = sorted(library().words.meanings)
OPERANDS = ["0", "-2", "1.5", "NaN", "'a'", '"ab"', "[]", "[1 2]", "[+]", "True", "?x", "?y", "IO"]


@pytest.mark.slow
@settings(max_examples=300)
@given(st.lists(one(*OPERANDS), max_size=4), st.lists(one(*WORDS), min_size=1, max_size=2))
def test_no_word_crashes_or_copies_the_token(operands, words):
    [line] = read_program(" ".join(operands + words), lambda: IO(io.StringIO("1\n"), len))
    search = Search(push(None, line.items), library())
    search.wait_at_most(5000)
    for solved in itertools.islice(search, 5):
        text = Result.of(solved).text
        assert read_items(text) is not None
        assert text.count("IO") <= operands.count("IO")
