"""A tower specialised to its program does just what the literal one does, without interpreting."""

import logging
import random
import sys
from functools import cache
from itertools import count

import pytest
from hypothesis import assume, given, settings

from benchmarks import pixley_programs as long
from falderal_langs.errors import LanguageError
from falderal_langs.pixley import adaptive, api, tower
from falderal_langs.pixley.generator import pixley_programs
from falderal_langs.pixley.plugin import LIBRARY
from falderal_langs.pixley.specialiser import closed
from falderal_langs.pixley.specialiser.partial import Budget, CannotSpecialise
from falderal_langs.pixley.values import read, show
from tests.implementations.pixley.faults import CORRECT, FAULTY
from tests.implementations.pixley.mutants import mutants
from tests.implementations.pixley.outcomes import ENDLESS, collapsed, literal, outcome
from tests.implementations.pixley.samples import OMEGA, PROBES, SLOWDOWN, STYLES

TOWERS = {
    "ours": (CORRECT, CORRECT),
    "on lenient": (STYLES["lenient"], CORRECT),
    "under lenient": (CORRECT, STYLES["lenient"]),
}
TWICE = "(let* ((v1 (f0 (list? 'a)))) (f0 'a))"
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
    "(let* ((f (lambda (x) x)) (g (lambda (h) (equal? h f)))) (cons (g f) (cons (g f) (g g))))",
    "(let* ((f (lambda x x)) (g (lambda (h) (h (h) (h 'a))))) (cons (g f) (cons (g f) (f 'a))))",
    "(let* ((f (lambda (x) (car x))) (g (lambda (x) (f x)))) (cons (g '(a)) (g 'b)))",
    "((lambda (a b c d e f g h i j k l m n o p q) q)" + " 'x" * 16 + " 'last)",
]


def compiled(program):
    """The program as the body of a procedure that is compiled, since it is called twice."""
    return f"(let* ((f0 (lambda (v0) (cond (v0 {program}) (else (cons v0 v0)))))) {TWICE})"


def specialised(stack, program, calls=1_000_000, steps=25_000):
    return outcome(lambda text: closed.run(text, *stack, Budget(steps)), program, calls)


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


@pytest.mark.slow
@pytest.mark.parametrize("height", [1, 2])
def test_errors_keep_their_message_and_site(height):
    agree(*both(*[CORRECT] * height), PROBES + CALLS)


@pytest.mark.slow
@pytest.mark.parametrize("order", [1, -1], ids=["on", "under"])
def test_a_layer_that_forgives_a_wrong_number_of_arguments(order):
    stack, slow = both(*[STYLES["lenient"], CORRECT][::order])
    agree(stack, slow, [*PROBES[:7], *CALLS[:3], *CALLS[-4:]])


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTY)
def test_a_fault_is_compiled_in(fault, witnesses):
    program = witnesses[fault][0]
    agree(*both(FAULTY[fault]), [program, *CALLS[:3]])
    assert specialised(both(CORRECT, FAULTY[fault])[0], program) != api.run(program)


@pytest.mark.slow
@settings(max_examples=40)
@given(mutants(CORRECT))
def test_mutated_interpreters(mutant):
    try:
        stack = collapsed(mutant).collapsed()
        slow = literal(mutant).load()
        for program in map(compiled, [*PROBES[2:4], *CALLS[:5]]):
            found = specialised(stack, program, 100_000, steps=2_000)
            assert found == outcome(slow, program, 100_000)
    except (LanguageError, CannotSpecialise):
        assume(False)


@pytest.mark.slow
@pytest.mark.parametrize("style", STYLES)
def test_other_styles(style):
    agree(*both(STYLES[style]), [*PROBES[:7], *CALLS, long.church_numerals(3).text])


@pytest.mark.parametrize("program", [OMEGA, f"(let* ((unused {OMEGA})) 'a)", f"(cons {OMEGA} x)"])
def test_a_loop_stays_a_loop(program):
    assert specialised(both(CORRECT, CORRECT)[0], program, 100_000) == ENDLESS


def calls_made(action):
    calls = count()
    sys.setprofile(lambda frame, event, argument: event == "call" and next(calls) and None)
    try:
        return action(), next(calls)
    finally:
        sys.setprofile(None)


def work(layers, program):
    """How many Python calls it takes to run the program on these layers, or on none."""
    text, run = read(program.text), literal(f"(lambda (ignored) {program.text})").load()
    if layers:
        stack = both(*layers)[0].collapsed()
        answer, calls = calls_made(lambda: closed.run(text, *stack, Budget(10**6)))
    else:
        answer, calls = calls_made(lambda: run(None))
    assert show(answer) == program.answer
    return calls


@pytest.mark.slow
@pytest.mark.parametrize("layers", TOWERS.values(), ids=TOWERS)
@pytest.mark.parametrize(
    ("make", "sizes"),
    [(long.list_recursion, (7, 14)), (long.higher_order, (3, 12)), (long.church_numerals, (4, 8))],
)
def test_the_work_left_is_that_of_the_program_itself(layers, make, sizes):
    ours, direct = (work(on, make(sizes[1])) - work(on, make(sizes[0])) for on in (layers, ()))
    assert ours < 1.5 * direct


@pytest.mark.slow
@pytest.mark.parametrize("layers", TOWERS.values(), ids=TOWERS)
def test_a_definition_that_never_runs_costs_little_however_many_there_are(layers):
    def cost(all_run, few, many):
        small, large = (work(layers, long.many_definitions(n, 3, all_run)) for n in (few, many))
        return (large - small) / (many - few)

    assert cost(False, 200, 300) < 1.2 * cost(False, 70, 100) < cost(True, 5, 10) / 4


@pytest.mark.slow
@pytest.mark.parametrize("name", ["first", "n7", "n150", "unbound", "(first)", "(car n70)"])
def test_a_long_look_up_finds_what_the_literal_tower_does(name):
    names = "".join(f"(n{index % 160} 'v{index})" for index in range(200))
    program = f"(let* ((first 'oldest) {names}) (cons {name} {compiled(name)}))"
    stack, slow = both(CORRECT)
    assert specialised(stack.collapsed(), program) == outcome(slow, program, 10**7) != ENDLESS


@pytest.mark.parametrize("layers", TOWERS.values(), ids=TOWERS)
def test_a_name_costs_no_more_for_being_far_from_its_definition(layers):
    def steps(definitions):
        program, budget = long.distant_names(definitions, 2), Budget(10**6)
        stack = both(*layers)[0].collapsed()
        assert show(closed.run(read(program.text), *stack, budget)) == program.answer
        return budget.steps - budget.left

    assert steps(900) - steps(800) < 1.1 * (steps(200) - steps(100))


def scopes(chance, depth):
    """Long scopes that branch, and that shadow one another's names."""

    def name():
        return f"n{chance.randrange(90)}"

    def value():
        if depth and chance.random() < 0.08:
            inner = scopes(chance, depth - 1)
            return chance.choice(
                [inner, f"((lambda ({name()}) {inner}) {name()})", compiled(inner)]
            )
        return chance.choice([name(), f"'v{chance.randrange(1000)}"])

    bindings = " ".join(f"({name()} {value()})" for _ in range(chance.randrange(15, 40)))
    return f"(let* ({bindings}) (cons {name()} (cons {name()} (cons {name()} '()))))"


@pytest.mark.parametrize("seed", range(6))
def test_look_ups_in_scopes_that_branch(seed):
    names = "".join(f"(n{index} 'first{index})" for index in range(90))
    results = "".join(f"(cons n{index} " for index in range(90)) + "'()" + ")" * 90
    inner = "".join(
        f"(n{index} {scopes(random.Random(seed + 9 * index), 1)})" for index in range(4)
    )
    program = f"(let* ({names} {inner}) {results})"
    stack = both(CORRECT, CORRECT)[0]
    assert specialised(stack, program, steps=10**6) == api.run_cek(program)


@pytest.fixture
def attempts(monkeypatch):
    """The budget of each attempt, under a clock that gains 10 ms whenever it is read."""
    budgets, run = [], closed.run

    def noting(program, parameter, body, budget):
        budgets.append(budget.steps)
        return run(program, parameter, body, budget)

    monkeypatch.setattr(closed, "run", noting)
    monkeypatch.setattr(adaptive, "thread_time", count(0, 0.01).__next__)
    return budgets


@pytest.mark.slow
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


@pytest.mark.parametrize("use", ["(car v1)", "(cdr v1)", "(v1)", "(car v1 v1)", "(f0 (car v1))"])
def test_an_error_on_a_value_from_compiled_code_has_one_site(use):
    program = f"(let* ((f0 (lambda (x) (car x))) (v0 (f0 '(a))) (v1 (f0 '(b)))) {use})"
    stack, slow = both(CORRECT, CORRECT)
    assert specialised(stack, program) == outcome(slow, program, 10**7) != ENDLESS


@pytest.mark.slow
def test_a_large_program_takes_one_attempt(attempts):
    program = long.many_definitions(700, 20)
    assert api.stack([LIBRARY / "pixley.pix"])(program.text, "") == program.answer
    assert len(attempts) == 1


def test_an_attempt_that_runs_out_of_steps_is_made_again_with_more(attempts, monkeypatch):
    monkeypatch.setattr(adaptive, "_STEPS", 200)
    monkeypatch.setattr(adaptive, "_STEPS_A_CELL", 0)
    program = long.tail_calls(20)
    assert api.stack([LIBRARY / "pixley.pix"])(program.text, "") == program.answer
    assert attempts[:2] == [200, 800]


def test_a_program_that_cannot_be_specialised_goes_on_and_says_so(attempts, caplog):
    caplog.set_level(logging.INFO)
    program = long.tail_calls(8)
    nested = compiled(f"{'(lambda () ' * 90}'a{')' * 90}")
    run = api.stack([LIBRARY / "pixley.pix"])
    assert run(f"(cons {program.text} {nested})", "") == "(even . #<procedure>)"
    assert caplog.messages == [
        "the program stays interpreted: its code would nest more than 80 procedures"
    ]
