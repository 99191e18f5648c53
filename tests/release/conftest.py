import pytest

from tests.release.recording import RECORDED
from tests.release.server import serving


@pytest.fixture(scope="session")
def url(tmp_path_factory):
    """A server that starts from the cache as the release left it."""
    with serving(tmp_path_factory.mktemp("released"), RECORDED / "cache") as address:
        yield address
