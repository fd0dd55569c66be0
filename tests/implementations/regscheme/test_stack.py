"""Tail calls, tail recursion modulo cons, and their meeting with continuations."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_langs.regscheme.api import Status, boot, run
from tests.implementations.regscheme.support import finish, lean, start

UPTO = "(define (upto a b) (if (= a b) '() (cons a (upto (+ a 1) b))))"
SHALLOW = 40


def deepest(machine, text, every=97):
    """The program's value, and the greatest depth of the stack that was seen on the way."""
    start(machine, text)
    depths = [0]
    while (status := machine.drive(every)) is Status.NEEDS_TICKS:
        depths.append(machine.stack_depth or 0)
    assert status is Status.DONE, machine.error
    return machine.value, max(depths)


@pytest.mark.parametrize(
    "tail",
    [
        "(if #t CALL 0)",
        "(if #f 0 CALL)",
        "(begin 0 CALL)",
        "(and 1 CALL)",
        "(or #f CALL)",
        "(cond (#f 0) (1 2 CALL))",
        "(cond (#f 0) (else CALL))",
        "(cond ((- n 1) => f))",
        "(case 1 ((0) 0) ((1) CALL))",
        "(case 1 ((0) 0) (else CALL))",
        "(let ((a 1)) (define b 2) CALL)",
        "(let* ((a 1) (b 2)) CALL)",
        "(letrec ((a 1)) CALL)",
        "(let name () CALL)",
        "(do ((i 0 1)) ((= i 1) CALL))",
        "(apply f (list (- n 1)))",
        "(call/cc (lambda (k) CALL))",
        "(call-with-values (lambda () (- n 1)) f)",
        "(eval (list f (- n 1)) (null-environment 5))",
        "(let-syntax ((m (syntax-rules () ((_ e) e)))) (m CALL))",
        "(letrec-syntax () CALL)",
    ],
)
def test_a_call_in_tail_position_takes_no_stack(tail):
    text = f"(define (f n) (if (= n 0) 'done {tail.replace('CALL', '(f (- n 1))')})) (f 300)"
    value, depth = deepest(boot(), text)
    assert value == "done"
    assert depth < SHALLOW


def test_any_other_call_does():
    assert deepest(boot(), "(define (f n) (if (= n 0) 0 (+ 1 (f (- n 1))))) (f 300)")[1] > 300


def test_a_long_loop_needs_no_more_heap():
    text = "(let loop ((n 5000)) (if (= n 0) 'done (loop (- n 1))))"
    machine = lean(text)
    assert finish(machine, text) == "done"
    assert machine.collections > 5


@pytest.mark.slow
def test_a_map_over_100000_elements_runs_in_constant_stack():
    text = f"""{UPTO}
        (define (my-map f l) (if (null? l) '() (cons (f (car l)) (my-map f (cdr l)))))
        (my-map (lambda (n) (* 2 n)) (upto 0 100000))"""
    value, depth = deepest(boot(1 << 23), text, every=9973)
    assert value == f"({' '.join(str(2 * n) for n in range(100_000))})"
    assert depth < SHALLOW


@pytest.mark.parametrize(
    ("expression", "length"),
    [
        ("(map - (upto 0 300))", 300),
        ("(map + (upto 0 300) (upto 0 300))", 300),
        ("(append (upto 0 300) (upto 0 300) '())", 600),
        ("(string->list (make-string 300))", 300),
        ("(let f ((n 300)) (if (= n 0) '() (cons n (cons n (f (- n 1))))))", 600),
        (
            "(let f ((n 600)) (if (= n 0) '() (if (odd? n) (cons n (f (- n 1))) (f (- n 1)))))",
            300,
        ),
        ("(map (lambda (n) (call/cc (lambda (k) (k n)))) (upto 0 300))", 300),
    ],
)
def test_other_recursions_modulo_cons_do_too(expression, length):
    value, depth = deepest(boot(), f"{UPTO} (length {expression})")
    assert value == str(length)
    assert depth < SHALLOW


@pytest.mark.slow
@settings(max_examples=60)
@given(
    st.sets(st.integers(0, 5), min_size=1),
    st.lists(st.tuples(st.integers(0, 30), st.booleans()), max_size=6),
)
def test_reentry_gives_what_it_would_without_the_optimisation(capturing, jumps):
    """Wrapping `cons` in a lambda turns the optimisation off, which makes an oracle."""
    text = f"""
        (define marks '())
        (define results '())
        (define (visit n value)
          (if (memv n '({" ".join(map(str, capturing))}))
              (call/cc (lambda (k) (set! marks (cons k marks)) value))
              value))
        (define (build n) (if (= n 0) (visit 0 '()) (join (visit n n) (build (- n 1)))))
        (let ((result (build 5))) (set! results (cons result results)))"""
    for turn, (mark, spoil) in enumerate(jumps):
        if spoil:
            text += "(set-car! (car results) 'spoilt) (set-cdr! (cdar results) 'cut)"
        text += f"((list-ref marks (modulo {mark} (length marks))) '(turn {turn}))"
    plain = run(f"(define (join a b) (cons a b)) {text} results")
    assert run(f"(define join cons) {text} results") == plain


def test_letrec_assigns_all_its_variables_again_on_reentry():
    # R5RS 7.3 evaluates the inits into temporaries, so the second pass resets a as well as b.
    text = """
        (define again #f)
        (define seen '())
        (letrec ((a 1) (b (call/cc (lambda (k) (set! again k) 2))))
          (set! seen (cons (list a b) seen))
          (set! a 'changed))
        (again 3)
        seen"""
    assert run(text) == "((1 3) (1 2))"


@settings(max_examples=40)
@given(*[st.lists(st.integers(0, 2), max_size=4)] * 3)
def test_a_jump_leaves_and_enters_just_the_winds_that_differ(shared, source, target):
    def nest(prefix, path, body):
        for name in reversed([f"{prefix}{n}" for n in path]):
            body = f"(dynamic-wind (note '+{name}) (lambda () {body}) (note '-{name}))"
        return body

    landing = nest("t", target, "(call/cc (lambda (c) (set! k c)))")
    leap = nest("s", source, "(let ((c k)) (set! k #f) (c 0))")
    text = "(define k #f) (define (note x) (lambda () (display x)))"
    text += nest("w", shared, f"(begin {landing} (if k {leap}))")

    def visit(prefix, path, inside=""):
        names = [f"{prefix}{n}" for n in path]
        return "".join(f"+{n}" for n in names) + inside + "".join(f"-{n}" for n in names[::-1])

    assert run(text) == visit(
        "w", shared, visit("t", target) + visit("s", source) + visit("t", target)
    )
