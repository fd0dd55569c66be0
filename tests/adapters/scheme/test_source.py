import pytest
from hypothesis import given
from hypothesis import strategies as st

from falderal_adapters.scheme.source import inspect


@pytest.mark.parametrize(
    "text",
    [
        "(let* ((car cdr)) (car '(a)))",
        "(define (f x) (set! x 1)) (define ((g) y) 1)",
        '"(set! car 1) #| \\" ["',
        "; (set! car 1) )\r\n1",
        "(list #\\( #\\; #\\\" #\\space #t #xff '#(1))",
    ],
)
def test_contained(text):
    assert inspect(text).contained


@pytest.mark.parametrize(
    "text",
    [
        "(set! car 1)",
        "(SET! CAR 1)",
        "(define (list . x) x)",
        "(define ((car) x) x)",
        "(define ; why not\n else #f)",
        "(set! (car x) 1)",
        "(list define)",
        "(define . (car 1))",
        "(define",
        "(let-syntax () 1)",
        "[set! car 1]",
        "(set! |car| 1)",
        "(#%require racket)",
        "(##car x)",
        "#!fold-case",
        "#;(",
        "(a::b)",
        "; Schemes disagree on whether this ends here:\r1",
    ],
)
def test_not_contained(text):
    assert not inspect(text).contained


def test_names_are_those_the_scheme_must_be_asked_about():
    assert inspect("(Load (car `(,@x 12 . y)))").names == {"Load", "load", "x", "y"}


@pytest.mark.parametrize(
    ("text", "free"),
    [
        ("(lambda (eval . rest) (eval rest load '(exit)))", "load"),
        ("(let* ((a b) (b a)) (cond (b c) (else ''d)))", "b c"),
        ("(let ((a 1) (b a)) b)", "a"),
        ("(let eval ((a eval)) (eval a))", "eval"),
        ("(list (lambda eval eval) eval)", "eval"),
        # Where it is unclear, every name counts.
        ("(let ((quote list)) 'eval)", "eval"),
        ("(lambda (EVAL) eval)", "EVAL eval"),
        ("(do ((quote list)) (#t 'eval))", "eval"),
        ("(cond (lambda (eval) 1))", "eval"),
        ("`',eval", "eval"),
        pytest.param("(" * 5000 + "'eval" + ")" * 5000, "eval", id="deep"),
    ],
)
def test_free_names(text, free):
    assert inspect(text).free == set(free.split())


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("(a\n  (b (c)", "line 2, column 3: this ( is never closed"),
        ("(a))", "line 1, column 4: unexpected )"),
        ('a "b\\"', "line 1, column 3: this string is never closed"),
        ("(a ')", "line 1, column 4: nothing follows this '"),
        ("a `", "line 1, column 3: nothing follows this `"),
        ("#| ( |# a", ""),
        ("(a |)|)", ""),
    ],
)
def test_faults(text, fault):
    assert inspect(text).fault == fault


def test_forms_are_counted():
    assert [inspect(text).forms for text in ("", "''a", '(a (b)) c "d"', "[a]")] == [0, 1, 3, None]


PIECES = [*"((()))'\"\\#;,@ \n.a|é", "define ", "set! ", "car ", "let ", "lambda ", "cond "]


@given(st.lists(st.sampled_from(PIECES)).map("".join))
def test_any_text_is_classified(text):
    source = inspect(text)
    assert not (source.fault and source.contained)
    assert source.free <= source.names
