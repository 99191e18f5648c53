"""Observes the page in a browser, through the URL and the ids ``map``, ``summary`` and ``panel``."""

from contextlib import contextmanager
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

PATIENCE_MS = 60_000


@contextmanager
def opened(browser, url, link):
    """The page, once its sentence is there, and its panel if the link has one. No script may fail."""
    errors = []
    with browser.new_context(viewport={"width": 1366, "height": 768}, reduced_motion="reduce") as context:
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error.stack))
        page.goto(f"{url}?{link}")
        for id_ in ("summary", "panel") if "study=" in link or "lesson=" in link else ("summary",):
            # More than a word or two about loading.
            page.wait_for_function(
                "(id) => document.getElementById(id)?.innerText.length > 30", arg=id_, timeout=PATIENCE_MS
            )
        expect(page.locator("#map")).to_be_visible()
        yield page
    assert errors == []


def text_of_panel(page, awaited):
    expect(page.locator("#panel")).to_contain_text(awaited, timeout=PATIENCE_MS)
    return page.inner_text("#panel")


def settled_parameters(page, awaited):
    for _ in range(50):  # The address may follow the picture.
        if awaited.items() <= parameters(page).items():
            break
        page.wait_for_timeout(100)
    return parameters(page)


def parameters(page):
    return dict(parse_qsl(urlsplit(page.evaluate("location.href")).query))
