"""Many injections on one factorisation, and the cycle basis, against the nodal method."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import lodf_viz as lv
from tests.nodal import incidence, nodal_flows
from tests.solver.grids import ids, islands, make_grid, random_grid, rebalance, seeds

TRIANGLE = make_grid([(0, 1, 1), (1, 2, 1), (0, 2, 1)], [0, 0, 0])


@given(seeds)
def test_the_cycle_basis_spans_the_circulations(seed):
    grid = random_grid(seed)
    C = lv.Solver(grid).cycle_basis.toarray()
    assert not (incidence(grid) @ C).any()
    assert np.linalg.matrix_rank(C) == C.shape[1] == grid.line_count - grid.bus_count + len(islands(grid))


def test_changing_the_cycle_basis_leaves_the_solver_alone():
    solver = lv.Solver(lv.load("case5"))
    solver.cycle_basis.data[:] = 0
    assert solver.outage("2").delta_flows[0] == pytest.approx(64.40, abs=0.01)


@given(seeds)
def test_each_case_has_the_flows_of_a_nodal_solve(seed):
    grid, rng = random_grid(seed), np.random.default_rng(seed)
    solver, fail = lv.Solver(grid), rng.permutation(grid.line_count)[: rng.integers(4)]
    cases = rng.normal(0, 50, (3, grid.bus_count))
    for buses in islands(grid, fail):
        cases[:, buses] -= cases[:, buses].mean(axis=1, keepdims=True)
    expected = [nodal_flows(grid, case, fail) for case in cases]
    np.testing.assert_allclose(solver.flows_for(cases, ids(grid, fail)), expected, atol=1e-6)


@given(seeds)
def test_the_base_case_gives_the_outage_even_if_it_cuts_the_grid(seed):
    grid = random_grid(seed)
    solver, fail = lv.Solver(grid), ids(grid, np.random.default_rng(seed).permutation(grid.line_count)[:3])
    np.testing.assert_allclose(solver.flows_for(solver.injections, fail), solver.outage(fail).flows, atol=1e-6)


def test_a_cut_rebalances_each_case():
    solver = lv.Solver(grid := lv.load("case30"))
    fail, shares = [grid.line_index("25-26")], (0.5, 1, 1.2)
    cases = np.array([solver.injections] * 3)
    cases[:, 25] *= shares
    for flows, share in zip(solver.flows_for(cases, ["25-26"]), shares, strict=True):
        generation, demand = solver.generation.copy(), grid.demand.copy()
        generation[0] += (share - 1) * demand[25]
        demand[25] *= share
        np.testing.assert_allclose(
            flows, nodal_flows(grid, np.subtract(*rebalance(grid, generation, demand, fail)), fail), atol=1e-8
        )


def test_a_large_event_and_many_cases():
    solver, rng = lv.Solver(grid := lv.load("square:12")), np.random.default_rng(0)
    fail = np.flatnonzero(np.abs(grid.from_bus - grid.to_bus) == 1)[11:71]
    cases = rng.normal(0, 10, (600, grid.bus_count))
    cases -= cases.mean(axis=1, keepdims=True)
    flows = solver.flows_for(cases, ids(grid, fail))
    for case in (0, 300, 599):
        np.testing.assert_allclose(flows[case], nodal_flows(grid, cases[case], fail), atol=1e-8)


def test_the_reference_bus_takes_the_mismatch_and_the_input_is_kept():
    cases = np.array([[0.0, -30, 0]])
    np.testing.assert_allclose(lv.Solver(TRIANGLE).flows_for(cases), [[20, -10, 10]])
    assert cases.tolist() == [[0, -30, 0]]
    assert lv.Solver(TRIANGLE).flows_for(np.empty((0, 3))).shape == (0, 3)


@pytest.mark.parametrize("kind", [pd.DataFrame, dict])
def test_labelled_injections_go_by_bus_id(kind):
    flows = lv.Solver(TRIANGLE).flows_for(kind({"2": [-30, -60], 1: [30, 60]}))
    np.testing.assert_allclose(flows, [[20, -10, 10], [40, -20, 20]])


@pytest.mark.parametrize(
    ("injections", "words"),
    [
        (np.zeros((3, 2)), r"shape \(3, 2\).*a column per bus"),
        (5, "shape"),
        ([[0, np.nan, 0]], "not at bus 2"),
        (np.ma.array([0, 5, 0], mask=[0, 1, 0]), "not at bus 2"),
        (np.array([0, 5 + 1j, 0]), "only numbers"),
        ([["a", 0, 0]], "only numbers"),
        (pd.DataFrame(np.zeros((2, 3))), "has no bus '0'"),
        (pd.DataFrame(np.zeros((2, 2)), columns=["1", 1]), "more than once"),
    ],
)
def test_bad_injections_are_refused(injections, words):
    with pytest.raises(lv.GridError, match=words):
        lv.Solver(TRIANGLE).flows_for(injections)


@pytest.mark.parametrize("fail", [(), ["1"]])
def test_an_island_without_a_generator_gets_no_supply(fail):
    solver = lv.Solver(make_grid([(0, 1, 1), (2, 3, 1), (3, 4, 1)], [10, -10, 0, 0, -5]))
    flows = solver.flows_for([[10, -10, 0, 0, -5], [10, -10, 0, 3, -5]], fail)
    np.testing.assert_allclose(flows, [[0 if fail else 10, 0, 0], [0 if fail else 10, 0, 3]], atol=1e-12)


def test_labels_that_a_table_made_floats_are_ids():
    flows = lv.Solver(TRIANGLE).flows_for(pd.Series({2.0: -30, 1.0: 30}))
    np.testing.assert_allclose(flows, [20, -10, 10])
