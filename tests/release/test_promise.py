"""What a release accepted still runs: no case is lost, no id changes, and nothing is refused.

Generated projects go through each release, taken from git, and through the checkout.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from tests.release.generated import projects
from tests.support import ROOT, write

RELEASES = ["1a44855", "57e1832"]
READER = Path(__file__).with_name("read_projects.py")
# Each is a pattern for "RELEASE PROJECT BREAK", and why we break with that release there.
ALLOWED = {
    r'(?s)1a44855 \S+ refused: .*error: unknown option "colour"': (
        "An `Options` pragma with a misspelt option. The test would check less than it says."
    ),
    r"(?s)1a44855 \S+ refused: .*cannot read gone": (
        "A fence names a prelude that is not there. Without it, a case could fail as it should"
        " for the wrong reason."
    ),
    r"1a44855 configuration-\d+ id changed: \S+\[cat\]": (
        "A table and a pragma with the same command are one implementation, with the table's name."
    ),
    r"1a44855 falderal-148 lost": (
        "An indented test in the midst of text in a `{.falderal}` fence. The releases read that"
        " fence differently, and the test is counted as not read."
    ),
    r"57e1832 commonmark-(106 lost|\d+ lost: .* '[^']*(```|~~~) ?(\{\.)?example)": (
        "A stray fence swallowed an example, and the two were run as one case."
    ),
}


def unpack(release, folder):
    """Gives the PYTHONPATH on which it comes before the checkout, with its own entry points."""
    folder.mkdir()
    packages = ["harness", "adapters", "implementations"]
    command = ["git", "-C", ROOT, "archive", release, "pyproject.toml", *packages]
    archive = shutil.which("git") and subprocess.run(command, capture_output=True).stdout
    if not archive:
        pytest.skip(f"this clone has no commit {release}")
    subprocess.run(["tar", "x", "-C", folder], input=archive, check=True)
    groups = tomllib.loads((folder / "pyproject.toml").read_text())["project"]["entry-points"]
    text = "".join(
        f"[{group}]\n" + "".join(f"{name} = {value}\n" for name, value in points.items())
        for group, points in groups.items()
    )
    write(folder / "falderal_py-0.dist-info/entry_points.txt", text)
    write(folder / "falderal_py-0.dist-info/METADATA", "Name: falderal-py\nVersion: 0\n")
    return os.pathsep.join(str(folder / each) for each in ["", *packages])


def plant(folder):
    for name, files in projects().items():
        for path, text in files.items():
            if text.startswith("-> "):
                (folder / name / path).parent.mkdir(parents=True, exist_ok=True)
                (folder / name / path).symlink_to(text[3:])
            else:
                write(folder / name / path, text)


def read_with(path, folder):
    done = subprocess.run(
        [sys.executable, READER, folder],
        env=os.environ | {"PYTHONPATH": path},
        stdout=subprocess.PIPE,
        check=True,
    )
    found = json.loads(done.stdout)
    assert found.pop("from").startswith(path.partition(os.pathsep)[0] or str(ROOT))
    return found


def breaks(old, new):
    """How the checkout's reading of a project breaks with that of a release."""
    if "refused" in old:
        return []
    if "refused" in new:
        return [f"refused: {new['refused']}"]
    gone = {id: body for id, body in old["cases"].items() if id not in new["cases"]}
    found = [
        f"{'id changed' if body in new['cases'].values() else 'lost'}: {id} {body!r}"
        for id, body in gone.items()
    ]
    return found + ["lint fails"] * (old["lint"] == 0 and new["lint"] > 0)


@pytest.mark.slow
def test_what_a_release_accepted_still_runs(tmp_path):
    paths = [unpack(release, tmp_path / release) for release in RELEASES]
    plant(folder := tmp_path / "projects")
    *olds, new = (read_with(path, folder) for path in [*paths, ""])
    for release, old in zip(RELEASES, olds, strict=True):
        assert sum("cases" in each for each in old.values()) > len(old) / 3
        found = [
            f"{release} {name} {each}" for name in new for each in breaks(old[name], new[name])
        ]
        assert [each for each in found if not any(re.match(it, each) for it in ALLOWED)] == []
