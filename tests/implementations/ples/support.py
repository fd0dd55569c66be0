"""Short ways to write PLES in tests, and to see all that a run does."""

import pytest

from falderal_langs.errors import LanguageError
from falderal_langs.ples.interpreter import interpret
from falderal_langs.ples.machine import compile_and_execute
from falderal_langs.ples.notation import show
from falderal_langs.ples.scheduler import Scheduler
from falderal_langs.ples.syntax import parse

on_both = pytest.mark.parametrize("engine", [interpret, compile_and_execute], ids=["ples", "ales"])


def observe(engine, text):
    """What is printed, even before an error, and then the value or `error: ...`."""
    printed = []
    program = parse(text)
    try:
        last = show(Scheduler(engine, printed.append).run(program))
    except LanguageError as error:
        last = f"error: {error}"
    return "".join(printed) + last


def items(*forms):
    return "".join(f"(cons {form} " for form in forms) + "($quote ())" + ")" * len(forms)


def invoke(operation, *arguments):
    return f"($invoke {operation} {items(*arguments)})"


def spawn(*forms):
    return invoke("spawn", f"($closure (_) ($sequence {' '.join(forms)}))")


RECEIVE = invoke("receive")
N_LESS_ONE = invoke("-", "($lookup n)", "($quote 1)")
N_IS_ZERO = invoke("<?", "($lookup n)", "($quote 1)")
AGAIN = f"(apply ($lookup loop) {items(N_LESS_ONE)})"


def loop(times, body, last="($quote done)"):
    """`body` goes round once more with AGAIN."""
    return f"(apply ($closure (loop n) ($if {N_IS_ZERO} {last} {body})) ($quote ({times})))"
