import dataclasses
from unittest import mock

import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from falderal_langs.pico import meta
from falderal_langs.pico.api import run, run_meta
from falderal_langs.pico.control import CONTROLS
from falderal_langs.pico.machine import RULES
from falderal_langs.pico.primitives import Console, global_environment
from falderal_langs.pico.printer import displayed
from falderal_langs.pico.syntax import read
from falderal_langs.pico.values import Application, Reference
from tests.implementations.pico.programs import EXPRESSIONS, PRELUDE, outcome


def run_briefly(program):
    """Run on the machine, and reject an example that seems not to end."""
    fuel = iter(range(300))

    def metered(rule):
        return lambda *state: reject() if next(fuel, None) is None else rule(*state)

    with mock.patch.dict(RULES, {kind: metered(RULES[kind]) for kind in (Application, Reference)}):
        return run(program)


@pytest.mark.slow
@settings(max_examples=120)
@given(st.lists(EXPRESSIONS, min_size=1, max_size=3))
def test_both_evaluators_agree(expressions):
    program = f"{{ {PRELUDE}; display({'); display('.join(expressions)}); [a, t] }}"
    assert outcome(run_briefly, program) == outcome(run_meta, program)


@pytest.mark.parametrize(
    "context",
    [
        *[
            "[1, @]",
            "f(@)",
            "(@)(1)",
            "[1][@]",
            "x: @",
            "t[2]: @",
            "t[@]: 1",
            "f:= @",
            "[1][1]:= @",
        ],
        *["(@).x", "root.abs(@)", "root.empty[@]", "'g(1, '@)", "if(@, 1)", "if(true, @) + 1"],
        *["!(@)", "true & (@) & true", "while(@, 1)", "for(0, true, @, 1)", "case(1, @, 2)"],
        *["if(maybe(a, b): @, 1)", "1 # (@) # 3", "eval(@)", "continue(1, @)"],
    ],
)
def test_both_evaluators_keep_the_same_frames(context):
    sites = "sites(t): if(is_void(t), [], get(t, 1) # sites(get(t, 3)))"
    hole = "call(escape(sites(get(continuation, 2))))"
    program = f"{{ {sites}; f(x): x; {context.replace('@', hole)}; 0 }}"
    assert run(program) == run_meta(program)


@pytest.mark.parametrize("evaluator", [run, run_meta])
@pytest.mark.parametrize(
    ("code", "change", "value"),
    [
        ("{ @; t }[1, 1]", "set(c, 2, [1, 2])", "2"),
        ("d.t[{ @; 1 }, 1]", "get(get(c, 2), 2)[2]:= 2", "2"),
        ("t[{ @; 1 }]:= 1", "set(c, 2, 2)", "2"),
        ("t[{ @; 1 }, 3]:= 2", "get(get(c, 1), 2)[2]:= 1", "2"),
        ("for(@, n < 1, n:= 1, 1)", "get(c, 2)[4]:= 2", "2"),
        ("until(true, { @; n:= n + 1 })", "get(c, 2)[1]:= 'n = 2", "2"),
        ("'f('{ @; 1 }, 1)", "get(get(c, 1), 2)[2]:= 2", "f(1, 2)"),
    ],
)
def test_a_part_is_read_when_its_turn_comes(evaluator, code, change, value):
    """An early part of the code `c` changes a later one."""
    source = code.replace("@", "change()")
    prelude = f"t:: [[1, 2]]; d: capture(); n: 0; c: 0; change(): {change}"
    assert evaluator(f'{{ {prelude}; c:= read("{source}"); eval(c) }}') == value


def test_the_evaluator_borrows_no_reflective_control():
    def forbidden(*state):
        raise AssertionError("meta.pico handed its work to the machine")

    borrowed = {"eval", "call", "continue", "capture", "commit", "escape"}
    controls = [
        dataclasses.replace(control, rule=forbidden) if control.name in borrowed else control
        for control in CONTROLS
    ]
    program = "{ commit(capture()); escape(eval('1 + call(continue(continuation, 2)))) }"
    with mock.patch("falderal_langs.pico.primitives.CONTROLS", controls):
        assert run_meta(program) == "3"
        with pytest.raises(AssertionError, match="handed its work"):
            run(program)


def edited(old, new):
    assert meta.source().count(old) == 1
    return mock.patch.object(meta, "_definition", lambda: read(meta.source().replace(old, new)))


def test_editing_the_definition_changes_the_language():
    with edited("verdict(2, 3)", "verdict(3, 2)"):
        assert run_meta('if(true, "then", "else")') == "else"


def test_a_fault_in_the_definition_is_not_an_error_of_the_program():
    with edited("verdict(2, 3)", "typo"), pytest.raises(RuntimeError, match="identifier: typo"):
        run_meta("if(true, 1, 2)")


@pytest.mark.slow
def test_the_evaluator_runs_itself():
    env = global_environment(Console(write=len, read_line=str), *meta.LOANS)
    tower = read(f"({meta.source()})('(f(g()): g())(7), void)[1]")
    assert displayed(meta.MetaEvaluator()(tower, env).value) == "7"
