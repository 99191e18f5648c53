"""Physical laws on random grids, against fresh nodal solves."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from lodf_viz import Solver, load
from lodf_viz.solver import topology
from lodf_viz.solver.grid_graph import GridGraph
from tests.nodal import incidence, nodal_flows
from tests.solver.grids import ids, islands, make_grid, random_grid, resolve, seeds


def random_event(grid, seed):
    rng = np.random.default_rng(seed)
    lines, failures = rng.permutation(grid.line_count), rng.integers(5)
    changed = lines[failures : failures + rng.integers(3)].tolist()
    return lines[:failures], {line: rng.uniform(0.2, 4) for line in changed}


def apply(solver, fail, scale):
    grid = solver.grid
    return solver.outage(ids(grid, fail), dict(zip(ids(grid, scale), scale.values(), strict=True)))


@given(seeds)
def test_the_basis_spans_the_cycle_space(seed):
    grid = random_grid(seed, most_buses=40)
    basis = GridGraph(grid.bus_count, grid.from_bus, grid.to_bus).basis.toarray()
    assert not (incidence(grid) @ basis).any()
    cycles = grid.line_count - grid.bus_count + len(islands(grid))
    assert basis.shape[1] == np.linalg.matrix_rank(basis) == cycles


@given(seeds)
def test_kirchhoffs_laws_hold_after_any_event(seed):
    solver = Solver(grid := random_grid(seed))
    fail, scale = random_event(grid, seed)
    outage = apply(solver, fail, scale)
    assert incidence(grid) @ outage.flows == pytest.approx(outage.injections, abs=1e-8)

    reactance = grid.reactance * [scale.get(line, 1) for line in range(grid.line_count)]
    drops = np.delete(reactance * outage.flows / grid.base_mva + grid.phase_shift, fail)
    differences = np.delete(incidence(grid).T, fail, axis=0)
    assert differences @ np.linalg.lstsq(differences, drops)[0] == pytest.approx(drops, abs=1e-9)


@given(seeds)
def test_any_event_equals_a_fresh_nodal_solve(seed):
    solver = Solver(grid := random_grid(seed))
    fail, scale = random_event(grid, seed)
    outage, (flows, island_count, shed) = apply(solver, fail, scale), resolve(solver, fail, scale)
    assert outage.flows == pytest.approx(flows, abs=1e-7)
    assert (outage.islands, outage.shed_mw) == (island_count, pytest.approx(shed, abs=1e-7))
    assert outage.cut == (island_count > len(islands(grid))) == bool(outage.notes)
    assert not outage.flows[fail].any() and outage.failed.tolist() == fail.tolist()


def test_an_event_of_many_lines_equals_a_fresh_nodal_solve():
    solver, fail, scale = Solver(load("case118")), np.arange(0, 186, 3), {1: 0.5, 100: 3.0}
    assert apply(solver, fail, scale).flows == pytest.approx(resolve(solver, fail, scale)[0], abs=1e-7)


@given(seeds)
def test_power_balances_in_every_island(seed):
    solver = Solver(grid := random_grid(seed))
    fail, _ = random_event(grid, seed)
    outage = solver.outage(ids(grid, fail))
    for label, (buses, balance) in enumerate(zip(islands(grid, fail), outage.balances, strict=True)):
        assert np.flatnonzero(outage.island_of_bus == label).tolist() == buses
        assert outage.injections[buses].sum() == pytest.approx(0, abs=1e-8)
        made_up = balance.redispatch_mw + balance.shed_mw
        assert made_up == pytest.approx(-solver.injections[buses].sum(), abs=1e-8)
        assert balance.buses == len(buses) and 0 <= balance.shed_mw <= balance.demand_mw


@given(seeds)
def test_proposition_1_gives_the_flow_change_of_a_failure(seed):
    solver = Solver(grid := random_grid(seed, most_buses=20))
    lodf = solver.lodf()
    for line in range(grid.line_count):
        if len(islands(grid, [line])) > len(islands(grid)):
            assert np.isnan(lodf[:, line]).all()
        else:
            change = nodal_flows(grid, solver.injections, [line]) - solver.flows
            assert lodf[:, line] * solver.flows[line] == pytest.approx(change, abs=1e-7)
            assert lodf[line, line] == -1


@given(seeds)
def test_proposition_2_confines_an_outage_to_its_block(seed):
    solver = Solver(grid := random_grid(seed, most_buses=30))
    graph = nx.Graph()
    for line, ends in enumerate(np.c_[grid.from_bus, grid.to_bus].tolist()):
        nx.add_path(graph, [ends[0], (line, "from"), (line, "to"), ends[1]])
    expected = np.empty(grid.line_count)
    for label, edges in enumerate(nx.biconnected_component_edges(graph)):
        expected[[a[0] for a, b in edges if isinstance(a, tuple) and isinstance(b, tuple)]] = label
    found, apart = topology(grid), expected[:, None] != expected
    assert np.array_equal(found.block_of_line[:, None] != found.block_of_line, apart)
    assert not solver.lodf()[apart & ~found.is_bridge].any()


@given(seeds)
def test_any_part_of_the_lodf_matrix_is_that_part_of_the_whole(seed):
    solver, rng = Solver(grid := random_grid(seed, most_buses=30)), np.random.default_rng(seed)
    rows, columns = (rng.integers(grid.line_count, size=rng.integers(6)) for _ in range(2))
    monitored, failed, whole = ids(grid, rows), ids(grid, columns), solver.lodf()
    np.testing.assert_allclose(solver.lodf(monitored, failed), whole[np.ix_(rows, columns)], atol=1e-10)
    np.testing.assert_allclose(solver.lodf(monitored=monitored), whole[rows], atol=1e-10)
    np.testing.assert_allclose(solver.lodf(failed=failed), whole[:, columns], atol=1e-10)


@given(seeds)
def test_the_ptdf_sends_each_bus_to_the_reference(seed):
    grid = random_grid(seed, awkward=False)
    reference, unit = seed % grid.bus_count, np.eye(grid.bus_count)
    expected = np.transpose([nodal_flows(grid, source - unit[reference]) for source in unit])
    assert Solver(replace(grid, reference_buses=[reference])).ptdf() == pytest.approx(expected, abs=1e-9)


@given(seeds)
def test_zero_reactance_is_the_limit_of_a_small_one(seed):
    grid = random_grid(seed, awkward=False)
    shorted = np.random.default_rng(seed).random(grid.line_count) < 0.4
    exact, near = (Solver(replace(grid, reactance=np.where(shorted, x, grid.reactance))) for x in (0, 1e-7))
    fail, scale = random_event(grid, seed)
    scale = {line: factor for line, factor in scale.items() if not shorted[line]}
    assert apply(exact, fail, scale).flows == pytest.approx(resolve(near, fail, scale)[0], abs=5e-3)


@pytest.mark.parametrize("name", ["germany", "texas", "square:30"])
def test_the_quick_ways_for_large_matrices_equal_the_dense_formula(name):
    grid = load(name)
    negative = np.arange(grid.line_count) % 97 == 0
    solver = Solver(grid := replace(grid, reactance=np.where(negative, -0.03, 1) * grid.reactance))
    k = np.delete(incidence(grid), grid.reference_buses[0], axis=0)
    ptdf = np.linalg.solve((k / grid.reactance) @ k.T, k / grid.reactance).T
    assert abs(np.delete(solver.ptdf(), grid.reference_buses[0], axis=1) - ptdf).max() < 1e-8

    meshed = np.flatnonzero(~solver.topology.is_bridge)
    transfers = ptdf @ k[:, meshed]
    own = meshed, np.arange(len(meshed))
    expected = transfers / (1 - transfers[own])
    expected[own] = -1
    assert abs(solver.lodf()[:, meshed] - expected).max() < 1e-7
    assert abs(solver.lodf(failed=ids(grid, meshed[:100])) - expected[:, :100]).max() < 1e-7


@pytest.mark.parametrize("graph", [nx.complete_graph(50), nx.complete_bipartite_graph(2, 300)])
def test_lines_on_a_crowd_of_cycles_give_the_right_flows_and_a_sparse_matrix(graph):
    rng = np.random.default_rng(0)
    lines = [(*rng.permutation(ends), rng.uniform(0.1, 1)) for ends in graph.edges]
    solver = Solver(grid := make_grid(lines, rng.normal(size=len(graph))))
    assert solver.outage(["1"]).flows == pytest.approx(resolve(solver, [0])[0], abs=1e-9)
    cycles = GridGraph(grid.bus_count, grid.from_bus, grid.to_bus).cycles
    assert (cycles @ cycles.T).nnz < 60 * cycles.shape[0]
