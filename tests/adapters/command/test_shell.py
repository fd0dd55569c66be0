import os
from contextlib import closing

import pytest

from falderal_adapters.adapter import Context, Request
from falderal_adapters.command.adapter import Shell
from falderal_adapters.outcome import Outcome
from tests.support import block, eventually, is_alive, pid_in, run, spec, write

pytestmark = pytest.mark.usefixtures("project")


def outcome(command, body="body", input=None, timeout=30):
    with closing(Shell(command)) as shell:
        outcome = shell.run(Request(body, input), Context(timeout))
    return Outcome(outcome.kind, outcome.text, outcome.reason)


@pytest.mark.parametrize(
    ("command", "output"),
    [
        ("cat", "it's $b"),
        ("cat %(test-body-file) -", "it's $bin"),
        ("cat %(test-input-file) -", "init's $b"),
        ("cat - %(test-body-file) %(test-input-file)", "it's $bin"),
        ("printf %s/ %(test-body-text) %(test-input-text)", "it's $b/in/"),
        ("echo noise; cat > %(output-file)", "it's $b"),
        (r"printf '\n a\r\nb \n\n'", " a\nb "),
    ],
)
def test_variables_and_standard_input(command, output):
    assert outcome(command, "it's $b", "in") == Outcome("output", output)


def test_an_error_is_standard_error_or_else_standard_output():
    assert outcome("echo out; echo err >&2; exit 1") == Outcome("error", "err")
    assert outcome("echo out; exit 255") == Outcome("error", "out")


def test_a_variable_inside_a_body_stays_text():
    body = "%(test-input-text)"
    assert (
        outcome("echo %(test-body-text) %(test-input-text)", body, "; touch x").text
        == f"{body} ; touch x"
    )
    assert not os.path.exists("x")


def test_a_command_may_ignore_its_input_or_want_more():
    big = "x" * 3_000_000
    assert outcome("echo done", big) == Outcome("output", "done")
    assert outcome("cat; cat; read more || echo .", big).text == big + "."
    assert outcome("cat - %(test-body-file)") == Outcome("output", "body")


@pytest.mark.parametrize("holds_the_pipe", ["", ">/dev/null 2>&1"])
def test_a_child_left_behind_delays_nothing_and_is_ended(holds_the_pipe):
    assert outcome(f"sleep 600 {holds_the_pipe} & echo $! > pid; cat") == Outcome("output", "body")
    eventually(lambda: not is_alive(pid_in("pid")))


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "trap '' TERM; sleep 600 & echo $! > pid; wait",
        "exec >&- 2>&-; echo $$ > pid; sleep 600",
        "timeout 600 sh -c 'echo $$ > pid; exec sleep 600'; true",
    ],
)
def test_a_timeout_ends_every_process(command):
    assert outcome(command, timeout=1).kind == "timeout"
    eventually(lambda: not is_alive(pid_in("pid")))


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("echo oops >&2; kill -SEGV $$", "crash"),
        ("sh -c 'echo oops >&2; kill -ABRT $$'; exit $?", "crash"),
        ("yes oops >&2", "crash"),
        ("yes oops; exit 1", "crash"),
        ("head -c 17000000 /dev/zero > %(output-file); exit 1", "crash"),
        ("rm %(output-file); exit 1", "crash"),
        ("oops", "unavailable"),
        ("./oops %(test-body-file)", "unavailable"),
    ],
)
def test_a_fault_never_satisfies_an_expected_error(command, status):
    done, statuses = run(spec(command, block("| a", "? oops"), block("| b", "?")))
    assert statuses == [status, status]
    assert done.status != 0


def test_a_timeout_never_satisfies_an_expected_error():
    path = spec("echo oops >&2; sleep 600", block("| a", "? oops"))
    assert run(path, "--timeout", "0.2")[1] == ["timeout"]


def test_a_program_may_itself_fail_to_find_a_command():
    assert run(spec("/bin/sh", block("| oops", "? not found")))[1] == ["pass"]


def test_a_compiler_error_stays_an_error_though_its_product_is_missing():
    assert run(spec("echo bad syntax >&2; ./a.out", block("| a", "? bad syntax")))[1] == ["pass"]


def test_a_script_without_a_first_line_or_without_permission():
    write("mine", "echo hello")
    assert Shell("./mine").missing() == "./mine: not executable"
    os.chmod("mine", 0o755)
    assert Shell("./mine").missing() is None
    assert outcome("./mine") == Outcome("output", "hello")


@pytest.mark.parametrize(
    "command",
    [
        "printenv PWD",
        "echo -e a",
        "expr  %(test-body-text) :  x=%(test-input-text)",
        "basename --suffix=%(test-input-text) %(test-body-text)",
        "ls no-such-file",
        "X=1 printenv X",
        "./gone",
        "exit 3",
    ],
)
def test_skipping_the_shell_changes_nothing(command):
    os.mkdir("below")
    outcomes = set()
    for shortcut in (True, False):
        with closing(Shell(command, os.path.abspath("below"), shortcut)) as shell:
            outcomes.add(shell.run(Request("x=a *", ""), Context()))
    assert len(outcomes) == 1


def test_bad_bytes_are_shown_and_match_nothing():
    done, statuses = run(spec(r"printf 'a\377b'", block("| x", "= ab"), block("| y", r"= a\xffb")))
    assert statuses == ["fail", "fail"]
    assert r"+a\xffb" in done.out
    assert "not UTF-8" in done.out


@pytest.mark.parametrize(
    ("body", "why"), [("x" * 3_000_000, "too long"), ("a\0b", "NUL")], ids=["long", "nul"]
)
def test_what_a_command_line_cannot_hold(body, why):
    refused = outcome("echo %(test-body-text)", body)
    assert refused.kind == "crash"
    assert why in refused.reason
    assert "%(test-body-file)" in refused.reason
    assert outcome("cat %(test-body-file)", body) == Outcome("output", body)


def test_no_temporary_file_or_descriptor_is_left():
    before = os.listdir("/dev/fd")
    assert outcome("cp %(test-body-file) %(test-body-file).o").kind == "output"
    assert os.listdir(os.environ["TMPDIR"]) == []
    assert os.listdir("/dev/fd") == before
