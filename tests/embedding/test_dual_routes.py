from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import given

import lodf_viz as lv
from tests.embedding.drawings import cluttered_grid, plane_grid, tangled_grid
from tests.solver.grids import make_grid, seeds


def polylines(routes):
    return [routes.points[start:end] for start, end in pairwise(routes.starts)]


def assert_each_edge_crosses_only_its_own_line(embedding):
    routes = embedding.shown.routes()
    paths = [embedding.path(line) for line in embedding.grid.line_ids]
    lines = shapely.STRtree([shapely.LineString(pair) for path in paths for pair in pairwise(path)])
    faces = [shapely.Polygon(rings[0], rings[1:]) for rings in embedding.faces]
    at_centre = {pos: face for face, pos in embedding.dual.nodes(data="pos")}
    tolerance = 1e-8 * np.ptp(embedding.positions, axis=0).max()
    joined = []
    for points in polylines(routes):
        ends = at_centre[tuple(points[0])], at_centre[tuple(points[-1])]
        route = shapely.LineString(points)
        met = shapely.get_coordinates(shapely.intersection(route, lines.geometries[lines.query(route, "intersects")]))
        # It meets lines in one place only, which lies on the rim of both faces.
        assert len(met) and np.ptp(met, axis=0).max() < 100 * tolerance
        assert all(faces[face].boundary.distance(shapely.Point(met[0])) < 100 * tolerance for face in ends)
        joined.append(sorted(ends))
    assert sorted(joined) == sorted(map(sorted, embedding.dual.edges))


@pytest.mark.parametrize("name", ["case5", "case30", "case57", "case118", "case300", "germany", "honeycomb:4"])
def test_on_the_examples_a_dual_edge_crosses_only_its_own_line(name):
    assert_each_edge_crosses_only_its_own_line(lv.embed(lv.load(name)))


@given(seeds)
@pytest.mark.parametrize("drawing", [plane_grid, tangled_grid, cluttered_grid])
def test_in_any_drawing_a_dual_edge_crosses_only_its_own_line(drawing, seed):
    assert_each_edge_crosses_only_its_own_line(lv.embed(drawing(seed)))


def test_a_dual_edge_finds_its_way_out_of_a_spiral():
    angles = np.linspace(0, 8 * np.pi, 60)
    spiral = (1 + angles / 40)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    positions = [*spiral, (2, -2), (2, 2), (-2, 2), (-2, -2), (0, 4)]
    lines = [*pairwise(range(64)), (63, 60), (61, 64), (64, 62)]
    embedding = lv.embed(make_grid([(*pair, 1) for pair in lines], np.zeros(65), positions=positions))
    assert_each_edge_crosses_only_its_own_line(embedding)
    assert len(embedding.shown.routes().points) > 12


@pytest.mark.parametrize("side", [3, 6])
def test_on_a_torus_each_line_is_crossed_by_the_edge_between_its_two_faces(side):
    dual = lv.embed(lv.load(f"torus:{side}")).shown
    routes, strokes = dual.routes(), shapely.STRtree(shapely.linestrings(dual.strokes.ends))
    route, stroke = strokes.query([shapely.LineString(points) for points in polylines(routes)], "intersects")
    lines = dual.strokes.line[stroke]
    assert sorted(lines) == list(range(2 * side**2))
    assert (np.sort(dual.faces.side_faces[lines]) == dual.faces.dual_edges[0][routes.edge[route]]).all()
    assert sum(np.abs(np.diff(points, axis=0)).sum() for points in polylines(routes)) == 2 * side**2
