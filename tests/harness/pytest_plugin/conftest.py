import os

import pytest

# Imported here, or pytester would drop these modules after each run and import them anew.
import falderal_py.pytest_plugin.planning  # noqa: F401
from tests.harness.pytest_plugin.sessions import PYTEST
from tests.support import Done


@pytest.fixture(autouse=True)
def session(pytester, project, monkeypatch):
    """Runs pytest in this process, which is several times as fast as in another."""
    os.chdir(project)
    monkeypatch.setenv("COLUMNS", "200")
    # A conftest that is rewritten within a second would otherwise be read from its stale cache.
    monkeypatch.setattr("sys.dont_write_bytecode", True)

    def run(*words):
        done = pytester.runpytest_inprocess(*PYTEST[3:], "--assert=plain", *words)
        return Done(done.ret, done.stdout.str(), done.stderr.str())

    return run
