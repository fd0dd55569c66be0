"""Every Scheme gives the same output, and an error as an error."""

import re
import tempfile

import pytest

from tests.adapters.scheme.running import Running

PRINTED = {
    "''a": "(quote a)",
    "'`(a ,b ,@c)": "(quasiquote (a (unquote b) (unquote-splicing c)))",
    "(list #t #f '() '(a . b) '(1 (2) . -3))": "(#t #f () (a . b) (1 (2) . -3))",
    "'()": "()",
    "#f": "#f",
    r'(list "a\"b\\c" "" "λ é")': r'("a\"b\\c" "" "λ é")',
    r"(list #\a #\( #\space #\newline (integer->char 9))": r"(#\a #\( #\space #\newline #\tab)",
    "(vector 1 \"s\" ''q (vector))": '#(1 "s" (quote q) #())',
    "'(a.b ...)": "(a.b ...)",
    "(list car (lambda (x) x))": "(#<procedure> #<procedure>)",
    "(write ''a) (display '(\"s\" #\\c 'd))": "(quote a)(s c (quote d))",
    "(for-each write '(\"s\" 'a))": '"s"(quote a)',
    "(case 'write ((write) `(display ,(begin (write ''a) 1))))": "(quote a)(display 1)",
    '(display "a") (newline) (display "b") 5': "a\nb5",
    "1 2 ; the end": "2",
    "": "",
}
UNSPECIFIED = [
    "(define x 1)",
    "(define x 1) (set! x 2)",
    "(define x 1) (begin 1 (set! x 2))",
    "(set-car! (list 1) 2)",
    "(let ((pair (list 1))) (set-cdr! pair 2))",
    "(for-each car '((1)))",
    "(newline)",
]


def test_values_print_alike(scheme):
    assert {body: scheme.output(body) for body in PRINTED} == PRINTED


def test_an_unspecified_value_prints_nothing(scheme):
    assert [body for body in UNSPECIFIED if scheme.output(body)] == []


def test_inexact_numbers_have_digits_around_the_point(scheme):
    if scheme.name in ("sigscheme", "scm"):
        pytest.skip("has no inexact numbers, or writes them with an exponent")
    assert scheme.output("(list 0.5 -0.25 2.0)") == "(0.5 -0.25 2.0)"


def test_an_error_has_its_own_text_and_no_other(scheme):
    outcome = scheme.run("(display (+ 4000 321)) (no-such-name 1) 'after")
    assert outcome.kind == "error"
    assert "no-such-name" in outcome.text
    assert "4321" not in outcome.text
    assert tempfile.gettempdir() not in outcome.text


def test_errors_of_each_kind(scheme):
    for body in ["(car '())", "((lambda (x) x))", "(5 5)", "(display 1 2 3)"]:
        outcome = scheme.run(body)
        assert (outcome.kind, bool(outcome.text)) == ("error", True), body


def test_the_error_procedure(scheme):
    if scheme.name in ("racket", "scheme48"):
        pytest.skip("has only R5RS, which has no `error`")
    who = "'me" if scheme.name in ("chez", "elk") else ""
    outcome = scheme.run(f'(error {who} "out of cheese")')
    assert outcome.kind == "error"
    assert "out of cheese" in outcome.text


def test_input_is_the_current_input_port(scheme):
    assert scheme.output("(read-char)", "xyz") == "#\\x"
    assert scheme.output("(let* ((a (read)) (b (read))) (list b a))", "one (2) 3") == "((2) one)"


def test_without_input_a_body_reads_nothing(scheme):
    assert scheme.output("(list (eof-object? (peek-char)) (eof-object? (read-char)))") == "(#t #t)"


def test_tinyschemes_collector_does_not_meet_the_end_of_the_input():
    body = "(let* ((a (peek-char)) (b (read)) (c (read))) (map eof-object? (list a b c)))"
    with Running("tinyscheme") as tiny:
        assert {tiny.output(body) for _ in range(20)} == {"(#t #t #t)"}


def test_version(scheme):
    assert re.fullmatch(r"\d+[.f-][\d.-]+", scheme.adapter.version())
