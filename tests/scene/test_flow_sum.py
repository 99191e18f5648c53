"""Before + loops = after holds on every line as drawn, and the middle picture is called what it is."""

from xml.etree import ElementTree

import numpy as np
import pytest

import lodf_viz as lv
from lodf_viz.figures.print_figure import render
from lodf_viz.scene import DrawnGrid, FlowChange, compose, palette
from tests.figures.scenes import change_of, drawn_grid
from tests.nodal import incidence, nodal_flows

CASE5 = (
    ["249.7", "186.8", "226.5", "50.3", "26.8", "240.0"],
    ["64.4", "186.8", "122.4", "64.4", "64.4", "122.4"],
    ["314.1", "104.1", "14.1", "37.6", "362.4"],
)


def pictures_of(change):
    after = compose(change, "sum").picture
    return *after.terms, after


def drawn_flows(picture):
    """As a reader takes them from the numbers and the arrows."""
    return np.nan_to_num(picture.line_label) * picture.line_arrow


def edited(**values):
    grid = lv.load("case5")
    changed = grid.with_bus("2", **values) if values else grid.with_new_line("7", "2", "4", reactance=0.03)
    comparison = lv.compare(grid, changed)
    return FlowChange.of(DrawnGrid(lv.embed(comparison.grid, like=lv.embed(grid))), comparison)


def cascade_step():
    drawn = drawn_grid("case30")
    steps = lv.cascade(drawn.solver, ["7"], margin=0.2).steps
    return FlowChange.of(drawn, next(step.outage for step in steps[1:] if step.outage.cut))


@pytest.mark.parametrize(
    ("name", "fail", "scale"),
    [
        ("case5", [1], {}),
        ("case14", [6, 12], {}),
        ("case14", [2], {6: 0.4}),
        ("case5", [], {1: 3}),
        ("torus:3", [3], {}),
    ],
)
def test_the_three_pictures_are_two_nodal_solves_and_their_difference_on_one_scale(name, fail, scale):
    drawn = drawn_grid(name)
    ids, injections = drawn.grid.line_ids, drawn.solver.injections
    change = change_of(drawn, *(ids[line] for line in fail), scale={ids[line]: scale[line] for line in scale})
    before, after = nodal_flows(drawn.grid, injections), nodal_flows(drawn.grid, injections, fail, scale)
    expected, pictures = np.array([before, after - before, after]), pictures_of(change)
    assert np.array([*map(drawn_flows, pictures)]) == pytest.approx(expected, abs=1e-6)
    widths = np.array([picture.line_weight for picture in pictures])
    assert widths == pytest.approx(255 * np.sqrt(np.abs(expected) / np.abs(expected).max()), abs=0.51)
    assert [picture.failed.tolist() for picture in pictures] == [[], [], fail]
    assert all((picture.line_ink[fail] == palette.ALARM).all() for picture in pictures[:2])


@pytest.mark.parametrize(
    ("event", "title", "has_faces"),
    [
        (lambda: change_of("case5"), "No loops", False),
        (lambda: change_of("case5", "2"), "Loops", True),
        (lambda: change_of("torus:3", "4"), "Loops, also round the torus", False),
        (lambda: change_of("case30", "34"), "Rebalancing, not loops", False),
        (lambda: change_of("case30", "34", "7"), "Rebalancing and loops", False),
        (cascade_step, "Rebalancing and loops", False),
        (edited, "Loops", True),
        (lambda: edited(demand=350), "Transfer, not loops", False),
    ],
)
def test_only_a_circulation_is_called_loops(event, title, has_faces):
    change = event()
    before, middle, after = pictures_of(change)
    assert drawn_flows(before) + drawn_flows(middle) == pytest.approx(drawn_flows(after), abs=1e-6)
    assert (middle.title, middle.face_ink is not None) == (title, has_faces)
    sources = incidence(change.drawn.grid) @ drawn_flows(middle)
    if title.startswith(("Loops", "No loops")):
        assert np.abs(sources).max() < 1e-6 and middle.bus_power is None
    else:
        assert middle.bus_power == pytest.approx(sources / np.abs(sources).max(), abs=1e-6)


def test_rounding_is_mentioned_just_where_it_shows():
    exact, rounded = (compose(change_of(*event), "sum") for event in (("case5", "2"), ("case14", "7")))
    assert "186.8 − 186.8 = 0 MW" in exact.summary and "240.0 + 122.4 = 362.4 MW" in exact.summary
    assert "55.2 + 31.8 ≈ 86.9 MW" in rounded.summary
    mentions = [any("rounded" in key.text for key in scene.picture.legend.keys) for scene in (exact, rounded)]
    assert mentions == [False, True]


def test_print_and_plotly_write_every_number_of_case5_in_its_own_third():
    change = change_of("case5", "2")
    svg = ElementTree.fromstring(render(change.drawn.geometry, compose(change, "sum"), "svg"))
    assert float(svg.get("width").removesuffix("pt")) == pytest.approx(180 / 25.4 * 72, abs=0.1)
    width = float(svg.get("viewBox").split()[2])
    printed = [(float(text.get("x")) / width, text.text) for text in svg.findall(".//{*}text")]
    figure = lv.figure(change.drawn.embedding, change.outage, view="sum")
    left, right = figure.layout.xaxis.range
    traces = figure.select_traces({"name": "labels"})
    plotted = [
        ((x - left) / (right - left), text) for each in traces for x, text in zip(each.x, each.text, strict=True)
    ]
    for texts in (printed, plotted):
        for third, (title, numbers) in enumerate(zip(("Before", "Loops", "After"), CASE5, strict=True)):
            own = [text for x, text in texts if int(3 * x) == third]
            assert title in own and all(own.count(text) >= numbers.count(text) for text in numbers)
        assert [text for _, text in sorted(texts) if text in ("+", "=")] == ["+", "="]


@pytest.mark.parametrize("show", [lv.figure, lv.plot])
def test_a_figure_that_would_be_mush_or_would_not_add_up_is_refused(show):
    large, small = change_of("case118", "38"), change_of("case5", "2")
    with pytest.raises(lv.GridError, match=r"up to 50 lines.*186"):
        show(large.drawn.embedding, large.outage, view="sum")
    with pytest.raises(lv.GridError, match="whole change in MW"):
        show(small.drawn.embedding, small.outage, view="sum", unit="lodf")
