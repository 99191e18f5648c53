"""Events at buses, made with the mouse, the keyboard and a finger."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow

#: How often a point in the middle half of a line, where it is the nearest line, is taken for a bus.
STOLEN = """async () => {
  const { targetAt, nearestLine } = await import("./assets/js/map/picking.js");
  const [{ projection }, { picture }] = [lodfViz.map, lodfViz.session.answer.scene];
  const placesOn = (stroke) => [0.25, 0.5, 0.75].map((share) => projection.along(stroke, share));
  const places = projection.visible.flatMap(placesOn);
  const onLines = places.filter((place) => nearestLine(projection, picture, place).distance < 0.01);
  const isStolen = (place) => [true, false].some((finger) => "bus" in targetAt(projection, picture, place, finger));
  return onLines.filter(isStolen).length / onLines.length;
}"""


def place_of(user, bus):
    return user.place({"bus": user.page.evaluate("(id) => lodfViz.session.grid.bus_ids.indexOf(id)", bus)})


def click_bus(user, bus):
    user.page.mouse.click(*place_of(user, bus))
    return user.settle()


def choose(user, bus, entry, **modifiers):
    click_bus(user, bus).page.get_by_role("menuitem", name=entry).click(**modifiers)
    return user.settle()


def test_a_trip_is_chosen_added_to_and_taken_back(visit):
    user = choose(visit("grid=case30&fail=10"), "2", "Trip its generation")
    assert user.state == {"grid": "case30", "event": "trip 2"} and "5 generators give 61.0 MW more" in user.summary
    assert "|ΔF|" in user.chart
    assert "the reference bus, gives 61.0 MW more" in user.press("Reference bus").summary
    choose(user, "28", "Lose the bus", modifiers=["Shift"]).click("12", shift=True)
    assert (user.state["event"], user.state["fail"]) == ("trip 2; lose-bus 28; balance reference", "12")
    user.page.get_by_label("Take back: Bus 2 loses").click()
    assert user.settle().state["event"] == "lose-bus 28; balance reference"
    user.page.go_back()
    expect(user.page.locator("#event .action")).to_have_count(3)


def test_the_menu_stands_beside_its_bus_and_a_click_elsewhere_only_closes_it(visit):
    user = visit("grid=case30")
    menu = user.page.locator("#bus-menu")
    for bus in ("1", "29", "14", "5"):
        expect(click_bus(user, bus).page.get_by_role("group", name=f"Bus {bus}", exact=True)).to_be_visible()
        (x, y), box = place_of(user, bus), menu.bounding_box()
        assert not (box["x"] < x < box["x"] + box["width"] and box["y"] < y < box["y"] + box["height"])
        assert "fail" not in user.click("33").state
        expect(menu).to_be_hidden()


def test_a_split_is_made_by_clicking_its_lines(visit):
    user = choose(visit("grid=case14"), "4", "Split it").click("4").click("9").click("7").click("9")
    assert user.state["event"] == "split 4: 4, 7" and "116.9 MW between the two busbars" in user.summary
    assert user.press("Its load").press("Done").state == {"grid": "case14", "event": "split 4: 4, 7, load"}
    x, y = place_of(user, "4")
    bus, busbar = user.page.evaluate("() => [lodfViz.map.projection.bus(3), lodfViz.map.projection.busbars[0]]")
    # The second busbar is blue, above its number too.
    assert user.colour([x + busbar["x"] - bus["x"], y + busbar["y"] - bus["y"] - 13])[:3] == [11, 107, 203]


def test_power_is_sent_and_its_slider_sets_the_megawatts(visit):
    user = click_bus(choose(visit("grid=case5"), "1", "Send power"), "3")
    assert user.state == {"grid": "case5", "event": "transfer 1: 3, 100"} and "Path + loops" in user.summary
    expect(user.page.locator("#panel")).to_contain_text("can be sent")
    user.page.focus("#transfer-slider")
    user.page.keyboard.press("Home")
    user.page.keyboard.press("ArrowRight")
    user.page.wait_for_url("**transfer+1:+3,+2")
    assert user.settle().summary.startswith("2.0 MW is sent from bus 1 to bus 3")


def test_the_keyboard_alone_does_all_of_it(visit):
    user = visit("grid=case30")
    keys = user.page.keyboard

    def press(*pressed):
        for key in pressed:
            keys.press(key)
        return user.settle()

    def open_menu_of(text):
        press("/").page.keyboard.type(text)
        expect(press("Enter").page.get_by_role("menuitem").first).to_be_focused()

    open_menu_of("bus 2")
    assert press("Enter").state["event"] == "trip 2"
    open_menu_of("bus 1")
    press("ArrowUp", "Shift+Enter").page.wait_for_url("**sending=1")
    press("ArrowRight")
    target = user.page.text_content("#spoken").removeprefix("Bus ")
    assert press("Enter").state["event"] == f"trip 2; transfer 1: {target}, 10"
    expect(press("b", "Enter").page.get_by_role("group", name=f"Bus {target}", exact=True)).to_be_visible()
    press("ArrowUp", "ArrowUp", "Enter").page.wait_for_url(f"**splitting={target}&alone=1")
    assert press("Escape").state == {"grid": "case30", "event": f"trip 2; transfer 1: {target}, 10"}


def test_a_finger_does_it_on_a_phone(visit):
    user = visit("grid=case14", viewport={"width": 390, "height": 844}, has_touch=True)
    user.page.touchscreen.tap(*place_of(user, "4"))
    user.page.get_by_role("menuitem", name="Split it").tap()
    user.settle().page.touchscreen.tap(*user.place("7"))
    assert user.settle().state["event"] == "split 4: 7"
    expect(user.page.get_by_text("Done")).to_be_in_viewport()
    assert user.page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.parametrize("grid", ["germany", "texas", "square:20", "case300"])
def test_on_a_dense_map_a_bus_leaves_the_lines_their_clicks(visit, grid):
    assert visit(f"grid={grid}").page.evaluate(STOLEN) < 0.01


def test_search_finds_a_bus_by_its_name(visit):
    user = visit("grid=germany")
    user.page.fill("#search input", "Rommerskirchen")
    user.page.keyboard.press("Enter")
    user.page.get_by_role("menuitem", name="Trip its generation").click()
    assert user.settle().state["event"] == "trip 123_220kV"
