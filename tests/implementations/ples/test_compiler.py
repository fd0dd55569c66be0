"""The expected code is expanded on paper from the macros of the description's section III.2."""

import pytest

from falderal_langs.ples.compiler import compile_program
from falderal_langs.ples.listing import as_list
from falderal_langs.ples.syntax import parse

RETURN = "frame-exit stack-cons . jump"
JOIN = "stack-cons . jump"
RESTORE = "stack-swap env-swap stack-pop"
A, B, C, Z = (f"env-lookup {name}" for name in "abcz")


def compiled(text):
    return as_list(compile_program(parse(text)))


@pytest.mark.parametrize(
    ("form", "code"),
    [
        ("($quote (x . jump))", "constant data (x . jump)"),
        ("($lookup a)", A),
        ("(cons ($lookup a) ($lookup b))", f"{A} stack-push {B} stack-cons"),
        ("($invoke car ($lookup a))", f"{A} invoke car"),
        ("($sequence ($lookup a) ($lookup b) ($lookup c))", f"{A} {B} {C}"),
        ("($define (x . _) ($lookup a))", f"{A} env-assign (x . #ignore) constant data #inert"),
        (
            "($closure (f x) ($lookup a))",
            f"constant code (stack-cons env-assign (f x) {A} {RETURN}) frame-closure",
        ),
    ],
)
def test_forms_that_compile_alike_in_any_position(form, code):
    assert compiled(form) == f"({code} {RETURN})"
    assert compiled(f"{form} ($lookup z)") == f"({code} {Z} {RETURN})"


@pytest.mark.parametrize(
    ("form", "in_tail", "elsewhere"),
    [
        (
            "($scope ($lookup a))",
            f"{A} {RETURN}",
            f"env-copy stack-push {A} {RESTORE} {Z} {RETURN}",
        ),
        (
            "($let x ($lookup a) ($lookup b))",
            f"{A} env-assign x {B} {RETURN}",
            f"{A} env-assign x stack-push {B} {RESTORE} {Z} {RETURN}",
        ),
        (
            "($if ($lookup a) ($lookup b) ($lookup c))",
            f"{A} branch ({B} {RETURN}) ({C} {RETURN})",
            f"constant code ({Z} {RETURN}) stack-push {A} branch ({B} {JOIN}) ({C} {JOIN})",
        ),
        (
            "($let/cc k ($lookup a))",
            f"frame-continuation env-assign k {A} {RETURN}",
            f"constant code ({Z} {RETURN}) frame-enter"
            f" frame-continuation env-assign k {A} {RETURN}",
        ),
        (
            "(apply ($lookup a) ($lookup b))",
            f"{A} frame-select {B} {RETURN}",
            f"constant code ({Z} {RETURN}) frame-enter {A} frame-select {B} {RETURN}",
        ),
    ],
)
def test_forms_that_are_shorter_in_a_tail_position(form, in_tail, elsewhere):
    assert compiled(form) == f"({in_tail})"
    assert compiled(f"{form} ($lookup z)") == f"({elsewhere})"
