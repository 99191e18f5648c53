"""The release's links open in a browser, and lose none of their parameters."""

import re
import tomllib

import pytest
from playwright.sync_api import expect

import lodf_viz as lv
from tests.release import page, server
from tests.release.recording import RECORDED, assert_kept, recorded


@pytest.mark.slow
@pytest.mark.parametrize("link", recorded("addresses"))
def test_a_link_opens_and_keeps_its_state(browser, url, link):
    released = recorded("addresses")[link]
    with page.opened(browser, url, link) as shown:
        assert_kept(released, page.settled_parameters(shown, released))


@pytest.mark.parametrize(
    ("link", "texts"),
    [
        ("lesson=9", ["A lecturer's own valley", "The valley's line carries", "Which line of the valley"]),
        ("lesson=9&reveal=1", ["In the valley, ", "F is a flow in the valley.", "Try the valley's 1 bridge."]),
    ],
)
def test_a_lessons_own_words_are_shown(browser, url, link, texts):
    with page.opened(browser, url, link) as shown:
        for text in texts:
            expect(shown.locator("#panel")).to_contain_text(text, timeout=page.PATIENCE_MS)
        assert not re.search(r"[{}]", shown.inner_text("#panel"))


def test_a_lessons_placeholders_give_the_same_numbers(browser, url):
    with page.opened(browser, url, "lesson=9&reveal=1") as shown:
        expect(shown.locator("#panel")).to_contain_text("a change of", timeout=page.PATIENCE_MS)
        found = re.search(r"goes from (.*) to (.*), a change of (.*?MW)", shown.inner_text("#panel"))
    lines = recorded("tables")["lesson=9&reveal=1"]["lines"]
    rows = zip(lines["flow before (MW)"], lines["flow after (MW)"], lines["change (MW)"], lines["state"], strict=True)
    *answer, _ = max((row for row in rows if row[3] != "failed"), key=lambda row: round(abs(row[2]), 6))
    printed = [float(re.search(r"[\d.]+", text)[0]) for text in found.groups()]
    assert printed == pytest.approx([abs(flow) for flow in answer], abs=0.5)


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """A server whose lecturer has copied the release's own lessons, which use every rule and most placeholders."""
    with server.serving(tmp_path_factory.mktemp("course"), LODF_VIZ_LESSONS=str(RECORDED / "lessons")) as address:
        yield address


@pytest.mark.slow
@pytest.mark.parametrize("file", sorted(RECORDED.glob("lessons/*.toml")), ids=lambda file: file.stem)
def test_a_copy_of_a_released_lesson_plays(browser, course, file):
    lesson, number = tomllib.loads(file.read_text("utf-8")), 8 + int(file.name[0])
    with page.opened(browser, course, f"lesson={number}&reveal=1") as shown:
        for text in (lesson["title"], *re.findall(r"[A-Za-z][A-Za-z ,]{20,}", lesson["explanation"])):
            expect(shown.locator("#panel")).to_contain_text(text, timeout=page.PATIENCE_MS)
        assert not re.search(r"[{}]", shown.inner_text("#panel"))


def test_a_click_fails_a_line(browser, url):
    with page.opened(browser, url, "grid=square:20") as shown:
        box, intact = shown.locator("#map").bounding_box(), shown.inner_text("#summary")
        # Somewhere along this slope, the pointer is near a line and away from any bus.
        for step in range(20):
            shown.mouse.click(box["x"] + box["width"] / 2 + 7 * step, box["y"] + box["height"] / 2 + 3 * step)
            shown.wait_for_timeout(300)
            if "fail" in page.parameters(shown):
                break
        assert page.parameters(shown)["fail"] in lv.load("square:20").line_ids
        expect(shown.locator("#summary")).not_to_have_text(intact, use_inner_text=True, timeout=page.PATIENCE_MS)
        expect(shown.locator("#summary")).to_contain_text("MW")
