import subprocess
import sys
from pathlib import Path

import pytest

from falderal_langs.ples.cli import main
from tests.implementations.ples.support import RECEIVE, invoke, spawn

ALES = Path(sys.executable).with_name("ales")
SPIN = "(apply ($closure (f) (apply ($lookup f) ($quote ()))) ($quote ()))"


@pytest.fixture
def ales(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(text, *arguments):
        Path("p.ples").write_bytes(text if isinstance(text, bytes) else text.encode())
        status = main([*arguments, "p.ples"])
        return status, *capsys.readouterr()

    return run


def words(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_compile_prints_labelled_blocks(ales):
    status, out, _ = ales("($if ($lookup p) ($quote (a)) ($quote b))", "compile")
    leave = ["frame-exit", "stack-cons", "jump"]
    assert status == 0
    assert words(out) == [
        *["L0:", "env-lookup p ; line 1, column 6", "branch L1 L2 ; line 1, column 1"],
        *["L1:", "constant data (a)", *leave],
        *["L2:", "constant data b", *leave],
    ]


def test_compile_prints_a_list_on_request(ales):
    expected = "(constant data a frame-exit stack-cons . jump)\n"
    assert ales("($quote a)", "compile", "--sexp") == (0, expected, "")


def test_trace_shows_the_registers_before_each_step(ales):
    status, out, _ = ales("(apply ($closure (_ x) ($lookup x)) ($quote (a)))", "trace")
    assert status == 0
    assert words(out) == [
        "1 p0 constant code L1 A=#inert S=#null E={} F=[exit]",
        "2 p0 frame-closure A=L1 S=#null E={} F=[exit]",
        "3 p0 frame-select A=#<closure> S=#null E={} F=[exit]",
        "4 p0 constant data (a) A=#<closure> S=#null E={} F=[L1 exit]",
        "5 p0 frame-exit A=(a) S=#null E={} F=[L1 exit]",
        "6 p0 stack-cons A=(a) S=(L1 #<closure>) E={} F=[exit]",
        "7 p0 jump A=(L1 a) S=(#<closure>) E={} F=[exit]",
        "8 p0 stack-cons A=(a) S=(#<closure>) E={} F=[exit]",
        "9 p0 env-assign (#ignore x) A=(#<closure> a) S=#null E={} F=[exit]",
        "10 p0 env-lookup x A=#null S=#null E={x=a} F=[exit]",
        "11 p0 frame-exit A=a S=#null E={x=a} F=[exit]",
        "12 p0 stack-cons A=a S=(exit) E={} F=[]",
        "13 p0 jump A=(exit . a) S=#null E={} F=[]",
        "14 p0 exit A=a S=#null E={} F=[]",
        "a",
    ]


def test_trace_follows_every_process_and_shortens_long_registers(ales):
    child = spawn(invoke("send", "($lookup me)", "($quote hi)"))
    text = f"($define (a b c d) ($quote (1 2 3 4))) ($define me {invoke('process')}) {child}"
    status, out, _ = ales(text + RECEIVE, "trace")
    assert (status, words(out)[-1]) == (0, "hi")
    assert "A=#<environment>" in out
    assert "E={me=#<pid 0> d=4 c=3 b=2 ...}" in out
    assert any("p1 invoke send" in line for line in words(out))


def test_run_keeps_what_was_printed_before_an_error(ales):
    result = ales("($invoke print ($quote (a)))\n($lookup b)", "run")
    assert result == (1, "a\n", "ales: p.ples: line 2, column 1: unbound name b\n")


@pytest.mark.parametrize("newline", [b"\r\n", b"\r"])
def test_byte_order_marks_and_other_line_ends(ales, newline):
    assert ales(b"\xef\xbb\xbf; comment" + newline + b"($quote a)", "run") == (0, "a\n", "")


def test_bad_bytes_are_located(ales):
    message = "ales: p.ples: line 1, column 9: this is not valid UTF-8\n"
    assert ales(b"($quote \xff)", "compile") == (1, "", message)


def test_a_missing_file(tmp_path, capsys):
    assert main(["run", str(tmp_path / "missing")]) == 2
    assert "No such file" in capsys.readouterr().err


def shell(command, text):
    return subprocess.run(
        ["sh", "-c", command, ALES], input=text, capture_output=True, text=True, timeout=60
    )


def test_pixley_goes_through_a_pipe():
    assert shell('"$0" from-pixley - | "$0" run -', "(cdr '(a b))").stdout == "(b)\n"


def test_an_endless_trace_stops_quietly_when_its_reader_does():
    done = shell('"$0" trace - | head -3', SPIN)
    assert (len(done.stdout.splitlines()), done.stderr) == (3, "")
