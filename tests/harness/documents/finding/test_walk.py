"""One walk serves folders and globs."""

import glob
import os
import random

import pytest

from falderal_py import load_cases
from falderal_py.documents.finding.suite import Suite
from tests.harness.documents.support import suites
from tests.support import cli, run, write

pytestmark = pytest.mark.usefixtures("project")


def plant(*stems):
    for stem in stems:
        write(f"{stem}.in", stem)
        write(f"{stem}.out", stem)


def found(paths, **more):
    suites({"paths": paths, "format": "files", **more})
    return [case.spec for case in load_cases()]


def test_a_glob_finds_what_the_library_does_and_all_in_the_folders_that_it_matches():
    generator = random.Random(1)
    names = ["a", "b.in", ".c", "[d]", "e f"]
    for _ in range(40):
        folders = generator.choices(["a_", ".b_", "c.in_", "[d]_"], k=generator.randrange(3))
        write(os.path.join(*folders, generator.choice(names)), "")
    parts = ["*", "**", "a_", "*.in", "?", "[!a]*", ".*", "[[]d]*", "*_", "e f"]
    for _ in range(200):
        pattern = "/".join(generator.choices(parts, k=generator.randint(1, 3)))
        matched = {
            *glob.glob(pattern, recursive=True),
            *glob.glob(f"{pattern}/**", recursive=True),
        }
        assert Suite(".", [pattern]).files == sorted(filter(os.path.isfile, matched)), pattern


@pytest.mark.parametrize("pattern", ["t/[^_]*.in", "t/[!_]*.in", "./t/../t/[a^].in"])
def test_a_set_is_negated_as_in_a_shell(pattern):
    plant("t/a", "t/_b")
    assert found(pattern) == ["t/a.in"]


def test_a_helper_in_a_folder_that_only_a_wildcard_matches_is_counted_and_stops_nothing():
    plant("t/a", "t/sub/b")
    write("t/lib/helper.in", "")
    suites({"paths": "t/*", "format": "files"}, command="cat")
    done, statuses = run()
    assert (done.status, statuses) == (0, ["pass", "pass"])
    assert done.out.endswith("; 1 case not read\n")
    assert "t/lib/helper.in:1: warning: not run" in done.err
    assert (cli("lint").status, cli("lint", "--strict").status) == (0, 1)
    suites({"paths": "t", "format": "files"}, command="cat")
    assert cli("run").status == 2


def test_a_folder_is_entered_once_and_by_its_own_name():
    plant("t/real/a", "elsewhere/b")
    for link, target in {"alias": "real", "x": ".", "y": ".", "out": "../elsewhere"}.items():
        os.symlink(target, f"t/{link}")
    for paths in ("t", "t/*", "t/**/*.in", "t/*/*.in"):
        assert found(paths) == ["t/out/b.in", "t/real/a.in"]
    assert found("t", exclude=["t/alias", "t/o*"]) == ["t/real/a.in"]


def test_a_linked_file_is_a_file_of_its_own():
    plant("t/a")
    os.symlink("a.in", "t/b.in")
    write("t/b.out", "other")
    assert found("t/*.in") == ["t/a.in", "t/b.in"]
    suites({"paths": "t/*.in", "format": "files", "exclude": "t/b.in"})
    assert [case.spec for case in load_cases(".")] == ["t/a.in"]


@pytest.mark.parametrize("paths", ["t", "t/**/*.in", "t/*/*.in"])
def test_a_folder_that_cannot_be_read_stops_the_run_unless_it_is_excluded(paths, monkeypatch):
    def listdir(path, real=os.listdir):
        if str(path).endswith("locked"):  # Permissions would not stop root.
            raise PermissionError(13, "Permission denied", path)
        return real(path)

    plant("t/open/a", "t/locked/b")
    monkeypatch.setattr(os, "listdir", listdir)
    suites({"paths": paths, "format": "files"})
    done = cli("list")
    assert (done.status, "cannot read t/locked: Permission denied" in done.err) == (2, True)
    assert found(paths, exclude="t/locked") == ["t/open/a.in"]
