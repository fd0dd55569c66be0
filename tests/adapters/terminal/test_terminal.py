"""Sessions with real REPLs on a pseudo-terminal."""

import shutil
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from falderal_adapters.terminal.screen import COLUMNS, render
from tests.manual import fences
from tests.support import (
    FALDERAL_PY,
    cases,
    cli,
    eventually,
    is_alive,
    pid_in,
    results,
    run,
    spec,
    write,
)
from tests.transcripts import CALC, CPYTHON, PYTHON, fence, manual, text

pytestmark = pytest.mark.usefixtures("project")
linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells who waits for input")
# With -S, CPython leaves editing to the terminal. Importing readline makes it edit and echo itself.
READLINE = {**CPYTHON, "command": f"{PYTHON} -I -S -q -i -c 'import readline'"}
SH = {"command": "PS1='$ ' sh -i", "prompt": "$ "}


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not on PATH")


def passes(table, *lines, **suite):
    manual(fence(*lines), suite={"prompt": table["prompt"], **suite}, repl=table)
    done, statuses = run()
    assert statuses == ["pass"], done.out + done.err


@pytest.mark.slow
@pytest.mark.parametrize("table", [CPYTHON, READLINE], ids=["plain", "readline"])
def test_cpython(table):
    passes(
        table,
        *(">>> 42", "42", ">>> x = 'é'", ">>> print(x, end='')", "é"),
        *(">>> def f():", "... \treturn 'a\\n\\nb'", "...", ">>> print(f())", "a", "", "b"),
        *(">>> for i in (1, 2):", "...     i", "1", "2", ">>> if x: 3", "3"),
        *(f">>> len('{'long ' * 3000}')", "15000", ">>> 'ab' * 20000", repr("ab" * 20000)),
        *(r">>> print('\x1b[1;31mred\x1b[0m 10%\r\x1b[Kdone')", "done"),
        *(r">>> print('>>> 1\n2 >>> ')", r"\>>> 1", "2 >>> "),
        *(">>> import sys; print('to stderr', file=sys.stderr)", "to stderr"),
    )


@linux
def test_a_prompt_in_an_answer_is_not_taken_for_the_prompt_even_before_a_pause():
    slow = ">>> print('>>> ', end='', flush=True); time.sleep(0.5); print('late')"
    passes(CPYTHON, ">>> import time", slow, r"\>>> late", ">>> 1", "1")


@linux
@pytest.mark.parametrize(
    ("printed", "pause"),
    [
        ("... ", "subprocess.run(['sleep', '0.3'], capture_output=True)"),
        (">>> ", "select.select([os.pipe()[0]], [], [], 0.3)"),
        (">>> ", "select.epoll().poll(0.3)"),
    ],
)
def test_a_repl_that_waits_for_something_else_is_not_at_its_prompt(printed, pause):
    entry = f">>> print({printed!r}, end='', flush=True); _ = {pause}; print('late')"
    passes(CPYTHON, ">>> import os, select, subprocess", entry, f"\\{printed}late")


LUA = {"command": "lua5.4", "prompt": "> "}


@needs("lua5.4")
def test_a_continuation_prompt_that_ends_in_the_prompt():
    passes(
        LUA,
        *("> _ = io.write('>')", r"\>", "> _ = io.write('*')", "*"),
        *("> function f(n)", ">>   return [[a", ">> b]] .. n", ">> end", "> f(1)", "a", "b1"),
        continuation=">> ",
    )


@needs("lua5.4")
def test_such_a_prompt_is_no_answer_even_when_first_seen():
    manual(fence("> function f(n)", r"\>"), lua=LUA)
    done, statuses = run()
    assert (statuses, "the REPL waits for the rest of the entry" in done.out) == (["crash"], True)


@needs("zsh")
@pytest.mark.parametrize("term", ["dumb", "xterm"])
def test_zsh_pads_a_row_before_each_prompt(term):
    passes(
        {"command": "zsh -f", "prompt": "$ ", "env.PS1": "$ ", "env.TERM": term},
        *("$ echo a", "a", "$ printf b", "b", "$ printf 'c\\nlong line'", "c", "long line", "$ :"),
        *("$ for i in 1 2", "... do echo $i", "... done", "1", "2"),
    )


@needs("bash")
def test_an_entry_may_switch_the_echo_off_and_on():
    bash = {"command": "PS1='$ ' HISTFILE= bash --norc --noprofile", "prompt": "$ "}
    hello = ("$ hello", "hello")
    passes(bash, "$ hello() { echo hello; }", "$ stty -echo", *hello, "$ stty echo", *hello)


@needs("sqlite3")
@pytest.mark.parametrize("keys", [{}, {"continuation": "   ...> "}], ids=["learnt", "configured"])
def test_sqlite(keys):
    passes(
        {"command": "sqlite3", "prompt": "sqlite> ", "error_pattern": "^Parse error", **keys},
        *("sqlite> create table t(a, b);", "sqlite> insert into t", "   ...> values (1, 'x');"),
        *("sqlite> select 0; select *", "   ...> from t;", "0", "1|x"),
        *("sqlite> select * from u;", "error: no such table: u"),
        *("sqlite> select 'sqlite> ';", r"\sqlite> "),
        continuation="   ...> ",
    )


SCHEME = [
    "> (define (f x)",
    "...   (* x 2))",
    "> (f 21)",
    "42",
    "> (car 1)",
    "error: car",
    "> (f 1)",
]


@pytest.mark.parametrize(
    "table",
    [
        pytest.param({"command": "chezscheme", "error_pattern": "^Exc"}, marks=needs("chezscheme")),
        pytest.param(
            {"command": "csi -q", "prompt_pattern": r"#;\d+> ", "error_pattern": "^Error"},
            marks=needs("csi"),
        ),
    ],
    ids=["chez", "chicken"],
)
def test_schemes(table):
    passes({"prompt": "> ", **table}, *SCHEME, "2")


def test_a_repl_that_turns_the_echo_off():
    command = "stty -echo; while printf '> '; read -r line; do echo \"$line\"; done"
    passes({"command": command, "prompt": "> "}, "> same", "same", "> again", "again")


@pytest.mark.slow
def test_a_full_line_editor_on_a_colour_terminal():
    editor = "from prompt_toolkit import prompt\nwhile True: print(prompt('in> ').upper())\n"
    command = f"TERM=xterm {PYTHON} {write('editor.py', editor)}"
    passes({"command": command, "prompt": "in> "}, "in> abc", "ABC", "in> 42", "42")


def test_a_pasted_traceback_passes_but_no_comparison_finds_an_output_in_it():
    # Each version of CPython words a real one differently, so this one is printed.
    shown = ["Traceback (most recent call last):", '  File "a.py", line 1', "KeyError: 0"]
    pasted = [f">>> print(*{shown!r}, sep=chr(10))", *shown]
    manual(
        fence(*pasted),
        fence(*pasted[:-1], "ValueError: 0"),
        fence(*(line.strip() for line in pasted)),
        fence(">>> 1 / 0", "1", info="transcript compare=substring"),
        suite={"prompt": ">>> "},
        a={**CPYTHON, "error_pattern": "^Traceback"},
    )
    done, statuses = run()
    assert statuses == ["pass", "fail", "fail", "fail"]
    diff = [f" {shown[0]}", f" {shown[1]}", "-ValueError:·0", "+KeyError:·0"]
    assert "".join(f"    {line}\n" for line in diff) in done.out


def test_the_suite_alone_can_say_that_no_line_marks_an_error():
    entry = "$ echo 'error: 10 files'; echo more"
    manual(
        fence(entry, "error: 1"),
        fence(entry, "error: 10 files", "more"),
        suite={"prompt": "$ ", "error_prefix": ""},
        sh=SH,
    )
    assert run()[1] == ["fail", "pass"]
    done = cli("run", "--update")
    assert "no error_prefix" in done.out + done.err


def test_a_continuation_prompt_of_spaces_is_no_part_of_the_answer():
    command = "while printf '> '; read a; do printf '  '; read b; echo $a$b; done"
    passes({"command": command, "prompt": "> "}, "> 1", "... 2", "12")


def test_a_prompt_pattern_needs_no_prompt():
    manual(fence("> 1", "1"), a={"command": CPYTHON["command"], "prompt_pattern": ">+ "})
    assert run()[1] == ["pass"]


def test_an_error_is_known_only_by_its_pattern():
    document = fence(">>> print(1) or 1 / 0", "1", "error: ZeroDivisionError")
    told = {**CPYTHON, "error_pattern": "^Traceback"}
    manual(document, fence(">>> 1 / 0"), suite={"prompt": ">>> "}, told=told, untold=CPYTHON)
    run()
    assert [(each["impl"], each["status"]) for each in results() if each["status"] == "pass"] == [
        ("told", "pass")
    ]


@pytest.mark.parametrize(
    ("entry", "reason"),
    [
        ("import os; os._exit(0)", "exited with status 0 without answering"),
        ("import os; os.kill(os.getpid(), 9)", "died of signal 9"),
        ("(1 +", "the REPL waits for the rest of the entry"),
        ("while 1: print('x' * 100000)", "printed more than 16 MiB"),
        ("'\x03'", "a terminal would take '\\x03' for a key"),
    ],
)
def test_a_repl_that_gives_no_answer_costs_that_session(entry, reason):
    second = fence("> 'x' in dir()", "False")
    manual(fence("> x = 1", f"> {entry}"), second, a=CPYTHON)
    done, statuses = run("-j", "1")
    assert statuses == ["crash", "pass"]
    assert "manual.md:3 [a]" in done.out
    assert reason in done.out


def test_a_hang_times_out_and_leaves_no_process():
    write(".rc", "sleep 300 & echo $! >pid\n")
    manual(fence("> wait"), a={**SH, "env.ENV": ".rc", "timeout": 0.5})
    assert run()[1] == ["timeout"]
    eventually(lambda: not is_alive(pid_in("pid")))


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        pytest.param({**CPYTHON, "prompt": "$ "}, "waits for input after '>>> '", marks=linux),
        ({"command": "echo sorry; exit 3", "prompt": "> "}, "exited with status 3"),
    ],
)
def test_a_repl_that_never_shows_its_prompt_did_not_start(table, reason):
    manual(fence("> 1"), a={**table, "timeout": 0.3})
    done, statuses = run()
    assert (done.status, statuses) == (2, ["unavailable"])
    assert reason in done.out + done.err


def test_an_interrupted_run_leaves_no_process():
    manual(fence("> sh -c 'echo $$ >pid; exec sleep 300'"), a={**SH, "timeout": 300})
    with subprocess.Popen([FALDERAL_PY, "run"], stdout=subprocess.DEVNULL) as running:
        sleeper = pid_in("pid")
        running.terminate()
    eventually(lambda: not is_alive(sleeper))


def test_a_prelude_is_typed_first_and_args_reach_the_command():
    write("start.py", "def f():\n    return sys.argv[1]\n\nimport sys\n")
    session = fence("> f()", "'a b'", info="""transcript prelude=start.py args="'a b'" """)
    manual(session, a={**CPYTHON, "command": f"{PYTHON} -I -S -q - %(test-args)"})
    assert run()[1] == ["pass"]


def test_the_example_of_the_manual():
    write("manual.md", fences("docs/transcripts.md", "markdown")[0])
    write("falderal.toml", fences("docs/transcripts.md", "toml")[0].replace("python3", PYTHON))
    assert run()[1] == ["pass"]


def test_the_recipe_of_the_manual_for_console_fences():
    write("falderal.toml", fences("docs/transcripts.md", "toml")[1])
    entry = "$ echo 'error: 10 files'; echo more"
    answers = [["error: 1"], ["error: 10 files", "more"]]
    write("README.md", "".join(fence(entry, *each, info="console") for each in answers))
    assert run()[1] == ["fail", "pass"]
    cli("run", "--update")
    assert text("README.md") == 2 * fence(entry, *answers[1], info="console")


def test_a_prompt_beside_another_kind_draws_a_warning():
    manual(fence("> 1", "1"), a={**CALC, "prompt": "> "})
    done, statuses = run()
    assert (statuses, '"prompt" has no effect beside python' in done.err) == (["pass"], True)


def test_an_ordinary_case_is_one_entry():
    manual(a=CPYTHON)
    assert run(spec(None, cases(("1 + 1", "2"), ("1 + 1", "3"))))[1] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"command": "cat", "continuation": "."}, 'needs prompt = "TEXT"'),
        ({**CPYTHON, "warm": True}, '"warm" has no effect beside prompt'),
        ({**CPYTHON, "error_pattern": "("}, '"error_pattern" must be a regular expression'),
        ({**CPYTHON, "prompt_pattern": ".*"}, "that no empty text matches"),
        ({**CPYTHON, "command": "cat %(test-body-file)"}, "has no %(test-body-file)"),
    ],
)
def test_a_faulty_table_is_refused(table, message):
    manual(fence("> 1"), a=table)
    done = cli("run")
    assert (done.status, message in done.err) == (2, True), done


@pytest.mark.parametrize(
    ("sent", "seen"),
    [
        (b"a\r\nb\r\n", "a\nb\n"),
        (b"abc\rX", "Xbc"),
        (b"abc\b\b\x1b[KZ", "aZ"),
        (b"\x1b]0;title\x07\x1b[?2004h\x1b(B>\x1b[3C|", ">   |"),
        pytest.param(b"%" + b" " * (COLUMNS - 2) + b"\r \r$ ", "$ ", id="padding"),
        pytest.param(b"ab" + b" " * (COLUMNS - 1) + b"\r\r$ ", "ab$ ", id="padding that wraps"),
        (b"abcd\x1b[3D_\x1b[4G!\ttab", "a_c!\ttab"),
    ],
)
def test_the_screen_shows_what_a_terminal_would(sent, seen):
    assert render(sent) == seen


@given(st.lists(st.tuples(st.text("ab é\t[m\n"), st.sampled_from(["", "0", "1;31", "38;5;200"]))))
def test_colours_never_change_the_text(pieces):
    sent = "".join(f"{text}\x1b[{colour}m" for text, colour in pieces).replace("\n", "\r\n")
    assert render(sent.encode()) == "".join(text for text, _ in pieces)
