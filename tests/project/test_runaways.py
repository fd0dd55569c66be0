"""An endless or memory-hungry program costs one result, in every bundled language."""

import pytest

from falderal_py.config.file import Config
from falderal_py.config.registry import Registry
from tests.support import block, cases, configure, run, spec

pytestmark = pytest.mark.usefixtures("project")
# Endless, memory-hungry, and one that gives `ok`.
PIXLEY = (
    "((lambda (f) (f f)) (lambda (f) (f f)))",
    "((lambda (f) (f f)) (lambda (f) (cons f (f f))))",
    "(quote ok)",
)
PLES = (
    "(apply ($closure (f) (apply ($lookup f) ($quote ()))) ($quote ()))",
    "(apply ($closure (f . s) (apply ($lookup f) ($invoke string-append (cons ($lookup s)"
    ' (cons ($lookup s) ($quote ())))))) ($quote "x"))',
    "($quote ok)",
)
PICO = ("while(true, 0)", '{ s: "x"; while(true, s:= s + s) }', '"ok"')
PEG = ('[spin] "spin" :def\n    | spin', "2 100000000000 ^", "ok")
PROGRAMS = {
    **dict.fromkeys(["pixley", "pixley-cek", "tower3", "pixley-on-ales"], PIXLEY),
    "regscheme": (PIXLEY[0], "(make-string 100000000 #\\a)", PIXLEY[2]),
    **dict.fromkeys(["ples", "ales"], PLES),
    **dict.fromkeys(["pico", "pico-meta"], PICO),
    "peg": PEG,
}


@pytest.mark.slow
@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize(("which", "status", "timeout"), [(0, "timeout", 2), (1, "crash", 120)])
def test_it_costs_one_result(name, which, status, timeout):
    table = next(iter(Registry(Config(".")).get(name).bindings.values())).table
    configure(small={**table, "memory_mb": 100, "timeout": timeout})
    programs = PROGRAMS[name]
    path = spec(None, block(f"| {programs[which]}", "?"), cases((programs[2], "ok")))
    done, statuses = run(path, "-j", 1)
    assert statuses == [status, "pass"], done.out
    assert which == 0 or "memory" in done.out.lower()
