"""lib.peg against Python. Each word runs above `no`, which it must leave unevaluated."""

import functools
import itertools
import operator

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_langs.peg.api import run


def show(value):
    """Lists have their top on the right, as stacks do."""
    if not isinstance(value, list):
        return str(value)
    if len(value) == 1 and not (inner := show(value[0])).startswith("["):
        return "`" + inner
    return "[" + (" ".join(map(show, value)) or " ") + "]"


def check(code, *results):
    assert run(f"no {code}") == " ".join(["no", *map(show, results)]), code


def cut(items, count):
    """The top items, and the rest."""
    index = max(0, len(items) - max(0, count))
    return items[index:], items[:index]


stacks = st.lists(st.integers(-3, 5), max_size=6)
numbers = st.integers(-2, 7)
few = settings(max_examples=40)


@pytest.mark.parametrize(
    ("word", "before", "after"),
    [
        ("nip", "ab", "b"),
        ("over", "ab", "aba"),
        ("over2", "abc", "abca"),
        ("over3", "abcd", "abcda"),
        ("over4", "abcde", "abcdea"),
        ("tuck", "ab", "bab"),
        ("rollup", "abc", "cab"),
        ("rolldown", "abc", "bca"),
        ("rotate", "abc", "cba"),
        ("dup2", "ab", "abab"),
        ("pop2", "abc", "a"),
        ("[x] dip2", "ab", "xab"),
        ("[x] dip3", "abc", "xabc"),
    ],
)
def test_shuffles(word, before, after):
    check(f"{' '.join(before)} {word}", *after)


@few
@given(stacks, numbers)
def test_counting_from_the_top(s, n):
    taken, rest = cut(s, n)
    check(f"{show(s)} {n} splitAt", taken, rest)
    check(f"{show(s)} {n} take", taken)
    check(f"{show(s)} {n} drop", rest)
    if 0 <= n < len(s):
        check(f"{show(s)} {n} !!", s[-1 - n])
    else:
        assert run(f"{show(s)} {n} !!").endswith("!!")
    taken, rest = cut(s, len(list(itertools.takewhile(lambda x: x < n, reversed(s)))))
    check(f"{show(s)} [{n} <] span", taken, rest)
    check(f"{show(s)} [{n} >=] break", taken, rest)
    check(f"{show(s)} [{n} <] takeWhile", taken)
    check(f"{show(s)} [{n} <] dropWhile", rest)


@pytest.mark.slow
@few
@given(stacks, numbers)
def test_whole_stacks(s, n):
    text = show(s)
    check(f"{text} reverse", s[::-1])
    check(f"{text} [{n} *] map", [x * n for x in s])
    check(f"{text} [pop 0] map", [0] * len(s))
    check(f"{text} [{n} >] filter", [x for x in s if x > n])
    check(f"{text} [2 replicate] concatMap", [x for x in s for _ in "12"])
    check(f"{text} length", len(s))
    check(f"{text} sum", sum(s))
    check(f"{text} product", functools.reduce(operator.mul, s, 1))
    check(f"{text} [{n} >] any", any(x > n for x in s))
    check(f"{text} [{n} >] all", all(x > n for x in s))
    check(f"{text} [0 >] map or", any(x > 0 for x in s))
    check(f"{text} [0 >] map and", all(x > 0 for x in s))
    check(f"{text} {n} elem", n in s)
    check(f"{text} {n} notElem", n not in s)
    check(f"{text} string?", s, not s)
    check(f"{n} {text} pushl", [n, *s])
    check(f"{n} 4 enumFromTo", list(range(n, 5)))
    check(f"9 {n} replicate", [9] * n)


@pytest.mark.slow
@few
@given(stacks, numbers)
def test_folds_and_scans(s, n):
    for side, items in ("l", s), ("r", s[::-1]):
        steps = list(itertools.accumulate(items, operator.sub, initial=n))
        check(f"{n} {show(s)} [-] scan{side}", steps)
        check(f"{n} {show(s)} [-] fold{side}", steps[-1])
        steps = list(itertools.accumulate(items, operator.sub))
        check(f"{show(s)} [-] scan{side}1", steps)
        if s:
            check(f"{show(s)} [-] fold{side}1", steps[-1])


@few
@given(stacks.filter(bool), stacks)
def test_the_ends_of_a_stack(s, t):
    check(f"{show(s)} head", s[-1])
    check(f"{show(s)} tail", s[:-1])
    check(f"{show(s)} top", s, s[-1])
    check(f"{show(s)} popl", s[0], s[1:])
    check(f"{show(s)} maximum", max(s))
    check(f"{show(s)} minimum", min(s))
    check(f"{show(s)} {show(t)} movr", s[:-1], [*t, s[-1]])
    check(f"{show(t)} {show(s)} movl", [*t, s[-1]], s[:-1])
    check(f"{show(s)} {show(t)} [8 9] splice", [*t, *s, 8, 9])
    check(f"{show([s, t, s])} concat", s + t + s)
    check(f"[{show(s)} cycle] 7 take", (s * 7)[-7:])


@few
@given(stacks, stacks)
def test_pairs(s, t):
    pairs = [[x, y] for x, y in zip(s[::-1], t[::-1], strict=False)][::-1]
    check(f"{show(s)} {show(t)} zip", pairs)
    check(f"{show(s)} {show(t)} [-] zipWith", [x - y for x, y in pairs])
    check(f"{show(pairs)} unzip", [x for x, _ in pairs], [y for _, y in pairs])
    found = [x for x, key in pairs if key == 1]
    check(f"1 {show(pairs)} lookup", [found[-1], "Just"] if found else ["Nothing"])


trees = st.recursive(st.integers(0, 1), lambda inner: st.lists(inner, max_size=2), max_leaves=4)


@few
@given(trees, trees)
def test_deep_equality(x, y):
    check(f"{show(x)} {show(y)} ==", x == y)
    check(f"{show(x)} {show(x)} /=", False)


@few
@given(st.tuples(numbers, numbers) | st.tuples(numbers.map(float), numbers.map(float)))
def test_numbers(pair):
    x, y = pair
    check(f"{x} negate", -x)
    check(f"{x} abs", abs(x))
    check(f"{x} signum", type(x)((x > 0) - (x < 0)))
    check(f"{x} {y} max", max(x, y))
    check(f"{x} {y} min", min(x, y))
    check(f"{x} {y} compare", "LT" if x < y else "GT" if x > y else "EQ")
    check(f"{x} {y} int2?", x, y, isinstance(x, int))
    check(f"{x} {y} float2?", x, y, isinstance(x, float))
    check(f"{x} 1 float_int?", x, 1, isinstance(x, float))
    check(f"{x} boolean?", x, False)


@pytest.mark.parametrize(("p", "q"), [*itertools.product([True, False], repeat=2)])
def test_logic(p, q):
    check(f"{p} {q} &&", p and q)
    check(f"{p} {q} ||", p or q)
    check(f"{p} not", not p)
    check(f"{p} boolean?", p, True)


@pytest.mark.parametrize("tag", ["Just", "Right", "Left", "Nothing"])
def test_tagged_values(tag):
    m = [tag] if tag == "Nothing" else [3, tag]
    goes_on = tag in ("Just", "Right")
    check(f"{show(m)} [1+ left] >>=", [4, "Left"] if goes_on else m)
    check(f"[1+ left] {show(m)} =<<", [4, "Left"] if goes_on else m)
    check(f"{show(m)} 7 just >>", [7, "Just"] if goes_on else m)
    check(f"{show(m)} [pop 0] fmap", [0, tag] if goes_on else m)
    check(f"10 just {show(m)} [-] ap2", [7, tag] if goes_on else m)
    check(f"{show([m, [9, 'Just']])} sequence", [[3, 9], tag] if goes_on else m)
    check(f"{show([m])} sequence_", [[], tag] if goes_on else m)
    check(f"{{{show(m)}; 1+ just; 2* just}} do", [8, "Just"] if goes_on else m)
    if tag in ("Left", "Right"):
        check(f"{show(m)} [1+] [2*] either", 6 if goes_on else 4)
    else:
        check(f"{show(m)} [1+] 0 maybe", 4 if goes_on else 0)
