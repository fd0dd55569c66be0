"""`-j` and `--warm` from the command line, and what a run says about how it ran."""

import sys
from pathlib import Path

import pytest

from falderal_py.running import advice
from tests.support import BIN, block, cases, configure, process, run, spec, write

pytestmark = pytest.mark.usefixtures("project")
# The first two cases wait for each other, so that both read what only one of them wrote.
SHARING = """
cat > work.$$; mv work.$$ work.txt; echo >> runs
until [ "$(wc -l < runs)" -ge 2 ]; do sleep 0.02; done
cat work.txt
"""


def runs():
    return len(Path("runs").read_text().splitlines())


def test_cases_that_share_a_file_are_run_again_serially():
    write("i.sh", SHARING)
    done, statuses = run(spec("sh i.sh", cases(("a", "a"), ("b", "b"))), "-j", 2)
    assert (done.status, statuses) == (0, ["pass", "pass"])
    assert done.err.count("share files") == 1


def test_a_pass_that_a_race_gave_does_not_stand():
    write(
        "i.sh",
        SHARING.replace("cat work.txt", "[ $(wc -l < runs) = 2 ] && echo raced || cat work.txt"),
    )
    path = spec("sh i.sh", cases(("a", "a"), ("b", "raced")))
    assert run(path, "-j", 2)[1] == ["pass", "fail"]


@pytest.mark.parametrize(("keys", "expected_runs"), [({}, 4), ({"parallel": True}, 3)])
def test_a_real_failure_is_tried_once_more_unless_the_table_vouches(keys, expected_runs):
    configure(mine={"command": "echo >> runs; cat", **keys})
    done, statuses = run(spec(None, cases(("a", "a"), ("b", "x"), ("c", "c"))), "-j", 2)
    assert (statuses, done.err, runs()) == (["pass", "fail", "pass"], "", expected_runs)


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
@pytest.mark.parametrize(
    ("keys", "flags", "warm"),
    [({}, ["--warm"], True), ({"warm": True}, [], True), ({"warm": False}, ["--warm"], False)],
)
@pytest.mark.usefixtures("unmeasured")
def test_the_flag_and_the_key_for_warm_starts(keys, flags, warm):
    write("i.py", "print(input())")
    configure(mine={"command": f"{sys.executable} i.py", **keys})
    done, statuses = run(spec(None, cases(("a", "a"), ("b", "b"))), "-v", *flags)
    assert statuses == ["pass", "pass"]
    assert done.err.count("runs warm, forked before input() at i.py:1") == warm


def test_a_slow_serial_run_mentions_the_flags_once(monkeypatch):
    path = spec("cat", cases(*((letter, letter) for letter in "abcd")))
    monkeypatch.setattr(advice, "SLOW_SECONDS", 1e6)
    assert run(path)[0].err == ""
    monkeypatch.setattr(advice, "SLOW_SECONDS", 0)
    said = run(path)[0].err
    assert (said.count("-j N"), said.count("--warm")) == (1, 1)
    assert run(path, "-j", 1)[0].err == ""


def test_a_command_that_ignores_args_is_named_once():
    parts = block("-> Options args=x"), cases(("a", "a"), ("b", "b"))
    done, statuses = run(spec("cat", *parts))
    assert statuses == ["pass", "pass"]
    assert done.err.count("cat ignores the args of 2 cases") == 1
    assert run(spec("cat; : %(test-args)", *parts))[0].err == ""


def test_a_failed_start_is_a_crash_where_a_later_case_gets_an_answer():
    command = "grep -q good && echo fine || ./gone"
    done, statuses = run(spec(command, block("| bad", "?"), cases(("good", "fine"))))
    assert (done.status, statuses) == (1, ["crash", "pass"])


# A warm start shows in the process's own command line, which lacks the arguments.
TELLS = """
import sys
word = sys.argv[1]
is_warm = word not in open("/proc/self/cmdline").read().split("\\0")
print("warm" if is_warm and word != "first" else word)
"""
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def telling(*pairs):
    write("i.py", TELLS)
    return spec(f"{sys.executable} i.py %(test-body-text)", cases(*pairs))


@on_linux
@pytest.mark.usefixtures("unmeasured")
def test_a_warm_start_is_compared_with_a_cold_one_before_it_counts():
    assert run(telling(("a", "warm"), ("b", "warm")), "--warm")[1] == ["fail", "fail"]


@on_linux
@pytest.mark.usefixtures("unmeasured")
@pytest.mark.parametrize("flags", [[], ["--maxfail", 2]])
def test_a_failure_that_a_warm_start_gave_takes_its_passes_with_it(flags):
    path = telling(("first", "first"), ("a", "warm"), ("b", "b"), ("c", "c"))
    done, statuses = run(path, "--warm", *flags)
    assert statuses == ["pass", "fail", "pass", "pass"]
    assert done.err.count("warm = false") == 1


@pytest.mark.slow
@on_linux
@pytest.mark.usefixtures("unmeasured")
@pytest.mark.parametrize(("second", "status"), [("first", 0), ("a", 1)])
def test_pytest_fails_for_a_false_pass_that_it_has_already_reported(second, status):
    path = telling(("first", "first"), (second, "warm" if status else second), ("b", "b"))
    assert process(BIN / "pytest", path, "--falderal-warm").status == status
