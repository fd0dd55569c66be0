"""A tower specialised to its program does just what the literal one does, without interpreting."""

import logging
from functools import cache
from itertools import count

import pytest
from hypothesis import assume, given, settings

from benchmarks import pixley_programs as long
from falderal_langs.errors import LanguageError
from falderal_langs.pixley import adaptive, api, machine, tower, translator
from falderal_langs.pixley.expressions import Variable
from falderal_langs.pixley.generator import pixley_programs
from falderal_langs.pixley.plugin import LIBRARY
from falderal_langs.pixley.specialiser.closed import specialise_to
from falderal_langs.pixley.specialiser.partial import CannotSpecialise
from falderal_langs.pixley.values import read
from tests.implementations.pixley.faults import CORRECT, FAULTY
from tests.implementations.pixley.mutants import mutants
from tests.implementations.pixley.outcomes import ENDLESS, collapsed, literal, outcome
from tests.implementations.pixley.samples import OMEGA, PROBES, SLOWDOWN, STYLES

SMALL = [
    long.list_recursion(7),
    long.higher_order(3),
    long.church_numerals(3),
    long.tail_calls(3),
    long.deep_recursion(3, 2),
]
CALLS = [
    "((lambda () 'a) 'b)",
    "((lambda (x y) x) 'a)",
    "((lambda (x y) x) 'a 'b 'c)",
    "((lambda (f) (f (car 'operand) 'b)) (lambda (x) x))",
    "((lambda (f) (cons (f) (f 'a 'b))) (lambda x x))",
    "((lambda (f) (f '(a) 'ignored)) car)",
    "((lambda (f) (f 'a)) cons)",
    "((lambda (f) (f 'a)) '(b))",
    "((lambda (f) (cons (equal? f f) (equal? f (lambda () 'a)))) (lambda () 'a))",
    "((lambda (x) (cond ((list? x) 'list))) 'a)",
]


def compiled(program):
    """The program, after two calls that make the specialiser compile procedures."""
    return f"(let* ((f0 (lambda (x) (cons x x))) (v0 (f0 'a)) (v1 (f0 'a))) {program})"


def specialised(stack, program, calls=200_000):
    code = specialise_to(read(program), *stack, budget=25_000)
    return outcome(translator.load(Variable(), code), program, calls)


@cache
def both(*layers):
    return collapsed(*layers), literal(*layers).load()


def agree(stack, slow, programs):
    for program in programs:
        for text in (program, compiled(program)):
            assert specialised(stack, text) == outcome(slow, text, 200_000 * SLOWDOWN), text


@settings(max_examples=30)
@given(pixley_programs(shadow_keywords=True))
def test_generated_programs(program):
    stack = both(CORRECT, CORRECT, CORRECT)[0]
    assert specialised(stack, compiled(program)) == api.run_cek(program)


@pytest.mark.parametrize("height", [1, 2])
def test_errors_keep_their_message_and_site(height):
    agree(*both(*[CORRECT] * height), PROBES + CALLS)


@pytest.mark.parametrize("program", CALLS)
def test_the_reference_machine_runs_specialised_code_alike(program):
    stack, slow = both(CORRECT)
    code = specialise_to(read(compiled(program)), *stack)
    found = outcome(lambda _: machine.evaluate(code), program)
    assert found == outcome(slow, compiled(program))


@pytest.mark.parametrize("fault", FAULTY)
def test_a_fault_is_compiled_in(fault, witnesses):
    program = witnesses[fault][0]
    agree(*both(FAULTY[fault]), [program, *CALLS[:3]])
    assert specialised(both(CORRECT, FAULTY[fault])[0], program) != api.run(program)


@settings(max_examples=40)
@given(mutants(CORRECT))
def test_mutated_interpreters(mutant):
    try:
        stack = literal(mutant)
        slow = stack.load()
        for program in map(compiled, [*PROBES[2:4], *CALLS[:5]]):
            found = specialised(stack, program, 2_000)
            assert found == outcome(slow, program, 2_000 * (1 if found == ENDLESS else SLOWDOWN))
    except (LanguageError, CannotSpecialise):
        assume(False)


@pytest.mark.parametrize("style", STYLES)
def test_other_styles(style):
    agree(*both(STYLES[style]), [*PROBES[:7], *CALLS, SMALL[2].text])


@pytest.mark.parametrize("program", [OMEGA, f"(let* ((unused {OMEGA})) 'a)", f"(cons {OMEGA} x)"])
def test_a_loop_stays_a_loop(program):
    assert specialised(both(CORRECT, CORRECT)[0], program, 2_000) == ENDLESS


def calls_needed(run):
    return next(calls for calls in (int(1.2**n) for n in count(10)) if run(calls) != ENDLESS)


@pytest.mark.parametrize("program", SMALL, ids=lambda program: str(len(program.text)))
def test_the_work_left_is_that_of_the_program_itself(program):
    code = specialise_to(read(program.text), *both(CORRECT, CORRECT, CORRECT)[0])
    fast = translator.load(Variable(), code)
    direct = literal(f"(lambda (ignored) {program.text})").load()
    assert outcome(fast, "a") == outcome(direct, "a") == program.answer
    assert outcome(fast, "a", calls_needed(lambda calls: outcome(direct, "a", calls))) != ENDLESS


@pytest.fixture
def attempts(monkeypatch):
    """The budget of each attempt, under a clock that gains 10 ms whenever it is read."""
    budgets = []

    def noting(program, parameter, body, budget):
        budgets.append(budget)
        return specialise_to(program, parameter, body, budget)

    monkeypatch.setattr(adaptive, "specialise_to", noting)
    monkeypatch.setattr(adaptive, "thread_time", count(0, 0.01).__next__)
    return budgets


@pytest.mark.parametrize("height", [1, 3])
def test_only_a_long_program_is_specialised(height, attempts):
    run = api.stack([LIBRARY / "pixley.pix"] * height)
    assert run(PROBES[2], "") == "(a b)"
    assert not attempts
    deep = long.deep_recursion(317, 1)
    assert run(deep.text, "") == deep.answer
    assert run(PROBES[2], "") == "(a b)"
    assert len(attempts) == 1


def test_an_error_after_the_restart_is_that_of_the_literal_tower(attempts):
    program = f"((lambda (x y) x) {long.tail_calls(8).text})"
    files = [LIBRARY / "pixley.pix"]
    slow = outcome(tower.load(files, literal=True), program, 10**7)
    assert not attempts
    assert slow.startswith("error: cdr: expected a pair, got () (in pixley.pix, line")
    assert outcome(tower.load(files), program, 10**7) == slow
    assert attempts


def test_a_large_program_gets_a_larger_budget(attempts):
    unused = " ".join(f"(f{n} (cons 'a '()))" for n in range(100))
    program = long.tail_calls(10)
    run = api.stack([LIBRARY / "pixley.pix"])
    assert run(f"(let* ({unused}) {program.text})", "") == program.answer
    assert len(attempts) > 1
    assert attempts == sorted(set(attempts))


def test_a_program_that_cannot_be_specialised_goes_on_and_says_so(attempts, caplog):
    caplog.set_level(logging.INFO)
    program = long.tail_calls(8)
    nested = f"(cons {program.text} {'(lambda () ' * 90}'a{')' * 90})"
    assert api.stack([LIBRARY / "pixley.pix"])(nested, "") == "(even . #<procedure>)"
    assert caplog.messages == [
        "the program stays interpreted: its code would nest more than 80 procedures"
    ]
