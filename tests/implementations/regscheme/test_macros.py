"""Properties of syntax-rules and quasiquote, on seeded random programs."""

from random import Random

import pytest

from falderal_langs.regscheme.api import boot, run, run_portable
from tests.implementations.regscheme.support import finish


def shape(random, depth, names):
    """A pattern, and a function that makes data to fit it."""
    if depth == 0 or random.random() < 0.25:
        if random.random() < 0.2:
            constant = random.choice(["7", '"s"', "#t", "()", "in"])
            return constant, lambda: constant
        names.append(f"v{len(names)}")
        return names[-1], lambda: random.choice(["a", "...", "1", "(b c)", "#(d)", "()"])
    parts = [shape(random, depth - 1, names) for _ in range(random.randrange(1, 4))]
    opener = random.choice(["(", "(", "#("])
    at = random.randrange(len(parts) + 1)
    repeated = at if at < len(parts) and "v" in parts[at][0] else None

    def make():
        counts = [random.randrange(4) if n == repeated else 1 for n in range(len(parts))]
        items = [part() for (_, part), n in zip(parts, counts, strict=True) for _ in range(n)]
        return f"{opener}{' '.join(items)})"

    words = [f"{text} ..." if n == repeated else text for n, (text, _) in enumerate(parts)]
    return f"{opener}{' '.join(words)})", make


@pytest.mark.parametrize("seed", range(40))
def test_a_pattern_as_its_own_template_gives_back_what_it_matched(seed):
    pattern, make = shape(Random(seed), 4, [])
    data = [make() for _ in range(3)]
    text = f"(define-syntax echo (syntax-rules (in) ((_ {pattern}) '{pattern})))"
    text += f"(list {' '.join(f'(echo {datum})' for datum in data)})"
    assert run_portable(text) == f"({' '.join(data)})"


NAMES = ["t", "x", "if", "let", "lambda", "list", "my-or", "else"]
MY_OR = """(define-syntax my-or
  (syntax-rules () ((_ e) e) ((_ e more ...) (let ((t e)) (cond (t t) (else (my-or more ...)))))))
  (define either my-or)"""


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("value", ["#f", "5"])
def test_no_name_of_the_user_disturbs_a_macro(name, value):
    assert run(f"{MY_OR} ((lambda ({name}) (either #f #f {name})) {value})") == value


def template(random, depth):
    """A quasiquote's template, and an expression that builds the same without one."""
    if depth == 0:
        return random.choice([("a", "'a"), ("1", "1"), (",x", "x"), (",'b", "'b"), ("()", "'()")])
    items = [
        (",@x", "x") if random.random() < 0.3 else (inner[0], f"(list {inner[1]})")
        for inner in (template(random, random.randrange(depth)) for _ in range(random.randrange(4)))
    ]
    text, lists = (" ".join(item[side] for item in items) for side in (0, 1))
    if random.random() < 0.3:
        return f"#({text})", f"(list->vector (append {lists}))"
    if items and random.random() < 0.3:
        tail, value = template(random, 0)
        return f"({text} . {tail})", f"(append {lists} {value})"
    return f"({text})", f"(append {lists})"


@pytest.mark.parametrize("seed", range(30))
def test_quasiquote_builds_what_append_does_in_a_macro_too(seed):
    quoted, built = template(Random(seed), 4)
    text = f"""(define x '(p q))
        (define-syntax m (syntax-rules () ((_) `{quoted})))
        (list (equal? `{quoted} {built}) (let ((x 0) (unquote 0)) (equal? (m) (eval '{built}))))"""
    assert run(text) == "(#t #t)"


def test_each_return_into_a_quasiquote_gives_a_list_of_its_own():
    text = """(define again #f)
        (define latest `(1 ,@(call/cc (lambda (k) (set! again k) '(2))) #(,3)))
        (define first latest)
        (set-car! first 'changed)
        (again '(a b))
        (list first latest)"""
    assert run(text) == "((changed 2 #(3)) (1 a b #(3)))"


@pytest.mark.parametrize("wrapper", ["{}", "(eval (list 'begin '{}))"])
def test_a_use_in_a_loop_is_expanded_once(wrapper):
    def ticks(rounds):
        machine = boot()
        finish(machine, "(define-syntax m (syntax-rules () ((_ a b ...) a)))")
        before = machine.ticks
        finish(machine, wrapper.format(f"(do ((i 0 (+ i 1))) ((= i {rounds})) (m {'i ' * 500}))"))
        return machine.ticks - before

    assert ticks(21) - ticks(1) < 20 * 50


def test_a_deep_form_is_no_obstacle():
    nest = "(" * 2000 + "a" + ")" * 2000
    assert run(f"(define-syntax m (syntax-rules () ((_ {nest}) `{nest}))) (m {nest})") == nest
