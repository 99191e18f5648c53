import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser import chromium
from tests.browser.driving import Server, Visitor

expect.set_options(timeout=30_000)

# The animation takes a whole core, so only the tests that are about it switch it on.
USUAL = {"viewport": {"width": 1366, "height": 768}, "reduced_motion": "reduce"}


# Playwright's event loop must be gone again before other tests start their own.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield chromium.launch(playwright)


@pytest.fixture(scope="session")
def server(private_cache):
    with Server("--port", "0") as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens a page. The console must stay clean, and no other host may be asked for anything."""
    visitors = []

    def open_page(query="", url=server.url, **options):
        context = browser.new_context(**USUAL | options)
        visitors.append(Visitor(context.new_page(), url))
        return visitors[-1].open(query)

    yield open_page
    for visitor in visitors:
        visitor.page.context.close()
    assert [complaint for visitor in visitors for complaint in visitor.complaints] == []
