from dataclasses import replace
from itertools import count
from random import Random

import networkx as nx
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from scipy.spatial import Delaunay
from scipy.spatial.distance import pdist

import lodf_viz as lv
from lodf_viz.layout import draw, is_planar
from lodf_viz.layout.automatic import lay_out
from lodf_viz.layout.automatic.energy import plane_energy
from lodf_viz.layout.automatic.planarize import planarize
from lodf_viz.layout.automatic.work_budget import WorkBudget
from lodf_viz.layout.corridors import corridors
from lodf_viz.layout.polyline_layout import PolylineLayout
from lodf_viz.layout.segment_geometry import trios_near
from lodf_viz.support.progress import silent
from tests.layout.measures import Measured, grid_of, measured, pairs_of
from tests.solver.grids import make_grid, random_grid, seeds


def as_a_file(name):
    """The example as a user's own grid, for which no layout is shipped."""
    return replace(lv.load(name), example="", positions=None)


def hastily(grid):
    """The first try alone: what holds for it does not rest on the search."""
    layout = lay_out(grid.bus_count, corridors(grid), effort=0.2)
    return Measured(grid, layout.positions, layout.bends)


def random_planar(seed, size, kept):
    rng = np.random.default_rng(seed)
    graph = nx.empty_graph(size)
    for corners in Delaunay(rng.random((size, 2))).simplices.tolist():
        nx.add_cycle(graph, corners)
    graph.remove_edges_from([edge for edge in graph.edges if rng.random() > kept])
    return graph


@pytest.mark.parametrize(
    ("name", "most_crossings", "least_clearance"),
    [("case14", 0, 0.035), ("case30", 0, 0.035), ("case57", 3, 0.012), ("case118", 0, 0.012)],
)
def test_test_systems_are_drawn_clearly_and_wider_than_tall(name, most_crossings, least_clearance):
    grid = as_a_file(name)
    result = measured(grid, draw(grid))
    assert result.crossings <= most_crossings
    assert result.clearance >= least_clearance
    assert 1.1 < result.size[0] / result.size[1] < 2


@pytest.mark.slow
def test_case300_has_under_a_fifth_of_the_crossings_of_kamada_kawai():
    grid = as_a_file("case300")
    places = nx.kamada_kawai_layout(nx.Graph(pairs_of(grid)))
    peer = Measured(grid, np.array([places[bus] for bus in range(300)]))
    assert 5 * measured(grid, draw(grid)).crossings <= peer.crossings


def test_a_large_grid_has_fewer_crossings_than_on_its_map():
    germany = lv.load("germany")
    result = measured(germany, draw(as_a_file("germany")))
    assert result.crossings < lv.embed(germany).crossings / 2
    assert result.clearance > 0.003


@given(seeds)
@settings(max_examples=15)
def test_a_planar_grid_has_no_crossings(seed):
    rng = np.random.default_rng(seed)
    result = hastily(grid_of(random_planar(seed, int(rng.integers(8, 60)), rng.uniform(0.4, 1.1))))
    assert result.crossings == 0 and result.clearance > 0.005


@pytest.mark.parametrize(
    "graph",
    [
        pytest.param(random_planar(0, 300, 1), id="triangulation"),
        pytest.param(nx.cartesian_product(nx.path_graph(60), nx.cycle_graph(3)), id="nested triangles"),
        pytest.param(nx.complete_bipartite_graph(2, 30), id="many parallel paths"),
        pytest.param(nx.random_labeled_tree(700, seed=0), id="large feeder"),
    ],
)
def test_awkward_planar_grids_have_no_crossings(graph):
    grid = grid_of(graph)
    result = measured(grid, draw(grid))
    assert result.crossings == 0 and result.clearance > 0.002


@pytest.mark.parametrize(("name", "directions"), [("square:6", 4), ("honeycomb:4", 6), ("triangular:6", 6)])
def test_a_lattice_without_positions_is_drawn_as_a_lattice(name, directions):
    grid = as_a_file(name)
    positions = draw(grid).positions
    steps = (positions[grid.to_bus] - positions[grid.from_bus]) @ [1, 1j]
    np.testing.assert_allclose(np.angle(steps**directions), 0, atol=0.05)
    np.testing.assert_allclose(np.abs(steps), np.abs(steps).mean(), rtol=0.15)


def test_spurs_lie_outside():
    graph = nx.ladder_graph(4)
    graph.add_edges_from((bus, 8 + bus) for bus in range(8))
    result = hastily(grid_of(graph))
    assert not shapely.intersects(shapely.union_all(result.faces), result.buses[8:]).any()


@pytest.mark.parametrize(
    ("graph", "least"), [(nx.complete_graph(5), 1), (nx.complete_graph(6), 3), (nx.petersen_graph(), 2)]
)
def test_small_graphs_get_their_crossing_number(graph, least):
    grid = grid_of(graph)
    assert measured(grid, draw(grid)).crossings == least


@given(seeds)
@settings(max_examples=15)
def test_any_multigraph_gets_distinct_places_and_keeps_its_buses_off_other_lines(seed):
    result = hastily(random_grid(seed, most_buses=16))
    assert pdist(shapely.get_coordinates(result.buses)).min() > 0.2
    assert result.clearance > 0.005


@pytest.mark.parametrize(
    ("lines", "size"), [([], 1), ([], 7), ([(0, 0, 1)], 1), ([(0, 1, 1), (1, 0, 1)], 2), ([(0, 1, 1), (1, 2, 1)], 3)]
)
def test_the_smallest_grids_are_drawn(lines, size):
    positions = draw(make_grid(lines, np.zeros(size))).positions
    assert positions.shape == (size, 2) and np.isfinite(positions).all()
    assert pdist(positions).min(initial=1) > 0.5


def test_islands_lie_side_by_side():
    parts = [nx.cycle_graph(9), nx.cubical_graph(), nx.cycle_graph(9), nx.path_graph(2), nx.empty_graph(1)]
    grid = grid_of(nx.disjoint_union_all(parts))
    islands = np.split(draw(grid).positions, np.cumsum([len(part) for part in parts])[:-1])
    hulls = np.array([shapely.multipoints(points).convex_hull for points in islands])
    np.testing.assert_array_equal(shapely.intersects(hulls[:, None], hulls.copy()), np.eye(len(parts)))


def test_the_layout_is_the_same_every_time():
    grid = grid_of(nx.petersen_graph())
    first, second = (lay_out(10, corridors(grid), effort=0.5) for _ in range(2))
    np.testing.assert_array_equal(first.points, second.points)
    assert first.routes == second.routes


def test_progress_rises_to_one_and_can_cancel():
    edges, shares = corridors(grid_of(nx.disjoint_union(nx.wheel_graph(6), nx.complete_graph(5)))), []
    lay_out(11, edges, effort=0.2, progress=lambda share, task: shares.append(share))
    assert shares == sorted(shares) and 0 <= shares[0] < 0.1 and shares[-1] == 1

    def cancel(share, task):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        draw(as_a_file("case39"), progress=cancel)


def test_a_grid_over_the_limit_is_refused_with_the_remedy(monkeypatch):
    monkeypatch.setenv("LODF_VIZ_MAX_LAYOUT_BUSES", "20")
    with pytest.raises(lv.GridError, match="--coords"):
        draw(grid_of(nx.path_graph(21)))


@given(seeds)
def test_planarity_agrees_with_networkx(seed):
    graph = nx.gnm_random_graph(14, 21, seed)
    assert is_planar(grid_of(graph)) == nx.is_planar(graph)


@given(seeds)
@settings(max_examples=10)
def test_rerouting_and_flipping_leave_a_plane_embedding_of_the_same_lines(seed):
    graph = nx.gnm_random_graph(12, 26, seed)
    block = graph.subgraph(max(nx.biconnected_components(graph), key=len))
    edges = sorted((min(edge), max(edge)) for edge in block.edges)
    state = planarize(edges, 0.7, count(12), Random(seed), WorkBudget(1, 1, 1, silent))
    embedding = nx.PlanarEmbedding()
    embedding.set_data(state.rotation)
    embedding.check_structure()
    routed = nx.Graph()
    for edge in edges:
        nx.add_path(routed, state.routes.get(edge, edge))
    assert nx.utils.edges_equal(routed.edges, nx.Graph(state.rotation).edges)


def test_every_rule_has_the_slope_of_its_residuals():
    rng = np.random.default_rng(0)
    corners = np.array([[0, 0], [1.2, 0], [1, 1], [0, 0.9], [0.5, 0.4], [1.9, 0.4]])
    routes = [[0, 1], [1, 5, 2], [2, 3], [0, 3], [0, 4]]
    layout = PolylineLayout(5, corners + rng.normal(0, 0.03, (6, 2)), routes)
    energy = plane_energy(layout).framed(np.array([1.1, 0.5])).aligned(2, 8, np.array([1.2, 1]))
    trios = trios_near(layout.points, layout.points, layout.segments, 2)
    step = rng.normal(0, 1e-7, (6, 2))
    for here, there in zip(*(energy.terms(layout.points + way, trios) for way in (0, step)), strict=True):
        assert len(here.residual)
        predicted = (here.slope * step[here.points]).sum(axis=(1, 2))
        np.testing.assert_allclose(there.residual - here.residual, predicted, rtol=1e-3, atol=1e-12)
