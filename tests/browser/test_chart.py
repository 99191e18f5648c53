"""The decay chart: a Plotly figure, linked to the map."""

import numpy as np
import pytest
from playwright.sync_api import expect

import lodf_viz as lv

pytestmark = pytest.mark.slow

DOTS = """() => document.querySelector("#chart .js-plotly-plot").data.filter((trace) => trace.customdata)
  .flatMap(({ customdata, x, y }) => customdata.map((face, at) => [face, x[at], y[at]]))"""


def dots(user):
    assert user.chart
    return np.array(sorted(user.page.evaluate(DOTS)))


def dot_place(user, target):
    place, box = (
        user.page.evaluate("(target) => lodfViz.chart.placeOf(target)", target),
        user.page.locator("#chart").bounding_box(),
    )
    return box["x"] + place["x"], box["y"] + place["y"]


def drag(user, start, end):
    user.page.mouse.move(*start)
    user.page.mouse.down()
    user.page.mouse.move(*end, steps=4)
    user.page.mouse.up()


def test_the_chart_is_the_figure_of_the_library_in_a_dash_graph(visit):
    user, grid = visit("grid=case30&fail=10").click("7"), lv.load("case30")
    figure = lv.figure(lv.embed(grid), lv.Solver(grid).outage(["7"]), view="decay", chart="faces")
    expected = [
        dot
        for trace in figure.data
        if trace.mode == "markers"
        for dot in zip(trace.customdata, trace.x, trace.y, strict=True)
    ]
    assert dots(user) == pytest.approx(np.array(sorted(expected)), rel=1e-5)
    expect(user.page.locator("#chart .dash-graph")).to_be_visible()
    titles = user.page.locator("#chart .modebar-btn").evaluate_all("(all) => all.map((one) => one.dataset.title)")
    assert titles == ["Box Select", "Zoom", "Autoscale"]


def test_pointing_links_the_chart_and_the_map_both_ways(visit):
    user = visit("grid=case30&fail=7")
    face, _, size = max(dots(user), key=lambda dot: dot[2])
    target = {"face": int(face)}
    user.page.mouse.move(*dot_place(user, target))
    expect(user.page.locator("#tooltip")).to_contain_text(f"{size:.1f} MW")
    user.page.mouse.move(*user.place(target))
    ring = user.page.locator("#chart-ring").bounding_box()
    drawn = user.page.locator("#chart .point").evaluate_all("(all) => all.map((one) => one.getBoundingClientRect())")
    highest = min(drawn, key=lambda box: box["y"])
    for start, side in (("x", "width"), ("y", "height")):
        assert ring[start] + ring[side] / 2 == pytest.approx(highest[start] + highest[side] / 2, abs=1.5)


def test_a_box_lights_its_faces_on_the_map_until_the_next_click(visit):
    user = visit("grid=case30&fail=7")
    faces, distances, _ = dots(user).T

    def colours():
        # Some of these pixels may be part of the face's ↺ or number.
        places = (user.place({"face": int(face)}) for face in faces)
        return np.array([np.ravel([user.colour([x + step, y - 4]) for step in (-6, 0, 6)]) for x, y in places])

    plain, box = colours(), user.page.locator("#chart .nsewdrag").bounding_box()
    x, _ = dot_place(user, {"face": int(faces[distances == 2][0])})
    drag(user, (x - 20, box["y"] + 3), (x + 20, box["y"] + box["height"] - 3))
    user.page.wait_for_function("document.querySelector('#chart .js-plotly-plot').layout.selections?.length")
    assert ((colours() != plain).any(axis=1) == (distances != 2)).all()
    assert user.click("10").click("7").chart
    assert (colours() == plain).all()


def test_a_zoom_brings_back_the_dots_that_a_crowded_chart_leaves_out(visit):
    user = visit("grid=texas&fail=371&chart=lines")
    thinned, box = dots(user), user.page.locator("#chart .nsewdrag").bounding_box()
    assert 100 < len(thinned) <= 600
    user.page.hover("#chart")
    user.page.click("#chart [data-title=Zoom]")
    drag(user, *((box["x"] + share * box["width"], box["y"] + share * box["height"]) for share in (0.3, 0.6)))
    user.page.wait_for_function(f"({DOTS})().length > {len(thinned) + 50}")
    low, high = user.page.evaluate("document.querySelector('#chart .js-plotly-plot').layout.xaxis.range")
    assert 0 < low < high < thinned[:, 1].max()
    user.page.click("#chart [data-title=Autoscale]")
    user.page.wait_for_function(f"({DOTS})().length === {len(thinned)}")


def test_the_chart_follows_the_theme_and_says_when_there_is_nothing_to_plot(visit):
    user = visit("grid=case30&fail=7")
    fill = "getComputedStyle(document.querySelector('#chart .xtick text')).fill"
    light = user.chart and user.page.evaluate(fill)
    assert user.press("Dark theme", menu="Display").chart and user.page.evaluate(fill) != light
    user.page.keyboard.press("Escape")
    assert "no cycle flows" in user.press("Reset").chart
    expect(user.page.locator("#chart .js-plotly-plot")).to_be_hidden()
    assert "points" in user.click("7").chart
    expect(user.page.locator("#chart .point").first).to_be_visible()


PAINTED = """() => [...document.querySelectorAll("#chart .scatterlayer .point")].map((dot) => {
  const { x, y, width, height } = dot.getBoundingClientRect();
  return { x: x + width / 2, y: y + height / 2, face: dot.__data__.data };
}).sort((first, second) => first.y - second.y).slice(0, 20)"""


@pytest.mark.parametrize("link", ["grid=honeycomb:10&suggest=1", "grid=torus:8&suggest=1", "grid=germany&fail=49"])
def test_the_dot_under_the_pointer_is_the_face_that_lights(visit, link):
    user = visit(link)
    assert user.chart
    values = user.page.evaluate("[...lodfViz.session.answer.scene.readout.cycle_flow]")
    user.page.evaluate("lodfViz.map.light = (target) => { window.lit = target; }; null")
    painted = user.page.evaluate(PAINTED)
    assert {values[dot["face"]] > 0 for dot in painted} == {True, False}
    for dot in painted:
        user.page.mouse.move(dot["x"], dot["y"])
        # Faces that mirror each other share one dot.
        assert values[user.page.evaluate("lit.face")] == pytest.approx(values[dot["face"]], rel=0.03)


def test_the_axis_title_fits_a_narrow_column(visit):
    user = visit("grid=germany&suggest=1", viewport={"width": 1024, "height": 768})
    assert user.chart
    chart, title = (user.page.locator(part).bounding_box() for part in ("#chart", "#chart .xtitle"))
    assert chart["x"] <= title["x"] and title["x"] + title["width"] <= chart["x"] + chart["width"]
