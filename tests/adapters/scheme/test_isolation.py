"""Nothing that one case does reaches the next, and yet most cases share a process."""

from pathlib import Path

import pytest

from falderal_adapters.scheme import adapter
from falderal_adapters.scheme.source import HARMLESS
from tests.adapters.scheme.running import Running

# These have no way to take a definition back.
RESTARTS_AFTER_DEFINE = ("scm", "sigscheme", "s9")
# Whichever of these a Scheme understands must not outlast the case.
DEFINITIONS = [
    "(define leak 1)",
    "(define (leak) 1) (car '())",
    "(begin (define LEAK 1) (define leak 1))",
    "(set! leak 1)",
    "(define-syntax leak (syntax-rules () ((_) 1)))",
    "(define-macro (leak) 1)",
    "(macro (leak form) 1)",
    "(eval '(define leak 1) (interaction-environment))",
    '(eval (list (string->symbol "define") (string->symbol "leak") 1))',
    "((lambda (keyword) (keyword leak 1)) define)",
    "(let ((eval list)) (eval '(define leak 1)))",
]
SABOTAGE = [
    "(set! car cdr)",
    "(define (car x) 'mine) (define (write x) 1)",
    "(define-syntax if (syntax-rules () ((_ a b c) c)))",
    "(string-set! (symbol->string 'one) 0 #\\x)",
    "(close-output-port (current-output-port))",
]
# The Scheme's own expander or error handling stops working without these.
NEEDED_BY_ITSELF = {
    "chicken": "append",
    "scm": "not",
    "tinyscheme": "append apply cadr car cdr cons eq? list map not null? pair?",
}
PROBE = "(write (car '(one))) (if #t (symbol->string 'one) 'other)"


def test_plain_cases_share_a_process(scheme):
    scheme.output("1")
    before = scheme.starts
    for number in range(20):
        assert scheme.output(f"(let* ((car cdr) (n {number})) (display n) 'a)") == f"{number}a"
    assert scheme.starts == before > 0


def test_definitions_and_errors_share_a_process(scheme):
    scheme.output("1")
    before = scheme.starts
    assert scheme.output("(define n 1) (define (bump!) (set! n (+ n 1))) (bump!) n") == "2"
    assert scheme.run("n").kind == "error"
    assert scheme.run("(bump!)").kind == "error"
    assert scheme.output("(define n 5) n") == "5"
    assert (scheme.starts > before) == (scheme.name in RESTARTS_AFTER_DEFINE)


def test_a_process_is_retired_in_the_end(monkeypatch):
    monkeypatch.setattr(adapter, "CASES_PER_PROCESS", 3)
    with Running("guile") as guile:
        assert [guile.output(str(number)) for number in range(7)] == list("0123456")
    assert guile.starts == 3


def test_errors_leave_no_file_open():
    with Running("elk") as elk:
        for _ in range(5):
            assert elk.run("(car 1)").kind == "error"
        pid = elk.adapter._process._child.pid
        assert not [fd for fd in Path(f"/proc/{pid}/fd").glob("*") if "input" in fd.resolve().name]


@pytest.mark.slow
def test_no_definition_leaks(scheme):
    fresh = scheme.run("(leak)")
    assert (fresh.kind, "leak" in fresh.text) == ("error", True)
    for definition in DEFINITIONS:
        scheme.run(definition)
        assert scheme.run("(leak)") == fresh, definition


@pytest.mark.slow
def test_no_change_to_the_standard_names_leaks(scheme):
    for body in SABOTAGE:
        scheme.run(body)
        assert scheme.output(PROBE) == 'one"one"', body


def test_a_constant_is_new_in_each_case(scheme):
    body = "(let ((pair '(1))) (set-car! pair (+ (car pair) 1)) pair)"
    assert scheme.run(body) == scheme.run(body)


def test_the_answer_arrives_whatever_the_body_redefined(scheme):
    names = """append apply cadr car cdr char=? cons display eq? eval for-each length list map not
        null? pair? read reverse string->list symbol->string write write-char"""
    spared = NEEDED_BY_ITSELF.get(scheme.name, "").split()
    ruin = "".join(f"(define {name} #f)" for name in names.split() if name not in spared)
    assert scheme.output(f'{ruin} \'(a "b" . #\\c)') == '(a "b" . #\\c)'
    outcome = scheme.run(f"{ruin} no-such-name")
    assert (outcome.kind, "no-such-name" in outcome.text) == ("error", True), outcome


def test_a_body_may_define_a_name_of_the_driver(scheme):
    assert scheme.output("(define (serve) 1) (define sentinel 2) (+ (serve) sentinel)") == "3"
    assert scheme.run("furnish").kind == "error"


def test_eval_sees_the_definitions_of_its_case(scheme):
    environment = {"s9": "", "elk": "(global-environment)"}.get(
        scheme.name, "(interaction-environment)"
    )
    assert scheme.output(f"(define mine 7) (eval 'mine {environment})") == "7"


def test_nothing_that_evaluates_or_holds_a_port_counts_as_harmless():
    risky = ("eval", "load", "environment", "port", "file", "syntax", "transcript")
    assert [name for name in HARMLESS if any(word in name for word in risky)] == []
