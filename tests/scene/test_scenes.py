from functools import cache

import numpy as np
import pytest
import shapely
from hypothesis import given

import lodf_viz as lv
from lodf_viz.report.page import wire
from lodf_viz.scene import VIEWS, DrawnGrid, FlowChange, compose, palette
from tests.embedding.drawings import tangled_grid
from tests.solver.grids import make_grid, random_grid, seeds


@cache
def drawn_grid(name):
    return DrawnGrid(lv.embed(lv.load(name)))


def change_of(drawn, *fail, scale=None):
    return FlowChange.of(drawn, drawn.solver.outage(fail, scale))


def showcase(name):
    drawn = drawn_grid(name)
    return change_of(drawn, drawn.grid.line_ids[drawn.showcase])


@pytest.mark.parametrize(
    ("name", "fail", "scale", "words"),
    [
        ("case5", ["2"], None, ["2 (buses 1–4) fails", "186.8 MW", "122.4 MW counter-clockwise", "64.4 MW clockwise"]),
        ("case5", ["1"], None, ["one domain", "on the border"]),
        ("case5", [], {"5": 0.4}, ["0.4 × its reactance", "MW more"]),
        ("case30", ["12-13"], None, ["a bridge", "2 islands", "37.0 MW redispatched", "no cycle flows"]),
        ("case30", [], {"12-13": 2}, ["a bridge lies on no loop"]),
        ("case30", [], None, ["intact", "189.2 MW"]),
    ],
)
def test_the_sentence_says_what_happened(name, fail, scale, words):
    summary = compose(change_of(drawn_grid(name), *fail, scale=scale)).summary
    assert [word for word in words if word not in summary] == []


def test_an_idle_line_has_no_picture_in_mw_but_one_per_unit():
    lines = [(0, 1, 1), (0, 2, 1), (1, 3, 1), (2, 3, 1), (1, 2, 1)]
    drawn = DrawnGrid(lv.embed(make_grid(lines, [10, 0, 0, -10], positions=[(0, 0), (1, 1), (1, -1), (2, 0)])))
    change = change_of(drawn, "5")
    assert "carried nothing" in compose(change).summary
    assert not compose(change).picture.face_spin.any()
    assert sorted(compose(change.per_unit()).readout.cycle_flow) == pytest.approx([-50, 50])


@pytest.mark.parametrize(
    ("name", "fail", "words"),
    [
        ("case30", ["7"], "Plane drawing. 2 domains found; Propositions 3 and 4 promise"),
        ("case30", ["7", "25"], "need a single corridor"),
        ("germany", ["446"], "205 crossings"),
    ],
)
def test_the_propositions_are_promised_only_where_they_hold(name, fail, words):
    assert words in compose(change_of(drawn_grid(name), *fail)).promise


@pytest.mark.parametrize("name", ["case5", "case30", "case118", "square:20", "honeycomb:8", "germany", "texas"])
def test_the_first_picture_shows_a_dipole_whose_field_stays_inside_the_grid(name):
    change = showcase(name)
    picture = compose(change, "field").picture
    assert sorted(mark.text for mark in picture.marks) == ["+", "−"]
    region = shapely.union_all(change.drawn.surface.faces.polygons)
    margin = region.buffer(0.004 * np.sqrt(region.area))
    assert all(margin.contains(shapely.LineString(contour.points)) for contour in picture.contours)
    for mark in picture.marks:
        rings = [shapely.LinearRing(contour.points) for contour in picture.contours if contour.ink == mark.ink]
        around = [ring for ring in rings if shapely.Polygon(ring).contains(shapely.Point(mark.x, mark.y))]
        assert len(around) >= 3
        assert {ring.is_ccw for ring in around} == {mark.text == "+"}


@pytest.mark.parametrize("name", ["square:40", "triangular:40", "honeycomb:24"])
def test_a_lattices_field_lines_follow_the_continuums_circles(name):
    contours = compose(showcase(name), "field", continuum=True).picture.contours
    drawn = [shapely.Polygon(contour.points) for contour in contours if not contour.dashed]
    circles = sorted((shapely.Polygon(contour.points) for contour in contours if contour.dashed), key=shapely.area)
    assert len(circles) >= 4
    for circle in circles[:4]:
        assert max(circle.intersection(loop).area / circle.union(loop).area for loop in drawn) > 0.7


def test_colour_follows_the_sense_and_grows_towards_failure():
    drawn = drawn_grid("case5")
    middle = int(np.median(palette.SENSE))
    pictures = [compose(change_of(drawn, scale={"2": factor})).picture for factor in (0.5, 1.5, 5, 50)]
    inks = np.array([picture.face_ink - middle for picture in pictures])
    assert (np.sign(inks) == [picture.face_spin for picture in pictures]).all()
    assert (np.sign(inks[0]) == -np.sign(inks[1])).all()
    assert (np.diff(np.abs(inks[1:]), axis=0) > 0).all()


def test_the_after_view_marks_exactly_the_overloaded_lines():
    change = change_of(drawn_grid("case5"), "2")
    picture = compose(change, "after").picture
    assert picture.overloaded.tolist() == np.flatnonzero(picture.line_ink == palette.ALARM).tolist() == [5]
    assert picture.line_loading[5] == pytest.approx((240.0 + 122.39) / 240, abs=1e-4)


def test_opposite_parallel_circuits_get_lanes_on_opposite_sides():
    grid = make_grid(
        [(0, 1, 1), (1, 0, 1), (1, 2, 1), (2, 3, 1)], [1, 0, 0, -1], positions=[(0, 0), (1, 0), (1, 1), (1, 1)]
    )
    geometry = DrawnGrid(lv.embed(grid)).geometry
    # Each lane is counted to its own line's left, so opposite circuits have the same number.
    assert geometry.lane.tolist() == [-0.5, -0.5, 0, 0]
    assert geometry.turn.tolist() == [-1, -1, -1, 0]


@given(seeds)
@pytest.mark.parametrize("make", [tangled_grid, random_grid])
def test_every_view_of_any_event_has_a_finite_picture(make, seed):
    drawn = DrawnGrid(lv.embed(make(seed)))
    lines = np.random.default_rng(seed).permutation(drawn.grid.line_ids).tolist()
    change = change_of(drawn, *lines[: seed % 3], scale={lines[-1]: 0.5} if seed % 2 and len(lines) > 2 else None)
    for view in set(VIEWS) - ({"field"} if seed % 4 else set()):
        scene = compose(change, view)
        assert len(scene.picture.line_ink) == drawn.grid.line_count
        assert all(np.isfinite(contour.points).all() for contour in scene.picture.contours)
        assert "nan" not in scene.summary and " – MW" not in scene.summary
        assert wire.dumps(scene)
