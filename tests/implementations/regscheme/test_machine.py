"""The contract of `drive`, as a library's user sees it."""

from itertools import cycle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_langs.errors import LanguageError, Position
from falderal_langs.regscheme import api
from falderal_langs.regscheme.api import Machine, Status, boot, run, run_portable
from tests.implementations.regscheme.support import PLENTY, PROGRAMS, finish, interrupted, start

FAULTY = [
    "(car '())",
    "(1 . 2 3) (display 'skipped)\n",
    '(error "no" 1)',
    ")\n",
    "#\\nope\n",
    '"\\q"\n',
]
RING = "(define ring (list 1)) (set-cdr! ring ring) "


def transcript(machine, pieces, slices):
    """All that a client sees when it feeds a piece whenever asked, and drives on after errors."""
    pieces, slices, seen = iter(pieces), cycle(slices), ""
    while True:
        ticks, before = next(slices), machine.ticks
        status = machine.drive(ticks)
        assert machine.ticks - before <= ticks
        seen += machine.take_output()
        if status is Status.DONE:
            return seen + machine.value
        if status is Status.ERROR:
            assert isinstance(machine.error, LanguageError)
            seen += f"[{machine.error}]"
        elif status is Status.NEEDS_INPUT:
            piece = next(pieces, None)
            machine.end_input() if piece is None else machine.feed(piece)
        else:
            assert status is Status.NEEDS_TICKS
            assert machine.ticks - before == ticks


@pytest.mark.slow
@settings(max_examples=60)
@given(
    st.lists(st.sampled_from([*PROGRAMS, *FAULTY]), min_size=1, max_size=4).map(" ".join),
    st.lists(st.integers(0, 300), max_size=5).map(lambda sizes: [*sizes, 1]),
    st.lists(st.integers(0, 9), max_size=200),
)
def test_any_slicing_of_ticks_and_input_gives_the_same_output(text, slices, sizes):
    pieces, rest = [], text
    for size in [1, *sizes]:
        pieces.append(rest[:size])
        rest = rest[size:]

    def fed(piece):
        machine = boot(1 << 16)
        machine.feed(piece)
        return machine

    whole = transcript(fed(text), [], [PLENTY])
    assert transcript(fed(pieces[0]), [*pieces[1:], rest], slices) == whole


@pytest.mark.parametrize("text", PROGRAMS)
def test_one_tick_and_one_character_at_a_time(text):
    assert transcript(boot(), text, [1]) == PROGRAMS[text]


@pytest.mark.parametrize(
    "endless",
    [
        "(let loop () (loop))",
        "((call/cc call/cc) (call/cc call/cc))",
        RING + "(write ring)",
        RING + "(equal? ring (cons 1 (let ((r (list 1))) (set-cdr! r r) r)))",
        "(make-string 100000)",
    ],
)
def test_long_work_stops_when_its_ticks_run_out(endless):
    machine = start(boot(), endless)
    before = machine.ticks
    assert machine.drive(20_000) is Status.NEEDS_TICKS
    assert machine.ticks - before == 20_000
    assert len(machine.take_output()) < 20_000


def test_no_ticks_means_no_work():
    machine = start(boot(), "(display 1)")
    before = machine.ticks
    assert [machine.drive(0), machine.drive(-5)] == [Status.NEEDS_TICKS] * 2
    assert machine.ticks == before
    assert finish(machine) == "1"


def test_a_form_runs_as_soon_as_it_is_whole():
    machine = boot()
    machine.feed("(display 1) (display")
    assert machine.drive(PLENTY) is Status.NEEDS_INPUT
    assert machine.take_output() == "1"
    assert machine.drive(PLENTY) is Status.NEEDS_INPUT
    assert finish(machine, " 2) 3") == "23"


def test_done_lasts_until_there_is_more_input():
    machine = boot()
    assert finish(machine, "(define x 5) x") == "5"
    assert (machine.drive(1), machine.value, machine.error) == (Status.DONE, "5", None)
    assert finish(machine, "(+ x 1)") == "6"


def test_programs_that_are_queued_end_one_by_one():
    machine = start(start(start(boot(), "1"), ""), "\n (car 3)")
    assert [finish(machine), finish(machine)] == ["1", ""]
    assert machine.drive(PLENTY) is Status.ERROR
    assert machine.error.position == Position(2, 2)


def test_after_an_error_the_machine_goes_on_with_the_next_form_or_line():
    seen = transcript(boot(), ["(car 1) (display 2) ] (display 3)\n(display 4) (5"], [PLENTY])
    assert seen == (
        "[line 1, column 1: car: expected a pair, got 1]2"
        "[line 1, column 21: unexpected character ]]4"
        "[line 2, column 13: this parenthesis is never closed]"
    )


def test_a_program_waits_for_data_only_if_more_was_promised():
    machine = boot()
    assert finish(machine, "(read)") == "#<eof>"
    machine.feed_data("(a\n", more=True)
    assert start(machine, "(list (read) (char-ready?) (read))").drive(PLENTY) is Status.NEEDS_DATA
    for char in "b)12":
        machine.feed_data(char, more=True)
        assert machine.drive(PLENTY) is Status.NEEDS_DATA
    twin = machine.copy()
    machine.feed_data("3")
    twin.feed_data("")
    assert [finish(machine), finish(twin)] == ["((a b) #f 123)", "((a b) #f 12)"]


def test_text_and_data_keep_their_own_places_through_an_abort():
    machine = boot()
    machine.feed_data("\n\n", more=True)
    assert start(machine, "\n(read)").drive(PLENTY) is Status.NEEDS_DATA
    machine.abort()
    machine.feed_data(" ) next")
    assert transcript(machine, ["  (read) (read)"], [PLENTY]) == (
        "[line 1, column 3: read: line 3, column 2 of the input:"
        " unexpected closing parenthesis]next"
    )


def test_an_error_leaves_every_dynamic_wind():
    text = """(define k #f) (call/cc (lambda (c) (set! k c)))
        (dynamic-wind list car (lambda () (display 'after))) (k 1)"""
    assert transcript(boot(), [text], [PLENTY]).endswith("got 0]1")


def test_a_bare_machine_has_primitives_and_no_bindings():
    machine = start(Machine(), "define")
    assert machine.drive(PLENTY) is Status.ERROR
    assert machine.error.message == "unbound variable: define"
    machine.abort()
    assert finish(machine, "(#<define> def #<define>) (def x (#<+> 1 2)) x") == "3"


def test_a_copy_goes_its_own_way():
    machine = start(boot(), "(define n 0) (let loop () (set! n (+ n 1)) (if (< n 99) (loop))) n")
    assert machine.drive(2000) is Status.NEEDS_TICKS
    twin = machine.copy()
    assert finish(machine) == "99"
    assert finish(machine, "(set! n 'other)") == ""
    assert finish(twin) == "99"
    assert finish(twin, "n") == "99"


def test_a_fault_of_the_machine_is_an_error_status_and_never_the_programs_error(monkeypatch):
    machine = boot()
    del machine._memory[100:]
    assert start(machine, "(+ 1 2)").drive(PLENTY) is Status.ERROR
    assert isinstance(machine.error, IndexError)
    machine.abort()
    assert machine.drive(PLENTY) is Status.ERROR
    monkeypatch.setattr(api, "boot", lambda: machine)
    with pytest.raises(IndexError):
        run("1")


def test_a_machine_that_was_interrupted_refuses_to_go_on():
    machine = start(boot(), "(let loop () (loop))")
    with interrupted():
        machine.drive(PLENTY)
    assert machine.drive(1) is Status.ERROR
    assert isinstance(machine.error, RuntimeError)


@pytest.mark.parametrize("words", [-1, 0, 255, 1 << 40])
def test_an_impossible_heap_is_refused(words):
    with pytest.raises(ValueError, match="the heap must have"):
        Machine(words)


def test_nothing_leaks_from_one_run_to_the_next(capsys):
    assert run("(define leaked 1) (set! car cdr) (display 'x)", "") == "x"
    assert run_portable("''a", "") == "(quote a)"
    assert run("(car '('a 2))", "") == "'a"
    with pytest.raises(LanguageError, match="unbound variable: leaked"):
        run("leaked", "")
    assert capsys.readouterr() == ("", "")
