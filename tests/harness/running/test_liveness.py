"""An error counts only from an implementation whose answer depends on the case."""

import itertools
import os
import shlex
import sys
from pathlib import Path

import pytest

from tests.support import BIN, block, cases, cli, configure, process, results, run, spec, write

pytestmark = pytest.mark.usefixtures("project")
PYTHON = f"{sys.executable} -S"
ANY_ERROR = block("| a", "?")
# It rejects everything but "good", always in the same words.
PICKY = "echo >> runs; grep -q good && echo fine || { echo invalid >&2; exit 1; }"


def runs():
    return os.path.getsize("runs")


def script(path, content):
    os.chmod(write(path, content), 0o755)


@pytest.mark.parametrize(
    "command",
    [
        f"{PYTHON} gone.py",
        f"{PYTHON} gone %(test-body-file)",
        f"{PYTHON} -m gone",
        f"{PYTHON} --no-such-flag",
        f"{PYTHON} imports.py",
        f"{PYTHON} broken.py",
        f"{PYTHON} logs.py %(test-body-file)",
        f"cd sub && X=1 timeout 9 {PYTHON} imports.py",
        f"sh -c '{PYTHON} gone.py'",
        "cd gone && cat",
        "sh gone",
        "awk -f gone.awk",
        "cat < gone.txt",
        "cat | gone",
        "cat | gone | gone-too",
        "gone || exit 1",
        "env gone %(test-body-file); ./a.out",
        f'{PYTHON} "$PWD/gone.py"',
        f"{PYTHON} prelude.py",
        "sh wrapper.sh",
        "sh sources.sh",
        "cat 'unclosed",
        "./no-interpreter",
        "./damaged",
    ],
)
@pytest.mark.parametrize("others", ["", cases(("b", "b"))], ids=["alone", "beside a success"])
def test_no_error_of_a_command_that_never_starts_passes(command, others):
    write("imports.py", "import gone")
    write("broken.py", "def f(:")
    write("prelude.py", "open('gone.scm')")
    write(
        "logs.py",
        "import os, sys, time\nname = os.path.join(os.environ['TMPDIR'], os.urandom(4).hex())\n"
        "sys.exit(f'{time.time()} [{os.getpid()}] {object()} {sys.argv[1]}: no {name}')",
    )
    write("wrapper.sh", f'exec {PYTHON} gone.py "$@"')
    write("sources.sh", ". ./gone.sh")
    script("no-interpreter", "#!/no/such/interpreter\n")
    script("damaged", b"\x7fELF\0\0\0\0 damaged")
    os.mkdir("sub")
    done, statuses = run(spec(command, ANY_ERROR, others))
    assert (done.status, statuses[0]) == (2, "unavailable")


@pytest.mark.parametrize("message", ["env: »gone“: nicht gefunden", "見つかりません", ""])
@pytest.mark.parametrize("status", [1, 126, 127])
def test_the_wording_does_not_matter_once_a_case_should_succeed(message, status):
    script("impl", f"#!/bin/sh\necho {shlex.quote(message)} >&2; exit {status}")
    path = spec("./impl", block("| a", f"? {message}"), cases(("b", "b")))
    assert run(path)[1] == ["unavailable", "fail" if status == 1 else "crash"]


@pytest.mark.parametrize("command", [f"{PYTHON} -m gone | cat", "cat | gone | cat"])
def test_a_pipeline_that_only_complains_passes_no_case_that_expects_nothing(command):
    assert run(spec(command, block("| a", "="), cases(("b", "b"))))[1] == ["unavailable", "fail"]


def test_a_warning_beside_success_is_no_failure():
    command = "echo ImportError: using the slow parser >&2"
    assert run(spec(command, block("| a", "="), block("| b", "=")))[1] == ["pass", "pass"]


@pytest.mark.parametrize(
    ("command", "body"),
    [
        (f"{PYTHON} %(test-body-file)", "import gone"),
        (f"{PYTHON} %(test-body-file)", "def f(:"),
        ("sh", "cat gone.txt"),
        ("rm -f stale.o; exit 1", "a"),
        ("sh cc.sh 2>/dev/null && cat out.txt", "a"),
        ("sed s/x/y/ | grep -q b.c", "a"),
        ("eval %(test-body-text)", "if"),
    ],
)
def test_an_error_is_believed_if_it_is_silent_or_the_empty_body_gets_another_answer(command, body):
    write("cc.sh", "exit 1")
    assert run(spec(command, block(f"| {body}", "?")))[1] == ["pass"]


@pytest.mark.parametrize(
    ("written", "table", "status"),
    [
        (block("| a", "? no main"), {}, "pass"),
        (block("-> Options status=3") + ANY_ERROR, {}, "pass"),
        (ANY_ERROR, {"error_status": [3]}, "pass"),
        (ANY_ERROR, {}, "unavailable"),
    ],
)
def test_with_no_case_that_should_succeed_the_author_must_describe_it(written, table, status):
    configure(mine={"command": "echo LoadError: no main >&2; exit 3", **table})
    done, statuses = run(spec(None, written))
    assert statuses == [status]
    assert ("add a case that should succeed" in done.out) == (status == "unavailable")


@pytest.mark.parametrize(
    ("expected", "table", "status"),
    [("?", {}, "crash"), ("? unknown", {}, "pass"), ("?", {"error_status": [127]}, "pass")],
)
def test_status_127_is_not_any_error(expected, table, status):
    configure(mine={"command": "sh", **table})
    path = spec(None, block("| echo unknown >&2; exit 127", expected), cases(("echo 1", "1")))
    assert run(path)[1] == [status, "pass"]


def test_another_case_spares_the_control_runs():
    assert run(spec(PICKY, ANY_ERROR, cases(("good", "fine"))))[1] == ["pass", "pass"]
    assert runs() == 2


def test_a_case_that_is_not_selected_serves_as_a_control():
    path = spec(PICKY, ANY_ERROR, cases(("good", "fine")))
    assert run(f"{path}:5")[1] == ["pass"]
    assert runs() == 2


def test_a_dead_command_costs_only_a_few_control_runs():
    path = spec(PICKY, ANY_ERROR, cases(*((f"case {number}", "x") for number in range(20))))
    assert run(f"{path}:5")[1] == ["unavailable"]
    assert runs() == 4


def suite_of_files(command):
    write("bad/one.txt", "one")
    write("bad/two.txt", "two")
    write("ok/one.txt", "good")
    write("ok/one.out", "fine")
    write(
        "falderal.toml",
        '[[suite]]\npaths = ["bad"]\nformat = "files"\nerror = true\n'
        '[[suite]]\npaths = ["ok"]\nformat = "files"\n'
        f'[impl.mine]\nfunctionality = "files"\ncommand = "{command}"\n',
    )


def test_a_run_of_one_file_finds_its_controls_in_the_suites():
    suite_of_files(PICKY)
    assert run("bad/one.txt")[1] == ["pass"]


def test_naming_the_file_of_the_case_is_no_sign_of_life():
    suite_of_files("echo cannot start for %(test-file) >&2; exit 1")
    assert run()[1] == ["unavailable", "unavailable", "fail"]


@pytest.mark.parametrize("flags", [[], ["--maxfail", 9], ["-j", 2]])
def test_no_verdict_depends_on_the_order(flags):
    """Only the last of these shows that it is alive, and it is no control."""
    parts = [ANY_ERROR, cases(("b", "x")), block("| good", "?")]
    for order in itertools.permutations(range(3)):
        statuses = run(spec(PICKY, *(parts[index] for index in order)), *flags)[1]
        assert statuses == [["pass", "fail", "fail"][index] for index in order]


@pytest.mark.parametrize(("body", "first"), [("good", "pass"), ("b", "unavailable")])
def test_pytest_gives_the_same_verdicts(body, first):
    path = spec(PICKY, ANY_ERROR, block(f"| {body}", "?"), cases(("c", "x")))
    process(BIN / "pytest", path, "--falderal-json", "pytest.json")
    statuses = [result["status"] for result in results("pytest.json")]
    assert statuses == run(path)[1]
    assert statuses[0] == first


@pytest.mark.parametrize(
    "written", [cases(("a", "a"), ("b", "b")), cases(("a", "a")), block("| a", "? old words")]
)
@pytest.mark.parametrize("command", [f"{PYTHON} -m gone", f"{PYTHON} -m gone | cat"])
def test_update_writes_nothing_for_a_command_that_never_starts(command, written):
    path = Path(spec(command, written))
    before = path.read_text()
    assert cli("run", path, "--update").status != 0
    assert path.read_text() == before


def test_a_missing_script_is_found_before_the_run_and_said_once():
    done, statuses = run(spec(f"{sys.executable} i.py", ANY_ERROR, cases(("b", "b"))))
    assert (done.status, statuses) == (2, ["unavailable"] * 2)
    assert done.out.count("i.py: not found") == 1


def test_a_dead_optional_implementation_fails_the_run():
    configure(good={"command": "sh"}, dead={"command": f"{PYTHON} -m gone", "only_if": "true"})
    done, statuses = run(spec(None, block("| exit 1", "?")))
    assert (done.status, statuses) == (1, ["pass", "crash"])


def test_a_product_that_cannot_run_costs_its_own_case():
    write("build.sh", "echo 'echo hi' > prog; chmod \"$1\" prog")
    command = "sh build.sh %(test-body-text) && ./prog"
    assert run(spec(command, block("| 644", "?"), cases(("755", "hi"))))[1] == ["crash", "pass"]


def test_the_stand_in_believes_the_text_that_0_14_would_but_no_bare_error():
    path = spec("cat | gone", block("| a", "? not found"), cases(("b", "b")))
    assert cli(path).out.count("FAILED") == 1
    assert cli(spec("cat | gone", ANY_ERROR)).status == 1


@pytest.mark.parametrize("shard", ["1/2", "1/3", "1/5"])
def test_no_verdict_depends_on_the_shard(shard):
    path = spec(PICKY, ANY_ERROR, cases(("b", "x"), ("c", "x"), ("d", "x"), ("good", "fine")))
    assert run(path, "--shard", shard)[1][0] == "pass"


def test_known_failures_are_the_last_choice_for_a_control():
    path = spec(PICKY, ANY_ERROR, cases(("b", "x"), ("c", "x"), ("d", "x"), ("good", "fine")))
    assert cli("run", path, "--record-failures", "not ported").status == 0
    assert run(f"{path}:5")[1] == ["pass"]


def session(*lines):
    return "\n".join(['```transcript prompt="> "', *lines, "```\n\n"])


@pytest.fixture(params=["class", "terminal"])
def picky_repl(request):
    """It rejects every entry but "good", always in the same words."""
    write(
        "picky.py",
        "def run(body, input=None):\n"
        "    if body.strip() != 'good':\n        raise ValueError('no engine')\n"
        "    return 'fine'\n"
        "class Repl:\n    evaluate = staticmethod(run)\n    is_complete = staticmethod(bool)\n"
        "while __name__ == '__main__':\n"
        "    print('fine' if input('> ') == 'good' else 'error: no engine')\n",
    )
    tables = {
        "class": {"python": "picky:run", "repl": "picky:Repl"},
        "terminal": {"command": f"{PYTHON} picky.py", "prompt": "> "},
    }
    configure(mine=tables[request.param])


@pytest.mark.parametrize(
    ("expected", "other", "status"),
    [
        ("error:", session("> c", "3"), "unavailable"),
        ("error: no engine", session("> c", "3"), "unavailable"),
        ("error:", session("> c", "error:", "> good", "fine"), "pass"),
        ("error:", "", "unavailable"),
        ("error: no engine", "", "pass"),
    ],
)
def test_the_errors_of_a_session_need_a_sign_of_life_too(picky_repl, expected, other, status):
    path = spec(None, session("> a", expected, "> b", expected), other)
    assert run(path, "-k", "a-b")[1] == [status]


def test_update_writes_nothing_for_a_repl_that_fails_on_every_entry(picky_repl):
    path = Path(spec(None, session("> a", "1", "> b", "2"), session("> c", "3")))
    before = path.read_text()
    assert cli("run", path, "--update").status == 1
    assert path.read_text() == before
