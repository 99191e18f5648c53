"""The diagonal of M by Takahashi's recurrence, and the rows of the LODF matrix that it gives."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.linalg import null_space

from lodf_viz import Solver, load, partners, watch
from lodf_viz.solver import diagonal, matrices
from lodf_viz.solver.selected_inverse import SelectedInverse
from lodf_viz.solver.solver import base_case_of
from lodf_viz.solver.sparse_lu import SparseLU
from lodf_viz.support.progress import silent
from tests.nodal import incidence
from tests.solver.grids import make_grid, random_grid, seeds


@pytest.fixture(autouse=True, scope="module")
def recurrence_on_small_grids():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(diagonal, "RECURRENCE_SOLVES", 0)
        patch.setattr(matrices, "RECURRENCE_SOLVES", 0)
        yield


def diagonal_of(grid, progress=silent):
    return base_case_of(Solver(grid)).cycle_space.diagonal(progress)


def assert_equals_dense_inverse(grid):
    C = null_space(incidence(grid))
    expected = np.diag(C @ np.linalg.inv(C.T * grid.reactance @ C) @ C.T)
    expected = np.where(np.abs(C).sum(axis=1) < 1e-9, np.nan, expected)
    assert diagonal_of(grid).m_ll == pytest.approx(expected, rel=1e-7, nan_ok=True)


@given(seeds, st.sampled_from([1, -1, 0]))
def test_the_diagonal_equals_that_of_a_dense_inverse(seed, factor):
    grid = random_grid(seed, most_buses=40)
    reactance = grid.reactance.copy()
    reactance[np.flatnonzero(grid.from_bus != grid.to_bus)[: 5 if factor else 1]] *= factor
    assert_equals_dense_inverse(replace(grid, reactance=reactance))


@pytest.mark.parametrize("name", ["square:9", "torus:6", "random:120", "case300"])
def test_lattices_and_real_grids_need_no_solve(name):
    assert_equals_dense_inverse(grid := load(name))
    assert not diagonal_of(grid).solved.any()


def test_a_tree_deeper_than_pythons_stack_is_no_obstacle():
    rungs = 1_200
    lines = [(2 * n, 2 * n + 1, 1) for n in range(rungs)] + [(n, n + 2, 1) for n in range(2 * rungs - 2)]
    m_ll, solved = diagonal_of(make_grid(lines, np.zeros(2 * rungs)))
    assert m_ll[rungs // 2] == pytest.approx(1 - 1 / np.sqrt(3)) and not solved.any()


@given(seeds)
def test_the_recurrence_holds_with_exchanged_rows_and_cancelled_entries(seed):
    rng = np.random.default_rng(seed)
    C = np.vstack([np.eye(20), rng.choice([-1.0, 0, 1], (25, 20), p=[0.06, 0.88, 0.06])])
    C = C[C.any(axis=1)]
    A = C.T * rng.choice([-1, 1], len(C)) @ C  # Whole numbers, so that entries cancel exactly.
    A[np.diag_indices(20)] = np.where(np.arange(20) % 3, rng.uniform(1, 2, 20), 1e-4)
    factors = SparseLU(sparse.csc_array(A), definite=False)
    products, _ = SelectedInverse(factors, sparse.csr_array(C)).products(silent)
    assert products == pytest.approx(np.diag(C @ np.linalg.inv(A) @ C.T), rel=1e-6, abs=1e-6)


def test_a_zero_pivot_makes_superlu_exchange_rows():
    A = np.array([[0.0, 2], [2, 0]])
    factors = SparseLU(sparse.csc_array(A), definite=False)
    assert not np.array_equal(*factors.factors()[2:])
    products, _ = SelectedInverse(factors, sparse.csr_array([[1.0, 0], [1, 1], [1, -1]])).products(silent)
    assert products == pytest.approx([0, 1, -1])


def test_a_line_whose_loss_lets_reactances_cancel_has_no_lodf():
    lines = [(0, 1, 0.1), (1, 2, 0.2), (0, 2, -0.3), (0, 2, 0.7)]
    assert np.isnan(diagonal_of(make_grid(lines, [1, 0, -1])).m_ll).tolist() == [False, False, False, True]


@given(seeds, st.sampled_from([0, 3, 9]))
def test_rows_of_the_lodf_equal_its_columns_whatever_the_reactances(seed, decades):
    grid, rng = random_grid(seed, most_buses=40), np.random.default_rng(seed)
    scale = 10 ** rng.uniform(-decades, decades, grid.line_count) * (rng.random(grid.line_count) > 0.02 * decades)
    solver = Solver(replace(grid, reactance=grid.reactance * scale, phase_shift=np.zeros(grid.line_count)))
    rows = rng.integers(grid.line_count, size=2)
    found = solver.lodf(monitored=[grid.line_ids[row] for row in rows])
    assert found == pytest.approx(solver.lodf()[rows], rel=1e-7, abs=1e-8, nan_ok=True)


@pytest.mark.parametrize("study", [watch, partners, lambda solver, line: solver.lodf(monitored=line)])
def test_a_study_of_one_line_takes_no_solve_per_line(study, monkeypatch):
    solver, columns, solve = Solver(load("square:25")), [], SparseLU.solve
    monkeypatch.setattr(SparseLU, "solve", lambda A, b: columns.append(b.size // len(b)) or solve(A, b))
    study(solver, solver.grid.line_ids[600])
    assert 0 < sum(columns) < solver.grid.line_count / 8


def test_progress_rises_and_a_cancelled_diagonal_is_not_kept():
    cycle_space, shares = base_case_of(Solver(load("square:35"))).cycle_space, []
    with pytest.raises(ZeroDivisionError):
        cycle_space.diagonal(lambda share, task: 1 / 0)
    cycle_space.diagonal(lambda share, task: shares.append(share))
    assert shares == sorted(shares) and len(shares) > 1
