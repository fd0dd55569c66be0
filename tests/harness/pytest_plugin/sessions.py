"""Run pytest on the project in the working directory, and read what it reported."""

import json
import re
import sys
from pathlib import Path

from tests.support import cli, process

# Only the plugins that a test names are loaded, since each adds to the time of every start.
PYTEST = [sys.executable, "-m", "pytest", "-q", "--disable-plugin-autoload", "-p", "falderal"]
REPORTS = [
    "--falderal-json=r.json",
    "--falderal-junit=r.xml",
    "--falderal-badges=badges",
    "--falderal-markdown=r.md",
]
GREEN = "#1a7f37"


def pytest_process(*words, **options):
    return process(*PYTEST, *words, **options)


def node_ids(done):
    """Without the hash in a case's key."""
    lines = done.out.splitlines()
    return [re.sub(r"-[0-9a-f]{8}\b", "", line) for line in lines if re.match(r"\S+::", line)]


def reported():
    return json.loads(Path("r.json").read_text())


def statuses():
    return [result["status"] for result in reported()["results"]]


def account():
    data = reported()
    return len(data["results"]), data.get("deselected", 0), data.get("missing", 0)


def green_reports():
    """Which of `REPORTS` a reader would take for a pass."""
    junit = Path("r.xml").read_text()
    verdicts = {
        "json": cli("report", "r.json").status == 0,
        "junit": "<error" not in junit and "<failure" not in junit,
        "badges": any(GREEN in badge.read_text() for badge in Path("badges").iterdir()),
    }
    return {name for name, is_green in verdicts.items() if is_green}
