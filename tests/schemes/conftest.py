import pytest

from falderal_adapters.scheme.plugin import IMPLEMENTATIONS
from tests.schemes.running import Running


@pytest.fixture(scope="module", params=list(IMPLEMENTATIONS))
def scheme(request):
    """Each bundled Scheme in turn, shared by the tests of a module."""
    with Running(request.param) as running:
        yield running
