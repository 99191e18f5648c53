import pytest
from lodf_viz.app.factory import create_app

from tests.app.client import Client


@pytest.fixture(scope="session")
def client():
    return Client(create_app())
