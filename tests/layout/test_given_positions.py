import subprocess
import sys
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

import lodf_viz as lv
from lodf_viz.layout import draw
from tests.layout.measures import grid_of, measured
from tests.solver.grids import random_grid, seeds

NOWHERE = [np.nan, np.nan]
TRIANGLE = nx.cycle_graph(3)


def great_circle_km(one, other):
    (lon1, lat1), (lon2, lat2) = np.radians([one, other])
    haversine = np.sin((lat2 - lat1) / 2) ** 2 + np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    return 2 * 6371 * np.arcsin(np.sqrt(haversine))


def test_plain_positions_are_kept_exactly():
    grid = grid_of(TRIANGLE, positions=[[1e7 + 0.1, -3], [1e7, 1 / 3], [1e7 + 5, 0]], outline=[[[0, 0], [1, 2]]])
    drawing = draw(grid)
    np.testing.assert_array_equal(drawing.positions, grid.positions)
    np.testing.assert_array_equal(drawing.outline, grid.outline)
    assert (drawing.automatic, drawing.in_km, drawing.notes, dict(drawing.bends)) == (False, False, (), {})
    with pytest.raises(lv.GridError, match="not a map"):
        drawing.to_lonlat([[0, 0]])


@given(st.floats(-180, 180), st.floats(-85, 85))
def test_a_map_has_true_distances_with_east_right_and_north_up_even_on_the_date_line(longitude, latitude):
    places = np.add([longitude, latitude], [[0, 0], [1, 0], [0, 1]])
    places[:, 0] = (places[:, 0] + 180) % 360 - 180
    drawing = draw(grid_of(TRIANGLE, positions=places, geographic=True))
    np.testing.assert_allclose(pdist(drawing.positions), pdist(places, great_circle_km), rtol=1e-4)
    (east, _), (_, north) = drawing.positions[1:] - drawing.positions[0]
    assert drawing.in_km and east > 0 and north > 0
    np.testing.assert_allclose((drawing.to_lonlat(drawing.positions) - places + 180) % 360, 180, atol=1e-9)


def test_a_small_circle_far_from_the_centre_stays_a_circle():
    turn = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    circle = [40, 70] + 1e-3 * np.column_stack([np.cos(turn) / np.cos(np.radians(70)), np.sin(turn)])
    grid = grid_of(TRIANGLE, positions=[[-9, 38], [0, 45], [12, 42]], geographic=True, outline=[circle])
    (ring,) = draw(grid).outline
    radii = np.linalg.norm(ring - ring.mean(axis=0), axis=1)
    np.testing.assert_allclose(radii, radii.mean(), rtol=1e-4)


def test_impossible_latitudes_are_drawn_as_they_stand_with_a_note():
    grid = grid_of(TRIANGLE, positions=[[0, 0], [5, 100], [9, 3]], geographic=True)
    drawing = draw(grid)
    np.testing.assert_array_equal(drawing.positions, grid.positions)
    assert not drawing.in_km and "latitudes" in drawing.notes[0]


@pytest.mark.parametrize(
    ("positions", "cause"),
    [
        ([[2, 3]] * 3, "all equal"),
        ([[2, 3], NOWHERE, NOWHERE], "all equal"),
        ([[0.1, 0.3], [0.2, 0.6], [0.7, 2.1]], "one straight line"),
        ([[0, 5], NOWHERE, [1, 7]], "one straight line"),
    ],
)
@pytest.mark.parametrize("geographic", [False, True])
def test_positions_without_area_give_way_to_the_automatic_layout(positions, cause, geographic):
    grid = grid_of(TRIANGLE, positions=positions, geographic=geographic, outline=[[[0, 0], [1, 1]]])
    drawing = draw(grid)
    assert (drawing.automatic, drawing.in_km, drawing.outline) == (True, False, ())
    assert cause in drawing.notes[0]
    assert len(measured(grid, drawing).faces) == 1


def test_a_bus_missing_from_a_lattice_returns_to_its_place():
    lattice = lv.load("square:5")
    positions = lattice.positions.copy()
    positions[[6, 7, 12]] = np.nan
    drawing = draw(replace(lattice, positions=positions))
    np.testing.assert_allclose(drawing.positions, lattice.positions, atol=1e-12)
    assert not drawing.automatic and "3 buses (7, 8 and 13)" in drawing.notes[0]


def test_spurs_triangle_tips_and_islands_without_positions_lie_clear_of_the_rest():
    graph = nx.cycle_graph(4)
    graph.add_edges_from([(0, 4), (4, 5), (0, 6), (1, 7), (2, 7), (8, 9), (9, 10), (10, 8)])
    graph.add_node(11)
    grid = grid_of(graph, positions=[[0, 0], [4, 0], [4, 4], [0, 4], *[NOWHERE] * 8])
    result = measured(grid, draw(grid))
    assert result.crossings == 0 and result.clearance > 0.02 and len(result.faces) == 3


@given(seeds)
def test_known_positions_never_move_and_the_rest_become_finite(seed):
    grid, rng = random_grid(seed), np.random.default_rng(seed)
    positions = rng.normal(size=(grid.bus_count, 2))
    positions[3:][rng.random((grid.bus_count - 3, 2)) < 0.3] = rng.choice([np.nan, np.inf])
    known = np.isfinite(positions).all(axis=1)
    drawing = draw(replace(grid, positions=positions))
    np.testing.assert_array_equal(drawing.positions[known], positions[known])
    assert np.isfinite(drawing.positions).all()
    assert bool(drawing.notes) == (not known.all())


def test_a_drawing_cannot_be_changed():
    drawing = draw(lv.load("case300"))
    corridor, bend = next(iter(drawing.bends.items()))
    for array in (drawing.positions, bend):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    with pytest.raises(TypeError):
        drawing.bends[corridor] = bend
    assert repr(drawing) == "<Drawing of 300 buses, automatic>"
    assert "and 280 more" in drawing._repr_html_()


def test_examples_and_maps_are_drawn_without_the_heavy_imports():
    script = """
import sys, lodf_viz as lv
from lodf_viz.layout import draw
draw(lv.load("case118")), draw(lv.load("germany")), draw(lv.load("texas"), automatic=True)
print(*(name for name in ("networkx", "shapely", "lodf_viz.layout.automatic") if name in sys.modules))
"""
    assert subprocess.run([sys.executable, "-c", script], check=True, capture_output=True).stdout.split() == []


@pytest.mark.parametrize(("geographic", "unknown"), [(True, [12]), (True, [6, 12]), (False, [6, 12, 18])])
def test_buses_at_a_false_origin_have_no_position(geographic, unknown):
    lattice = lv.load("square:5")
    zeros, blanks = np.tile(lattice.positions + np.array([8, 48]), (2, 1, 1))
    zeros[unknown], blanks[unknown] = 0, np.nan
    drawing, expected = (draw(replace(lattice, positions=given, geographic=geographic)) for given in (zeros, blanks))
    np.testing.assert_array_equal(drawing.positions, expected.positions)
    assert f"(0, 0) of {len(unknown)} bus" in drawing.notes[0] and drawing.notes[1:] == expected.notes


@pytest.mark.parametrize(("at_origin", "elsewhere"), [(1, 1), (2, 1), (4, 4)])
def test_a_plan_may_have_a_substation_at_its_origin(at_origin, elsewhere):
    positions = [[0, 0]] * at_origin + [[5, 1]] * elsewhere + [[2, 7]]
    drawing = draw(grid_of(nx.cycle_graph(len(positions)), positions=positions))
    assert (drawing.positions.tolist(), drawing.notes) == (positions, ())
