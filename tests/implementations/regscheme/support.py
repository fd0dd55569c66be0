"""Programs, and a client of the machine that never grows the heap."""

import re
import signal
from contextlib import contextmanager

import pytest

from falderal_langs.regscheme.api import Status, boot

PLENTY = 50_000_000


def start(machine, text):
    machine.feed(text)
    machine.end_input()
    return machine


def finish(machine, text=None):
    """The output and the value of a program that must end well."""
    if text is not None:
        start(machine, text)
    assert machine.drive(PLENTY) is Status.DONE, machine.error
    return machine.take_output() + machine.value


def lean(text, heap_words=1 << 16):
    """A machine with only the part of the prelude that `text` needs, so collections are quick."""
    names = " ".join(set(re.findall(r"(?<![^\s(])(?!-\d)[a-z+*<>=-][^\s()]*", text)))
    machine = boot(heap_words)
    finish(machine, f"(#<export> quote quasiquote unquote unquote-splicing {names})")
    return machine


@contextmanager
def interrupted():
    """Expects endless work, and stops it as Ctrl-C would."""
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.03)
            yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


# Between them, these reach each kind of object and each routine that allocates.
PROGRAMS = {
    r"""'(a "b\n" #\space (1 . -20) ( . x))""": r'(a "b\n" #\space (1 . -20) x)',
    "'('q #<car>)": "('q #<car>)",
    "(define (f a . r) (define b (cons a r)) (set! a 0) (cons a b)) (f 1 2 3)": "(0 1 2 3)",
    "(let* ((a 0) (b (+ a 1))) (let go ((n b)) (if (= n 0) '() (cons n (go a)))))": "(1)",
    "(letrec ((e (lambda (x) (or x (o)))) (o (lambda () (and 1 (e 2))))) (e #f))": "2",
    '(case (cond (\'(b) => car)) ((a) 1) (else (display "é") 2))': "é2",
    r"(string->symbol (symbol->string (string->symbol (make-string 70 #\c))))": "c" * 70,
    "(do ((n 2 (- n 1)) (l '() (cons n l)) (m 0)) ((= n m) l) (display n))": "21(1 2)",
    "(apply cons 1 '(2))": "(1 . 2)",
    "(define k #f) (define l (map call/cc (list not (lambda (c) (set! k c) 2))))"
    " (define old l) (k 3) ; again\n(list old l)": "((#f 2) (#f 3))",
    "`#(,@`(1 ,#x2) `,,(make-vector 1 3))": "#(1 2 (quasiquote (unquote #(3))))",
    "(let-syntax ((m (syntax-rules (=>) ((_) 0) ((_ => #(a b ...) ...) '(#(if a b ...) ...)))))"
    " (m => #(1 2) #(3)))": "(#(if 1 2) #(if 3))",
    "(call-with-values (lambda () (call/cc (lambda (k)"
    " (dynamic-wind list (lambda () (k 1 (force (delay 2)))) list)))) cons)": "(1 . 2)",
    "(eval '(if 1 '#(if)) (null-environment 5))": "#(if)",
}
