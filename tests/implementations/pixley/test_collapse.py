"""A collapsed tower does just what the literal one does: its values, errors and loops."""

import logging
from functools import cache

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from falderal_langs.errors import LanguageError
from falderal_langs.pixley import api, tower
from falderal_langs.pixley.generator import pixley_programs
from falderal_langs.pixley.plugin import LIBRARY
from falderal_langs.pixley.specialiser.evaluator import specialise
from falderal_langs.pixley.specialiser.partial import CannotSpecialise
from falderal_langs.pixley.specialiser.residual import fingerprint
from tests.implementations.pixley.faults import CORRECT, FAULTY
from tests.implementations.pixley.mutants import mutants
from tests.implementations.pixley.outcomes import ENDLESS, collapsed, literal, outcome
from tests.implementations.pixley.samples import OMEGA, PROBES, SLOWDOWN, STYLES


def agree(fast, slow, programs):
    for program in programs:
        assert outcome(fast, program) == outcome(slow, program, 200_000 * SLOWDOWN), program


@cache
def both(*layers):
    return collapsed(*layers).load(), literal(*layers).load()


@pytest.mark.slow
@settings(max_examples=30)
@given(pixley_programs(shadow_keywords=True))
def test_generated_programs(program):
    fast, slow = both(CORRECT, CORRECT)
    tall = both(CORRECT, CORRECT, CORRECT, CORRECT)[0]
    assert outcome(fast, program) == outcome(tall, program) == api.run_cek(program)
    assert outcome(slow, program, 10**8) == api.run_cek(program)


@pytest.mark.slow
def test_errors_keep_their_message_and_site():
    agree(*both(CORRECT, CORRECT), PROBES)
    agree(*both(CORRECT, CORRECT, CORRECT), ["unbound", "('a)"])
    message = outcome(both(CORRECT, CORRECT)[0], "(cons (car 'first) (cdr 'second))")
    assert message.startswith("error: car: expected a pair, got first (in bottom, line 1")


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTY)
def test_a_fault_in_either_layer_is_kept(fault, witnesses):
    programs = witnesses[fault][:2]
    fast, slow = both(CORRECT, FAULTY[fault])
    agree(fast, slow, programs)
    assert outcome(fast, programs[0]) != api.run(programs[0])
    if fault != "dynamic-scope":  # Under that one, the layer above runs literally.
        agree(*both(FAULTY[fault], CORRECT), [*programs[:1], *PROBES[:3]])


@pytest.mark.slow
def test_a_fault_in_the_middle_layer_is_kept():
    # With an `equal?` that is always true, the layer above takes every form for a quotation.
    middle = CORRECT.replace("(equal? (car args) (cadr args))", "(equal? (car args) (car args))")
    fast, slow = both(CORRECT, middle, CORRECT)
    agree(fast, slow, ["(car '(a))", "x"])
    assert outcome(fast, "(car '(a))") == "(quote (a))"


@pytest.mark.slow
@settings(max_examples=40)
@given(st.data())
def test_mutated_interpreters(data):
    original = data.draw(st.sampled_from([CORRECT, CORRECT, STYLES["nested"], STYLES["records"]]))
    mutant = data.draw(mutants(original))
    try:
        slow = literal(*data.draw(st.permutations([CORRECT, mutant])))
        fast = slow._replace(body=specialise(*slow, budget=60_000)).load()
    except (LanguageError, CannotSpecialise):
        assume(False)
    slow = slow.load()
    for program in PROBES[:8]:
        found = outcome(fast, program, 5_000)
        assert found == outcome(slow, program, 5_000 * (1 if found == ENDLESS else SLOWDOWN))


@pytest.mark.slow
@pytest.mark.parametrize("style", sorted(STYLES.keys() - {"continuations"}))
def test_other_styles_collapse_on_themselves(style):
    fast, slow = both(STYLES[style], STYLES[style])
    agree(fast, slow, PROBES)
    # The layer has really gone: the work is of the order of one interpreter's, not of two.
    assert outcome(fast, PROBES[2], 500) == "(a b)"
    assert outcome(slow, PROBES[2], 500) == ENDLESS


@pytest.mark.slow
def test_a_layer_keeps_its_own_order_of_evaluation():
    fast, slow = both(CORRECT, STYLES["continuations"])
    agree(fast, slow, PROBES)
    assert "got second" in outcome(fast, "(cons (car 'first) (cdr 'second))")


def test_a_tower_of_mixed_styles():
    fast = collapsed(*(STYLES[name] for name in ("nested", "records", "table"))).load()
    assert [outcome(fast, program) for program in PROBES[:5]] == [
        *("a", "(a c)", "(a b)", "yes", "#t")
    ]


@pytest.mark.slow
@pytest.mark.parametrize("style", ["nested", "negating"])
def test_layers_do_not_pile_up(style):
    sizes = [len(fingerprint(collapsed(*[STYLES[style]] * height).body)) for height in (2, 4)]
    assert sizes[0] == sizes[1]


@pytest.mark.parametrize(
    ("layer", "expected"),
    [
        (f"(lambda (p) (cond ((list? p) {OMEGA}) (else p)))", {"a": "a", "()": ENDLESS}),
        (f"(lambda (p) (let* ((unused {OMEGA})) p))", {"a": ENDLESS}),
        (f"(lambda (p) (cons (car p) {OMEGA}))", {"a": "error: car", "(a)": ENDLESS}),
        (f"(lambda (p) (cons {OMEGA} (car p)))", {"a": ENDLESS}),
        ("(lambda (p) (cons (car p) (cdr 'known)))", {"a": "error: car", "(a)": "error: cdr"}),
        (
            "(lambda (p) (cond ((list? p) (car '())) (else (p))))",
            {"()": "error: car", "a": "error: not"},
        ),
        ("(lambda (p) (let* ((unused (cdr p))) 'ok))", {"a": "error: cdr", "(a)": "ok"}),
        (
            "(lambda (p) ((lambda (f) (f f p)) (lambda (f x) (f f (cdr x)))))",
            {"(a b)": "error: cdr"},
        ),
        ("(lambda (p) ((lambda (f) (f f '())) (lambda (f x) (f f (cons p x)))))", {"a": ENDLESS}),
        ("(lambda () 'no-parameter)", {"a": "error: "}),
        ("'no-procedure", {"a": "error: not a procedure"}),
        ("car", {"(a)": "a", "a": "error: car"}),
        # A test of a choice between two constants: false and true, true and false, or both true.
        (
            "(lambda (p) (cond ((cond ((list? p) (list? 'a)) (else 'x)) 'atom) (else 'list)))",
            {"a": "atom", "()": "list"},
        ),
        (
            "(lambda (p) (cond ((cond ((list? p) '()) (else (list? 'a))) 'list)))",
            {"()": "list", "a": "error: "},
        ),
        (
            "(lambda (p) (cond ((cond ((list? (car p)) 'x) (else 'y))) (else 'never)))",
            {"(())": "x", "(a)": "y", "a": "error: car"},
        ),
        # Procedures that meet at an undecided test are called by one convention, or by none.
        ("(lambda (p) ((cond ((list? p) car) (else (lambda (x) x))) p))", {"(a)": "a", "b": "b"}),
        (
            "(lambda (p) ((cond ((list? p) (lambda x x)) (else (lambda () p))) (cons p '())))",
            {"()": "((()))", "a": "error: "},
        ),
        (
            "(lambda (p) (let* ((f (cond (p (lambda x x)) (else car)))) (cons (f) (f p p))))",
            {"a": "(() a a)"},
        ),
        # A loop that is a new procedure in each round, and asks whether it is the last round's.
        (
            """(lambda (p)
                 (let* ((make (lambda (make x)
                          (lambda (me old items)
                            (cond ((equal? items '()) (cons (equal? me old) x))
                                  ((list? (car items)) (me me me (cdr items)))
                                  (else (let* ((new (make make items)))
                                          (new new me (cdr items))))))))
                        (first (make make p)))
                   (first first (make make p) p)))""",
            {"()": "(#f)", "(())": "(#t ())", "(() a)": "(#f a)", "(a b ())": "(#t b ())"},
        ),
        # Each round makes a new procedure, and compares it with the last round's.
        (
            """(lambda (p)
                 (let* ((make (lambda (x) (lambda () x)))
                        (loop (lambda (loop items old new)
                          (cond ((equal? items '()) (cons (equal? old new) (new)))
                                ((list? (car items)) (loop loop (cdr items) new new))
                                (else (loop loop (cdr items) new (make items)))))))
                   (loop loop p (make p) (make p))))""",
            {"()": "(#f)", "(())": "(#t ())", "(() a)": "(#f a)", "(a b ())": "(#t b ())"},
        ),
    ],
)
@pytest.mark.parametrize("below", [[], [CORRECT]], ids=["alone", "interpreted"])
def test_small_layers(below, layer, expected):
    slow = literal(*below, layer)
    fast, slow = slow.collapsed().load(), slow.load()
    for program, start in expected.items():
        found = outcome(fast, program, 5_000)
        assert found == outcome(slow, program, 5_000)
        assert found.startswith(start)


@pytest.mark.slow
@settings(max_examples=100)
@given(st.data())
def test_any_program_with_unknown_data_in_it(data):
    program = data.draw(pixley_programs())
    unknown = data.draw(st.sampled_from(["(quote ())", "(quote (a))", "(quote a)"]))
    slow = literal(f"(lambda (input) {program.replace(unknown, 'input')})")
    fast, slow = slow.collapsed().load(), slow.load()
    agree(fast, slow, ["()", "a", "(a)", "((b) () c)"])


def write(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.pix").write_text(text)
    return [folder / f"{name}.pix" for name in texts]


# Gives an endless stream, each cell of which would be specialised afresh.
STREAM = """(lambda (p)
  (let* ((from (lambda (from x) (cons x (cons (lambda () (from from (cons 'i x))) '()))))
         (stream (from from '())))
    (cond ((equal? p 'first) (car stream))
          (else (car ((car (cdr (cond ((list? p) stream) (else p))))))))))"""


def test_a_layer_that_cannot_be_collapsed_runs_literally_and_says_so(tmp_path, caplog):
    caplog.set_level(logging.INFO)
    files = write(tmp_path, one=CORRECT, two=CORRECT, stream=STREAM, four="car")
    assert api.stack(files[:3])("first", "") == "()"
    assert caplog.messages == [
        "layer 3 (stream.pix) runs literally: its code would nest more than 80 procedures"
    ]
    assert outcome(tower.build(files).load(), "a") == "(i)"
    assert caplog.messages[-1] == "layer 4 (four.pix) runs literally: the layer below it does"


@pytest.mark.slow
@pytest.mark.parametrize("below", [[], [LIBRARY / "pixley.pix"]], ids=["bottom", "middle"])
def test_code_that_explodes_is_given_up(below, tmp_path, caplog):
    caplog.set_level(logging.INFO)
    files = [*below, *write(tmp_path, dynamic=FAULTY["dynamic-scope"], top=CORRECT)]
    fast, slow = (tower.build(files, as_written).load() for as_written in (False, True))
    assert caplog.messages == [
        f"layer {len(files)} (top.pix) runs literally: "
        "specialising it writes more than 30,000 operations"
    ]
    agree(fast, slow, ["'a"])


@pytest.mark.slow
@pytest.mark.parametrize("style", ["records", "table"])
def test_a_layer_that_is_left_as_text_is_named(style, tmp_path, caplog):
    caplog.set_level(logging.INFO)
    ours, other = write(tmp_path, ours=CORRECT, other=STYLES[style])
    tower.build([ours, other])
    assert not caplog.messages
    assert outcome(tower.build([other, ours]).load(), PROBES[2]) == "(a b)"
    [message] = caplog.messages
    assert message.startswith("layer 2 (ours.pix) may still be interpreted: ")


@pytest.mark.slow
def test_the_budget():
    with pytest.raises(CannotSpecialise, match="more than 1,000 steps"):
        specialise(*literal(CORRECT, CORRECT), budget=1000)
    walk = "(lambda (f x) (cond ((equal? x '()) p) (else (f f (cdr x)))))"
    with pytest.raises(CannotSpecialise, match="more than 20,000 calls"):
        literal(f"(lambda (p) ((lambda (f) (f f '({'a ' * 20_000}))) {walk}))").collapsed()


def test_our_own_towers_collapse_in_silence(caplog):
    caplog.set_level(logging.INFO)
    names = ["pifxley.pifx", "pixley.pifx", "crabwell.pix", "pixley.pix", "p-normalizer.pix"]
    run = api.stack([LIBRARY / name for name in names])
    assert run("(let* ((a b) (c d)) e)", "") == "(let* ((a b)) (let* ((c d)) e))"
    assert not caplog.messages


@pytest.mark.slow
def test_a_layer_that_changes_the_code_is_never_skipped(tmp_path):
    marking = (
        CORRECT.replace(
            "(evaluate evaluate program", "(cons (quote marked) (evaluate evaluate program"
        )
        + ")"
    )
    files = write(tmp_path, marking=marking)
    assert api.stack(files * 5)("'()", "") == "(marked marked marked marked marked)"
    tall = [LIBRARY / "pixley.pix"] * 500
    assert api.stack([*tall, *files, *tall])("'()", "") == "(marked)"


@pytest.mark.slow
def test_a_literal_tower_stacks_every_copy():
    def work(height):
        run = tower.build([LIBRARY / "pixley.pix"] * height, literal=True).load()
        return next(calls for calls in (100, 10_000, 10**6) if outcome(run, "'a", calls) == "a")

    assert [work(height) for height in (1, 2, 3)] == [100, 10_000, 10**6]


@pytest.mark.parametrize("place", [0, 1])
@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (None, "No such file or directory"),
        (b"(lambda (p)\n p", "line 1, column 1: this parenthesis is never closed"),
        (b"(lambda (p) 1)", "line 1, column 13: 1 is not a symbol"),
        (b"\n'caf\xe9", "line 2: this is not UTF-8"),
    ],
)
def test_a_broken_layer_is_named(tmp_path, place, content, reason):
    files = [LIBRARY / "pixley.pix"] * 2
    files[place] = tmp_path / "broken.pix"
    if content:
        files[place].write_bytes(content)
    with pytest.raises(LanguageError) as caught:
        api.stack(files)
    assert str(caught.value).startswith(f"{files[place]}: {reason}")
