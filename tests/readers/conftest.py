import logging
import os
import socket

import pytest

# PyPSA reads this on import. Without it, loading a network asks the internet for a newer version.
os.environ["PYPSA_GENERAL__ALLOW_NETWORK_REQUESTS"] = "false"


@pytest.fixture(autouse=True)
def no_requests(monkeypatch):
    """Fail a test in which a reader or a peer tries to reach a host, even if it swallows the error."""
    attempts = []

    def refuse(*arguments, **options):
        attempts.append(arguments)
        raise OSError("tests make no requests")

    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    monkeypatch.setattr(socket.socket, "connect", refuse)
    yield
    assert not attempts


@pytest.fixture(scope="session")
def pypsa():
    import pypsa

    pypsa.options.general.allow_network_requests = False
    logging.getLogger("pypsa").setLevel(logging.ERROR)
    return pypsa


@pytest.fixture(scope="session")
def pypowsybl():
    import pypowsybl

    return pypowsybl
