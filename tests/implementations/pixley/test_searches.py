"""Skipping through a long search comes to a call with the same result, whatever is searched."""

import random

import pytest

from falderal_langs.pixley import adaptive
from tests.implementations.pixley.outcomes import ENDLESS, literal, outcome
from tests.implementations.pixley.test_long_programs import specialised

NEXT = "(else (find find key (cdr xs)))"
LOOPS = [
    f"((equal? key (car xs)) xs) {NEXT}",
    f"((equal? xs '()) 'none) ((equal? (car xs) key) xs) {NEXT}",
    f"((equal? key 'k3) xs) ((equal? key (car xs)) xs) {NEXT}",
    f"((equal? (car xs) other) xs) ((equal? key (car xs)) (cdr xs)) {NEXT}",
    f"((equal? key other) 'same) ((equal? (car xs) 'k7) xs) {NEXT}",
    f"((equal? key (car xs)) (find find key (cdr (cdr xs)))) ((equal? other (car xs)) xs) {NEXT}",
    f"((equal? key (car xs)) {NEXT[6:-1]}) (else xs)",
    "((equal? key (car xs)) xs) (else (find find (car xs) (cdr xs)))",
    f"((equal? (car xs) 'k5) (find find other (cdr xs))) ((equal? key (car xs)) xs) {NEXT}",
    f"((equal? (car key) (car xs)) xs) {NEXT}",
    f"((equal? xs '()) (find find key all)) ((equal? key (car xs)) xs) {NEXT}",
    f"((equal? (car xs) 'k9) (find find key key)) ((equal? other (car xs)) xs) {NEXT}",
]


@pytest.mark.parametrize("clauses", LOOPS)
def test_a_search_gives_what_it_does_literally(clauses):
    slow = literal(
        f"""(lambda (input)
          (let* ((other (car (cdr input)))
                 (all (cdr (cdr input)))
                 (find (lambda (find key xs) (cond {clauses}))))
            (cons (find find (car input) all) (find find other (cdr all)))))"""
    )
    stack, run = (slow.program, adaptive.with_loops(*slow)), slow.load()
    chance = random.Random(clauses)
    items = [*(f"k{index}" for index in range(30)), "()", "(k1)", "(k2 k3)"]
    for _ in range(40):
        data = f"({' '.join(chance.choices(items, k=chance.randrange(40, 120)))})"
        if (expected := outcome(run, data, 10_000)) != ENDLESS:
            assert specialised(stack, data) == expected, data
