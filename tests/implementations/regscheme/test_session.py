import pytest

from falderal_langs.errors import LanguageError
from falderal_langs.regscheme import api
from falderal_langs.regscheme.api import Session
from tests.implementations.regscheme.support import interrupted


@pytest.mark.parametrize("bad", ["(1 . 2 3)", '"open', "(list", "(if)", "#<no>"])
def test_state_survives_an_error_and_the_rest_of_the_entry_is_dropped(bad, capsys):
    session = Session()
    with pytest.raises(LanguageError, match="line 2, column"):
        session.evaluate(f"(define x 1) (display 'before)\n{bad}\n(set! x 2)")
    assert capsys.readouterr().out == "before\n"
    assert session.evaluate("x") == "1"


@pytest.mark.slow
def test_state_survives_running_out_of_memory(monkeypatch):
    monkeypatch.setattr(api, "_LARGEST_HEAP", 1 << 18)
    session = Session()
    session.evaluate("(define x 1)")
    with pytest.raises(LanguageError, match="out of memory"):
        session.evaluate("(set! x 2) (define (f) (+ 1 (f))) (f)")
    assert session.evaluate("(map + (list x))") == "(1)"


def test_an_interrupted_entry_changes_nothing():
    session = Session()
    session.evaluate("(define kept (map - '(1 2 3)))")
    for _ in range(10):
        with interrupted():
            session.evaluate("(let spin () (set-car! kept (make-string 50)) (spin))")
        assert session.evaluate("kept") == "(-1 -2 -3)"


@pytest.mark.parametrize(
    "text", ["(a", "(a (b)\n", '"a', "'", "(a . ", "(a ; )", "#(", "`", ",@", "(#\\)", '("\\']
)
def test_an_unfinished_entry_asks_for_another_line(text):
    assert not Session().is_complete(text)


@pytest.mark.parametrize("text", ["", "a", "#\\(", '"("', "; (", "a)", "(#<no>", "(let f () (f))"])
def test_any_other_is_complete(text):
    assert Session().is_complete(text)
