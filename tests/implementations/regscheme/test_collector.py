import pytest

from falderal_langs.regscheme import api
from falderal_langs.regscheme.api import Machine, Status, boot, run
from tests.implementations.regscheme.support import PLENTY, PROGRAMS, finish, lean, start

BARE = """
(#<define> def #<define>)
(def (upto n l) (#<if> (#<=> n 0) l (upto (#<-> n 1) (#<cons> n l))))
(def (sum l n) (#<if> (#<null?> l) n (sum (#<cdr> l) (#<+> n (#<car> l)))))
(def nil (#<quote> ()))
"""


def bare(heap_words):
    machine = Machine(heap_words)
    finish(machine, BARE)
    return machine


@pytest.mark.slow
@pytest.mark.parametrize("text", PROGRAMS)
def test_a_collection_at_every_allocation(text):
    machine = lean(text)
    machine.collect_at_every_allocation()
    before = machine.collections
    assert finish(machine, text) == PROGRAMS[text]
    assert machine.collections - before > len(text) / 3


def test_an_error_message_survives_a_collection_at_every_allocation():
    machine = bare(2048)
    machine.collect_at_every_allocation()
    assert start(machine, '(#<error> "no" (#<quote> ((a) "b")))').drive(PLENTY) is Status.ERROR
    assert machine.error.message == 'no (a) "b"'


def test_a_tiny_heap_serves_a_long_computation():
    machine = bare(1200)
    text = "(def (go n t) (#<if> (#<=> n 0) t (go (#<-> n 1) (sum (upto 10 nil) t)))) (go 100 0)"
    assert finish(machine, text) == "5500"
    assert machine.heap_words == 1200
    assert machine.collections > 200


@pytest.mark.parametrize("heap_words", range(1001, 1100, 7))
def test_a_full_heap_waits_for_the_client_to_grow_it(heap_words):
    machine = start(bare(heap_words), "(sum (upto 300 nil) 0)")
    assert machine.drive(PLENTY) is Status.OUT_OF_MEMORY
    assert machine.drive(PLENTY) is Status.OUT_OF_MEMORY
    assert machine.heap_words == heap_words
    machine.grow()
    machine.grow()
    assert finish(machine) == "45150"
    assert machine.heap_words == 4 * heap_words


@pytest.mark.parametrize("hungry", ["(upto -1 nil)", "(#<make-string> 4000000000000000000 #\\a)"])
def test_abort_frees_a_full_heap(hungry):
    machine = start(bare(1200), hungry)
    assert machine.drive(PLENTY) is Status.OUT_OF_MEMORY
    machine.abort()
    assert finish(machine, "(sum (upto 10 nil) 0)") == "55"


def test_the_client_may_grow_abort_or_copy_between_any_two_ticks():
    machine = start(bare(1000), '(#<string->symbol> "new") (sum (upto 15 nil) 0)')
    collecting, edges = False, 0

    def meddle():
        grown, aborted = machine.copy(), machine.copy()
        grown.grow()
        assert finish(grown) == "120"
        aborted.abort()
        assert finish(aborted, "(sum (upto 40 nil) 0)") == "820"

    while machine.drive(1) is Status.NEEDS_TICKS:
        at_edge = collecting != (machine.stack_depth is None)
        collecting ^= at_edge
        edges += at_edge
        if at_edge or machine.ticks % 53 == 0:
            meddle()
    assert edges >= 4, "both halves of the heap must have had a turn"


@pytest.mark.slow
def test_sharing_and_cycles_survive():
    text = """
        (define s (make-string 2 #\\a))
        (define ring (list s s))
        (set-cdr! (cdr ring) ring)
        (string-set! (car ring) 0 #\\b)
        (list (eq? ring (cddr ring)) (eq? s (cadr ring)) (cadr ring))"""
    machine = lean(text)
    machine.collect_at_every_allocation()
    assert finish(machine, text) == '(#t #t "ba")'


def test_garbage_is_reclaimed():
    machine = bare(1 << 14)

    def live_after(text):
        finish(machine, text)
        twin = machine.copy()
        twin.collect_at_every_allocation()
        finish(twin, "0")
        return twin.live_words

    empty = live_after("(def big nil)")
    assert live_after("(def big (upto 1000 nil))") == empty + 2000
    assert live_after("(def big nil)") == empty


@pytest.mark.slow
def test_the_prelude_boots_from_the_smallest_heap():
    machine = boot(256)
    assert machine.heap_words <= 1 << 16
    assert finish(machine, "(map + '(1) '(2))") == "(3)"


def test_run_grows_the_heap():
    assert run("(string-length (make-string 200000))") == "200000"


@pytest.mark.slow
def test_running_out_of_memory_is_not_the_programs_error(monkeypatch):
    monkeypatch.setattr(api, "_LARGEST_HEAP", 1 << 18)
    with pytest.raises(MemoryError):
        run("(define (f) (+ 1 (f))) (f)")
