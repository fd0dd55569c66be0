import sys

import pytest

from falderal_langs.ples.api import AlesSession, Session
from tests.implementations.ples.support import RECEIVE, invoke, spawn

ME = invoke("process")


@pytest.fixture(params=[Session, AlesSession])
def session(request):
    return request.param()


@pytest.mark.parametrize(
    ("text", "complete"), [("($quote (a", False), ('($quote "a', False), ("(a)", True), (")", True)]
)
def test_an_entry_is_complete_unless_something_is_open(session, text, complete):
    assert session.is_complete(text) is complete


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
