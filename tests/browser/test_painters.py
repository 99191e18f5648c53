"""What the three painters draw, against the signs and numbers of a nodal solve."""

from functools import cache

import numpy as np
import pytest

import lodf_viz as lv
from lodf_viz.model.display import number, percent, significant
from lodf_viz.support.resources import DATA
from tests.browser import painters
from tests.nodal import nodal_flows

PAINTERS = ("canvas", "plotly", "print")
GRID, LINE = "square:5", 17


@cache
def flows(view):
    grid = lv.load(GRID)
    before, after = nodal_flows(grid), nodal_flows(grid, fail=[LINE])
    return {"before": before, "after": after}.get(view, after - before)


@cache
def line_ends():
    grid = lv.load(GRID)
    places = lv.embed(grid).positions @ [1, 1j]
    return places[grid.from_bus], places[grid.to_bus]


def flow_at(place, view):
    """On a line, that line's flow as a vector. In the field, the flows nearby, blurred."""
    starts, ends = line_ends()
    distances = np.abs((starts + ends) / 2 - place)
    nearness = np.exp(-4 * distances**2) if view == "field" else distances == distances.min()
    return (nearness * flows(view) * (ends - starts)).sum()


def cycle_flow_at(place):
    """All that crosses a ray from there to the east, northwards."""
    starts, ends = line_ends()
    crosses = (starts.real > place.real) & ((starts.imag > place.imag) != (ends.imag > place.imag))
    return (flows("cycle") * np.sign((ends - starts).imag))[crosses].sum()


def drawn_by(painter, user, link, grid, fail, view):
    if painter == "canvas":
        user.page.add_init_script(painters.RECORDER)
        return painters.on_canvas(user.open(link))
    embedding = lv.embed(grid)
    if painter == "plotly":
        return painters.in_plotly(lv.figure(embedding, lv.Solver(grid).outage(fail), view=view))
    return painters.in_svg(
        user.page.request.get(f"{user.url}api/download/figure.svg?{link}").body(), embedding.positions
    )


@pytest.mark.parametrize("view", ["before", "cycle", "field", "after"])
def test_arrows_and_rotation_signs_follow_the_flows(visit, view):
    link = f"grid={GRID}&fail={LINE + 1}&view={view}"
    user = visit(link)
    for painter in PAINTERS:
        drawn = drawn_by(painter, user, link, lv.load(GRID), [LINE + 1], view)
        assert len(drawn.arrows) >= 10, painter
        assert [place for place, heading in drawn.arrows if (flow_at(place, view) / heading).real <= 0] == [], painter
        assert len(drawn.spins) >= 8 * (view == "cycle"), painter
        assert [place for place, sense in drawn.spins if sense * cycle_flow_at(place) <= 0] == [], painter


@pytest.mark.parametrize("view", ["cycle", "field", "after"])
def test_the_animation_follows_the_flows(visit, view):
    user = visit(reduced_motion="no-preference")
    user.page.add_init_script(painters.RECORDER)
    user.page.clock.install(time=0)
    assert user.open(f"grid={GRID}&fail={LINE + 1}&view={view}").chart
    user.page.clock.pause_at(3600)
    frames = []
    for _ in range(2):
        user.page.clock.run_for(50)
        frames.append(painters.moving_dots(user))
    steps = frames[1] - frames[0][:, None]
    # A dot that has just left its line has no near successor, and a bus does not move.
    pixel = 1 / user.page.evaluate("lodfViz.map.camera.scale")
    moves = [
        (frames[0][dot], steps[dot, later])
        for dot, later in np.argwhere((np.abs(steps) > 0) & (np.abs(steps) < 2 * pixel))
    ]
    assert len(moves) > 20
    assert np.mean([(flow_at(place, view) / step).real > 0 for place, step in moves]) > 0.95


@pytest.mark.parametrize(
    ("view", "expected"),
    [("before", {"40.0", "50.0", "10.0"}), ("cycle", {"Δ40.0"}), ("after", {"90.0", "100.4 %", "30.0", "94 %"})],
)
def test_all_painters_print_the_same_numbers(visit, tmp_path, view, expected):
    rows = {"1 3 0 0.1 0 100": "1 3 0 0.1 0 89.64", "2 3 0 0.1 0 100": "2 3 0 0.1 0 32"}
    text = (DATA / "lessons" / "triangle.m").read_text()
    for old, new in rows.items():
        text = text.replace(old, new)
    (tmp_path / "rated.m").write_text(text)
    user = visit()
    user.page.set_input_files("#files", tmp_path / "rated.m")
    user.page.wait_for_url("**/?grid=upload:*")
    link = f"grid={user.settle().state['grid']}&fail=1&view={view}"
    for painter in PAINTERS:
        assert expected <= set(drawn_by(painter, user, link, lv.load(tmp_path / "rated.m"), ["1"], view).texts), painter


def test_the_page_writes_numbers_as_python_does(visit):
    ties = [0.125, 0.25, 93.75, 93.75 - 1e-13, 2.5, 0.05, 1000.5, 1001.5, 999.95, 9.95, 1.004, 1.005, 1.0005, 0.995]
    sizes = 10.0 ** np.random.default_rng(0).uniform(-10, 6, 400)
    values = [sign * value for value in [0.0, 2.3e15, 3e21, *ties, *sizes.tolist()] for sign in (1, -1)]
    written = visit().page.evaluate(
        """async (values) => {
          const { number, percent, significant } = await import("./assets/js/format.js");
          return values.map((value) => [number(value), number(value, true), percent(value), significant(value)]);
        }""",
        values,
    )
    assert written == [[number(value), number(value, True), percent(value), significant(value)] for value in values]


def test_pointing_says_the_same_as_a_figures_hover_label(visit):
    grid, user = lv.load("case5"), visit("grid=case5&fail=2")
    figure = lv.figure(lv.embed(grid), lv.Solver(grid).outage(["2"]))
    targets = {"lines": grid.line_ids, "buses": [{"bus": bus} for bus in range(grid.bus_count)]}
    for name, places in targets.items():
        for target, label in zip(places, next(figure.select_traces({"name": name})).hovertext, strict=True):
            user.page.mouse.move(*user.place(target))
            rows = label.replace("<b>", "").replace("</b>", "").replace(": ", "\n").split("<br>")
            assert [row for row in rows if row not in user.page.inner_text("#tooltip")] == []


_RASTER_AGAINST_CANVAS = """async () => {
  const { rasterFaces, rasterLines } = await import("./assets/js/map/raster.js");
  const { projection, look, camera } = lodfViz.map;
  const inks = lodfViz.session.answer.scene.picture.face_ink.map((_, face) => (7 * face) % look.inks.length);
  function painted(paint) {
    const context = new OffscreenCanvas(camera.width, camera.height).getContext("2d");
    paint(context);
    return context.getImageData(0, 0, camera.width, camera.height).data;
  }
  function eachPath(items, trace, finish) {
    const paint = (context, item) => [context.beginPath(), trace(context, item), finish(context, item)];
    return painted((context) => items.forEach((item) => paint(context, item)));
  }
  function shareUnlike(one, other) {
    let [difference, total] = [0, 0];
    for (let at = 0; at < one.length; at++) {
      const [first, second] = [one, other].map((bytes) => (bytes[at] * bytes[at | 3]) / 255);
      [difference, total] = [difference + Math.abs(first - second), total + second];
    }
    return difference / total;
  }
  const fill = (context, face) => Object.assign(context, { fillStyle: look.inks[inks[face]] }).fill();
  const stroke = (context) => Object.assign(context, { strokeStyle: "#2b3348", lineWidth: 1.5 }).stroke();
  const batch = { width: 1.5, colour: "#2b3348", indices: projection.visible };
  return [
    shareUnlike(
      painted((context) => rasterFaces(context, projection, inks, look.inks)),
      eachPath([...inks.keys()], projection.traceFace.bind(projection), fill),
    ),
    shareUnlike(
      painted((context) => rasterLines(context, projection, [batch])),
      eachPath(projection.visible, projection.traceStroke.bind(projection), stroke),
    ),
  ];
}"""


def test_a_dense_map_looks_as_the_canvas_would_paint_it(visit):
    user = visit("grid=germany&fail=446")
    # Zoomed in, faces and lines run over every edge of the map.
    user.page.evaluate("lodfViz.map.zoomBy(5)")
    faces, lines = user.settle().page.evaluate(_RASTER_AGAINST_CANVAS)
    assert faces < 0.03 and lines < 0.1
