"""The assembler, and what it guarantees about any microcode."""

import ast

import pytest

from falderal_langs.regscheme.assembler import assemble
from falderal_langs.regscheme.machine import _microcode
from falderal_langs.regscheme.syntax import MicrocodeError


@pytest.mark.slow
def test_a_tick_has_no_loop_call_or_exception_and_knows_only_integers():
    (wire,) = ast.parse(_microcode().source).body
    ticks = [node for node in wire.body if isinstance(node, ast.FunctionDef)]
    nodes = [node for tick in ticks for node in ast.walk(tick)]
    statements = {type(node) for node in nodes if isinstance(node, ast.stmt)}
    straight = {ast.Nonlocal, ast.Assign, ast.AugAssign, ast.Delete, ast.If, ast.Return}
    assert statements == {ast.FunctionDef, *straight}
    assert not any(isinstance(node, ast.Call | ast.Attribute | ast.comprehension) for node in nodes)
    assert {type(node.value) for node in nodes if isinstance(node, ast.Constant)} == {int}


def test_it_runs_microcode_that_is_no_scheme():
    text = """
counters n
macro twice(x) = x * 2
macro say(digit):
    emit('0' + digit)
start:
    n = 1
again:
    say(n)      ; a comment
    n = twice(n + 1) - 1
    if n < 10: goto again
    halt DONE
    goto start
"""
    microcode = assemble([("count.mc", text)])
    ports = [[]]
    ticks, registers = microcode.wire([], [], ports)
    pc = microcode.labels["start"]
    while pc >= 0:
        pc = ticks[pc]()
    assert "".join(map(chr, ports[0])) == "137"
    assert registers["n"].cell_contents == 15


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("    goto nowhere", "nowhere is not defined"),
        ("    jump start", "jump start is not an instruction"),
        ("    free = cons(1)", "no operation cons takes 1 operands"),
        ("    free = word(1, 2)", "no operation word takes 2 operands"),
        ("    free = (1", "a parenthesis is never closed"),
        ("    if free: call start", "call, halt and await end a tick"),
        ("    if cons(1, 2) == 0 or free: return", "a condition cannot allocate"),
        ("    free = 1", "a file must end with a jump"),
        ("start:", "start is defined twice"),
        ("counters free", "free is defined twice"),
        ("free = 1", "expected a declaration or a label"),
    ],
)
def test_a_mistake_in_the_microcode_is_reported_at_its_line(line, message):
    with pytest.raises(MicrocodeError, match=f"bad.mc:2: {message}"):
        assemble([("bad.mc", f"start:\n{line}\n")])
