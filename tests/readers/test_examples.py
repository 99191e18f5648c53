import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import lodf_viz as lv
from lodf_viz.readers.examples import CATALOGUE, example_buses, is_example, load_example
from tests.nodal import nodal_flows
from tests.readers.cases import MATPOWER_CASES, TRIANGLE, assert_same_grid, refusal, write

STORED = [example.name for example in CATALOGUE if example.default_size is None]
GENERATED = [
    f"{example.name}:{size}"
    for example in CATALOGUE
    if example.default_size
    for size in (example.min_size, example.min_size + 1, 7, example.default_size)
]


def graph_of(grid):
    return nx.Graph(zip(grid.from_bus.tolist(), grid.to_bus.tolist(), strict=True))


def segments(grid):
    return np.stack([grid.positions[grid.from_bus], grid.positions[grid.to_bus]], axis=1)


@pytest.mark.parametrize("name", STORED + GENERATED)
def test_an_example_knows_its_name_and_size(name):
    grid = lv.load(f" {name.upper()}")
    assert (grid.name, grid.example, grid.bus_count) == (name, name, example_buses(name))
    assert bool(grid.credit) == (name in STORED)


@pytest.mark.peers
@pytest.mark.parametrize("name", [name for name in STORED if name != "germany"])
def test_a_stored_case_is_matpowers(name):
    file = "case_ACTIVSg2000.m" if name == "texas" else f"{name}.m"
    assert_same_grid(lv.load(name), lv.load(MATPOWER_CASES / file))


@pytest.mark.parametrize(("name", "place"), [("germany", "Wahle"), ("texas", "Odessa 2 0")])
def test_a_map_lies_in_its_outline_and_has_no_overload(name, place):
    grid = lv.load(name)
    land = shapely.union_all([shapely.Polygon(ring) for ring in grid.outline])
    assert grid.geographic and place in grid.bus_names
    assert shapely.contains_xy(land, *grid.positions.T).mean() > 0.9
    assert (np.abs(lv.Solver(grid).flows) < 0.95 * grid.rating).all()


def test_germany_has_the_reactances_that_its_dispatch_was_optimised_for():
    # With other reactances, the many flows that the optimum pressed against their limit would leave it.
    grid = lv.load("germany")
    loading = np.abs(nodal_flows(grid)) / grid.rating
    assert np.isclose(loading, 0.7, atol=1e-4).sum() > 20
    assert (loading > 0.7001).sum() <= 3


@pytest.mark.parametrize("name", GENERATED)
def test_a_generated_grid_is_balanced_meshed_and_busy(name):
    grid = lv.load(name)
    carried = np.abs(nodal_flows(grid))
    assert grid.generation.sum() == grid.demand.sum()
    assert nx.is_biconnected(graph_of(grid))
    assert 20 < np.median(carried) < 60
    assert carried.min() > (2 if name.startswith("random") else 10)


@pytest.mark.parametrize(("kind", "sides"), [("square", 4), ("triangular", 3), ("honeycomb", 6)])
def test_a_lattice_has_equal_lines_and_equal_faces(kind, sides):
    grid = lv.load(f"{kind}:6")
    lines = shapely.linestrings(segments(grid))
    faces = shapely.get_parts(shapely.polygonize(lines))
    assert shapely.length(lines) == pytest.approx(1) and grid.reactance == pytest.approx(1)
    assert shapely.length(faces) == pytest.approx([sides] * (grid.line_count - grid.bus_count + 1))


def test_every_line_of_the_torus_points_forward():
    grid = lv.load("torus:5")
    steps = np.diff(segments(grid), axis=1)[:, 0] % grid.period
    assert sorted(steps.tolist()) == [[0, 1]] * 25 + [[1, 0]] * 25


@given(st.integers(4, 300), st.integers(0, 10**6))
def test_a_random_grid_is_plane_and_evenly_spread(size, seed):
    grid = lv.load(f"random:{size}:{seed}")
    lines = shapely.linestrings(segments(grid))
    assert grid.bus_count == size and nx.is_connected(graph_of(grid))
    assert shapely.multilinestrings(lines).is_simple
    assert 0.5 < shapely.length(lines).min() <= shapely.length(lines).max() < 4.5


def test_the_seed_alone_decides_a_random_grid():
    assert_same_grid(lv.load("random:50"), lv.load("random:050:0"))
    assert lv.load("random:050:0").example == "random:50"
    assert not np.array_equal(lv.load("random:50").positions, lv.load("random:50:1").positions)


@pytest.mark.parametrize("name", ["square:1", "square:x", "square:", "square:-3", "torus:4:1", "random:9:1:1"])
def test_a_wrong_size_is_refused_with_a_right_one(name):
    assert "such as" in refusal(name)


def test_a_huge_grid_is_refused_before_it_is_built():
    assert example_buses("square:1000000") == 10**12
    assert "LODF_VIZ_MAX_GENERATED_BUSES" in refusal("square:1000000")


def test_a_path_is_never_an_example(tmp_path):
    path = str(write(tmp_path, "triangle.m", TRIANGLE))
    assert not is_example(path) and not is_example("../examples/case5")
    with pytest.raises(lv.GridError, match="no example"):
        load_example(path)


def test_an_example_imports_nothing_heavy():
    code = "import sys, lodf_viz as lv; lv.load('texas'); lv.load('square:5'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "numpy" in modules.split()
    assert not {"scipy", "networkx", "pandas", "openpyxl"} & set(modules.split())
