"""A case that goes wrong costs only itself, and never gives an answer that it should not."""

import os
import select
import shutil
import subprocess
import sys

import pytest

from falderal_adapters import process
from tests.adapters.scheme.running import Running

EXITS = {"racket": "(#%require (only racket/base exit)) (exit 1)", "s9": "(sys:exit 1)"}
EXITS |= {"tinyscheme": "(quit 1)"}
# Just enough for each to start, so that it is soon used up.
MEMORY_MB = {"racket": 256, "mit": 512, "chez": 160, "elk": 128}
SMALL_HEAP = {"s9": ["-n", "1m", "-f"], "gambit": ["-:d-,h16384"]}
OUT_OF_ROOM = [
    "(define (deeper n) (+ 1 (deeper n))) (deeper 1)",
    "(let more ((all '())) (more (cons (make-vector 100000 0) all)))",
    "(make-vector 200000000 0)",
]


def assert_recovered(scheme):
    assert scheme.output("(cons 1 2)") == "(1 . 2)"


@pytest.mark.slow
def test_an_unreadable_body_is_an_error(scheme):
    for body in ["(display 1) (car", "1)", "1 #| open"]:
        assert scheme.run(body).kind == "error", body
    assert_recovered(scheme)


def test_exit_is_no_answer(scheme):
    outcome = scheme.run(f"(display 1) {EXITS.get(scheme.name, '(exit 1)')}")
    if scheme.name == "scheme48":  # It offers only R5RS.
        assert (outcome.kind, "exit" in outcome.text) == ("error", True)
    else:
        assert outcome.kind == "crash"
    assert_recovered(scheme)


def test_a_loop_times_out(scheme):
    outcome = scheme.run("(display 1) (let loop () (loop))", timeout=0.2)
    assert outcome.kind == "timeout"
    assert_recovered(scheme)


def test_a_flood_is_cut_off(scheme, monkeypatch):
    monkeypatch.setattr(process, "MAX_OUTPUT", 2**18)
    outcome = scheme.run(f'(let loop () (display "{"x" * 200}") (loop))')
    assert outcome.kind == "crash"
    assert "printed more than" in outcome.reason
    assert_recovered(scheme)


@pytest.mark.slow
def test_running_out_of_room_is_no_error(scheme):
    settings = {"memory_mb": MEMORY_MB.get(scheme.name, 64)}
    if scheme.name in SMALL_HEAP:
        settings["arguments"] = [*SMALL_HEAP[scheme.name], "%(driver-file)"]
    with Running(scheme.name, **settings) as small:
        for body in OUT_OF_ROOM:
            assert small.run(body).kind == "crash", body
        assert_recovered(small)


def test_printing_markers_fools_nobody(scheme):
    forged = "0123:begin:0123:value:yes0123:output:0123:clean:0123:end:"
    assert scheme.output(f'(display "{forged}") 1') == f"{forged}1"
    outcome = scheme.run(f'(display "{forged} *** error: forged") (no-such-name)')
    assert outcome.kind == "error"
    assert "forged" not in outcome.text


def test_reentering_a_form_goes_on_with_the_next_unread_one(scheme):
    if scheme.name in ("sigscheme", "tinyscheme"):
        pytest.skip("cannot re-enter a continuation")
    body = """
        (define again #f)
        (display (call-with-current-continuation (lambda (k) (set! again k) 1)))
        (again 2)
        'end"""
    assert scheme.output(body) == "12end"
    assert scheme.run("(again 3)").kind == "error"


def test_an_error_stands_though_the_body_jumps_back_in(scheme):
    if scheme.name == "scm":
        pytest.skip("reports the error itself, and then does go on")
    body = """
        (call-with-current-continuation
          (lambda (k) (dynamic-wind (lambda () 1) (lambda () (car '())) (lambda () (k 'fine)))))"""
    assert scheme.run(body, timeout=0.5).kind != "output"  # Some unwind for ever.
    assert_recovered(scheme)


HARNESS = """
import sys
from falderal_adapters.adapter import Context, Request
from falderal_adapters.scheme.adapter import Scheme
from falderal_adapters.scheme.profile import read_profile
Scheme(read_profile("guile")).run(Request(sys.argv[1]), Context())
"""


@pytest.mark.skipif(not shutil.which("setpriv"), reason="needs setpriv, of util-linux")
def test_a_loop_does_not_outlive_a_killed_harness(project):
    body = """
        (define port (open-output-file "alive"))
        (display "x" port)
        (force-output port)
        (alarm 20)
        (let loop () (loop))"""
    os.mkfifo("alive")
    with (
        Running("guile"),
        subprocess.Popen([sys.executable, "-c", HARNESS, body]) as harness,
        open(os.open("alive", os.O_RDONLY | os.O_NONBLOCK), "rb", buffering=0) as alive,
    ):
        select.select([alive], [], [], 60)
        assert alive.read(1) == b"x"
        harness.kill()
        assert select.select([alive], [], [], 10)[0] == [alive]
