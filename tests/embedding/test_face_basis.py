"""The Poisson equation on the faces: A Δf = −(F_ℓ / M_ℓℓ) Cᵗu_ℓ."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lodf_viz as lv
from tests.embedding.drawings import a_line_in_a_loop, cluttered_grid, plane_grid
from tests.nodal import incidence
from tests.solver.grids import make_grid, seeds


def assert_poisson_equation(grid, line, automatic=False):
    solver, embedding = lv.Solver(grid), lv.embed(grid, automatic=automatic)
    C, A, basis = embedding.cycle_matrix.toarray(), embedding.dual_laplacian.toarray(), solver.cycle_basis.toarray()
    m_ll = basis[line] @ np.linalg.solve(basis.T * grid.reactance @ basis, basis[line])
    q = -solver.flows[line] / m_ll * C[line]
    expected = embedding.cycle_flows(solver.outage([grid.line_ids[line]])).values
    np.testing.assert_allclose(np.linalg.solve(A, q), expected, atol=1e-7)
    np.testing.assert_allclose(incidence(grid) @ C, 0, atol=1e-12)
    return A, q


@given(seeds, st.sampled_from([plane_grid, cluttered_grid]), st.booleans())
def test_the_solution_is_the_cycle_flows(seed, make, automatic):
    grid = make(seed)
    if (line := a_line_in_a_loop(lv.Solver(grid), seed)) is not None:
        assert_poisson_equation(grid, line, automatic and grid.bus_count < 12)


def test_case5():
    A, q = assert_poisson_equation(lv.load("case5"), 1)
    np.testing.assert_allclose(np.sort(A.ravel()), [-0.0304, -0.0304, 0.0665, 0.0990])
    np.testing.assert_allclose(np.sort(q), [-10.097, 10.097], atol=5e-4)


def test_two_unit_squares():
    lines = [(0, 1, 1), (1, 2, 1), (3, 4, 1), (4, 5, 1), (0, 3, 1), (1, 4, 1), (2, 5, 1)]
    grid = make_grid(lines, [1, 0, 0, 0, 0, -1], positions=[(x, y) for y in (0, 1) for x in (0, 1, 2)])
    assert assert_poisson_equation(grid, 5)[0].tolist() == [[4, -1], [-1, 4]]


def triangle_with(*lines):
    return make_grid([*lines, (1, 2, 1), (2, 0, 1)], [9, -9, 0], positions=[(0, 0), (1, 0), (0, 1)])


@pytest.mark.parametrize(
    ("lines", "entries"),
    [([(0, 1, 1), (1, 0, 3)], [0.75, -0.25]), ([(0, 1, 0), (0, 1, 3)], [1, 0]), ([(0, 1, 2), (1, 1, 3)], [1, 0])],
)
def test_parallel_circuits_share_their_entry(lines, entries):
    grid = triangle_with(*lines)
    np.testing.assert_allclose(lv.embed(grid).cycle_matrix.toarray()[:, 0], [*entries, 1, 1])
    assert_poisson_equation(grid, 0)


@pytest.mark.parametrize("name", ["cycle_matrix", "dual_laplacian"])
def test_what_has_no_face_basis_is_refused(name):
    with pytest.raises(lv.GridError, match=r"not plane.*cycle_basis"):
        getattr(lv.embed(lv.load("torus:4")), name)
    with pytest.raises(lv.GridError, match="lines 1 and 2 cancel"):
        getattr(lv.embed(triangle_with((0, 1, 1), (0, 1, -1))), name)
