"""Recording, honouring and linting known failures."""

import os
import subprocess
import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from falderal_py.results.known_failure_edits import edit
from falderal_py.results.known_failures import KnownFailure
from tests.support import FALDERAL_PY, cases, cli, configure, declare, results, run, spec, write

pytestmark = pytest.mark.usefixtures("project")
KNOWN = Path("falderal-known-failures.toml")
# Wrong on every other call, and on the first.
ALTERNATING = "if [ -e seen ]; then rm seen; cat; else touch seen; fi"


def entries():
    return tomllib.loads(KNOWN.read_text()).get("failure", [])


def record(*words, reason="why"):
    return cli("run", *words, "--record-failures", reason)


def entry(name, reason='"r"'):
    return f'[[failure]]\nimpl = "i"\ncase = "{name}"\nreason = {reason}\n'


def test_a_failure_that_does_not_repeat_alone_is_not_recorded():
    done = record(spec(ALTERNATING, cases(("a", "a"))))
    assert (done.status, KNOWN.exists()) == (1, False)
    assert "flaky = true" in done.err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_recording_keeps_the_encoding_and_the_line_ends(encoding):
    before = "format = 1\r\n# é\r\n".encode(encoding)
    KNOWN.write_bytes(before)
    assert record(spec("cat", cases(("a", "b")))).status == 0
    assert KNOWN.read_bytes().startswith(before)
    assert KNOWN.read_bytes().decode(encoding).endswith('reason = "why"\r\n')


def test_a_failure_that_an_earlier_case_caused_is_not_recorded():
    write("leaky.py", "seen = []\ndef run(body, input):\n    seen.append(body)\n    return seen[0]")
    configure(leaky={"python": "leaky:run"})
    record(spec(None, cases(("a", "a"), ("b", "b"), ("c", "wrong"))), "-j1")
    assert [each["case"].split("-")[0] for each in entries()] == ["spec.md::c"]


def test_a_flaky_entry_allows_both_verdicts_and_is_never_removed():
    configure(mine={"command": "sh mine.sh"})
    write("mine.sh", "true")
    record(path := spec(None, cases(("a", "a"))))
    write(KNOWN, KNOWN.read_text() + "flaky = true\n")
    write("mine.sh", ALTERNATING)
    outcomes = [run(path), run(path)]
    assert [(done.status, statuses) for done, statuses in outcomes] == [
        (0, ["xfail"]),
        (0, ["pass"]),
    ]
    write("mine.sh", "cat")
    assert (record(path).status, len(entries())) == (0, 1)
    write(KNOWN, KNOWN.read_text().replace("true", '"no"'))
    assert '"flaky" must be true or false' in cli("run", path).err


def test_a_known_failure_does_not_excuse_an_implementation_that_is_missing():
    configure(mine={"command": "./mine"})
    os.chmod(write("mine", "#!/bin/sh\necho wrong"), 0o755)
    record(path := spec(None, cases(("a", "a"))))
    os.unlink("mine")
    done, statuses = run(path)
    assert (done.status, statuses) == (2, ["unavailable"])
    assert (record(path).status, len(entries())) == (2, 1)


def test_runs_that_record_at_once_lose_nothing():
    path = spec("cat", cases(*((number, "wrong") for number in range(40))))
    shards = [
        subprocess.Popen(
            [FALDERAL_PY, "run", path, "--shard", f"{number}/4", "--record-failures", "why"],
            stdout=subprocess.DEVNULL,
        )
        for number in range(1, 5)
    ]
    assert [shard.wait() for shard in shards] == [0] * 4
    assert len({each["case"] for each in entries()}) == len(entries()) == 40


def test_an_entry_follows_its_case_to_another_file_but_not_to_a_copy():
    record(spec("cat", cases(("a", "b")), path="old.md"), reason="first")
    write(KNOWN, KNOWN.read_text().replace("[[", "# Its story.\n[["))
    os.rename("old.md", "new.md")
    assert "whose file no longer exists" in cli("lint", "new.md").out
    done = record("new.md", reason="second")
    assert done.err.endswith("0 known failures added, 0 removed, 1 moved\n")
    assert "# Its story.\n[[" in KNOWN.read_text()
    assert cli("lint", "new.md").status == 0
    record(write("copy.md", Path("new.md").read_text()), reason="third")
    found = [(each["case"].split("::")[0], each["reason"]) for each in entries()]
    assert found == [("new.md", "first"), ("copy.md", "third")]


def test_lint_names_an_implementation_that_no_file_of_the_project_has():
    path = spec(None, cases(("a", "b")))
    record(path, write("appliances/cat.md", declare("cat")))
    assert "stale" not in cli("lint", path).out
    write("appliances/cat.md", declare("cat -u"))
    done = cli("lint", path)
    assert f"{KNOWN}:5: warning: cat is listed" in done.out
    assert "no implementation has that name" in done.out


def test_each_comment_stays_with_its_own_entry():
    head, loose = "# All of them.\nformat = 1\n\n", "# Those below are slow.\n\n"
    a, b = f"# About a.\n{entry('a')}# More on a.\n\n", f"# About b.\n{entry('b')}"
    assert edit(head + a + loose + b, {("i", "a"): None}, []) == head + loose + b
    assert edit(head + a + b, {("i", "b"): None}, []) == head + a[:-1]


def test_entries_written_as_an_inline_array_can_be_edited():
    text = 'failure = [{impl="i", case="a", reason="r"}, {impl="i", case="b", reason="r"}]\n'
    edited = edit(text, {("i", "a"): None, ("i", "b"): "c"}, [KnownFailure("i", "d", "r")])
    assert [each["case"] for each in tomllib.loads(edited)["failure"]] == ["c", "d"]


REASONS = ['"r"  # Why.', '"""\n[[failure]]\n\n# r"""', "'''r\n\n# s\n'''"]


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["", "\n", "# Note.\n", "\n# Loose.\n\n"]),
            st.sampled_from(REASONS),
            st.sampled_from(["keep", "remove", "move"]),
        ),
        max_size=4,
    )
)
def test_an_edit_changes_only_the_entries_that_it_names(rows):
    text = "".join(gap + entry(number, reason) for number, (gap, reason, _) in enumerate(rows))
    changes, expected = {}, []
    for table, (_, _, action) in zip(tomllib.loads(text).get("failure", []), rows, strict=True):
        new_id = {"keep": table["case"], "remove": None, "move": f"new{table['case']}"}[action]
        if action != "keep":
            changes["i", table["case"]] = new_id
        expected += [table | {"case": new_id}] if new_id else []
    added = {"impl": "j", "case": "x", "reason": 'a "b"\n'}
    assert tomllib.loads(edit(text, changes, [KnownFailure(**added)]))["failure"] == [
        *expected,
        added,
    ]


def test_recording_reports_the_run_as_the_file_now_judges_it(monkeypatch):
    configure(mine={"command": "cat"})
    record(path := spec(None, cases(("a", "wrong"), ("b", "wrong"))), reason="first")
    spec(None, cases(("a", "a"), ("b", "wrong"), ("c", "wrong")))
    os.mkdir("below")
    monkeypatch.chdir("below")
    done, _ = run(f"../{path}", "--record-failures", "second")
    assert done.err.endswith("1 known failure added, 1 removed\n")
    verdicts = [(each["status"], each.get("known")) for each in results()]
    assert verdicts == [("pass", None), ("xfail", "first"), ("xfail", "second")]
    monkeypatch.chdir("..")
    assert [each["reason"] for each in entries()] == ["first", "second"]
    spec(None, cases(("b", "b")))
    assert run(path)[1] == ["xpass"]


def test_a_pass_that_does_not_repeat_alone_removes_no_entry():
    configure(mine={"command": "sh mine.sh"})
    write("mine.sh", "true")
    record(path := spec(None, cases(("a", "a"))))
    write("mine.sh", ALTERNATING)
    write("seen", "")
    done = record(path)
    assert (done.status, len(entries())) == (1, 1)
    assert done.err.startswith("spec.md:3: warning: not recorded")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2", "format 2 needs a newer falderal-py"),
        ("failures = []", 'unknown key "failures"'),
        ("failure = 1", '"failure" must be a list of tables'),
        ("failure = [1]", '"failure" must be a list of tables'),
        (entry("a") + entry(" "), '[[failure]] number 2: "case" must be text'),
        (entry("a", "5"), '[[failure]] number 1: "reason" must be text'),
    ],
)
def test_a_faulty_file_is_refused(text, message):
    write(KNOWN, text)
    done = cli("run", spec("cat", cases(("a", "a"))))
    assert done.status == 2
    assert f"{KNOWN}: {message}" in done.err


def test_an_edit_leaves_its_neighbours_as_they_are():
    indented = f"  # About a.\n{entry('a')}\n"
    assert edit(indented + entry("b"), {("i", "a"): None, ("i", "b"): "c"}, []) == entry("c")
    inline = 'failure = [{impl="i", case="a", reason="r"}]\n'
    assert edit(inline, {("i", "other"): None}, []) == inline
