"""Known failures, shards, results files and comparisons between runs."""

import json
import tomllib
from pathlib import Path

import pytest

from falderal_py import read_results
from tests.support import block, cases, cli, configure, run, spec, write

pytestmark = pytest.mark.usefixtures("project")
KNOWN = Path("falderal-known-failures.toml")


def known():
    entries = tomllib.loads(KNOWN.read_text()).get("failure", [])
    return [(each["impl"], each["case"].split("::")[1][0], each["reason"]) for each in entries]


def test_a_known_failure_is_expected_until_it_passes():
    configure(mine={"command": "tr b x"})
    path = spec(None, cases(("a", "a"), ("b", "b")))
    done, statuses = run(path, "--record-failures", 'no "b" yet')
    assert (done.status, statuses, known()) == (0, ["pass", "xfail"], [("mine", "b", 'no "b" yet')])
    spec(None, "# Moved\n\n", cases(("b", "b"), ("a", "a")))
    done, statuses = run(path)
    assert (done.status, statuses) == (0, ["xfail", "pass"])
    configure(mine={"command": "cat"})
    done, statuses = run(path)
    assert (done.status, statuses) == (1, ["xpass", "pass"])
    assert (cli("run", path, "--record-failures", "x").status, known()) == (0, [])


def test_recording_from_a_filtered_run_leaves_the_rest_alone():
    configure(one={"command": "tr a-c A-C"}, two={"command": "tr a-c A-C"})
    path = spec(None, cases(("a", "a"), ("b", "b"), ("c", "c")))
    cli("run", f"{path}:3", f"{path}:6", "--record-failures", "first")
    KNOWN.write_text("# Reviewed.\n" + KNOWN.read_text())
    configure(one={"command": "tr c x"}, two={"command": "cat"})
    cli("run", f"{path}:6", f"{path}:9", "--impl", "one", "--record-failures", "second")
    assert known() == [
        ("one", "a", "first"),
        ("two", "a", "first"),
        ("two", "b", "first"),
        ("one", "c", "second"),
    ]
    assert KNOWN.read_text().startswith("# Reviewed.\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2", "newer"),
        ('[[failure]]\nimpl = "a"\ncase = "b"\nreason = ""', 'number 1: "reason" must be text'),
        ("[[failures]]", 'unknown key "failures"'),
        ("[[failure", "not valid TOML"),
    ],
)
def test_a_bad_file_of_known_failures_is_refused_and_kept(text, message):
    write(KNOWN, text)
    done = cli("run", spec("false", cases(("a", "a"))), "--record-failures", "x")
    assert (done.status, KNOWN.read_text()) == (2, text)
    assert message in done.err


def shards(total):
    configure(one={"command": "cat"}, two={"command": "tr c x"})
    path = spec(None, cases(*((n, n) for n in "abcde")))
    names = [f"{number}.json" for number in range(1, total + 1)]
    for number, name in enumerate(names, 1):
        assert cli("run", path, "--shard", f"{number}/{total}", "--json", name).status in (0, 1)
    return names


@pytest.mark.parametrize("total", [1, 3, 7])
def test_shards_merge_into_the_whole_run(total):
    assert cli("report", *reversed(shards(total)), "--markdown", "merged.md").status == 1
    cli("run", "spec.md", "--markdown", "whole.md")
    assert Path("merged.md").read_text() == Path("whole.md").read_text()


def test_a_missing_repeated_or_foreign_shard_is_noticed():
    first, second, third = shards(3)
    done = cli("report", first, second, "--json", "merged.json")
    assert (done.status, read_results("merged.json").complete) == (2, False)
    assert "shard 3/3 is missing" in done.err
    assert "shard 2/3 is repeated" in cli("report", first, second, second, third).err
    cli("run", "spec.md", "--shard", "3/3", "--impl", "one", "--json", third)
    done = cli("report", first, second, third)
    assert done.status == 2
    assert "a different run" in done.err


def test_runs_on_different_implementations_merge_but_not_a_run_with_itself():
    shards(0)
    for name in ("one", "two"):
        cli("run", "spec.md", "--impl", name, "--json", f"{name}.json")
    assert "10 results: 9 pass, 1 fail" in cli("report", "one.json", "two.json").out
    assert "is repeated" in cli("report", "one.json", "one.json").err


def against(*bodies, **impls):
    configure(**{name: {"command": command} for name, command in impls.items()})
    cli("run", spec(None, cases(*((body, body) for body in bodies))), "--json", "new.json")
    return cli("report", "new.json", "--against", "old.json")


def test_against_fails_on_a_regression_and_only_then():
    configure(mine={"command": "tr b x"}, other={"command": "cat"})
    cli("run", spec(None, cases(("a", "a"), ("b", "b"))), "--json", "old.json")
    assert against("new", "b", mine="tr b x", other="cat").status == 0
    done = against("a", "b", mine="tr a x", other="cat")
    assert done.status == 1
    assert "Regressions:\n  spec.md:3 [mine] pass -> fail" in done.out
    assert "Fixes:\n  spec.md:6 [mine] fail -> pass" in done.out
    assert "new -> fail" in against("a", "b", "bb", mine="tr b x", other="cat").out
    assert cli("report", "new.json", "--against", "old.json", "--html", "old.json").status == 2
    dropped = against("a", "b", mine="cat")
    assert dropped.status == 1
    assert "[other] pass -> not run" in dropped.out


def test_a_results_file_has_the_public_fields_and_reads_back_whole():
    run(spec("cat", "# S\n", block("| é\0", "+ i", "? b"), cases(("c", "c"))))
    data = json.loads(Path("results.json").read_text())
    assert (data["format"], data["complete"], data["implementations"][0]["name"]) == (
        2,
        True,
        "cat",
    )
    wanted = {"spec": "spec.md", "line": 6, "functionality": "F", "impl": "cat", "status": "fail"}
    assert data["results"][0].items() > wanted.items()
    cli("report", "results.json", "--json", "again.json")
    assert Path("again.json").read_text() == Path("results.json").read_text()


def test_a_file_of_format_1_still_opens():
    stored = read_results(Path(__file__).parent / "stored/results-1.json")
    assert [(each.case.body, each.status, each.actual.text) for each in stored.results] == [
        ("a", "pass", "a"),
        ("b", "xfail", "x"),
        ("bb", "fail", "xx"),
    ]


def mutations(value):
    """Every way to spoil one part of a JSON value."""
    yield from (None, 7, "x", [], {}, [[]])
    keys = (
        range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ()
    )
    for key in keys:
        for spoilt in mutations(value[key]):
            copy = value.copy()
            copy[key] = spoilt
            yield copy


@pytest.mark.slow
def test_no_damage_to_a_results_file_gives_a_traceback_or_a_pass():
    run(spec("false", cases(("a", "a"))))
    text = Path("results.json").read_text()
    for damaged in ["", text[:200], "[" * 100_000, *map(json.dumps, mutations(json.loads(text)))]:
        write("bad.json", damaged)
        assert cli("report", "bad.json", "--html", "/dev/null", "--junit", "/dev/null").status in (
            1,
            2,
        )
    write("bad.json", text[:200])
    assert "bad.json is damaged" in cli("report", "bad.json").err
    write("new.json", '{"format": 3}')
    assert "upgrade falderal-py" in cli("report", "new.json").err


@pytest.mark.parametrize("old_command", ["cat", "cat -"], ids=["named since", "ran twice"])
def test_a_table_that_replaces_a_pragma_is_no_regression(old_command):
    """The first release ran both the table and the pragma."""
    path = spec("cat", cases(("a", "a")))
    if old_command != "cat":
        configure(mine={"command": old_command})
    cli("run", path, "--json", "old.json")
    configure(mine={"command": "cat"})
    cli("run", path, "--json", "new.json")
    done = cli("report", "new.json", "--against", "old.json")
    assert (done.status, done.out.endswith("0 regressions, 0 fixes\n")) == (0, True)
