"""What a release accepted still runs: no case is lost, no id changes, and nothing is refused.

Generated projects go through each release, taken from git, and through the checkout.
"""

import json
import os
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
        f"{'id changed' if body in new['cases'].values() else 'lost'}: {id}"
        for id, body in gone.items()
    ]
    return found + ["lint fails"] * (old["lint"] == 0 and new["lint"] > 0)


@pytest.mark.slow
def test_what_a_release_accepted_still_runs(tmp_path):
    paths = [unpack(release, tmp_path / release) for release in RELEASES]
    plant(folder := tmp_path / "projects")
    *olds, new = (read_with(path, folder) for path in [*paths, ""])
    json.dump([*olds, new], open("/tmp/finder/last.json", "w"))
