import io

import pytest

from falderal_langs.errors import LanguageError
from falderal_langs.pico.api import MetaSession, Session


@pytest.fixture(params=[Session, MetaSession])
def new_session(request):
    return request.param


@pytest.fixture
def session(new_session):
    return new_session()


def test_sessions_share_nothing(new_session):
    new_session().evaluate("n: 1")
    with pytest.raises(LanguageError, match="undefined identifier: n"):
        new_session().evaluate("n")


def test_the_state_survives_an_interrupt(new_session):
    class Keyboard(io.StringIO):
        def readline(self):
            raise KeyboardInterrupt

    session = new_session(stdin=Keyboard())
    session.evaluate("n: 1")
    with pytest.raises(KeyboardInterrupt):
        session.evaluate("{ n:= 2; n: 3; 1 + accept() }")
    assert session.evaluate("n") == "2"


@pytest.mark.parametrize("entry", ["", " \n"])
def test_a_blank_entry_prints_nothing(session, entry):
    assert session.evaluate(entry) == ""


def test_the_streams_can_be_given(new_session):
    output = io.StringIO()
    session = new_session(io.StringIO("Ada\r\n"), output)
    assert session.evaluate('{ display("Hello, ", accept(), "!"); is_void(accept()) }') == "true"
    assert output.getvalue() == "Hello, Ada!\n"


@pytest.mark.parametrize("text", ["{ 1;", "f(1,\n2", "1 +", "x:", "'", "d.", "f@", "[ ` ]"])
def test_an_open_entry_continues_on_the_next_line(text):
    assert not Session().is_complete(text)


@pytest.mark.parametrize("text", ["", "` (", "1", "+", '"("', '"open', "1 2", "(]"])
def test_a_finished_or_hopeless_entry_is_submitted(text):
    assert Session().is_complete(text)
