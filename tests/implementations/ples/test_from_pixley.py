import pytest
from hypothesis import given

from falderal_langs.errors import LanguageError
from falderal_langs.pixley import api as pixley
from falderal_langs.pixley.generator import pixley_programs
from falderal_langs.ples import api


@pytest.mark.parametrize(
    ("program", "value"),
    [
        # Names that mean something else in PLES, or to the translator.
        ("'(_ 1 % %_ %%x $quote #null #t)", "(_ 1 % %_ %%x $quote #null #t)"),
        ("((lambda (_ %_) (cons _ %_)) 'a 'b)", "(a . b)"),
        ("(let* ((apply 'a) ($lookup 'b)) (cons apply $lookup))", "(a . b)"),
        ("(let* ((%test 'mine)) (cond ((equal? 'a 'b)) (else %test)))", "mine"),
        ("(equal? '_ '%_)", "#f"),
        # The rest of what R5RS allows in the nine forms.
        ("(cond (#f) ('a))", "a"),
        ("(cond ('(a) => car) (else 'b))", "a"),
        ("(let* ((=> 'x)) (cond (#t => 'ok)))", "ok"),
        ("(cond ('() 'first 'last))", "last"),
        ("((lambda all all) 'a 'b)", "(a b)"),
        ("((lambda (a . car) car) 'a 'b)", "(b)"),
        ("(let* () 'a 'b)", "b"),
        ("(let* ((else #f)) (cond (else 'no) (#t 'yes)))", "yes"),
        ("(let* ((f list?) (cdr 'x) (car 'y)) (cons (f '(a b)) (f '(a . b))))", "(#t . #f)"),
        ("(cons (equal? car car) (equal? car cdr))", "(#t . #f)"),
    ],
)
def test_value(program, value):
    assert api.run_pixley(program) == value


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("(cons 'a\n  (car 'b))", "line 2, column 3: car needs a pair, not b"),
        ("((lambda (f) (f 'b))\n cdr)", "line 2, column 2: cdr needs a pair, not b"),
        ("(cons 'a b)", "line 1, column 10: unbound name b"),
        ("(cond (#f 'a))", "line 1, column 1: exit with reason no-true-clause"),
        ("(cond (else 'a) (#t 'b))", "line 1, column 7: else must come last, and have a body"),
        ("(let* ((a)) a)", "line 1, column 8: a binding is a name and an expression"),
        ("(lambda ((a)) a)", "line 1, column 10: expected a name"),
        ("(lambda (a))", "line 1, column 1: malformed lambda"),
        ("(car ())", "line 1, column 6: () is not an expression"),
        ('\'(a "b")', "line 1, column 5: Pixley has no strings"),
    ],
)
def test_an_error_points_into_the_pixley_program(program, message):
    with pytest.raises(LanguageError) as error:
        api.run_pixley(program)
    assert str(error.value) == message


@pytest.mark.parametrize("run", [api.run, api.run_ales])
def test_the_translation_is_a_ples_program(run):
    translation = api.pixley_to_ples("((lambda (f _) (cons (f _) _)) list? '(a))")
    assert run(translation) == "(#true a)"


@pytest.mark.slow
def test_deep_programs():
    program = "(cons (let* ((x 'a)) (cond (x " * 1100 + "x" + "))) '())" * 1100
    assert api.run_pixley(program) == "(" * 1100 + "a" + ")" * 1100


@pytest.mark.slow
@given(pixley_programs())
def test_it_agrees_with_the_pixley_evaluator(program):
    assert api.run_pixley(program) == pixley.run(program, "")
