import pytest
from playwright.sync_api import sync_playwright

from tests.browser import chromium
from tests.release.recording import RECORDED
from tests.release.server import serving


@pytest.fixture(scope="session")
def url(tmp_path_factory):
    """A server that starts from the cache as the release left it."""
    with serving(tmp_path_factory.mktemp("released"), RECORDED / "cache") as address:
        yield address


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield chromium.launch(playwright)
