"""Long loops hold no more memory than short ones, and nothing is too deep or too large."""

import gc
import sys

import pytest

from falderal_langs.errors import LanguageError
from falderal_langs.ples import api
from falderal_langs.ples.compiler import compile_program
from falderal_langs.ples.listing import as_list
from falderal_langs.ples.scheduler import Scheduler
from falderal_langs.ples.syntax import parse
from tests.implementations.ples.support import (
    AGAIN,
    N_IS_ZERO,
    N_LESS_ONE,
    RECEIVE,
    invoke,
    items,
    loop,
    observe,
    on_both,
    spawn,
)

DEEP = 3000  # three times Python's recursion limit
PROBE = "($invoke print ($quote (probe)))"
ME = invoke("process")


def growth(engine, text):
    """How many more blocks of memory are in use at the program's second print than its first."""
    counts = []

    def count_blocks(_):
        gc.collect()
        counts.append(sys.getallocatedblocks())

    Scheduler(engine, count_blocks).run(parse(f"{PROBE} {text}"))
    before, after = counts
    return after - before


@pytest.mark.slow
@on_both
def test_a_million_tail_calls_take_constant_space(engine):
    assert growth(engine, loop(1_000_000, AGAIN, PROBE)) < 500


@pytest.mark.slow
@on_both
def test_other_calls_do_take_space(engine):
    assert growth(engine, loop(DEEP, f"(cons {AGAIN} ($quote ()))", PROBE)) > DEEP


@pytest.mark.slow
@on_both
def test_every_tail_position_takes_constant_space(engine):
    body = (
        "($sequence ($define x ($quote 1)) ($scope ($let y ($quote 2) ($let/cc k"
        f" (apply ($lookup k) ($if ($quote #true) {AGAIN} ($quote no)))))))"
    )
    assert growth(engine, loop(DEEP, body, PROBE)) < 500


@pytest.mark.slow
@on_both
def test_a_loop_through_a_continuation_takes_constant_space(engine):
    text = (
        f"($define (k . n) ($let/cc k (cons ($lookup k) ($quote {DEEP}))))"
        f"($if {N_IS_ZERO} {PROBE} (apply ($lookup k) (cons ($lookup k) {N_LESS_ONE})))"
    )
    assert growth(engine, text) < 500


@pytest.mark.slow
@on_both
def test_ended_processes_and_cancelled_timers_are_forgotten(engine):
    child = spawn(invoke("link", "($lookup me)"), invoke("monitor", "($lookup me)"))
    timer = invoke("send-after", "($quote 5)", "($lookup me)", "($quote x)")
    body = (
        f"($sequence {invoke('monitor', child)} {RECEIVE} {invoke('cancel-timer', timer)} {AGAIN})"
    )
    assert growth(engine, f"($define me {ME}) {loop(DEEP, body, PROBE)}") < 500


@pytest.mark.slow
@on_both
def test_an_exit_spreads_down_a_long_chain_of_links(engine):
    link_to_next = invoke("link", spawn(AGAIN))
    text = loop(DEEP, f"($sequence {link_to_next} {RECEIVE})", "($invoke exit ($quote (end)))")
    assert observe(engine, text).endswith(f"reason end, in the linked process #<pid {DEEP}>")


@pytest.mark.slow
@on_both
def test_deeply_nested_forms(engine):
    layer = "($scope ($let x ($quote 1) ($if ($quote #true) (apply ($closure (_) ($let/cc k (cons "
    close = " ($quote ())))) ($quote ())) ($quote no))))"
    text = layer * 1100 + "($lookup x)" + close * 1100
    assert observe(engine, text) == "(" * 1100 + "1" + ")" * 1100


@on_both
def test_deep_parameter_trees(engine):
    tree, value = ("(" * DEEP + leaf + ")" * DEEP for leaf in "x7")
    assert observe(engine, f"($let {tree} ($quote {value}) ($lookup x))") == "7"


@pytest.mark.slow
@pytest.mark.parametrize("opening", ["(", "#(", "(a . #("])
def test_deep_data_is_printed_and_compared(opening):
    value = opening * DEEP + "x" + ")" * (DEEP * opening.count("("))
    assert api.run(f"($quote {value})") == value
    assert api.run(f"($invoke equal? ($quote ({value} {value})))") == "#true"
    assert api.run(f"($invoke equal? ($quote ({value} {value.replace('x', 'y')})))") == "#false"


@pytest.mark.slow
def test_long_programs_are_listed():
    text = "(apply ($lookup f) ($quote ()))" * DEEP
    assert api.ples_to_ales(text).count("frame-select") == DEEP
    assert as_list(compile_program(parse(text))).count("frame-select") == DEEP


def test_huge_integers():
    assert api.run(f"($invoke + ($quote ({'9' * 10_000} 1)))") == "1" + "0" * 10_000


def test_an_error_shows_only_the_start_of_a_huge_value():
    doubled = f"($define x (cons ($lookup x) {invoke('tuple', '($lookup x)')}))" * 200
    with pytest.raises(LanguageError, match="apply needs a closure") as error:
        api.run(f"($define x ($quote a)) {doubled} (apply ($lookup x) {items()})")
    assert len(error.value.message) < 200
