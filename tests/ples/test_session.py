import sys

import pytest

from falderal_langs.errors import LanguageError
from falderal_langs.ples.api import AlesSession, Session
from tests.ples.support import RECEIVE, invoke, spawn

ME = invoke("process")


@pytest.fixture(params=[Session, AlesSession])
def session(request):
    return request.param()


def test_definitions_last_and_are_silent(session):
    assert session.evaluate("($define x ($quote 1)) ($define y ($quote 2))") == ""
    assert session.evaluate("($let x ($quote 3) ($lookup x))") == "3"
    assert session.evaluate(" ; nothing") == ""
    assert session.evaluate("(cons ($lookup x) ($lookup y))") == "(1 . 2)"


@pytest.mark.parametrize(
    ("text", "complete"), [("($quote (a", False), ('($quote "a', False), ("(a)", True), (")", True)]
)
def test_an_entry_is_complete_unless_something_is_open(session, text, complete):
    assert session.is_complete(text) is complete


def test_an_error_costs_only_its_own_entry(session, capsys):
    session.evaluate(f"($define x ($quote kept)) {invoke('send', ME, '($quote mail)')}")
    with pytest.raises(LanguageError, match="unbound name y"):
        session.evaluate("($define x ($quote lost)) ($invoke print ($quote (seen))) ($lookup y)")
    assert capsys.readouterr().out == "seen\n"
    assert session.evaluate(f"(cons ($lookup x) {RECEIVE})") == "(kept . mail)"


def test_processes_outlast_an_entry_and_a_deadlock(session):
    echo = spawn(invoke("send", "($lookup me)", RECEIVE))
    session.evaluate(f"($define me {ME}) ($define echo {echo})")
    with pytest.raises(LanguageError, match="deadlock"):
        session.evaluate(RECEIVE)
    session.evaluate(invoke("send", "($lookup echo)", "($quote hello)"))
    assert session.evaluate(RECEIVE) == "hello"


def test_a_new_process_takes_over_when_the_first_ends(session):
    session.evaluate("($define x ($quote kept))")
    assert session.evaluate("($invoke exit ($quote (normal)))") == ""
    assert session.evaluate(ME) == "#<pid 1>"
    with pytest.raises(LanguageError, match="unbound name y, in the linked process #<pid 2>"):
        session.evaluate(invoke("link", spawn("($lookup y)")) + RECEIVE)
    assert session.evaluate(f"(cons ($lookup x) {ME})") == "(kept . #<pid 3>)"


def test_a_deadlock_names_a_process_that_failed_unseen(session):
    with pytest.raises(LanguageError, match=r"deadlock.*#<pid 1> ended at line 1.*unbound name y"):
        session.evaluate(spawn("($lookup y)") + RECEIVE)


def test_a_continuation_resumes_its_entry(session):
    session.evaluate("($define k ($let/cc k ($lookup k)))")
    assert session.evaluate("(apply ($lookup k) ($quote again))") == ""
    assert session.evaluate("($lookup k)") == "again"


def test_a_continuation_from_another_process_ends_the_entry(session):
    child = spawn(f"($let/cc k {invoke('send', '($lookup me)', '($lookup k)')})")
    session.evaluate(f"($define me {ME}) {child}")
    assert session.evaluate(f"(apply {RECEIVE} ($quote (a . b)))") == "(a . b)"
    assert session.evaluate("($lookup me)") == "#<pid 0>"


class Interrupting:
    def write(self, text):
        raise KeyboardInterrupt


@pytest.mark.parametrize("where", [lambda form: form, spawn], ids=["first", "spawned"])
def test_an_interrupt_costs_only_its_own_entry(session, monkeypatch, where):
    session.evaluate("($define x ($quote kept))")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(sys, "stdout", Interrupting())
        session.evaluate(where("($invoke print ($quote (a)))") + RECEIVE)
    assert session.evaluate(f"(cons ($lookup x) {ME})") == "(kept . #<pid 0>)"
