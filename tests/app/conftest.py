import pytest

from lodf_viz.app.serving.dash_app import create_app
from tests.app.client import Client


@pytest.fixture(scope="session")
def client():
    return Client(create_app())
