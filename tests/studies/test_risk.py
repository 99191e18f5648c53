"""Random injections, against closed forms and against sampling with the nodal method."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import lodf_viz as lv
from tests.nodal import nodal_flows
from tests.solver.grids import ids, islands, make_grid, random_grid, seeds

TRIANGLE = make_grid([(0, 1, 1), (1, 2, 1), (0, 2, 1)], [0, 0, 0], rating=[10, 10, 0])


def nodal_ptdf(grid, fail, scale=None):
    """Against bus 0."""
    unshifted, unit = replace(grid, phase_shift=np.zeros(grid.line_count)), np.eye(grid.bus_count)
    return np.array([nodal_flows(unshifted, row - unit[0], fail, scale) for row in unit]).T


@pytest.mark.parametrize(("fail", "variance"), [((), 500 / 9), (["3"], 200)])
def test_the_triangle(fail, variance):
    assert lv.risk(lv.Solver(TRIANGLE), fail, 10).std[0] ** 2 == pytest.approx(variance)


def test_an_overload_counts_in_both_directions():
    found = lv.risk(lv.Solver(TRIANGLE), ["3"], {"3": 10.01})
    np.testing.assert_allclose(found.overload_probability, [0.3173105, 0.3173105, 0], atol=1e-7)


def test_sampling_agrees():
    solver, rng = lv.Solver(grid := lv.load("case30")), np.random.default_rng(0)
    sigma, fail = 2 + 0.5 * grid.demand, [grid.line_index("4-6")]
    found = lv.risk(solver, ["4-6"], sigma)
    noise = rng.normal(0, sigma, (40_000, grid.bus_count))
    flows = nodal_flows(grid, solver.injections, fail) + noise @ nodal_ptdf(grid, fail).T
    np.testing.assert_allclose(found.mean, flows.mean(axis=0), atol=0.3)
    np.testing.assert_allclose(found.std, flows.std(axis=0), rtol=0.015, atol=1e-9)
    np.testing.assert_allclose(found.overload_probability, (abs(flows) > 1.001 * grid.rating).mean(axis=0), atol=0.007)
    assert ((found.overload_probability > 0.02) & (found.overload_probability < 0.98)).sum() >= 2


@given(seeds)
def test_the_variance_is_that_of_the_nodal_ptdf(seed):
    grid, rng = random_grid(seed), np.random.default_rng(seed)
    changed, *fail = rng.permutation(grid.line_count)[:3]
    sigma = rng.uniform(0, 20, grid.bus_count) * np.isin(np.arange(grid.bus_count), islands(grid, fail)[0])
    found = lv.risk(lv.Solver(grid), ids(grid, fail), sigma, scale={grid.line_ids[changed]: 2})
    expected = np.linalg.norm(nodal_ptdf(grid, fail, {changed: 2}) * sigma, axis=1)
    np.testing.assert_allclose(found.std, expected, atol=1e-6)


@pytest.mark.parametrize(("injections", "std"), [([9, -4, 0, -5], [3, 0, 0]), ([5, -4, -5, 4], [3, 0, 4])])
def test_an_island_leaves_its_fluctuations_to_its_generator_if_it_has_one(injections, std):
    found = lv.risk(lv.Solver(make_grid([(0, 1, 1), (1, 2, 1), (2, 3, 1)], injections)), "2", [2, 3, 4, 5])
    np.testing.assert_allclose(found.std, std, atol=1e-12)
    assert "cuts the grid" in found.notes[-1]


def test_without_uncertainty_an_overload_is_certain_or_absent():
    solver = lv.Solver(lv.load("case5"))
    assert not lv.risk(solver, (), 0).overload_probability.any()
    assert lv.risk(solver, ["3"], 0).overload_probability.tolist() == [0, 0, 0, 0, 0, 1]


def test_a_large_grid_needs_no_dense_ptdf():
    solver = lv.Solver(grid := lv.load("square:50"))
    tracemalloc.start()
    lv.risk(solver, ["100"], 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * grid.line_count * grid.bus_count / 4


@pytest.mark.parametrize(
    ("sigma", "words"),
    [
        (-1, "sigma is -1"),
        (np.nan, "sigma is nan"),
        ([1, -1, 1], "negative at bus 2"),
        ([1, 1], "one value per bus"),
        (np.ones((3, 3)), "one value per bus"),
        (pd.Series([1, 1, 1]), "no bus '0'"),
        ("much", "sigma is much"),
    ],
)
def test_a_bad_sigma_is_refused(sigma, words):
    with pytest.raises(lv.GridError, match=words):
        lv.risk(lv.Solver(TRIANGLE), (), sigma)
