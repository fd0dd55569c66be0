"""One column for one implementation, however many commands declare it."""

import os
from pathlib import Path

import pytest

from tests.support import block, cases, cli, configure, declare, results, run, spec, write

pytestmark = pytest.mark.usefixtures("project")
ALL = ["spec.md", "old.md", "new.md"]
KNOWN = Path("falderal-known-failures.toml")


@pytest.fixture(autouse=True)
def two_appliances(project):
    """They share the command of G."""
    spec(None, cases(("a", "A")), block('-> Tests for functionality "G"'), cases(("b", "b")))
    write("old.md", declare("tr b B") + declare("cat", "G"))
    write("new.md", declare("tr a A") + declare("cat", "G"))


def guarded(command, check):
    return declare(f'{command}" but only if shell command "{check}').replace('"\n', '" succeeds\n')


def impls():
    return [result["impl"] for result in results()]


def table(done):
    rows = [line.split() for line in done.out.split("\n")]
    return [row[1:] for row in rows if row[:1] in (["spec.md"], ["Total"])]


def test_an_appliance_is_one_column_and_results_keep_their_commands():
    done, statuses = run(*ALL, "--markdown", "m.txt", "--badges", "badges")
    assert (impls(), statuses) == (["tr b B", "tr a A", "cat"], ["fail", "pass", "pass"])
    assert table(done) == [["old", "new"], ["1/2", "(1", "fail)", "2/2"]]
    assert "Rerun: falderal-py run spec.md old.md -k" in done.out
    assert "| new" in Path("m.txt").read_text()
    assert len(os.listdir("badges")) == 5
    assert "old: 1/2 (1 fail)" in Path("badges/old.svg").read_text()
    assert table(cli("report", "results.json")) == table(done)


def test_impl_takes_an_appliance_a_glob_or_a_command():
    for name in ("new", "n?w"):
        done, _ = run(*ALL, "--impl", name)
        assert (impls(), done.status) == (["tr a A", "cat"], 0)
        assert "spec.md  new  2/2" in done.out
    run(*ALL, "--impl", "tr b B")
    assert impls() == ["tr b B"]


def test_runs_of_two_appliances_merge_into_two_columns():
    write("new.md", declare("tr a A") + declare("cat -u", "G"))
    for name in ("old", "new"):
        cli("run", "spec.md", f"{name}.md", "--json", f"{name}.json")
    assert table(cli("report", "old.json", "new.json"))[0] == ["old", "new"]


def test_a_name_that_is_taken_gives_way_to_the_path():
    os.rename("old.md", "pixley.md")
    write("other/new.md", Path("new.md").read_text())
    done = cli("run", "spec.md", "pixley.md", "new.md", "other/new.md")
    assert table(done)[0] == ["pixley.md", "new.md", "other/new.md"]


def test_an_absent_alternative_lowers_no_score_but_a_named_appliance_must_run():
    write("new.md", guarded("tr a A", "true") + guarded("gone", "false") + declare("cat", "G"))
    done, statuses = run("spec.md", "new.md", "--impl", "new")
    assert (done.status, statuses) == (0, ["pass", "unavailable", "pass"])
    assert "new  2/2" in done.out
    write("new.md", guarded("gone", "false") + declare("cat", "G"))
    write("old.md", declare("tr a A") + declare("cat", "G"))
    assert cli("run", *ALL).status == 0
    assert cli("run", *ALL, "--impl", "old", "--impl", "new").status == 2


def test_a_configured_twin_names_the_pragmas_and_inherits_its_known_failures():
    paths = ["spec.md", "old.md"]
    cli("run", *paths, "--record-failures", "why")
    configure(upper={"command": "tr b B", "version": "echo 'tr 9.1'; echo more"})
    _, statuses = run(*paths)
    assert (impls(), statuses) == (["upper", "cat"], ["xfail", "pass"])
    assert '"version": "tr 9.1"' in Path("results.json").read_text()
    assert "stale" not in cli("lint", *paths).out
    for name in ("upper", "tr b B"):
        run(*paths, "--impl", name)
        assert impls() == ["upper"]
    write("spec.md", Path("spec.md").read_text().replace("= A", "= a"))
    assert cli("run", *paths, "--record-failures", "why").status == 0
    assert "tr b B" not in KNOWN.read_text()


def test_a_configured_twin_keeps_the_pragmas_check():
    write("new.md", guarded("tr a A", "false") + declare("cat", "G"))
    configure(upper={"command": "tr a A"})
    assert run(*ALL)[1] == ["fail", "unavailable", "pass"]


def test_each_message_leads_to_its_remedy():
    assert "name its appliance among the paths" in cli("run", "spec.md").err
    assert 'the documents declare "old", "new"' in cli("run", *ALL, "--impl", "xyzzy").err
    listed = cli("impls", *ALL).out
    assert "old, new" in listed
    assert "command: tr a A" in listed
    assert "pixley" not in listed


def test_an_appliance_still_counts_a_command_that_the_configuration_has_named():
    configure(upper={"command": "tr b B"})
    done, _ = run("spec.md", "old.md", "--badges", "badges")
    assert table(done) == [["old", "upper"], ["1/2", "(1", "fail)", "0/1", "(1", "fail)"]]
    assert "old: 1/2 (1 fail)" in Path("badges/old.svg").read_text()
    assert table(cli("report", "results.json")) == table(done)
    assert "spec.md  old  1/2" in run("spec.md", "old.md", "--impl", "old")[0].out
    assert "spec.md  upper  0/1" in run("spec.md", "old.md", "--impl", "upper")[0].out
    write("old.md", declare("tr b B"))
    configure(upper={"command": "tr b B"}, same={"command": "cat", "functionality": "G"})
    assert table(run("spec.md", "old.md")[0])[0] == ["upper", "same"]


def test_a_given_command_runs_once_though_it_is_also_declared_and_configured():
    configure(upper={"command": "tr a A"})
    run(*ALL, "--command", "tr a A")
    assert impls() == ["tr a A", "tr a A"]
