"""A case forked from a warm interpreter has the outcome of a cold start."""

import os
import resource
import shutil
import signal
import subprocess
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
PYTHON = sys.executable
# Outside any virtual environment, so it lacks our package.
BASE_PYTHON = os.path.realpath(PYTHON)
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
    shell._warm_is_checked = True  # The comparison with a cold start would hide a faulty fork.
    with closing(shell):
        found = [shell.run(request, Context(timeout, log=log.append)) for request in requests]
    found = [outcome._replace(verbatim=None) for outcome in found]  # It has temporary names.
    return found, "\n".join(line for line in log if line.startswith(f"{command} runs "))


def assert_same(command, *bodies):
    requests = [Request(body, "in\udcff\r\n", ("a b", "", "é\udcff")) for body in bodies]
    different = list(dict.fromkeys(requests))
    cold = dict(zip(different, run_all(command, different, warm=False)[0], strict=True))
    warm, said = run_all(command, requests, warm=True)
    assert [each._replace(warm=False) for each in warm] == [cold[each] for each in requests]
    assert {each.warm for each in warm} == {"runs cold" not in said}
    return warm, said


def write_tool():
    write("lib/helper.py", "import re\nseen = []\nWORD = re.compile('a+')\ndef fail(): 1 / 0")
    os.chmod(write("bin/tool.py", f"#!{BASE_PYTHON}{EVALUATOR}"), 0o755)


@pytest.mark.slow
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
        "import atexit; atexit.register(lambda: print('only at exit')); raise SystemExit(3)",
        "import sys; print(sys.orig_argv[1:])",
        "print(eval('(lambda: 1)()', {}))",
        "import sys; pop = sys.argv.pop; print(len(sys.argv), pop())",
        "import sys; sys.exit = lambda code: print('mine'); sys.argv[1]; sys.exit(3)",
    ],
)
def test_side_effects_of_an_import(module):
    write("bin/tool.py", "import effect")
    write("bin/effect.py", module)
    _, said = assert_same(f"{TOOL} %(test-body-text) %(test-body-text)", "one", "one")
    assert "runs warm" in said


@pytest.mark.parametrize(
    ("script", "place"),
    [
        ("import logging; logging.basicConfig(filename='log'); print(1)", "basicConfig()"),
        (
            "import concurrent.futures as c\nwith c.ThreadPoolExecutor(1) as p: p.submit(print, 1)",
            "submit()",
        ),
        ("def main():\n for line in iter(input, 'x'): print(ascii(line))\nmain()", "main()"),
        (
            "import io, sys\ndef f(): print(*map(io.BufferedReader.read, [sys.stdin.buffer]))\nf()",
            "f()",
        ),
        ("import threading\nlock = threading.Lock()\ndef f():\n with lock: print(1)\nf()", "f()"),
        ("import threading\nwith threading.RLock(), threading.Lock(): pass\nprint(1)", "print()"),
        ("import argparse; p = argparse.ArgumentParser(); p.parse_args()", "sys.argv"),
    ],
)
def test_the_fork_comes_as_late_as_no_lock_is_held(script, place):
    write("bin/tool.py", script)
    assert f"runs warm, forked before {place} at" in assert_same(TOOL, "a", "a")[1]


# Each with its status. The script has no finaliser, so a fork may end without Python's own steps.
ENDINGS = {
    "print('unfinished', end=''); sys.stderr.write('too')": 0,
    "print('a'); sys.exit()": 0,
    "sys.exit(0)": 0,
    "sys.exit(259)": 3,
    "sys.exit(2 ** 40 + 1)": 1,
    "sys.exit('message')": 1,
    "sys.exit([])": 1,
    "sys.exit(1, 2)": 1,
    "raise SystemExit(4)": 4,
    "1 / 0": 1,
    "raise KeyboardInterrupt": -2,
    "try: sys.exit(5)\nexcept SystemExit as e: print(e.code, repr(e))": 0,
    "import traceback\ntry: sys.exit(5)\nexcept SystemExit: traceback.print_exc()": 0,
    "try: sys.exit(5)\nexcept SystemExit as e: raise SystemExit(e.code + 1)": 6,
    "try: sys.exit(5)\nexcept SystemExit as e: e.code = 7; raise": 7,
    "try: sys.exit(5)\nexcept SystemExit as e: e.code = None; raise": 0,
    "class A: leave = sys.exit\nA().leave(8)": 8,
    "sys.excepthook = lambda *_: sys.exit(9); 1 / 0": 9,
    "import code; code.InteractiveInterpreter().runsource('1 / 0'); raise SystemExit(10)": 10,
    "import io; print('first'); sys.stdout = io.StringIO()": 0,
    "import io; sys.stderr.write('first'); sys.stderr = io.StringIO()": 0,
    "print('lost'); os.close(1)": 120,
    "sys.stdout.close()": 0,
    "import ctypes; ctypes.CDLL(None).printf(b'from C')": 0,
    "kept = open('/dev/stdout', 'w'); kept.write('never closed')": 0,
    "import atexit; atexit.register(print, 'at exit'); sys.exit(11)": 11,
}
ENDER = "import atexit, os, sys\ndef cycle(): pass\nexec(sys.argv[1])"


def other_pythons():
    for name in (f"python3.{minor}" for minor in range(8, 15) if minor != sys.version_info[1]):
        yield pytest.param(name, marks=pytest.mark.slow)


@pytest.mark.parametrize("python", [PYTHON, *other_pythons()], ids=os.path.basename)
def test_every_way_to_end(python, monkeypatch):
    if not shutil.which(python) or subprocess.run([python, "-V"], capture_output=True).returncode:
        pytest.skip(f"{python} is not on PATH")
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    write("bin/tool.py", ENDER)
    outcomes, said = assert_same(f"{python} bin/tool.py %(test-body-text)", *ENDINGS)
    assert "runs cold" not in said
    assert [each.status for each in outcomes] == list(ENDINGS.values())


@pytest.mark.parametrize("start", ["bin/tool.py", "-m bin.tool"])
def test_after_a_plain_ending_python_is_not_finalised(start):
    if subprocess.run([PYTHON, "-c", "import atexit; exit(atexit._ncallbacks())"]).returncode:
        pytest.skip("this Python starts with an exit handler, which must run after ours")
    hook = "lambda event, _, write=os.write: event.endswith('_Clear') and write(1, b'finalised')"
    write(
        "bin/tool.py", f"import os, sys\nbody = sys.argv[1]\nsys.addaudithook({hook})\nexec(body)"
    )
    plain = ["pass", "sys.exit()", "sys.exit(2)", "sys.exit('a')", "import math; open('.gone')"]
    others = ["raise SystemExit"]
    if hasattr(resource, "__file__"):  # A copy of it stands for a native library of the user's.
        shutil.copy(resource.__file__, "bin")
        others.append("sys.path.insert(0, 'bin'); import resource")
    requests = [Request(body) for body in plain + others]
    found, _ = run_all(f"{PYTHON} {start} %(test-body-text)", requests, warm=True)
    assert [each.stdout for each in found] == [""] * len(plain) + ["finalised"] * len(others)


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


@pytest.mark.parametrize(
    "then", ["", "os.utime(table.__file__, (1, 1))", "os.remove(table.__file__)"]
)
def test_a_module_that_a_case_rewrites_at_the_same_size_is_loaded_again(then):
    os.utime(write("bin/table.py", "N = 11"), (1, 1))
    write("lib/table.py", "N = 22")
    rewrite = f"with open(table.__file__, 'w') as file: file.write('N = 22')\n{then}"
    write("bin/tool.py", f"import os, table\nprint(table.N)\n{rewrite}")
    found, said = run_all(f"PYTHONPATH=lib {PYTHON} -B bin/tool.py", [Request("")] * 2, warm=True)
    assert [outcome.text for outcome in found] == ["11", "22"]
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
        (TOOL, "import mmap; m = mmap.mmap(-1, 1); print(m[0]); m[0] = 1", "shared memory"),
        (
            TOOL,
            "import threading\nlock = threading.RLock()\nwith lock: (lambda: print(1))()",
            "a lock",
        ),
        (TOOL, "import os; print(list(map(os.read, [0], [9])))", "it prints or reads as it starts"),
    ],
)
def test_what_cannot_be_served_runs_cold_and_says_why_once(command, script, why):
    write("bin/tool.py", script)
    _, said = assert_same(command, "print(1)", "print(2)")
    assert said.count(why) == 1


def test_a_server_that_does_not_answer_is_given_up_within_the_time_limit():
    write("bin/tool.py", "import os; print(os.getppid())")
    with closing(Shell(TOOL, warm=True)) as shell:
        shell._warm_is_checked = True
        server = int(shell.run(Request(""), Context(60)).text)
        assert server != os.getpid()
        os.kill(server, signal.SIGSTOP)
        assert not shell.run(Request(""), Context(0.2)).warm
        assert not is_alive(server)


def test_a_fault_costs_one_case_and_leaves_nothing():
    write_tool()
    descriptors = os.listdir("/dev/fd")
    bodies = [
        "os.system('sleep 600 & echo $! > pid'); time.sleep(600)",
        "print(os.getppid(), file=open('server', 'w'))",
    ]
    with closing(Shell(f"{TOOL} %(test-body-file)", warm=True)) as shell:
        shell._warm_is_checked = True
        assert shell.run(Request(bodies[1]), Context(60)).kind == "output"
        assert shell.run(Request(bodies[0]), Context(1)).kind == "timeout"
        eventually(lambda: not is_alive(pid_in("pid")))
        assert shell.run(Request(""), Context(60)).kind == "output"
        server = pid_in("server")
        assert server != os.getpid()
        os.kill(server, 9)
        eventually(lambda: not is_alive(server))
        assert shell.run(Request(""), Context(60)).kind == "output"
    assert os.listdir("/dev/fd") == descriptors
