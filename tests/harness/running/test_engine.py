"""Whatever runs a case gives it the same time limit, and builds its implementation first."""

import os

import pytest

from tests.support import BIN, block, cases, cli, configure, process, results, run, spec

pytestmark = pytest.mark.usefixtures("project")
SLOW = block("-> Options timeout=0.1"), cases(("a", "a"))
BUILT = {"command": "./mine", "build": "echo >> builds; echo cat > mine; chmod +x mine"}


def under_pytest(*words):
    process(BIN / "pytest", *words, "--falderal-json", "results.json")
    return [result["status"] for result in results()]


@pytest.mark.parametrize("flags", [[], ["-x"], ["-j", 2]])
def test_the_timeout_of_a_case_beats_its_implementations(flags):
    configure(mine={"command": "sleep 60", "timeout": 100})
    done, statuses = run(spec(None, *SLOW), *flags)
    assert (statuses, "no answer in 0.1 s" in done.out) == (["timeout"], True)


@pytest.mark.slow
def test_the_timeout_of_a_case_holds_under_pytest_and_the_stand_in():
    path = spec("sleep 60; cat", *SLOW)
    assert under_pytest(path) == ["timeout"]
    assert "no answer in 0.1 s" in cli(path).out


def test_the_flag_beats_the_timeout_of_a_case():
    assert run(spec("sleep 0.2; cat", *SLOW), "--timeout", 60)[1] == ["pass"]


def test_the_option_quiet():
    parts = cases(("a", "a")), block("-> Options quiet=true"), cases(("b", "b"))
    assert run(spec("cat; echo noise >&2", *parts))[1] == ["pass", "fail"]


def test_a_build_runs_once_for_all_that_share_it_and_never_to_list():
    configure(one=BUILT, two=BUILT)
    path = spec(None, cases(("a", "a"), ("b", "b")))
    assert [cli(command, path).status for command in ("list", "lint", "impls")] == [0, 0, 0]
    assert not os.path.exists("builds")
    assert (run(path, "-j", 2)[1], os.path.getsize("builds")) == (["pass"] * 4, 1)


@pytest.mark.slow
def test_the_workers_of_pytest_build_once_between_them():
    configure(mine=BUILT)
    path = spec(None, cases(*((letter, letter) for letter in "abcdef")))
    assert (under_pytest(path, "-n", "2"), os.path.getsize("builds")) == (["pass"] * 6, 1)


@pytest.mark.parametrize(("keys", "status"), [({}, "unavailable"), ({"only_if": "true"}, "crash")])
def test_a_failed_build_does_not_leave_the_old_program_to_pass(keys, status):
    configure(mine={"command": "cat", "build": "echo main.c:3: oops >&2; exit 2", **keys})
    done, statuses = run(spec(None, cases(("a", "a"))))
    assert (statuses, done.status != 0, "main.c:3: oops" in done.out) == ([status], True, True)


def test_the_lines_of_a_failed_build_stay_lines():
    configure(mine={"command": "cat", "build": "echo 'x = ;'; echo '    ^'; false"})
    assert "\n    x = ;\n        ^\n" in cli("run", spec(None, cases(("a", "a")))).out


@pytest.mark.parametrize("keys", [{"errors": "m:E"}, {"literal": False}])
def test_a_key_with_no_effect_draws_only_a_warning(keys):
    configure(mine={"command": "cat", **keys})
    done = cli("run", spec(None, cases(("a", "a"))))
    assert (done.status, "falderal.toml:4: warning: mine:" in done.err) == (0, True)


def test_an_external_table_does_not_hide_the_pragma_with_its_command():
    configure(good={"command": "cat"}, swapper={"command": "tr a b", "external": True})
    assert run(spec("tr a b", cases(("a", "a"))))[1] == ["fail", "pass"]
