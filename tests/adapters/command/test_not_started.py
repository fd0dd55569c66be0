"""An implementation that never started gives no answer, and one that did keeps its errors."""

import os
import random
import shlex
import shutil
import sys

import pytest

from falderal_adapters.command.adapter import Shell
from falderal_adapters.command.command_line import literal, simple_commands
from falderal_adapters.worker import Worker
from tests.adapters.support import kinds, outcomes
from tests.support import block, cases, cli, run, spec, write

pytestmark = pytest.mark.usefixtures("project")
PYTHON = f"{sys.executable} -S"


def script(path, content):
    os.chmod(write(path, content), 0o755)


@pytest.mark.parametrize(
    ("message", "status"),
    [
        ("env: »gone“: Datei oder Verzeichnis nicht gefunden", 127),
        ("./impl: symbol lookup error: ./impl: undefined symbol: f", 127),
        ("./impl: error while loading shared libraries: libx.so: cannot open", 127),
        ("bash: line 1: ./impl: cannot execute: required file not found", 127),
        ("sh: 1: ./impl: Exec format error", 126),
        ("見つかりません", 127),
        ("", 127),
    ],
)
def test_the_status_decides_in_any_language(message, status):
    script("impl", f"#!/bin/sh\necho {shlex.quote(message)} >&2; exit {status}")
    assert kinds(Shell("./impl"), "(car 1)", "gone impl") == ["unavailable"] * 2


@pytest.mark.parametrize("content", ["#!/no/such/interpreter\n", b"\x7fELF\0\0\0\0 damaged"])
def test_a_program_that_the_kernel_refuses(content):
    script("impl", content)
    assert kinds(Shell("./impl"), "a") == ["unavailable"]


@pytest.mark.parametrize(
    "command",
    [
        f"{PYTHON} gone.py",
        f"{PYTHON} gone %(test-body-file)",
        f"{PYTHON} -m gone",
        f"{PYTHON} -m gone.main",
        f"{PYTHON} imports.py",
        f"{PYTHON} broken.py",
        f"{PYTHON} gone.py | cat",
        f"cd sub && X=1 timeout 9 {PYTHON} imports.py",
        f"sh -c '{PYTHON} gone.py'",
        f"cat | {PYTHON} gone.py 2>/dev/null",
        "cd gone && cat",
        "sh gone",
        "awk -f gone.awk",
        "sed -f lib/gone.sed",
        "cat < gone.txt",
        "cat | gone | cat",
        "gone || exit 1",
        "env gone %(test-body-file); ./a.out",
        f'{PYTHON} "$PWD/gone.py"',
        f"{PYTHON} gone.py check && {PYTHON} gone.py run",
        f"{PYTHON} prelude.py",
        "sh wrapper.sh",
        "sh sources.sh",
        "cat 'unclosed",
        "cat %(test-file)",
    ],
)
def test_a_missing_script_or_module(command):
    write("imports.py", "import gone")
    write("broken.py", "def f(:")
    write("prelude.py", "open('gone.scm')")
    write("wrapper.sh", f'exec {PYTHON} gone.py "$@"')
    write("sources.sh", ". ./gone.sh")
    os.mkdir("sub")
    assert kinds(Shell(command), "a", "gone") == ["unavailable"] * 2


@pytest.mark.parametrize(
    ("command", "body"),
    [
        (f"{PYTHON} %(test-body-file)", "import gone"),
        (f"{PYTHON} %(test-body-file)", "def f(:"),
        (f"{PYTHON} strict.py run", "a"),
        (f"{PYTHON} -m strict", "a"),
        (f"cd sub && {PYTHON} lang.py", "a"),
        ("sh", "exit 127"),
        ("sh", "echo undefined variable >&2; exit 127"),
        ("sh", "./gone"),
        ("cat > work.c; echo work.c: syntax error >&2; rm work.c; exit 1", "a"),
        ("rm stale.o; exit 1", "a"),
        ("sed s/x/y/ | grep -q b.c", "a"),
        (f"{PYTHON} no_main.py %(test-body-file) out.c && cat out.c", "a"),
        (f"sh -c '{PYTHON} strict.py; cat $0.c' out", "a"),
        ("eval %(test-body-text)", "if"),
        (f"{PYTHON} -c 'raise SystemExit(1)' %(test-body-file) out.bin", "a"),
    ],
)
def test_an_error_of_the_program_stays_one(command, body):
    write("strict.py", "raise SystemExit('strict: run: syntax error')")
    write("no_main.py", "raise SystemExit('no main function for out.c')")
    write("sub/lang.py", "raise SyntaxError('unexpected end')")
    assert kinds(Shell(command), body) == ["error"]


def test_a_file_that_the_case_asks_for_needs_no_control_run():
    assert kinds(Shell("echo >> runs; sh"), "cat gone.txt") == ["error"]
    assert os.path.getsize("runs") == 1


def test_a_missing_script_is_said_once_and_updates_nothing():
    path = spec(f"{sys.executable} i.py", block("| a", "?"), cases(("b", "b")))
    done, statuses = run(path)
    assert (done.status, statuses) == (2, ["unavailable"] * 2)
    assert done.out.count("i.py: not found") == 1
    with open(path) as file:
        before = file.read()
    assert cli("run", path, "--update").status == 2
    with open(path) as file:
        assert file.read() == before


@pytest.mark.parametrize("modes", [("755", "644", "700"), ("644", "755")])
def test_a_product_that_cannot_run_costs_its_own_case(modes):
    write("build.sh", "echo 'echo hi' > prog; chmod \"$1\" prog")
    found = kinds(Shell("sh build.sh %(test-body-text) && ./prog"), *modes)
    assert found == ["crash" if mode == "644" else "output" for mode in modes]


@pytest.mark.parametrize(
    "command", ["2>&1 cat", "<&0 cat", "X=1 cat", "f() { cat; }; f", "(cat)", "gone || cat"]
)
def test_what_the_shell_can_run_is_not_missing(command):
    assert Shell(command).missing() is None
    assert [outcome.text for outcome in outcomes(Shell(command), "a")] == ["a"]


@pytest.mark.parametrize("command", [f"{PYTHON} gone.py", f"{PYTHON} -m gone", "exit 1"])
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells what is left in a pipe")
def test_a_worker_that_never_reads_is_tried_once(command):
    assert kinds(Worker(f"echo >> starts; {command}", "F"), "a", "b") == ["unavailable"] * 2
    assert os.path.getsize("starts") == 1


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_the_manuals_way_to_count_a_death_early_in_a_pipeline():
    write("i.sh", "echo 3; kill -SEGV $$")
    command = """bash -o pipefail -c 'sh i.sh "$1" | tr -d x' - %(test-body-file)"""
    assert kinds(Shell(command), "a") == ["crash"]


def test_quoted_words_are_read_back_and_no_text_breaks_the_reader():
    generator = random.Random(1)
    for _ in range(500):
        words = [
            "".join(generator.choices("a2 '\"\\|&;<>()$\n", k=generator.randrange(5)))
            for _ in range(3)
        ]
        [simple] = simple_commands(shlex.join(words))
        assert list(map(literal, simple.words)) == words
        for unquoted in simple_commands("".join(words)):
            assert all(literal(word) in (None, *shlex.split(word)[:1]) for word in unquoted.words)
