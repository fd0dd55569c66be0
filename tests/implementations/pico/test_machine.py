import gc
import itertools
import re
from pathlib import Path

import pytest

from falderal_langs.errors import LanguageError
from falderal_langs.pico.api import run, run_meta
from falderal_langs.pico.primitives import Console, global_environment
from falderal_langs.pico.rules import execute
from falderal_langs.pico.syntax import read
from falderal_langs.pico.values import Binding, Frame, Native
from tests.implementations.pico.programs import outcome

SILENCE = Console(write=len, read_line=str)
LONG = 5000
both = pytest.mark.parametrize("run", [run, run_meta])


@pytest.mark.slow
def test_recursion_100_000_deep():
    assert run("{ sum(n): if(n = 0, 0, n + sum(n - 1)); sum(100000) }") == str(100000 * 100001 // 2)


@pytest.mark.slow
def test_an_error_or_a_continuation_may_drop_a_deep_thread():
    dive = "dive(n, bottom()): if(n = 0, bottom(), 1 + dive(n - 1, bottom()))"
    assert run(f"{{ {dive}; call(dive(20000, continue(continuation, 7))) }}") == "7"
    with pytest.raises(LanguageError, match="division by zero"):
        run(f"{{ {dive}; dive(20000, 1 / 0) }}")


@pytest.mark.slow
@both
@pytest.mark.parametrize(
    "loop",
    [
        "{ go(n): if(n = 0, display(), { n; go(n - 1) }); go(ROUNDS) }",
        "{ go(n): (n = 0)(display(), true & call(eval('go(n - 1)))); go(ROUNDS) }",
        "{ n: ROUNDS; while(n > 0, { m: n - 1; if(m = 0, display()); n:= m }) }",
        "{ n: ROUNDS; k: call(continuation); if((n:= n - 1) > 0, continue(k, k), display()) }",
    ],
)
def test_loops_run_in_constant_space(run, loop, monkeypatch):
    """Counts the live frames and bindings at the moment that the last round displays."""
    counts = []

    def census(*values):
        gc.collect()
        counts.append(sum(type(thing) in (Frame, Binding) for thing in gc.get_objects()))
        return ""

    monkeypatch.setattr("falderal_langs.pico.primitives.displayed", census)
    gc.freeze()  # Leaves pytest's own objects out of the census, which makes it quick.
    try:
        for rounds in (5, 25):
            run(loop.replace("ROUNDS", str(rounds)))
    finally:
        gc.unfreeze()
    assert counts[0] == counts[1] > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("program", "output"),
    [
        ("{" + "abs(1); " * LONG + "2}", "2"),
        ("true" + " & true" * LONG, "true"),
        ("case(1, " + "0, 0, " * LONG + "2)", "2"),
        ("{ a $ b: a + b; 0" + " $ 1" * LONG + " }", str(LONG)),
        (f"{{ n: {LONG}; while(n > 0, n:= n - 1) }}", "0"),
        ("size(t[" + "1, " * LONG + "1]: 0)", "1"),
    ],
    ids=["begin", "and", "case", "fold", "while", "dimensions"],
)
def test_long_programs_use_no_python_stack(program, output):
    assert run(program) == output


def test_natives_are_found_without_a_search():
    """A binding without a name stops any search that passes it."""
    env = execute(read("{ size: 1; x: 2; wall: 3 }"), global_environment(SILENCE)).environment
    del env.name
    assert execute(read("{ f(n): abs(n) + root.size([]); f(-4) }"), env).value == 4
    with pytest.raises(AttributeError):
        execute(read("x"), env)


def test_a_renamed_native_is_gone_even_when_it_was_reached_from_below():
    rename = 'find(d): if(get(d, 1) = "cos", set(d, 1, "gone"), find(get(d, 3))); find(root)'
    assert run(f"{{ {rename}; gone(0) }}") == "1"
    with pytest.raises(LanguageError, match="undefined identifier: cos"):
        run(f"{{ {rename}; cos(0) }}")


@both
def test_nothing_leaks_from_one_run_to_the_next(run):
    spoil = "wreck(d): if(is_void(d), 0, { set(d, 2, 0); wreck(get(d, 3)) })"
    assert outcome(run, f"{{ x: 1; {spoil}; wreck(root) }}")[0] == "error"
    assert run("if(true, 1 + 1)") == "2"
    assert outcome(run, "x") == ("error", "line 1, column 1: undefined identifier: x")


def test_a_table_too_large_for_memory_is_not_an_error_of_the_program():
    with pytest.raises(MemoryError):
        run("t[100000000000, 100000000000]: 0")


def natives():
    return {binding.name: binding.value for binding in global_environment(SILENCE).chain()}


def test_no_arguments_make_a_native_crash():
    samples = read(
        '[0, -1, 7, 2.5, 1e308, trunc(1e308) * 99, "", "a", void, true, [], [\'x], \'x, \'f(x),'
        " f(x): x, root, call(continuation), get(call(continuation), 2)]"
    )
    values = execute(samples, global_environment(SILENCE)).value.items
    env = global_environment(SILENCE)
    errors = 0
    for name, native in natives().items():
        if not isinstance(native, Native) or name in ("while", "until"):
            continue
        for count in range(min(native.most + 1, 2) + 1):
            call = read(f"{name}({', '.join('ab'[:count])})")
            for a, b in itertools.product(values, values if count == 2 else [0]):
                try:
                    execute(call, Binding("a", a, Binding("b", b, env)))
                except LanguageError as error:
                    errors += error.position is not None
    assert errors > 1000


def test_the_docs_list_exactly_the_natives():
    page = (Path(__file__).parents[3] / "docs/languages/pico.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\|.*", page.split("## Natives")[1].split("\n## ")[0], re.MULTILINE)
    listed = re.findall(r"`([^`]+)`", "".join(rows).replace(r"\|", "|"))
    assert sorted(listed) == sorted(natives())
