"""Properties of the reader, the printer and the evaluator that examples cannot cover."""

import math
import re
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_langs.errors import LanguageError, Position
from falderal_langs.regscheme.api import Machine, Status, boot, run, run_portable
from tests.implementations.regscheme.support import PLENTY, finish, start

ROOT = Path(__file__).parents[3]
PRIMITIVES = sorted(
    name
    for path in ROOT.glob("implementations/falderal_langs/regscheme/microcode/*.mc")
    for name in re.findall(r"(?m)^(?:primitive|leaf|special) (#<\S+>)", path.read_text())
)
LEAST, GREATEST = -(2**62), 2**62 - 1

fixnums = st.integers(LEAST, GREATEST) | st.sampled_from([LEAST, -2, -1, 0, 1, 2, 2**31, GREATEST])


def lists_of(element):
    proper = st.lists(element, max_size=4).map(lambda items: f"({' '.join(items)})")
    return (
        proper
        | proper.map("#{}".format)
        | st.tuples(element, st.sampled_from(["x", "1"])).map("({0[0]} . {0[1]})".format)
    )


def errors_of(machine, text, ticks):
    """Drive to the end, or until the ticks or the memory are spent."""
    start(machine, text)
    errors = []
    while machine.drive(ticks) is Status.ERROR:
        assert isinstance(machine.error, LanguageError), repr(machine.error)
        errors.append(machine.error)
    return errors


@settings(max_examples=300)
@given(st.text() | st.text("()'`@xib\"\\#<>.;|,\n\r -+1e/at\0\ud800\xa0λ", max_size=30))
def test_any_text_reads_or_gives_a_positioned_error(text):
    machine = Machine(4096)
    machine.read_only = True
    for error in errors_of(machine, text, PLENTY):
        line, column = error.position
        assert 1 <= column <= len(text.split("\n")[line - 1])


OPERANDS = [
    "x",
    "y",
    "0",
    "-1",
    '"s"',
    "#\\a",
    "#f",
    "'(1 2)",
    "()",
    "(x)",
    "((x 1))",
    "else",
    "=>",
    "...",
    "#(x ...)",
    "((_ x ...) x)",
    ",x",
    ",@x",
    "(syntax-rules () ((_ y ...) (y ...)))",
]


def any_form(random, depth):
    """Mostly a primitive with operands, since that gets furthest before it fails."""
    if depth == 0 or random.random() < 0.3:
        return random.choice(OPERANDS if random.random() < 0.9 else PRIMITIVES)
    head = [random.choice(PRIMITIVES)] if random.random() < 0.7 else []
    items = head + [any_form(random, depth - 1) for _ in range(random.randrange(4))]
    return f"({' '.join(items)}{' . x' if random.random() < 0.05 else ''})"


@pytest.mark.slow
def test_no_form_breaks_the_machine():
    random = Random(0)
    machine = boot()
    finish(machine, "(define x (lambda x x))")
    messages = set()
    for _ in range(3000):
        form = any_form(random, 3).replace("#<export>", "#<begin>")
        messages |= {error.message[:20] for error in errors_of(machine, form, 20_000)}
        machine.abort()
    assert len(messages) > 50
    machine.take_output()
    assert finish(machine, "(map + '(1) '(2))") == "(3)"


@pytest.mark.parametrize(
    "form",
    ["(if (cut) 1 2)", "(begin (cut) 1)", "(+ (cut) 1)", "(and (cut) 1)", "(case (cut) ((1) 1))"],
)
def test_a_form_that_changes_while_it_runs_does_not_break_the_machine(form):
    text = f"""
        (define (twice op) (op {form}))
        (define code (twice quote))
        (define (cut) (set-cdr! (cddr code) 7) #f)
        (twice begin)"""
    machine = boot()
    errors_of(machine, text, PLENTY)
    assert finish(machine, "(cdddr code)") == "7"


def test_the_spec_lists_every_primitive():
    rows = re.findall(r"(?m)^\| .*", (ROOT / "spec/Regscheme.md").read_text())
    assert sorted(re.findall(r"`(#<\S+>)`", " ".join(rows))) == PRIMITIVES


@given(
    st.recursive(
        fixnums.map(str)
        | st.sampled_from(
            ["a", "B?", "...", "é", "#t", "#f", "#\\(", "#\\space", '"\\"\\n;"', '""']
        ),
        lists_of,
    )
)
def test_write_gives_back_what_was_read(datum):
    assert run(f"'{datum}") == datum


def test_portable_notation_is_the_one_that_the_manual_gives_every_scheme():
    assert run_portable(r"""(list ''a "\n\t\r\"\\")""") == '((quote a) "\n\t\r\\"\\\\")'
    characters = "(map integer->char '(0 1 7 8 26 27 127 159 955))"
    assert run_portable(characters) == (
        r"(#\null #\x1 #\alarm #\backspace #\x1a #\escape #\delete #\x9f #\λ)"
    )
    procedures = "(call-with-current-continuation (lambda (k) (display (list k car map))))"
    assert run_portable(procedures) == "(#<procedure> #<procedure> #<procedure>)"


def test_an_error_names_a_procedure_in_portable_notation_too():
    with pytest.raises(LanguageError, match="got #<procedure mine>"):
        run_portable("(define (mine) 1) (car mine)")


def truncated(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


@pytest.mark.slow
@given(fixnums, fixnums)
def test_arithmetic_is_exact_or_overflows(a, b):
    expected = {"+": a + b, "-": a - b, "*": a * b, "max": max(a, b), "gcd": math.gcd(a, b)}
    if b:
        quotient = truncated(a, b)
        expected |= {"quotient": quotient, "remainder": a - b * quotient, "modulo": a % b}
    for name, value in expected.items():
        if LEAST <= value <= GREATEST:
            assert run(f"({name} {a} {b})") == str(value)
        else:
            with pytest.raises(LanguageError, match="integer overflow"):
                run(f"({name} {a} {b})")


@settings(max_examples=30)
@given(fixnums, st.sampled_from([(2, "b"), (8, "o"), (10, "d"), (16, "x")]))
def test_integers_convert_to_text_and_back(n, base):
    radix, code = base
    text = f'"{n:{code}}"'
    assert run(f"(list (number->string {n} {radix}) (string->number {text} {radix}))") == (
        f"({text} {n})"
    )


@pytest.mark.slow
@settings(max_examples=60)
@given(
    st.integers(-(10**50), 10**50)
    | st.integers(LEAST - 17, LEAST + 17)
    | st.integers(GREATEST - 17, GREATEST + 17),
    st.sampled_from([(2, "b"), (8, "o"), (10, "d"), (16, "x")]),
)
def test_a_numeral_that_no_fixnum_holds_is_false(n, base):
    radix, code = base
    value = n if LEAST <= n <= GREATEST else "#f"
    both = f'(string->number "{n:{code}}" {radix}) (string->number "#{code}{n:+070{code}}")'
    assert run(f"(list {both})") == f"({value} {value})"


@pytest.mark.slow
def test_depth_is_no_obstacle():
    nest = "(" * 5000 + ")" * 5000
    assert run(f"'{nest}") == nest
    assert run(f"(equal? '{nest} '{nest})") == "#t"
    assert run("(+ 1 " * 5000 + "0" + ")" * 5000) == "5000"


def test_a_huge_integer_is_an_overflow():
    with pytest.raises(LanguageError, match="integer overflow"):
        run("9" * 10_000)


def test_many_symbols_stay_distinct():
    # The last two have the same hash.
    names = " ".join([f"s{n}" for n in range(1000)] + [chr(97 + 8191) + "a", "ab"])
    assert run(f"'({names})") == f"({names})"
    assert run(f"(map eq? '({names}) '({names}))") == f"({' '.join(['#t'] * 1002)})"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_text_as_editors_save_it(line_end):
    assert run(f"\ufeff; a comment{line_end}(+\xa01\t2){line_end}") == "3"


def test_lines_are_counted_inside_strings_and_characters():
    with pytest.raises(LanguageError) as caught:
        run('"a\nb" #\\\n ; c\r\n  oops')
    assert caught.value.position == Position(4, 3)


@pytest.mark.slow
def test_a_negative_power_has_a_value_where_that_is_an_integer():
    powers = f"(list (expt 1 -5) (expt -1 -3) (expt -1 -2) (expt -1 {LEAST}))"
    assert run(powers, "") == "(1 -1 1 1)"
    with pytest.raises(LanguageError, match="expt"):
        run("(expt 0 -1)", "")
