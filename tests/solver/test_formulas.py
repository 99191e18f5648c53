"""Each of the paper's formulas on its own, against dense algebra and a fresh nodal solve."""

import numpy as np
import pytest
from hypothesis import given

from lodf_viz import Solver, load
from lodf_viz.solver import base_case, formulas
from lodf_viz.solver.solver import base_case_of
from lodf_viz.solver.sparse_rows import RowSolver
from tests.nodal import nodal_flows
from tests.solver.grids import random_grid, seeds


def solved(seed):
    """A solver, its C and A, and the lines that are on a cycle."""
    solver = Solver(random_grid(seed, awkward=False))
    space = base_case_of(solver).cycle_space
    return solver, space.C, space.A, np.flatnonzero(~solver.topology.is_bridge)


@given(seeds)
def test_proposition_1_holds_for_less_more_and_infinite_reactance(seed):
    solver, C, A, meshed = solved(seed)
    grid, F, line = solver.grid, solver.flows, meshed[seed % len(meshed)]
    for factor in (0.3, 5, np.inf):
        event = ([line], {}) if factor == np.inf else ([], {line: factor})
        change = formulas.flow_change(C, A, F, line, xi=grid.reactance[line] * (factor - 1))
        assert F + change == pytest.approx(nodal_flows(grid, solver.injections, *event), abs=1e-8)


def test_a_single_outage_is_computed_by_proposition_1(monkeypatch):
    monkeypatch.setattr(base_case, "flow_change", lambda *given: 2 * formulas.flow_change(*given))
    assert Solver(load("case5")).outage(["2"]).delta_flows[0] == pytest.approx(2 * 64.40, abs=0.01)


@given(seeds)
def test_lemma_1_cycle_flows_solve_the_poisson_equation(seed):
    solver, C, A, meshed = solved(seed)
    delta_f = formulas.cycle_flows_per_mw(RowSolver(A, C), meshed)
    C = C.toarray()
    A = C.T * solver.grid.reactance @ C
    M = C @ np.linalg.inv(A) @ C.T
    assert A @ delta_f == pytest.approx(-C.T[:, meshed] / M.diagonal()[meshed], abs=1e-9)


@given(seeds)
def test_the_formula_for_several_lines_equals_a_nodal_solve(seed):
    solver, C, A, meshed = solved(seed)
    grid, F, (failed, changed) = solver.grid, solver.flows, meshed[:2]
    change = formulas.flow_change_of_several_lines(C, A, F, meshed[:2], np.array([np.inf, grid.reactance[changed]]))
    assert F + change == pytest.approx(nodal_flows(grid, solver.injections, [failed], {changed: 2}), abs=1e-8)
