import pytest

from tests.release.recording import RECORDED_0_2
from tests.release.v0_2.server import serving


@pytest.fixture(scope="session")
def url(tmp_path_factory):
    """A server that starts from the cache as 0.2.0 left it."""
    with serving(tmp_path_factory.mktemp("released"), RECORDED_0_2 / "cache") as address:
        yield address
