"""A case forked from a warm interpreter has the outcome of a cold start."""

import os
import sys
from contextlib import closing

import pytest

from falderal_adapters.adapter import Context, Request
from falderal_adapters.command.adapter import Shell
from tests.support import eventually, is_alive, pid_in, write

pytestmark = [
    pytest.mark.usefixtures("project"),
    pytest.mark.skipif(sys.platform != "linux", reason="needs Linux"),
]
# Outside any virtual environment, so it lacks our package.
PYTHON = os.path.realpath(sys.executable)
TOOL = f"{PYTHON} bin/tool.py"
EVALUATOR = """
import os, sys
sys.path.append(os.path.join(os.path.dirname(os.path.realpath(sys.argv[0])), "..", "lib"))
import atexit, signal, threading, time
import helper

class Last:
    def __del__(self):
        print("finalised")

last = Last()
atexit.register(print, "at exit")
exec(open(sys.argv[1]).read())
"""
BODIES = [
    "print(sys.argv, sys.orig_argv[1:], type(sys.argv), sys.path, sys.flags)",
    "print(__name__, __file__, __spec__ and __spec__.name, sorted(globals()), sorted(sys.modules))",
    "print(sorted(os.environ.items()), os.getcwd(), os.listdir('/proc/self/fd'), dir(sys))",
    "print(sys.stdin.buffer.read(), sys.stdin.encoding, sys.stdout.line_buffering)",
    "helper.seen.append(1); print(helper.seen, hash('a'), sys.getprofile()); os.chdir('..')",
    "helper.seen.append(2); print(helper.seen, os.getcwd())",
    "threading.Thread(target=lambda: (time.sleep(0.05), print('late'))).start()",
    "kept = open('/dev/stdout', 'w'); kept.write('never closed')",
    "print('before'); sys.exit(65)",
    "sys.exit('message')",
    "helper.fail()",
    "def f(n):\n global depth; depth = n; f(n + 1)\ntry: f(0)\nexcept RecursionError: print(depth)",
    "print([signal.getsignal(n) for n in range(1, 20)]); signal.raise_signal(signal.SIGINT)",
    "os.kill(os.getpid(), signal.SIGSEGV)",
    "import pickle; print(pickle.loads(pickle.dumps(sys.argv)), os.getsid(0) == os.getpid())",
]


def run_all(command, requests, warm, timeout=60):
    """The outcomes, and what -v would say of warmth."""
    log = []
    shell = Shell(command, os.getcwd(), env={"PYTHONHASHSEED": "7"}, warm=warm)
    with closing(shell):
        found = [shell.run(request, Context(timeout, log=log.append)) for request in requests]
    return found, "\n".join(line for line in log if line.startswith(f"{command} runs "))


def assert_same(command, *bodies):
    requests = [Request(body, "in\udcff\r\n", ("a b", "", "é\udcff")) for body in bodies]
    cold, _ = run_all(command, requests, warm=False)
    warm, said = run_all(command, requests, warm=True)
    assert warm == cold
    return cold, said


def write_tool():
    write("lib/helper.py", "import re\nseen = []\nWORD = re.compile('a+')\ndef fail(): 1 / 0")
    os.chmod(write("bin/tool.py", f"#!{PYTHON}{EVALUATOR}"), 0o755)


def test_all_that_a_script_can_see_or_do():
    write_tool()
    outcomes, said = assert_same(f"{TOOL} %(test-body-file) x %(test-args)", *BODIES)
    assert said.endswith("runs warm, forked before sys.argv at bin/tool.py:13")
    assert [each.status for each in outcomes] == [0] * 8 + [65, 1, 1, 0, -2, -11, 0]
    assert outcomes[6].text == "late\nat exit\nfinalised"


@pytest.mark.parametrize(
    "start",
    [
        "bin/tool.py",
        f"{PYTHON} -m bin.tool",
        f"X='a b' PYTHONPATH=lib {PYTHON} -u -W error bin/tool.py",
    ],
)
def test_ways_to_start_a_script(start):
    write_tool()
    _, said = assert_same(
        f"{start} %(test-body-file) 'x y'", *BODIES[:2], "print(os.getenv('PYTHONPATH'))"
    )
    assert "runs warm" in said


@pytest.mark.parametrize(
    "module",
    [
        "print('banner')",
        "from sys import argv; argv.pop(1); import sys; print(sys.argv)",
        "import sys; sys.argv[9]",
        "import sys; print(['x'] + sys.argv)",
        "import sys; LINES = list(sys.stdin); print(LINES)",
        "from sys import *; print(list(stdin))",
        "import sys; sys.argv = ['mine']; print(sys.argv)",
        "import random; random.seed(1); print(random.random())",
        "import threading; t = threading.Timer(0.05, print, ['tick']); t.start()",
        "import signal; signal.signal(signal.SIGCHLD, signal.SIG_IGN); raise SystemExit(3)",
        "data = open('bin/tool.py'); print(data.read())",
        "import argparse; argparse.ArgumentParser().parse_args()",
        "def cycle(): pass\nkept = open('/dev/stdout', 'w'); kept.write('never closed')",
        "import sys; sys.argv[1]\nclass Last:\n def __del__(self): print(sys.argv)\nlast = Last()",
        "def walk():\n try: yield\n finally: print('unwound')\nit = walk(); next(it); input()",
        "import atexit; atexit.register(lambda: print('only at exit'))",
    ],
)
def test_side_effects_of_an_import(module):
    write("bin/tool.py", "import effect")
    write("bin/effect.py", module)
    assert_same(f"{TOOL} %(test-body-text) %(test-body-text)", "one", "two")


@pytest.mark.parametrize(
    "source", ["random.random()", "time.time_ns()", "os.getpid()", "os.urandom(8)"]
)
def test_what_differs_between_cold_starts_differs_between_forks(source):
    write("bin/tool.py", f"import os, random, time\nVALUE = {source}\nprint(VALUE)")
    (first, second), said = run_all(TOOL, [Request("")] * 2, warm=True)
    assert "runs warm" in said
    assert first.text != second.text


def test_a_side_effect_happens_once_for_each_case():
    write("bin/tool.py", "import os\nopen('log', 'a').write('x')\nprint(os.path.getsize('log'))")
    found, _ = run_all(TOOL, [Request("")] * 2, warm=True)
    assert [outcome.text for outcome in found] == ["1", "2"]


def test_a_module_that_a_case_rewrites_is_loaded_again():
    write("bin/table.py", "N = 1")
    write("bin/tool.py", "import table\nprint(table.N)\nopen(table.__file__, 'w').write('N = 22')")
    found, said = run_all(TOOL, [Request("")] * 2, warm=True)
    assert [outcome.text for outcome in found] == ["1", "22"]
    assert "runs cold: one of its source files has changed" in said


@pytest.mark.parametrize(
    ("command", "script", "why"),
    [
        ("cat", "", "cat is neither Python nor a Python script"),
        (f"{TOOL} | cat", "print(1)", "more than one program"),
        (f"{TOOL} $HOME", "print(1)", "$HOME needs the shell"),
        (f"{PYTHON} -I bin/tool.py", "print(1)", "option -I"),
        (f"{PYTHON} %(test-body-file)", "", "changes from case to case"),
        (TOOL, "import os; list(map(os._exit, [0]))", "it never asked for a case"),
        (TOOL, "import io; f = io.FileIO('bin/tool.py'); print(f.read())", "an open file"),
        (TOOL, "import os; print(list(map(os.read, [0], [9])))", "it prints or reads as it starts"),
    ],
)
def test_what_cannot_be_served_runs_cold_and_says_why_once(command, script, why):
    write("bin/tool.py", script)
    _, said = assert_same(command, "print(1)", "print(2)")
    assert said.count(why) == 1


def test_a_fault_costs_one_case_and_leaves_nothing():
    write_tool()
    descriptors = os.listdir("/dev/fd")
    bodies = [
        "os.system('sleep 600 & echo $! > pid'); time.sleep(600)",
        "print(os.getppid(), file=open('server', 'w'))",
    ]
    with closing(Shell(f"{TOOL} %(test-body-file)", warm=True)) as shell:
        assert shell.run(Request(bodies[1]), Context(60)).kind == "output"
        assert shell.run(Request(bodies[0]), Context(2)).kind == "timeout"
        eventually(lambda: not is_alive(pid_in("pid")))
        assert shell.run(Request(""), Context(60)).kind == "output"
        server = pid_in("server")
        assert server != os.getpid()
        os.kill(server, 9)
        eventually(lambda: not is_alive(server))
        assert shell.run(Request(""), Context(60)).kind == "output"
    assert os.listdir("/dev/fd") == descriptors
