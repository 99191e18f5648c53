import gc
import weakref
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import lodf_viz as lv
from lodf_viz.embedding.genus.decomposition import is_non_local
from tests.nodal import incidence, nodal_flows
from tests.solver.grids import make_grid, seeds


def scattered(pairs, seed=0, reactance=None):
    """A grid on these lines, with buses at random, some in one place, and every island in balance."""
    rng = np.random.default_rng(seed)
    size = np.max(pairs) + 1
    reactance = rng.uniform(0.1, 1, len(pairs)) if reactance is None else reactance
    positions = rng.integers(6, size=(size, 2)).astype(float)
    positions[:3] = [[0, 0], [5, 0], [0, 5]]
    lines = [(*pair, x) for pair, x in zip(pairs, reactance, strict=True)]
    injections = incidence(make_grid(lines, np.zeros(size))) @ rng.normal(0, 50, len(pairs))
    return make_grid(lines, injections, positions=positions)


def tangle(seed):
    """Dense enough to need handles, with parallel circuits, self-loops, and perhaps a second island."""
    rng = np.random.default_rng(seed)
    islands = [rng.integers(9, size=(rng.integers(15, 40), 2)) + 9 * at for at in range(rng.integers(1, 3))]
    return scattered(np.vstack(islands), seed)


def all_splits(grid, embedding=None):
    solver, embedding = lv.Solver(grid), embedding or lv.embed(grid)
    outages = (solver.outage(fail=[line]) for line in grid.line_ids)
    return [(outage, lv.decompose(embedding, outage)) for outage in outages if not outage.cut]


def assert_laws(grid, splits):
    geometric = np.array([split.geometric for _, split in splits])
    topological = np.array([split.topological for _, split in splits])
    np.testing.assert_allclose(geometric @ incidence(grid).T, 0, atol=1e-6)
    np.testing.assert_allclose(topological @ incidence(grid).T, 0, atol=1e-6)
    # Any event's geometric part is orthogonal to any other's topological part.
    np.testing.assert_allclose(geometric * grid.reactance @ topological.T, 0, atol=1e-5)
    assert np.linalg.matrix_rank(topological, tol=1e-4) == 2 * splits[0][1].genus
    assert all(0 <= split.topological_share <= 1 for _, split in splits)


@given(seeds)
def test_the_parts_are_orthogonal_circulations_and_the_topological_ones_span_2g_dimensions(seed):
    grid = tangle(seed)
    assert_laws(grid, all_splits(grid))


@given(seeds)
def test_the_parts_add_up_to_the_change_of_a_nodal_solve(seed):
    grid = tangle(seed)
    outage = lv.Solver(grid).outage(scale={"1": 0.3, "5": 7})
    split = lv.decompose(lv.embed(grid), outage)
    change = nodal_flows(grid, scale={0: 0.3, 4: 7}) - nodal_flows(grid)
    np.testing.assert_allclose(split.geometric + split.topological, change, atol=1e-7)
    energies = grid.reactance @ split.topological**2, grid.reactance @ change**2
    assert split.topological_share * energies[1] == pytest.approx(energies[0], abs=1e-7)


@given(seeds)
def test_the_genus_is_zero_just_if_the_grid_is_planar(seed):
    pairs = np.random.default_rng(seed).integers(8, size=(22, 2))
    _, split = all_splits(scattered(pairs, seed))[0]
    assert (split.genus == 0) == nx.is_planar(nx.Graph(pairs.tolist()))


@pytest.mark.parametrize("side", [3, 4, 9])
@pytest.mark.parametrize("line", [0, 1, -1])
def test_on_a_torus_the_topological_part_is_even_on_the_lines_that_run_the_same_way(side, line):
    grid = lv.load(f"torus:{side}")
    solver = lv.Solver(grid)
    split = lv.decompose(lv.embed(grid), solver.outage(fail=[grid.line_ids[line]]))
    steps = (grid.positions[grid.to_bus] - grid.positions[grid.from_bus] + 1) % side - 1
    assert split.genus == 1
    expected = -2 * solver.flows[line] / (side**2 + 1) * (steps @ steps[line])
    np.testing.assert_allclose(split.topological, expected, atol=1e-9)


def test_a_torus_keeps_its_natural_embedding_in_the_automatic_layout():
    grid = lv.load("torus:4")
    assert lv.decompose(lv.embed(grid, automatic=True), lv.Solver(grid).outage(fail=["1"])).genus == 1


def test_a_planar_grid_has_no_topological_part_however_it_is_drawn():
    grid = lv.load("case30")
    grid = replace(grid, positions=np.random.default_rng(0).random((30, 2)))
    embedding, outage = lv.embed(grid), lv.Solver(grid).outage(fail=["10"])
    split = lv.decompose(embedding, outage)
    assert embedding.crossings > 0
    assert (split.genus, split.topological_share) == (0, 0)
    np.testing.assert_array_equal(split.geometric, outage.delta_flows)


@pytest.mark.parametrize("name", ["case57", "case300", "germany"])
def test_each_crossing_costs_at_most_one_handle(name):
    grid = lv.load(name)
    embedding = lv.embed(grid)
    split = lv.decompose(embedding, lv.Solver(grid).outage(scale={grid.line_ids[0]: 2}))
    assert 0 < split.genus <= embedding.crossings


def test_genus_adds_over_islands_and_ignores_parallel_circuits():
    k33 = np.array(nx.complete_bipartite_graph(3, 3).edges)
    grid = replace(scattered(np.vstack([k33, k33[:4, ::-1], k33 + 6])), positions=None)
    splits = all_splits(grid)
    assert splits[0][1].genus == 2
    assert_laws(grid, splits)


@pytest.mark.parametrize("odd", [{0: 0}, {0: 0, 1: 0, 5: 0}, {2: -0.07}, {0: 0, 7: -2}])
def test_zero_and_negative_reactances_keep_the_laws(odd):
    reactance = np.random.default_rng(1).uniform(0.1, 1, 15)
    reactance[list(odd)] = list(odd.values())
    grid = scattered(np.array(nx.complete_graph(6).edges), reactance=reactance)
    assert_laws(grid, all_splits(grid))


def test_reactances_that_cancel_round_a_facet_are_refused():
    torus = lv.load("torus:3")
    steps = (torus.positions[torus.to_bus] - torus.positions[torus.from_bus]) % 3
    grid = replace(torus, reactance=np.where(steps[:, 0] == 1, 1.0, -1.0))
    with pytest.raises(lv.GridError, match="cancel"):
        lv.decompose(lv.embed(torus), replace(lv.Solver(torus).outage(fail=["1"]), grid=grid))


def test_a_cut_is_refused():
    grid = lv.load("case30")
    with pytest.raises(lv.GridError, match="cuts the grid"):
        lv.decompose(lv.embed(grid), lv.Solver(grid).outage(fail=["25-26"]))


def test_no_event_has_no_parts():
    grid = lv.load("torus:3")
    split = lv.decompose(lv.embed(grid), lv.Solver(grid).outage())
    assert split.topological_share == 0
    assert not split.geometric.any()


def test_the_result_is_read_only_and_shows_as_a_table():
    _, split = all_splits(lv.load("torus:3"))[0]
    assert repr(split) == "<Decomposition in torus:3: genus 1, 20 % topological in this embedding>"
    assert "<th>Topological (MW)</th>" in split._repr_html_()
    with pytest.raises(ValueError, match="read-only"):
        split.geometric[0] = 1


def test_the_kept_factorisation_does_not_keep_the_embedding_alive():
    grid = lv.load("torus:3")
    embedding = lv.embed(grid)
    all_splits(grid, embedding)
    alive = weakref.ref(embedding)
    del embedding
    gc.collect()
    assert alive() is None


@pytest.mark.parametrize("grid", [lv.load("torus:5"), tangle(3)], ids=["torus", "tangle"])
def test_a_reused_embedding_takes_the_reactances_of_the_outage(grid):
    embedding = lv.embed(grid)
    all_splits(grid, embedding)
    changed = replace(grid, reactance=np.random.default_rng(0).uniform(0.1, 3, grid.line_count))
    splits = all_splits(changed, embedding)
    assert_laws(changed, splits)
    outage, split = splits[0]
    assert split.grid is changed
    reused, fresh = (dict(lv.decay(drawn, outage).face_correlations) for drawn in (embedding, lv.embed(changed)))
    assert reused == pytest.approx(fresh)


@pytest.mark.parametrize(
    ("name", "line", "expected"),
    [("torus:3", "1", True), ("torus:20", "7", True), ("germany", "446", False), ("case30", "10", False)],
)
def test_the_topological_part_is_non_local_only_where_it_does_not_fade(name, line, expected):
    grid = lv.load(name)
    outage = lv.Solver(grid).outage([line])
    embedding = lv.embed(grid)
    assert is_non_local(lv.decompose(embedding, outage), embedding, outage) is expected


def test_an_event_in_a_planar_block_has_exactly_no_topological_part():
    wheel = np.array(nx.wheel_graph(6).edges) + 6
    grid = replace(scattered(np.vstack([wheel, nx.complete_graph(6).edges])), positions=None)
    _, split = all_splits(grid)[0]
    assert split.genus > 0 and split.topological_share == 0 and not split.topological.any()


@pytest.mark.parametrize("automatic", [False, True])
def test_a_spur_without_a_position_adds_no_handle_to_a_torus(automatic):
    grid = lv.load("torus:6").with_new_bus("spur").with_new_line("spur", "4", "spur", 1)
    outage = lv.Solver(grid).outage("1")
    parts = lv.decompose(lv.embed(grid, automatic=automatic), outage)
    assert parts.genus == 1
    assert parts.topological[0] == pytest.approx(-2 * outage.flows_before[0] / 37)


def test_a_detour_without_a_position_adds_no_handle_to_a_torus():
    torus = lv.load("torus:6")
    start, end = torus.ends(14)
    grid = torus.with_new_bus("via").with_new_line("a", start, "via", 1).with_new_line("b", "via", end, 1)
    assert lv.decompose(lv.embed(grid, like=lv.embed(torus)), lv.Solver(grid).outage("1")).genus == 1


@pytest.mark.parametrize("study", [lv.decompose, lv.decay])
def test_arguments_of_the_wrong_kind_are_named(study):
    solver = lv.Solver(grid := lv.load("case5"))
    with pytest.raises(lv.GridError, match="needs an Embedding, not a Grid"):
        study(grid, solver.outage("2"))
    with pytest.raises(lv.GridError, match="needs an Outage, not a Solver"):
        study(lv.embed(grid), solver)
