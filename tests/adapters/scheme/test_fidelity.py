"""The adapter does not change what a program does."""

import subprocess

import pytest

from falderal_adapters.outcome import tidy
from falderal_langs.regscheme.api import run_portable
from tests.adapters.scheme.running import Running

# What each bare Scheme does, where they differ.
READS_BARS = ("racket", "chez", "guile", "chicken", "gambit", "mit", "elk")
ABBREVIATES_QUOTE = ("gambit", "scheme48", "tinyscheme", "s9", "elk")
HAS_ONLY_BYTES = ("scm", "tinyscheme", "s9", "elk")
RESERVES_KEYWORDS = ("gambit", "chicken", "tinyscheme", "s9")
REFUSES_CLOSED_CONSOLE = ("racket", "guile", "chicken", "mit", "scheme48", "scm", "tinyscheme")

RING = "(define (ring . items) (set-cdr! (list-tail items (- (length items) 1)) items) items)"
CIRCULAR = {
    "(ring 1 2)": "#0=(1 2 . #0#)",
    "(cons 0 (ring 1))": "(0 . #0=(1 . #0#))",
    '(display (ring "a"))': "#0=(a . #0#)",
    "(let ((p (list 1 2))) (set-car! p p) p)": "#0=(#0# 2)",
    "(let ((r (ring 1))) (list r (ring 2) r))": "(#0=(1 . #0#) #1=(2 . #1#) #0#)",
    "(ring (ring 1) 2)": "#0=(#1=(1 . #1#) 2 . #0#)",
    "(let ((shared (list 1))) (list shared shared))": "((1) (1))",
    "(let ((shared (list 1))) (ring shared shared))": "#0=((1) (1) . #0#)",
}


def test_a_file_gets_the_schemes_own_notation(scheme, tmp_path):
    body = f"""
        (call-with-output-file "{tmp_path}/a" (lambda (port) (write (string->symbol "a b") port)))
        (with-output-to-file "{tmp_path}/b" (lambda () (write ''a)))
        (write ''a (current-output-port))
        (display 1)
        (call-with-input-file "{tmp_path}/a" read)"""
    read_back = "a b" if scheme.name in READS_BARS else "a"
    assert scheme.output(body) == f"(quote a)1{read_back}"
    quotation = "'a" if scheme.name in ABBREVIATES_QUOTE else "(quote a)"
    assert (tmp_path / "b").read_text() == quotation


def test_a_string_port_gets_what_the_bare_scheme_writes():
    body = """
        (display (call-with-output-string
                   (lambda (port) (write (list (string->symbol "a b") "\\n" #\\nul) port))))"""
    with Running("guile") as guile:
        bare = subprocess.run(["guile", "-c", body], capture_output=True, text=True, check=True)
        assert guile.output(body) == bare.stdout


def test_a_cycle_is_printed_with_labels(scheme):
    assert {body: scheme.output(f"{RING} {body}") for body in CIRCULAR} == CIRCULAR


def test_a_cycle_through_a_vector(scheme):
    if scheme.name == "tinyscheme":
        pytest.skip("Debian's build cannot index a vector")
    body = "(let ((v (vector 1 2))) (vector-set! v 1 (list v)) v)"
    assert scheme.output(body) == "#0=#(1 (#0#))"


def test_a_long_cycle():
    with Running("chez") as chez:
        text = chez.output(f"{RING} (apply ring (iota 3000))")
    assert text == f"#0=({' '.join(map(str, range(3000)))} . #0#)"


def test_an_error_about_a_cycle_is_an_error(scheme):
    assert scheme.run(f"{RING} (vector-ref (ring 1) 0)").kind == "error"


def test_load_looks_in_the_current_folder(tmp_path):
    (tmp_path / "more.scm").write_text("(define loaded 5)")
    with Running("guile", cwd=str(tmp_path)) as guile:
        assert guile.output('(load "more.scm") loaded') == "5"


def test_a_vector_may_hold_a_procedure(scheme):
    assert scheme.output("(vector car)").startswith("#(#<")


def test_closing_the_console_keeps_the_output_and_the_value(scheme):
    body = r'(display 1) (write-char #\a) (close-output-port (current-output-port)) "λ"'
    assert scheme.output(body) == '1a"λ"'


def test_printing_to_a_closed_console_fails_where_it_does_on_the_bare_scheme(scheme):
    if scheme.name not in REFUSES_CLOSED_CONSOLE:
        pytest.skip("allows it, or dies of it")
    assert scheme.run("(close-output-port (current-output-port)) (display 1)").kind == "error"


def test_closing_the_input(scheme):
    if scheme.name == "tinyscheme":
        pytest.skip("dies of it")
    assert scheme.output("(close-input-port (current-input-port)) 1") == "1"


def test_control_characters_are_written_visibly(scheme):
    body = "(map integer->char '(0 1 27 31))"
    assert scheme.output(body) == r"(#\null #\x1 #\escape #\x1f)"


def test_characters_beyond_ascii_are_written_as_utf_8(scheme):
    if scheme.name not in HAS_ONLY_BYTES:
        assert scheme.output(r"'(#\é #\λ #\€ #\😀)") == r"(#\é #\λ #\€ #\😀)"
        assert scheme.output("(integer->char 955)") == r"#\λ"
    if scheme.name != "s9":  # Its codes end at 126.
        assert scheme.output("(integer->char 233)") == r"#\é"


def test_regscheme_prints_as_a_real_scheme_does():
    body = """
        (define characters
          (do ((n 200 (- n 1)) (all '() (cons (integer->char n) all))) ((< n 0) all)))
        (define procedures (list car map (lambda (x) x) (call-with-current-continuation values)))
        (define all (list characters (list->string (cdr characters)) procedures ''a '`(,b) (read)))
        (write all) (display all) (values all (list->vector all))"""
    with Running("guile") as guile:
        assert tidy(run_portable(body)) == guile.output(body)


def test_a_redefined_keyword_is_an_ordinary_call(scheme):
    if scheme.name in RESERVES_KEYWORDS:
        pytest.skip("does not let these keywords be redefined")
    assert scheme.output("(define (define . x) x) (define 1 2)") == "(1 2)"
    assert scheme.output("(define a 1) (begin (define (set! . x) x)) (set! a 2)") == "(1 2)"
    assert scheme.output("(define a 1) (define (begin . x) 'mine) (begin (set! a 2))") == "mine"


def test_the_answer_arrives_whatever_keywords_the_body_redefined(scheme):
    if scheme.name == "gambit":
        pytest.skip("does not let a keyword be redefined")
    keywords = ["and", "begin", "cond", "if", "let", "let*", "or", "quote"]
    ruin = "".join(f"(define ({keyword} . x) x)" for keyword in keywords)
    assert scheme.output(rf'{ruin} (write #\b) (list 1 "a")') == r'#\b(1 "a")'


def test_a_macro_can_quote_the_name_of_a_replaced_procedure():
    body = "(define-syntax name (syntax-rules () ((_ x) (symbol->string 'x)))) (name write)"
    with Running("s9") as s9:
        assert s9.output(body) == '"write"'
