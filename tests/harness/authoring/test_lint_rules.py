import pytest

from tests.support import block, cases, cli, spec, write

pytestmark = pytest.mark.usefixtures("project")
TWICE = cases(("a", "a"), ("a", "a"))
SWITCHED_OFF = "        | b\n        = c\n\n"


def rules(*words):
    return [line.rpartition(" ")[2] for line in cli("lint", *words).out.splitlines()]


def test_an_expected_error_that_a_traceback_would_quote():
    echoed, safe = block('| raise Oops("too big")', "? too big"), block("| 1/0", "? ZeroDivision")
    path = spec("python3 %(test-body-file)", echoed, safe, block("| x", "?"))
    assert cli("lint", path).out.startswith("spec.md:5: warning: the expected error also occurs")
    assert rules(path) == ["[echoed-error]"]


def test_a_comment_accepts_one_rule_for_one_block():
    accept = "<!-- falderal: accept duplicate, near-miss -->\n\n"
    path = spec("cat", cases(("a", "a")), accept, TWICE, accept, SWITCHED_OFF)
    assert cli("lint", path).out == "spec.md:13: warning: duplicate of spec.md:5 [duplicate]\n"
    assert cli("run", path).err == ""
    path = spec("cat", "<!-- falderal: accept duplicate -->\n\n", SWITCHED_OFF, cases(("a", "a")))
    assert rules(path) == ["[near-miss]"]


def test_a_rule_is_accepted_by_an_option_or_by_the_configuration():
    path = spec("cat", TWICE, SWITCHED_OFF)
    assert rules(path) == ["[duplicate]", "[near-miss]"]
    assert rules(path, "--accept", "near-miss") == ["[duplicate]"]
    write("falderal.toml", '[lint]\naccept = ["duplicate"]')
    assert cli("lint", path, "--accept", "near-miss") == (0, "", "")
    write("falderal.toml", '[lint]\naccept = ["twice"]')
    assert "not ['twice']" in cli("lint", path).err


def test_an_error_cannot_be_accepted():
    path = spec("cat", "<!-- falderal: accept near-miss -->\n\n", block("| no expectation"))
    assert cli("lint", path, "--accept", "near-miss").status == 2
