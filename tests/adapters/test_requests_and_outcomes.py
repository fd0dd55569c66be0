"""What each adapter is given (args, variables, bytes, a folder) and what it gives back."""

import os
import sys

import pytest

from falderal_adapters.adapter import Request
from falderal_adapters.command.adapter import Shell
from falderal_adapters.outcome import encode
from falderal_adapters.python.adapter import Python, Target
from falderal_adapters.worker import Worker
from tests.adapters.support import kinds, outcomes
from tests.support import block, cases, cli, configure, run, spec, write

pytestmark = pytest.mark.usefixtures("project")
ARGS = ("a b", "", "it's $HOME", "%(test-body-text)")
BYTES = "caf\udce9\r\nline\r\udcff."
FUNCTIONS = """
import atexit, os

def plain(body, input):
    print(body)
    return body

def required(body, input, args):
    return repr(args)

def optional(body, input, *, args="default"):
    return repr(args)

def variadic(*args, **keywords):
    return "ran"

def too_few(body):
    return body

def evaluate(body, input):
    return str(eval(body))

def fails(body, input):
    error = ValueError("bang")
    error.output = body
    raise error
"""
WORKER = """
import json, os, sys
for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps({"id": request["id"], **eval(request["body"])}), flush=True)
open("ended", "w")
"""


def python(name):
    write("mine.py", FUNCTIONS)
    return Python(Target(f"mine:{name}", folder=os.getcwd()))


def worker(before="", **keys):
    write("worker.py", WORKER)
    return Worker(f"{before}{sys.executable} -S worker.py", "F", **keys)


def texts(adapter, *requests):
    return [outcome.text for outcome in outcomes(adapter, *requests)]


@pytest.mark.parametrize("shortcut", [True, False])
def test_a_command_gets_each_arg_as_one_word(shortcut):
    write("show.sh", 'printf "[%s]" "$@"')
    shell = Shell("sh show.sh x %(test-args) y", None, shortcut)
    assert not shell.ignores_args
    assert texts(shell, Request("", args=ARGS), "") == [
        "[x][a b][][it's $HOME][%(test-body-text)][y]",
        "[x][y]",
    ]


def test_a_command_without_the_variable_admits_that_it_ignores_args():
    assert Shell("cat").ignores_args
    assert texts(Shell("cat"), Request("a", args=ARGS)) == ["a"]


def test_a_worker_and_a_function_get_args():
    body = "{'output': repr(request['args'])}"
    requests = Request(body, args=ARGS), body
    assert texts(worker(), *requests) == [repr(list(ARGS)), "[]"]
    assert texts(python("required"), *requests) == [repr(list(ARGS)), "[]"]
    assert texts(python("optional"), *requests) == [repr(list(ARGS)), "'default'"]


@pytest.mark.parametrize("name", ["plain", "variadic"])
def test_a_function_that_takes_no_args_does_not_run_without_them(name):
    assert kinds(python(name), Request("a", args=ARGS), "a") == ["crash", "output"]


def test_a_function_that_cannot_be_called_gives_no_error():
    assert kinds(python("too_few"), "a") == ["crash"]
    assert kinds(python("evaluate"), "len(1)") == ["error"]


def test_an_error_keeps_what_was_printed_and_the_status():
    def fields(adapter, body):
        [outcome] = outcomes(adapter, body)
        return outcome.kind, outcome.text, outcome.stdout, outcome.status

    to_file = "echo noise; cat > %(output-file); echo bang >&2; exit 70"
    assert fields(Shell("cat; echo bang >&2; exit 70"), "1\n") == ("error", "bang", "1\n", 70)
    assert fields(Shell(to_file), "1\n") == ("error", "bang", "1\n", 70)
    assert fields(worker(), "dict(error='bang', stdout='1', status=70)") == (
        "error",
        "bang",
        "1",
        70,
    )
    assert fields(worker(), "dict(error='bang', status='failed')") == ("error", "bang", "", None)
    assert fields(python("fails"), "1\n") == ("error", "ValueError: bang", "1\n", None)


def test_with_error_status_any_other_failing_status_is_a_crash():
    configure(mine={"command": "sh", "error_status": [65, 134]})
    failing = (block(f"| echo bang >&2; exit {status}", "? bang") for status in (65, 134, 101))
    done, statuses = run(spec(None, *failing, cases(("echo a", "a"))))
    assert statuses == ["pass", "pass", "crash", "pass"]
    assert "status 101, which is not in error_status" in done.out
    answers = (f"dict(error='bang', status={status})" for status in (65, 101, None))
    assert kinds(worker(error_status=[65]), *answers) == ["error", "crash", "error"]


def test_env_reaches_every_kind():
    write("mine.py", "import os\ndef run(body, input): return os.environ['WHO']")
    write("worker.py", WORKER)
    os.chmod(write("bin/only-here", "#!/bin/sh\necho $WHO"), 0o755)
    keys = 'command = "only-here"', 'python = "mine:run"', f'worker = "{sys.executable} worker.py"'
    tables = (
        f'[impl.i{number}]\nfunctionality = "F"\n{key}\nenv = {{ WHO = "me", PATH = "bin" }}\n'
        'only_if = "only-here"\n'
        for number, key in enumerate(keys)
    )
    write("falderal.toml", "".join(tables))
    assert run(spec(None, cases(("{'output': os.environ['WHO']}", "me"))))[1] == ["pass"] * 3


@pytest.mark.parametrize("line", ["env = { A = 1 }", 'env = "A=1"', "error_status = [0]"])
def test_a_bad_value_is_refused(line):
    write("falderal.toml", f'[impl.a]\nfunctionality = "F"\ncommand = "cat"\n{line}')
    done = cli("run", spec(None, cases(("a", "a"))))
    assert done.status == 2
    assert f'"{line.split()[0]}" must be' in done.err


def test_a_command_sees_neither_pytests_variables_nor_readlines():
    os.putenv("SET_BY_A_C_LIBRARY", "1")
    try:
        [listing] = texts(Shell("env"), "")
    finally:
        os.unsetenv("SET_BY_A_C_LIBRARY")
    assert "PATH=" in listing
    assert "SET_BY_A_C_LIBRARY" not in listing
    assert "PYTEST_CURRENT_TEST" not in listing


@pytest.mark.parametrize(
    "command",
    ["cat > got", "cp %(test-body-file) got", "printf %s %(test-body-text) > got"],
)
def test_bytes_reach_a_command_untouched(command):
    outcomes(Shell(command), BYTES)
    with open("got", "rb") as file:
        assert file.read() == b"caf\xe9\r\nline\r\xff."


def test_bytes_reach_a_function_and_a_worker():
    assert outcomes(python("plain"), BYTES)[0].stdout == BYTES
    assert outcomes(worker(), Request("{'output': request['input']}", BYTES))[0].stdout == BYTES
    assert encode("\ud800\udcff") == "\ufffd".encode() + b"\xff"


@pytest.mark.parametrize(
    ("script", "answer"),
    [
        ('echo "$1:1: bad" >&2; exit 1', "body:1: bad"),
        ('basename "$1" | tr a-z A-Z', "BODY"),
        ('dirname "$1"; echo "$2"', ".\ninput"),
        (
            f'{sys.executable} -Sc "import os, sys; print(os.path.relpath(sys.argv[1]))" "$1"',
            "body",
        ),
    ],
)
def test_an_answer_that_names_a_temporary_file_is_always_the_same(script, answer):
    write("i.sh", f'echo "$1" >> names; {script}')
    shell = Shell("sh i.sh %(test-body-file) %(test-input-file)")
    assert texts(shell, "a", "b") == [answer] * 2
    with open("names") as names:
        assert len(set(names)) == 2


def test_each_case_of_a_function_starts_in_the_projects_folder():
    assert texts(python("evaluate"), "os.chdir('..')", "os.getcwd()")[1] == os.getcwd()


def test_a_healthy_child_exits_by_itself():
    outcomes(worker(), "{'output': ''}")
    outcomes(python("evaluate"), "atexit.register(os.mkdir, 'saved')")
    assert os.path.exists("ended")
    assert os.path.exists("saved")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells what is left in a pipe")
def test_the_start_of_a_worker_is_not_the_first_cases_time():
    [outcome] = outcomes(worker("sleep 2.5; "), "{'output': 'a'}", timeout=2)
    assert outcome.kind == "output"


@pytest.mark.parametrize(
    ("function", "body"),
    [
        ("regscheme.api:run", '(display "hi") (car 1)'),
        ("ples.api:run", "($invoke print ($quote (hi))) ($lookup unbound)"),
        ("ples.api:run_ales", "($invoke print ($quote (hi))) ($lookup unbound)"),
        ("pico.api:run", '{ display("hi"); unbound }'),
    ],
)
def test_the_bundled_languages_keep_what_they_printed_before_an_error(function, body):
    [outcome] = outcomes(Python(Target(f"falderal_langs.{function}")), body)
    assert (outcome.kind, outcome.stdout.strip()) == ("error", "hi")
