import pytest

from falderal_adapters.scheme.plugin import IMPLEMENTATIONS
from tests.adapters.scheme.running import Running, each_scheme


@pytest.fixture(scope="module", params=each_scheme(IMPLEMENTATIONS))
def scheme(request):
    """Each bundled Scheme in turn, shared by the tests of a module."""
    with Running(request.param) as running:
        yield running


def pytest_runtest_setup(item):
    """Skipped from here, a missing Scheme takes one line of the summary, not one for each test."""
    name = item.callspec.params.get("scheme") if hasattr(item, "callspec") else None
    if name:
        Running(name)
