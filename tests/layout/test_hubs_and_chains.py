from importlib import import_module

import networkx as nx
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from scipy.spatial import KDTree

import lodf_viz as lv
from lodf_viz.layout import automatic, draw
from lodf_viz.layout.automatic.radial_layout import radial_places
from lodf_viz.layout.corridors import corridors
from tests.layout import shapes
from tests.layout.measures import Measured, grid_of, measured
from tests.layout.test_automatic import random_planar
from tests.solver.grids import seeds


@pytest.fixture(autouse=True)
def empty_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("LODF_VIZ_CACHE", str(tmp_path))


@pytest.fixture
def searched(monkeypatch):
    """The sizes of the graphs that were given to the search."""
    sizes, search = [], automatic.planar_layout
    monkeypatch.setattr(automatic, "planar_layout", lambda size, *rest: sizes.append(size) or search(size, *rest))
    return sizes


@pytest.mark.parametrize(
    "graph",
    [
        pytest.param(nx.star_graph(120), id="star"),
        pytest.param(nx.wheel_graph(120), id="wheel"),
        pytest.param(shapes.stars_in_a_row(3, 40), id="three stars"),
        pytest.param(nx.balanced_tree(34, 2), id="star of stars"),
        pytest.param(shapes.fan(120), id="fan"),
        pytest.param(nx.complete_bipartite_graph(2, 100), id="two hubs"),
        pytest.param(shapes.chains_between_hubs(40, 4), id="chains between hubs"),
        pytest.param(shapes.chains_on_a_hub(40, 5), id="chains on a hub"),
        pytest.param(nx.windmill_graph(40, 3), id="triangles on a hub"),
        pytest.param(nx.windmill_graph(40, 4), id="meshes on a hub"),
        pytest.param(shapes.with_a_spur_on_each_bus(nx.wheel_graph(60)), id="wheel with spurs"),
        pytest.param(shapes.with_a_spur_on_each_bus(nx.complete_bipartite_graph(2, 40)), id="enclosed spurs"),
        pytest.param(nx.cycle_graph(1100), id="ring"),
        pytest.param(nx.path_graph(1100), id="path"),
        pytest.param(nx.balanced_tree(3, 7), id="large tree"),
        pytest.param(nx.tadpole_graph(600, 500), id="ring with a tail"),
    ],
)
def test_hubs_and_long_chains_are_drawn_plane_and_without_a_search(graph, searched):
    grid = grid_of(graph)
    embedding = lv.embed(grid)
    assert embedding.is_plane and len(embedding.faces) == grid.line_count - grid.bus_count + 1
    size = np.ptp(embedding.positions, axis=0)
    assert size.max() < 4 * size.min()
    assert KDTree(embedding.positions).query(embedding.positions, 2)[0][:, 1].min() > 0.1 * size.max() / len(graph)
    assert max(searched, default=0) <= 3


@pytest.mark.parametrize("graph", [nx.star_graph(50), nx.wheel_graph(51)])
def test_a_star_and_a_wheel_are_regular(graph):
    places = draw(grid_of(graph)).positions @ [1, 1j]
    spokes = places[1:] - places[0]
    np.testing.assert_allclose(np.abs(spokes), np.abs(spokes[0]))
    np.testing.assert_allclose(np.diff(np.sort(np.angle(spokes))), 2 * np.pi / 50)


def test_a_mesh_is_searched_without_the_spurs_of_its_hub(searched):
    grid = grid_of(shapes.lattice_with_a_star(4, 300))
    embedding = lv.embed(grid)
    assert searched == [16] and measured(grid, embedding.drawing).crossings == 0
    faces, lines = embedding.surface.faces, shapely.multilinestrings(embedding.surface.strokes.ends.tolist())
    assert (shapely.distance(shapely.points(faces.centres), lines) > 0.9 * faces.radii).all()


def test_a_hub_in_a_block_that_is_not_planar_gets_few_rounds(monkeypatch):
    rounds, crossed_layout = [], import_module("lodf_viz.layout.automatic.crossed_layout")
    monkeypatch.setattr(crossed_layout, "_uncrossing_round", lambda points, *_: rounds.append(1) or points)
    draw(grid_of(shapes.lattice_with_a_hub(25, 500)))
    assert 0 < len(rounds) <= 4


def test_of_many_islands_only_the_largest_are_searched(searched):
    grid = grid_of(nx.disjoint_union_all([nx.cycle_graph(size) for size in range(3, 15)]))
    layout = automatic.lay_out(grid.bus_count, corridors(grid), effort=0.01)
    assert searched == list(range(7, 15))
    assert Measured(grid, layout.positions, layout.bends).crossings == 0


@given(seeds)
@settings(max_examples=40)
def test_the_radial_drawing_of_any_planar_graph_has_no_crossings(seed):
    rng = np.random.default_rng(seed)
    graph = random_planar(seed, int(rng.integers(20, 70)), rng.uniform(0.4, 0.9))
    grid = grid_of(nx.Graph(graph.subgraph(max(nx.connected_components(graph), key=len))))
    result = Measured(grid, radial_places(grid.bus_count, corridors(grid)))
    assert result.crossings == 0 and result.clearance > 1e-9
