import re

import numpy as np
import pytest
from playwright.sync_api import expect

import lodf_viz as lv


def test_the_first_screen_shows_two_domains_and_needs_no_scrolling(visit):
    user = visit()
    assert user.state["grid"] == "case30"
    assert "counter-clockwise ↺ and" in user.summary
    expect(user.page.locator("#hint")).to_contain_text("Click")
    assert user.page.evaluate("document.documentElement.scrollHeight") == 768
    box = user.page.locator("#map").bounding_box()
    assert box["width"] * box["height"] > 0.5 * 1366 * 768


def test_a_click_fails_a_line_and_colours_its_faces_by_sense(visit):
    user = visit("grid=case5").click("2")
    assert user.state["fail"] == "2"
    assert "122.4 MW" in user.summary and "64.4 MW" in user.summary
    grid = lv.load("case5")
    for face, sense in enumerate(lv.embed(grid).cycle_flows(lv.Solver(grid).outage(["2"])).domain):
        x, y = user.place({"face": face})
        red, _, blue, _ = user.colour([x, y - 60])
        assert np.sign(blue - red) == sense


def test_clicks_replace_add_and_restore(visit):
    user = visit("grid=case30&fail=7")
    assert user.click("10").state["fail"] == "10"
    assert user.click("12", shift=True).state["fail"] == "10,12"
    assert user.press("Add to outage").click("25").state["fail"] == "10,12,25"
    assert user.click("12").state["fail"] == "10,25"
    assert user.press("Reset").state == {"grid": "case30"}
    assert "intact" in user.summary


def test_the_line_near_the_pointer_lights_up_and_is_the_one_that_fails(visit):
    user = visit("grid=case5&fail=2")
    x, y = user.place("1")
    user.page.mouse.move(x + 8, y + 8)
    text = user.page.inner_text("#tooltip")
    assert [
        word for word in ("1 (buses 1–2)", "249.7", "314.1", "0.3448", "left − right", "= +64.4") if word not in text
    ] == []
    user.page.mouse.click(x + 8, y + 8)
    assert user.settle().state["fail"] == "1"


def test_the_picture_follows_a_drag_of_the_slider(visit):
    user = visit("grid=case30&fail=7")
    box = user.page.locator("#reactance-slider").bounding_box()

    def slide_to(share):
        user.page.mouse.move(box["x"] + 8 + share * (box["width"] - 16), box["y"] + box["height"] / 2, steps=4)

    slide_to(1)
    user.page.mouse.down()
    for share, words in ((0.75, "MW less"), (0.5, "stays the same"), (0, "0.1 × its reactance")):
        slide_to(share)
        expect(user.page.locator("#summary")).to_contain_text(words)
    user.page.mouse.up()
    assert user.settle().state == {"grid": "case30", "scale": "7:0.1"}
    user.page.go_back()
    assert user.settle().state["fail"] == "7"


@pytest.mark.parametrize(("grid", "line"), [("square:20", "370"), ("texas", "389")])
def test_after_zoom_and_pan_a_click_hits_and_never_moves_the_view(visit, grid, line):
    user = visit(f"grid={grid}")
    x, y = user.place(line)
    first_scale = user.page.evaluate("lodfViz.map.camera.scale")
    user.page.mouse.move(x - 30, y)
    user.page.mouse.wheel(0, -700)
    user.page.wait_for_function(f"lodfViz.map.camera.scale > {3 * first_scale}")
    user.page.mouse.down()
    user.page.mouse.move(x + 20, y + 40, steps=3)
    user.page.mouse.up()
    assert "fail" not in user.settle().state
    before = user.place(line)
    assert user.click(line).state["fail"] == line
    assert user.press("Field").place(line) == before


def test_reload_back_and_forward_keep_the_state(visit):
    user = visit("grid=case30&fail=7").click("10").press("Field").press("Dual graph")
    summary = user.summary
    user.page.reload()
    assert (user.settle().summary, user.state["view"], user.state["dual"]) == (summary, "field", "1")
    for _ in range(3):
        user.page.go_back()
    assert user.settle().summary.startswith("Line 7 ")
    user.page.go_forward()
    assert user.settle().summary == summary


@pytest.mark.parametrize(
    ("query", "words"), [("grid=<b>x</b>", "no grid '<b>x</b>'"), ("grid=case30&fail=0", "no line")]
)
def test_a_bad_link_gives_a_message_and_a_working_app(visit, query, words):
    user = visit(query)
    expect(user.page.locator("#message")).to_contain_text(words)
    assert user.click("10").summary.startswith("Line 10 ")
    expect(user.page.locator("#message")).to_be_hidden()


def test_the_picker_opens_a_lattice_of_any_size_and_refuses_a_huge_one(visit):
    user = visit()
    user.page.select_option("#grid", "square")
    for size in ("7", "9999"):
        user.settle().page.fill("#size input", size)
        user.page.keyboard.press("Enter")
        assert user.settle().state["grid"] == "square:7"
    expect(user.page.locator("#message")).to_contain_text("over the limit")


def test_search_finds_a_line_by_its_ends_or_its_places(visit):
    user = visit("grid=germany")
    user.page.fill("#search input", "dipperz mecklar")
    user.page.keyboard.press("Enter")
    assert "Mecklar – Dipperz" in user.settle().summary
    user.open("grid=case30").page.fill("#search input", "8-6")
    user.page.click("#matches li")
    assert user.settle().state["fail"] == "10"


@pytest.mark.parametrize(("link", "bus", "words"), [("grid=case30", "2", "21.7 MW"), ("grid=germany", "1", "Load")])
def test_pointing_at_a_bus_describes_it_and_a_click_on_it_fails_no_line(visit, link, bus, words):
    user = visit(link)
    place = user.place({"bus": lv.load(user.state["grid"]).bus_ids.index(bus)})
    user.page.mouse.move(*place)
    expect(user.page.locator("#tooltip")).to_contain_text(re.compile(rf"^Bus(es)? {bus}\D.*{words}"))
    user.page.mouse.click(*place)
    assert "fail" not in user.settle().state


@pytest.mark.parametrize(("width", "height"), [(1366, 768), (1024, 768), (390, 844)])
def test_no_button_or_message_lies_over_the_map(visit, width, height):
    user = visit("grid=case118&fail=0", viewport={"width": width, "height": height})
    expect(user.page.locator("#message")).to_be_visible()
    covering = """() => {
      const map = document.getElementById("map").getBoundingClientRect();
      const covers = ({ left, right, top, bottom }) =>
        left < map.right - 1 && right > map.left + 1 && top < map.bottom - 1 && bottom > map.top + 1;
      const shown = [...document.querySelectorAll("button, a, #notices, #hint")].filter((one) => one.checkVisibility());
      return shown.filter((one) => covers(one.getBoundingClientRect())).map((one) => one.outerHTML);
    }"""
    assert user.page.evaluate(covering) == []


def test_each_parallel_circuit_can_be_clicked(visit):
    user = visit("grid=case118")
    assert [user.click(line).state["fail"] for line in ("98", "99")] == ["98", "99"]


def test_a_transformer_inside_a_substation_can_be_clicked_once_zoomed_in(visit):
    user = visit("grid=germany")
    user.page.mouse.move(*user.place("T42"))
    user.page.mouse.wheel(0, -900)
    user.page.wait_for_function("lodfViz.map.projection.showsRings")
    assert user.settle().click("T42").state["fail"] == "T42"


def test_a_map_zooms_to_the_disturbance_and_switches_to_the_automatic_layout(visit):
    user = visit("grid=germany&fail=446", reduced_motion="reduce")
    scale = user.page.evaluate("lodfViz.map.camera.scale")
    user.page.get_by_label("Zoom to the disturbance").click()
    assert user.page.evaluate("lodfViz.map.camera.scale") > 1.5 * scale
    expect(user.page.locator("#promise")).to_contain_text("205 crossings")
    assert user.press("Automatic layout", menu="Display").state["layout"] == "auto"
    expect(user.page.locator("#promise")).not_to_contain_text("205 crossings")


def test_the_per_unit_picture_can_be_switched_on_and_off(visit):
    user = visit("grid=case5&fail=2").press("Per unit", menu="Display")
    assert "65.5 %" in user.summary
    assert "122.4 MW" in user.press("Back to MW").summary


@pytest.mark.parametrize(("motion", "moves"), [("no-preference", True), ("reduce", False)])
def test_flow_moves_unless_paused_or_unwanted(visit, motion, moves):
    user = visit("grid=case5&fail=2", reduced_motion=motion)

    def is_moving():
        frames = [
            user.settle().page.evaluate("document.querySelector('#map canvas + canvas').toDataURL()") for _ in "ab"
        ]
        return frames[0] != frames[1]

    assert is_moving() == moves
    user.page.get_by_label("Pause the animation").click()
    assert is_moving() != moves


def test_the_slider_stays_on_its_line_through_a_reload_and_back(visit):
    user = visit("grid=case30&scale=10:2").click("7", shift=True)
    label = user.page.locator("#reactance label")
    expect(label).to_have_text("Reactance of line 7")
    user.page.reload()
    expect(label).to_have_text("Reactance of line 7")
    user.settle().click("10", shift=True)
    expect(label).to_have_text("Reactance of line 10")
    user.page.go_back()
    expect(label).to_have_text("Reactance of line 7")
    user.settle().page.mouse.move(*user.place("10"))
    expect(user.page.locator("#frame")).to_contain_text("0.04 → 0.08 per unit")
