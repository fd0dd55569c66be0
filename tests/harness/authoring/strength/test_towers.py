import sys

import pytest

from falderal_langs.pixley.mutator import faults
from falderal_langs.pixley.plugin import LIBRARY
from falderal_langs.pixley.syntax import PIFXLEY, PIXLEY, parse
from falderal_langs.sexp import read_one
from tests.harness.authoring.strength.projects import find, statuses, strength
from tests.support import cases, cli, configure, spec, write

pytestmark = pytest.mark.usefixtures("project")

LAYER = """\
(lambda (program) ; a ) in a comment
  (cond ((list? program)
         (car program))
        (else
         'atom)))
"""


def test_a_layer_is_mutated_in_a_copy_and_an_unreached_branch_is_told_apart(project):
    write("first.pix", LAYER)
    configure(lang={"tower": ["first.pix"]})
    spec(None, cases(("(a b)", "a")))
    assert statuses(strength()[1]) == {
        (2, "(list? program) → (list? (quote false))"): "caught",
        (2, "(list? program) → (quote true)"): "survived",
        (2, "(list? program) → program"): "survived",
        (2, "program → (quote ())"): "survived",
        (3, "(car program) → program"): "caught",
        (3, "car → cdr"): "caught",
        (3, "program → (quote ())"): "caught",
        (5, "'atom → (quote mutant)"): "unreached",
    }
    assert (project / "first.pix").read_text() == LAYER


def test_a_tower_on_another_base_takes_a_mutator_from_the_configuration():
    write("first.layer", LAYER)
    mutator = (
        "def faults(text):\n    return [(text.find(w), text.find(w) + 3, 'cdr') for w in WORDS]"
    )
    write("mine.py", f"WORDS = ['car', 'ato']\n{mutator}")
    table = {"tower": ["first.layer"], "python": "falderal_langs.pixley.api:run"}
    configure(lang=table)
    spec(None, cases(("(a b)", "a")))
    done = cli("strength", "spec.md", "--impl", "lang")
    assert done.status == 2 and 'there is no mutator for ".layer" files' in done.err
    with open("falderal.toml", "a") as file:
        file.write('[mutator]\nlayer = "mine:faults"\n')
    _, mutants = strength()
    del sys.modules["mine"]
    assert find(mutants, "car → cdr")["status"] == "caught"
    assert find(mutants, "ato → cdr")["status"] == "survived"


@pytest.mark.parametrize(("name", "dialect"), [("pixley.pix", PIXLEY), ("pifxley.pifx", PIFXLEY)])
def test_mutants_and_tripwires_of_an_interpreter_are_well_formed(name, dialect):
    text = (LIBRARY / name).read_text()
    found = list(faults(text))
    assert len(found) > 300
    for *edit, _, tripwire in found[::13]:
        for start, end, replacement in (edit, tripwire):
            parse(read_one(text[:start] + replacement + text[end:]), dialect)
