import pytest
from hypothesis import example, given, settings

from falderal_langs.errors import LanguageError
from falderal_langs.pixley import api
from falderal_langs.pixley.generator import pixley_programs
from falderal_langs.pixley.plugin import LIBRARY
from falderal_langs.sexp import fold, read_one


def is_normal(text):
    """Written apart from the normaliser. It takes keywords at their word, as normal forms allow."""

    def normal(tree):
        match tree:
            case ["quote", _] | str():
                return True
            case ["lambda", _, *body]:
                return all(map(normal, body))
            case ["let*", [[_, value]], *body]:
                return all(map(normal, [value, *body]))
            case ["cond", [test, *then], ["else", *otherwise]]:
                return all(map(normal, [test, *then, *otherwise]))
            case ["let*" | "cond", *_]:
                return False
        return all(map(normal, tree))

    return normal(fold(read_one(text), lambda atom: atom.text, lambda form, items, tail: items))


@pytest.mark.slow
@settings(max_examples=80)
@given(pixley_programs(shadow_keywords=True))
@example("(let* ((x '(a b)) (quote cdr) (lambda quote)) (let* () x (lambda (quote x))))")
def test_the_output_is_normal_and_stable_and_keeps_the_value(program):
    normal = api.normalize(program)
    assert is_normal(normal)
    assert api.normalize(normal) == normal
    assert api.run(normal) == api.run(program)


def test_the_normalizer_normalizes_itself():
    text = (LIBRARY / "p-normalizer.pix").read_text()
    normal = api.normalize(text)
    assert is_normal(normal)
    assert not is_normal(text)
    assert api.run(f"({normal} (quote {text}))") == normal


def test_falling_off_a_cond_is_still_an_error():
    with pytest.raises(LanguageError, match="no-clause-matched"):
        api.run(api.normalize("(cond ((list? 'a) 'b))"))


def test_a_malformed_program_is_refused_with_its_position():
    with pytest.raises(LanguageError, match=r"line 1, column 8: expected \(name value\)"):
        api.normalize("(let* ((a b c)) a)")
