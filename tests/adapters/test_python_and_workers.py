import os
import sys

import pytest

from tests.support import block, cases, configure, results, run, spec, write

pytestmark = pytest.mark.usefixtures("project")
EVALUATOR = """
import os, signal, sys

class Wrong(Exception):
    pass

def run(body, input):
    print("chatter")
    assert sys.stdin.read() == ""
    return eval(body)

def fail(error):
    raise error

def loop():
    while True:
        pass

def hog():
    pile = []
    while True:
        pile.append(bytearray(10**6))
"""


def python(*parts, **keys):
    write("mine.py", EVALUATOR)
    configure(mine={"python": "mine:run", **keys})
    return spec(None, *parts)


def test_outputs_inputs_and_errors():
    path = python(
        cases(("'é' * 2 + input", "éé")),
        block("| input.upper()", "+ in", "= IN"),
        block("| 1 / 0", "? ZeroDivisionError: division by zero"),
        block("| sys.exit('no')", "? no"),
    )
    assert run(path)[1] == ["pass"] * 4


def test_the_child_is_reused():
    run(python(cases(("str(os.getpid())", "x"), ("f'{os.getpid()}'", "x"))), "-j", 1)
    assert len({result["outcome"]["text"] for result in results()}) == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "status", "reason"),
    [
        ("loop()", "timeout", "no answer in 2 s"),
        ("hog()", "crash", "ran out of memory"),
        ("os._exit(1)", "crash", "exited with status 1"),
        ("os.kill(os.getpid(), signal.SIGSEGV)", "crash", "died of signal 11"),
        ("None", "crash", "returned NoneType, not str"),
        ("'x' * 17_000_000", "crash", "more than 16 MiB"),
    ],
)
def test_a_fault_costs_one_result(body, status, reason):
    timeout = 2 if status == "timeout" else 60
    path = python(
        block(f"| {body}", "?"), cases(("'next'", "next")), memory_mb=200, timeout=timeout
    )
    done, statuses = run(path, "-j", 1)
    assert statuses == [status, "pass"]
    assert reason in done.out


def test_a_killed_child_leaves_no_temporary_file():
    assert run(python(cases(("__import__('tempfile').mkdtemp() and os._exit(1)", ""))))[1] == [
        "crash"
    ]
    assert os.listdir(os.environ["TMPDIR"]) == []


def test_with_declared_errors_any_other_exception_is_a_crash():
    path = python(
        block("| fail(Wrong('a'))", "? a"),
        block("| fail(KeyError('a'))", "? a"),
        errors="mine:Wrong",
    )
    assert run(path)[1] == ["pass", "crash"]


@pytest.mark.parametrize("reference", ["gone:run", "mine:gone", "mine:os"])
def test_a_function_that_cannot_be_loaded_is_one_message(reference):
    done, statuses = run(python(block("| a", "?"), block("| b", "?"), python=reference))
    assert (done.status, statuses) == (2, ["unavailable"] * 2)
    assert done.out.count("cannot be loaded") == 1


WORKER = """
import json, sys, time
for line in sys.stdin:
    request = json.loads(line)
    def answer(**fields):
        print(json.dumps({"id": request["id"], **fields}), flush=True)
    exec(request["body"])
"""


def worker(*parts, **keys):
    write("worker.py", WORKER)
    configure(mine={"worker": f"{sys.executable} worker.py", **keys})
    return spec(None, *parts)


def test_a_worker_gets_the_documented_request():
    fields = (
        "answer(output=' '.join(str(request[k]) for k in ('protocol', 'functionality', 'input')))"
    )
    path = worker(block(f"| {fields}", "+ é", "= 1 F é"), block("| answer(error='bad')", "? bad"))
    assert run(path)[1] == ["pass", "pass"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "status"),
    [
        ("sys.exit('oops')", "crash"),
        ("time.sleep(600)", "timeout"),
        ("print('oops', flush=True)", "crash"),
        ("print('[1]', flush=True)", "crash"),
        ("answer(id=99, error='oops')", "crash"),
        ("answer(protocol=2, error='oops')", "crash"),
        ("answer(error=1)", "crash"),
        ("answer(error='oops', output='oops')", "crash"),
        ("answer(crash='oops')", "crash"),
    ],
)
def test_a_worker_that_goes_wrong_costs_that_case_and_is_restarted(body, status):
    timeout = 2 if status == "timeout" else 60
    path = worker(block(f"| {body}", "?"), cases(("answer(output='ok')", "ok")), timeout=timeout)
    assert run(path)[1] == [status, "pass"]


def test_a_function_that_cannot_import_its_own_parts_meets_no_expected_error():
    write("lazy.py", "def run(body, input):\n    import gone")
    write("host.py", "def run(body, input):\n    exec(body)\n    return ''")
    configure(lazy={"python": "lazy:run"}, host={"python": "host:run"})
    path = spec(None, block("| import gone", "? No module"), block("| pass", "="))
    assert run(path, "--impl", "lazy")[1] == ["unavailable", "fail"]
    assert run(path, "--impl", "host")[1] == ["pass", "pass"]
