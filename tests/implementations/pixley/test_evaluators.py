"""What the specs leave undefined, and so do not test: errors, space, depth and odd text."""

import subprocess
import sys
import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_langs.errors import LanguageError
from falderal_langs.pixley import api, machine
from falderal_langs.pixley.generator import pixley_programs
from falderal_langs.pixley.plugin import LIBRARY
from falderal_langs.pixley.specialiser import closed
from falderal_langs.pixley.specialiser.partial import Budget
from falderal_langs.pixley.syntax import parse
from falderal_langs.pixley.tower import build
from falderal_langs.pixley.values import read, show
from falderal_langs.sexp import read_one
from tests.implementations.pixley.mutants import mutants

both = pytest.mark.parametrize("run", [api.run, api.run_cek])


def tower(height):
    run = api.stack([LIBRARY / "pixley.pix"] * height)
    return lambda body: run(body, "")


def error_of(run, program):
    with pytest.raises(LanguageError) as caught:
        run(program)
    return str(caught.value)


@both
@pytest.mark.parametrize(
    ("program", "column", "message"),
    [
        ("(car '())", 1, "car: expected a pair, got ()"),
        ("(cons 'a (cdr 'word))", 10, "cdr: expected a pair, got word"),
        ("(car (list? 'a))", 1, "car: expected a pair, got #f"),
        ("(cdr car)", 1, "cdr: expected a pair, got #<procedure>"),
        ("(car (cdr (cdr '(a))))", 6, "cdr: expected a pair, got ()"),
        ("((lambda (f) (f 'a)) car)", 14, "car: expected a pair, got a"),
        ("(let* ((f (lambda (x) (car x)))) (f 'a))", 23, "car: expected a pair, got a"),
        ("(let* ((f (lambda (x) (car x)))) (f))", 34, "expected 1 argument, got 0"),
        ("(cons 'a)", 1, "expected 2 arguments, got 1"),
        ("(list? ((lambda () 'a) 'b))", 8, "expected 0 arguments, got 1"),
        ("('a 'b)", 1, "not a procedure: a"),
        ("('(a))", 1, "not a procedure: a list"),
        ("((list? '()))", 1, "not a procedure: #t"),
        ("(cons (let* ((x 'a)) x) x)", 25, "unbound name: x"),
        ("(let* ((f (lambda () (f)))) (f))", 23, "unbound name: f"),
        ("(list? lambda)", 8, "lambda is a keyword, not a value"),
        ("(if 'a 'b 'c)", 2, "unbound name: if"),
        ("(cond ((list? 'a) 'b))", 1, "no clause of this cond matched"),
        # The parts of a call run from left to right, and even a value that is not used is computed.
        ("(one two three)", 2, "unbound name: one"),
        ("('a (car 'b) three)", 5, "car: expected a pair, got b"),
        ("(let* ((x (car 'a))) 'b)", 11, "car: expected a pair, got a"),
        ("((lambda () (car 'a) 'b))", 13, "car: expected a pair, got a"),
        # Syntax is checked everywhere, before anything runs.
        ("(lambda () ())", 12, "expected (procedure argument ...)"),
        ("(car . x)", 1, "expected (procedure argument ...)"),
        ("(quote a b)", 1, "expected (quote datum)"),
        ("(lambda (x))", 1, "expected (lambda (name ...) body)"),
        ("(lambda (x . y) x)", 9, "expected (name ...) with no dot"),
        ("(lambda (x x) x)", 12, "x is already a parameter"),
        ("(lambda ((x)) x)", 10, "expected a name"),
        ("(let* x x)", 7, "expected ((name value) ...)"),
        ("(let* ((x)) x)", 8, "expected (name value)"),
        ("(cond)", 1, "expected (cond (test result) ...)"),
        ("(cond ())", 7, "expected (test result)"),
        ("(cond (else))", 7, "expected (else result)"),
        ("(cond (else 'a) ('b 'c))", 7, "else must be the last clause"),
        ("'(a 12)", 5, "12 is not a symbol"),
        ("(list? #t)", 8, "#t is not a symbol"),
        ("`a", 1, "`a is not a symbol"),
        ('\'("a")', 3, "Pixley has no strings"),
        ("'#(a)", 2, "Pixley has no #(...) syntax"),
        ("'a 'b", 4, "expected one expression"),
    ],
)
def test_an_error_has_its_reason_and_position(run, program, column, message):
    assert error_of(run, "\n" + program).startswith(f"line 2, column {column}: {message}")


@both
@pytest.mark.parametrize(
    ("program", "printed"),
    [
        ("(cons 'a 'b) ; a dotted pair", "(a . b)"),
        ("(list? '(a b . c))", "#f"),
        ("(cons car (cons (lambda () x) '()))", "(#<procedure> #<procedure>)"),
        ("(equal? 'Case 'case)", "#f"),
        ("(let* ((make (lambda () (lambda () 'a)))) (equal? (make) (make)))", "#f"),
        ("((lambda (fuel v1 None é) (cons fuel (cons None é))) 'type 'b 'λ '())", "(type λ)"),
    ],
)
def test_what_we_make_of_the_undefined(run, program, printed):
    assert run(program) == printed


def test_errors_of_the_dialects():
    assert "expected (if test then otherwise)" in error_of(api.run_pifxley, "(if 'a)")
    assert "one-armed if was false" in error_of(api.run_pifxley, "(if (list? 'a) 'b)")
    assert "unbound name: cond" in error_of(api.run_pifxley, "(cond (else 'a))")
    assert "unbound name: cadr" in error_of(api.run, "(cadr '(a b))")
    assert error_of(api.run_pixley1, " x") == "line 1, column 2: unbound name: x"
    assert "got () (in pixley1.pix, line 1" in error_of(api.run_pixley1, "(cadr '(a))")
    crabwell = api.stack([LIBRARY / "crabwell.pix"])
    assert "not a procedure" in error_of(lambda body: crabwell(body, ""), "(symbol (a b))")


def counting_loop(digits, step="(next)"):
    """Counts to 10 ** digits in tail calls, through every kind of tail position."""
    return f"""
    (let* ((ten '(a a a a a a a a a a))
           (each (lambda (each items body done)
             (cond ((equal? items '()) (done))
                   (else (let* ((rest (cdr items)))
                           (body (lambda () (each each rest body done))))))))
           (times-ten (lambda (body) (lambda (done) (each each ten body done)))))
      ({"(times-ten " * digits}(lambda (next) (cond (next 'first {step}))){")" * digits}
       (lambda () 'done)))"""


def peak_memory(run, program):
    tracemalloc.start()
    try:
        assert run(program) == "done"
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.slow
def test_a_million_tail_calls_fit_in_little_memory():
    # Frames are invisible to tracemalloc, so this takes a process with a limit.
    script = (
        "import resource, sys\n"
        "from falderal_langs.pixley.api import run\n"
        "resource.setrlimit(resource.RLIMIT_DATA, (60 * 2**20,) * 2)\n"
        "print(run(sys.argv[1]))"
    )
    loop, recursion = (
        subprocess.run([sys.executable, "-c", script, program], capture_output=True, text=True)
        for program in (counting_loop(6), counting_loop(6, "(car (cons (next) '()))"))
    )
    assert loop.stdout == "done\n"
    assert "MemoryError" in recursion.stderr


def test_the_machine_keeps_nothing_for_a_tail_call():
    assert peak_memory(api.run_cek, counting_loop(3)) < 2 * peak_memory(
        api.run_cek, counting_loop(1)
    )


def test_the_machine_steps():
    state = machine.Evaluate(parse(read_one("(car (cdr '(z a)))")), None, None)
    kinds = []
    while (following := machine.step(state)) is not state:
        kinds.append(type(state := following).__name__)
    assert kinds == ["Evaluate", "Return", "Return"]
    assert state.value.name == "a"


@pytest.mark.slow
@pytest.mark.parametrize("specialised", [False, True])
@pytest.mark.parametrize("height", [1, 3])
def test_a_tower_keeps_tail_calls(height, specialised):
    stack = build([LIBRARY / "pixley.pix"] * height)

    def run(program):
        if specialised:
            return show(closed.run(read(program), *stack, Budget(50_000)))
        return show(stack.load()(read(program)))

    def deepest(program):
        depths = [0, 0]

        def follow(frame, event, argument):
            if frame.f_code.co_filename.startswith("<pixley"):
                depths[0] += {"call": 1, "return": -1}.get(event, 0)
                depths[1] = max(depths)

        sys.setprofile(follow)
        try:
            assert run(program) == "done"
        finally:
            sys.setprofile(None)
        return depths[1]

    assert deepest(counting_loop(3)) < 100 < deepest(counting_loop(3, "(cond ((next) 'done))"))


DEEP = 100_000
COPY = """(let* ((copy (lambda (copy items)
            (cond ((equal? items '()) {last})
                  (else (cons (car items) (copy copy (cdr items))))))))
            (copy copy '({items})))"""


@pytest.mark.slow
@both
def test_recursion_100_000_deep(run):
    items = " ".join("a" * DEEP)
    assert run(COPY.format(last="items", items=items)) == f"({items})"


def test_deep_recursion_in_a_tower():
    items = " ".join("a" * 5000)
    assert tower(2)(COPY.format(last="items", items=items)) == f"({items})"


def test_an_error_deep_in_a_recursion():
    limit = sys.getrecursionlimit()
    program = COPY.format(last="(car items)", items="a " * 20_000)
    assert error_of(api.run, program) == "line 2, column 39: car: expected a pair, got ()"
    assert sys.getrecursionlimit() == limit


@pytest.mark.slow
def test_deep_data_is_compared_and_printed():
    nest = "(" * 20_000 + ")" * 20_000
    assert api.run(f"(let* ((x '{nest})) (cons (equal? x '{nest}) x))") == f"(#t {nest[1:]}"


@pytest.mark.slow
@both
@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("(car (cons ", " '()))"),
        ("((lambda () ", "))"),
        ("(let* ((x ", ")) x)"),
        ("(cond ('yes ", ") (else 'no))"),
        ("(cond ((list? 'no) 'no) (else ", "))"),
    ],
)
def test_deeply_nested_programs(run, before, after):
    assert run(before * 1500 + "'core" + after * 1500) == "core"


@pytest.mark.parametrize("depth", [88, 89, 90])
def test_nesting_at_the_edge_of_what_python_compiles(depth):
    assert api.run("((lambda () " * depth + "'core" + "))" * depth) == "core"


def test_many_arguments():
    names = " ".join(f"x{number}" for number in range(1000))
    values = " ".join(f"'x{number}" for number in range(1000))
    assert api.run(f"((lambda ({names}) x999) {values})") == "x999"


def answer(run, program):
    try:
        return run(program)
    except LanguageError as error:
        assert error.position
        return f"error: {error}"


@pytest.mark.slow
@settings(max_examples=100)
@given(st.data())
def test_the_translator_agrees_with_the_machine_on_broken_programs(data):
    program = data.draw(pixley_programs(shadow_keywords=True))
    assert api.run(program) == api.run_cek(program)
    if "loop" not in program:
        broken = data.draw(mutants(program))
        assert answer(api.run, broken) == answer(api.run_cek, broken)


TOKENS = ["(", ")", "(", ")", " ", "'", ".", "x", "car", "cons", "lambda", "let*", "cond", "else"]


@given(st.text() | st.lists(st.sampled_from(TOKENS), max_size=16).map(" ".join))
def test_any_text_gives_a_value_or_a_positioned_error(text):
    assert answer(api.run, text) == answer(api.run_cek, text)


def test_a_session():
    session = api.Session()
    assert [session.is_complete(text) for text in ("(car", "'", "(a)", ")", "")] == [
        *(False, False, True, True, True)
    ]
    assert "unbound name: x" in error_of(session.evaluate, "x")
    assert session.evaluate("'a (car '(b))") == "a\nb"
    assert session.evaluate("; nothing") == ""
    assert api.PifxleySession().evaluate("(if 'a 'b 'c)") == "b"
