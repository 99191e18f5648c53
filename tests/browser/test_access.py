from pathlib import Path

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow

AXE = Path(__file__).parents[2] / "node_modules" / "axe-core" / "axe.min.js"
SERIOUS = """async () => (await axe.run()).violations
  .filter(({ impact }) => impact === "serious" || impact === "critical")
  .map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.target)}`)"""


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious(visit, theme):
    assert AXE.exists(), "axe is missing: install Node.js, and run `npm install` in the checkout"
    user = visit(color_scheme=theme)

    def findings():
        user.page.add_script_tag(path=AXE)
        return user.page.evaluate(SERIOUS)

    for query in (
        "grid=square:5&fail=0,3",
        "grid=case30&fail=34",
        "grid=case30&event=trip 2; transfer 1: 21, 10",
        "grid=case30&event=split 6: 7&splitting=6",
        "lesson=3&guess=6",
        "grid=case30&study=cascade&fail=7",
    ):
        user.open(query)
        if "lesson" in query or "study" in query:
            user.page.wait_for_selector("#panel h2")
        assert findings() == []
    user.page.mouse.click(*user.place({"bus": 1}))
    user.page.wait_for_selector("#bus-menu button")
    assert findings() == []
    user.page.fill("#search input", "6")
    assert findings() == []
    user.page.click("summary:text('Display')")
    assert findings() == []
    user.page.keyboard.press("?")
    assert findings() == []


def test_the_keyboard_alone_fails_and_restores_a_line(visit):
    user = visit("grid=case30")
    keys = user.page.keyboard
    while user.page.evaluate("document.activeElement.id") != "map":
        keys.press("Tab")
    keys.press("ArrowLeft")
    spoken = user.page.text_content("#spoken").split(",")[0]
    keys.press("Enter")
    assert user.settle().summary.startswith(f"{spoken} fails")
    assert user.page.get_attribute("#summary", "aria-live") == "polite"
    for key in ("ArrowUp", "Shift+Enter", "3", "d"):
        keys.press(key)
    assert (user.settle().state["fail"].count(","), user.state["view"], user.state["dual"]) == (1, "field", "1")
    keys.press("Enter")
    assert user.settle().summary.startswith(f"{spoken} fails")
    keys.press("?")
    expect(user.page.locator("#help")).to_be_visible()
    keys.press("Escape")
    expect(user.page.locator("#help")).to_be_hidden()


@pytest.mark.parametrize(("width", "height"), [(390, 844), (820, 1180), (1180, 820)])
def test_a_finger_taps_and_pinches_and_nothing_sticks_out(visit, width, height):
    user = visit("grid=case30", viewport={"width": width, "height": height}, has_touch=True, is_mobile=True)
    user.page.touchscreen.tap(*user.place("36"))
    assert user.settle().state["fail"] == "36"
    assert user.page.evaluate("document.documentElement.scrollWidth") == width
    scale = user.page.evaluate("lodfViz.map.camera.scale")
    x, y = user.place("25")
    touches = user.page.context.new_cdp_session(user.page)
    for kind, gaps in (("touchStart", [-20, 20]), ("touchMove", [-60, 60]), ("touchEnd", [])):
        points = [{"x": x + gap, "y": y} for gap in gaps]
        touches.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert user.settle().page.evaluate("lodfViz.map.camera.scale") == pytest.approx(3 * scale, rel=0.05)
    assert user.state["fail"] == "36"


def test_the_theme_and_projector_mode_last_through_a_reload(visit):
    user = visit()
    look = "[parseFloat(getComputedStyle(summary).fontSize), getComputedStyle(document.body).backgroundColor]"
    size, paper = user.page.evaluate(look)
    user.press("Dark theme", menu="Display").press("Projector mode").page.reload()
    larger, darker = user.settle().page.evaluate(look)
    assert larger > 1.15 * size and darker != paper
    assert user.page.evaluate("document.documentElement.scrollHeight") == 768


def test_a_held_finger_reads_a_line_without_failing_it(visit):
    user = visit("grid=case5&fail=2", has_touch=True)
    touches = user.page.context.new_cdp_session(user.page)
    x, y = user.place("1")
    touches.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [{"x": x, "y": y}]})
    expect(user.page.locator("#tooltip")).to_be_visible()
    touches.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert user.settle().state["fail"] == "2"
    expect(user.page.locator("#tooltip")).to_be_visible()


def test_the_focus_stays_in_the_panel_when_a_link_is_used(visit):
    user = visit("lesson=1&lesson_step=4&reveal=1")
    user.page.get_by_text("Next lesson").press("Enter")
    expect(user.page.locator("#panel h2")).to_contain_text("2. ")
    expect(user.page.locator("#panel")).to_be_focused()


def test_on_a_phone_a_lessons_text_shows_together_with_its_map(visit):
    page = visit("lesson=3&lesson_step=2", viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True).page
    expect(page.locator("#map")).to_be_in_viewport(ratio=1)
    expect(page.get_by_text("This cycle flow runs from")).to_be_in_viewport(ratio=1)
