from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import assume, given, settings

import lodf_viz as lv
from lodf_viz.embedding.field import build_field
from lodf_viz.embedding.site import Site
from lodf_viz.scene import DrawnGrid, FlowChange, palette
from lodf_viz.scene.views.field import field
from lodf_viz.scene.views.view import ViewOptions
from tests.embedding.drawings import a_line_in_a_loop, cluttered_grid, plane_grid, tangled_grid
from tests.solver.grids import seeds


def picture_of(drawn, line):
    change = FlowChange.of(drawn, drawn.solver.outage([line]))
    return field(change, ViewOptions())


def fills_at(picture, points):
    """The ink that is painted last at each point, or −1."""
    inks = np.full(len(points), -1)
    for contour in picture.contours:
        if contour.fill is not None:
            x, y = np.moveaxis(contour.points[None] - points[:, None], -1, 0)
            turns = np.ptp(np.unwrap(np.arctan2(y, x))[:, [0, -1]], axis=1)
            inks[turns > np.pi] = contour.fill
    return inks


def torus_with_one_busy_line(side, line):
    grid = lv.load(f"torus:{side}")
    generation, demand = np.zeros((2, grid.bus_count))
    generation[grid.from_bus[line]] = demand[grid.to_bus[line]] = 100
    return DrawnGrid(lv.embed(replace(grid, generation=generation, demand=demand, capacity=generation)))


@pytest.mark.parametrize("step", [(1, 0), (0, 1)])
def test_the_field_on_a_torus_is_one_picture_under_every_shift(step):
    side = 4
    grid = lv.load(f"torus:{side}")
    lines = np.flatnonzero(((grid.positions[grid.to_bus] - grid.positions[grid.from_bus]) % side == step).all(axis=1))
    probes, seen = np.random.default_rng(0).random((150, 2)) * side, []
    for line in lines:
        picture = picture_of(torus_with_one_busy_line(side, line), grid.line_ids[line])
        origin = grid.positions[grid.from_bus[line]]
        drawn = [contour.points for contour in picture.contours if contour.ink is not None]
        length = sum(np.linalg.norm(np.diff(points, axis=0), axis=1).sum() for points in drawn)
        faces = {mark.text: ((np.floor([mark.x, mark.y]) - origin) % side).tolist() for mark in picture.marks}
        seen.append((fills_at(picture, (probes + origin + 0.5) % side - 0.5), length, faces))
        ends = np.array([points[[0, -1]] for points in drawn if (points[0] != points[-1]).any()])
        assert np.isclose(np.abs(ends - (side - 1) / 2).max(axis=2), side / 2).all()
    assert len(seen) == side**2 and len(set(seen[0][0])) > 8 and len(seen[0][2]) == 2
    for fills, length, faces in seen:
        assert (fills == seen[0][0]).mean() > 0.96
        assert (length, faces) == (pytest.approx(seen[0][1], rel=0.01), seen[0][2])


def test_field_lines_that_the_frame_cuts_keep_the_higher_ground_on_their_left():
    drawn = torus_with_one_busy_line(8, 0)
    change = FlowChange.of(drawn, drawn.solver.outage(["1"]))
    faces = change.cycle_flows.values.reshape(8, 8)
    pieces = [line for line in drawn.field.stream_function(change.cycle_flows, change.site).lines() if line.level]
    assert sum(line.fill_level is None for line in pieces) > 8
    for line in pieces:
        middles, steps = (line.points[1:] + line.points[:-1]) / 2, np.diff(line.points, axis=0)
        leftward = steps[:, ::-1] * [-0.5, 0.5] / np.hypot(*steps.T)[:, None]
        left, right = (faces[tuple(np.floor(middles + side * leftward).astype(int).T[::-1] % 8)] for side in (1, -1))
        assert (left - right).sum() > 0


def assert_the_senses_part_along(embedding, smooth, outage):
    """Wherever the failed line has opposite senses on its two sides, it lies inside no field line.

    Returns at how many points that is so.
    """
    flows, size = embedding.cycle_flows(outage), np.ptp(embedding.positions, axis=0).max()
    path = shapely.LineString(embedding.path(embedding.grid.line_ids[outage.failed[0]]))
    if not flows.domain.any() or not path.length:
        return 0
    faces = shapely.STRtree([shapely.Polygon(rings[0], rings[1:]) for rings in embedding.faces])
    points = shapely.line_interpolate_point(path, np.linspace(0.11, 0.9, 9), normalized=True)
    points = [p for p in points if sorted(flows.domain[faces.query(p, "dwithin", 1e-9 * size)]) == [-1, 1]]
    contours = smooth.stream_function(flows, Site(outage.failed)).lines()
    for level in {contour.level for contour in contours}:
        rings = [shapely.LinearRing(contour.points) for contour in contours if contour.level == level]
        for point in points:
            is_inside = sum(shapely.Polygon(ring).contains(point) for ring in rings) % 2
            # Contours are simplified by up to a pixel.
            assert not is_inside or shapely.distance(rings, point).min() < size / 1000
    return len(points) if contours else 0


@pytest.mark.parametrize(("name", "line"), [("germany", "446"), ("case30", "7"), ("case5", "2"), ("square:10", "45")])
def test_the_senses_part_along_the_whole_failed_line(name, line):
    embedding = lv.embed(lv.load(name))
    outage = lv.Solver(embedding.grid).outage([line])
    assert assert_the_senses_part_along(embedding, build_field(embedding.shown), outage) == 9


@pytest.mark.parametrize("name", ["case57", "case118", "case300", "germany"])
def test_the_senses_part_along_any_failed_line(name):
    grid = lv.load(name)
    solver, embedding = lv.Solver(grid), lv.embed(grid)
    smooth = build_field(embedding.shown)
    lines = np.random.default_rng(0).permutation(np.flatnonzero(~solver.topology.is_bridge))[:16]
    outages = (solver.outage([grid.line_ids[line]]) for line in lines)
    assert sum(assert_the_senses_part_along(embedding, smooth, outage) for outage in outages) > 40


@settings(max_examples=12)
@given(seeds)
def test_in_any_plane_drawing_the_senses_part_along_the_failed_line(seed):
    grid = plane_grid(seed)
    solver, embedding = lv.Solver(grid), lv.embed(grid)
    line = a_line_in_a_loop(solver, seed)
    assume(line is not None)
    outage = solver.outage([grid.line_ids[line]])
    assume(embedding.cycle_flows(outage).domain_count == 2)
    assert assert_the_senses_part_along(embedding, build_field(embedding.shown), outage)


def test_each_pole_lies_in_its_own_face_and_clear_of_buses():
    drawn = DrawnGrid(lv.embed(lv.load("case30")))
    faces = [shapely.Polygon(rings[0], rings[1:]) for rings in drawn.embedding.faces]
    buses = drawn.embedding.positions
    for line in np.flatnonzero(~drawn.solver.topology.is_bridge):
        flows = drawn.embedding.cycle_flows(drawn.solver.outage([drawn.grid.line_ids[line]]))
        marks = picture_of(drawn, drawn.grid.line_ids[line]).marks
        assert len(marks) == flows.domain_count
        for mark in marks:
            (face,) = flows.poles[mark.text == "−"]
            assert mark.ink == (palette.COUNTER_CLOCKWISE if flows.values[face] > 0 else palette.CLOCKWISE)
            assert faces[face].contains(shapely.Point(mark.x, mark.y))
            # At 700 pixels across, a bus and a pole have 13 each.
            assert np.hypot(*(buses - [mark.x, mark.y]).T).min() > 26 / 700 * np.ptp(buses[:, 0])


@settings(max_examples=10)
@given(seeds)
@pytest.mark.parametrize("drawing", [tangled_grid, cluttered_grid])
def test_in_a_drawing_that_is_not_plane_the_senses_part_and_the_poles_have_a_place(drawing, seed):
    drawn = DrawnGrid(lv.embed(drawing(seed)))
    line = a_line_in_a_loop(drawn.solver, seed)
    assume(line is not None and len(drawn.embedding.faces))
    name = drawn.grid.line_ids[line]
    assert_the_senses_part_along(drawn.embedding, drawn.field, drawn.solver.outage([name]))
    assert all(np.isfinite([mark.x, mark.y, *mark.away]).all() for mark in picture_of(drawn, name).marks)
