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


def enter(session, *entries):
    return [session.evaluate(entry) for entry in entries][-1]


def test_definitions_last_from_one_entry_to_the_next(session):
    assert enter(session, "n: 20", "{ f(x): x + n; t: [1] }", "[f(22), t]") == "[42, [1]]"


def test_sessions_share_nothing(new_session):
    new_session().evaluate("n: 1")
    with pytest.raises(LanguageError, match="undefined identifier: n"):
        new_session().evaluate("n")


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("f(\n  1 2)", "line 2, column 5: expected , or ), but found 2"),
        ("{ n: 5; f(n) }", "line 1, column 9: division by zero"),
    ],
)
def test_the_state_survives_an_error(session, entry, message):
    enter(session, "n: 1", "f(n): n / 0")
    with pytest.raises(LanguageError) as raised:
        session.evaluate(entry)
    assert str(raised.value).startswith(message)
    assert session.evaluate("[n, f]") == "[1, <function f>]"


def test_the_state_survives_an_interrupt(new_session):
    class Keyboard(io.StringIO):
        def readline(self):
            raise KeyboardInterrupt

    session = new_session(stdin=Keyboard())
    session.evaluate("n: 1")
    with pytest.raises(KeyboardInterrupt):
        session.evaluate("{ n:= 2; n: 3; 1 + accept() }")
    assert session.evaluate("n") == "2"


@pytest.mark.parametrize("entry", ["", " \n", "` a comment", "void", "null"])
def test_some_entries_print_nothing(session, entry):
    assert session.evaluate(entry) == ""


def test_output_is_written_at_once_and_its_line_is_ended(session, capsys):
    assert session.evaluate('{ display("a"); call(continuation) }') == "<continuation>"
    session.evaluate('display("b", eoln)')
    with pytest.raises(LanguageError):
        session.evaluate('{ display("c"); 1 / 0 }')
    assert capsys.readouterr().out == "a\nb\nc\n"


def test_the_streams_can_be_given(new_session):
    output = io.StringIO()
    session = new_session(io.StringIO("Ada\r\n"), output)
    assert session.evaluate('{ display("Hello, ", accept(), "!"); is_void(accept()) }') == "true"
    assert output.getvalue() == "Hello, Ada!\n"


def test_resuming_an_earlier_entry_redoes_its_definitions_and_keeps_later_ones(session):
    enter(session, "k: void", "x:: 1 + call({ k:= continuation; 1 })", "y: 5")
    assert session.evaluate("continue(k, 10)") == "11"
    assert session.evaluate("[capture().x, y]") == "[11, 5]"


def test_escape_ends_only_the_entry(session):
    assert enter(session, "n: 1", "f(n): escape(n)", "1 + f(7)") == "7"
    assert session.evaluate("n") == "1"


def test_commit_takes_the_session_back(session):
    assert enter(session, "n: 1", "saved: capture()", "n: 2", "commit(saved)", "n") == "1"


@pytest.mark.parametrize("text", ["{ 1;", "f(1,\n2", "1 +", "x:", "'", "d.", "f@", "[ ` ]"])
def test_an_open_entry_continues_on_the_next_line(text):
    assert not Session().is_complete(text)


@pytest.mark.parametrize("text", ["", "` (", "1", "+", '"("', '"open', "1 2", "(]"])
def test_a_finished_or_hopeless_entry_is_submitted(text):
    assert Session().is_complete(text)
