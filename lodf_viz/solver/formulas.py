"""The paper's formulas for a flow change, in its own letters.

C is the cycle basis, lines × cycles. A = CᵗXC comes factorised. M = CA⁻¹Cᵗ is never formed, only its columns.
F holds the flows before the event, or a row of them per case. ξ is the reactance that a line gains, which is infinite
if it fails.
"""

import numpy as np
from scipy import sparse

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.solver.sparse_lu import SparseLU
from lodf_viz.solver.sparse_rows import RowSolver, rows_as_columns

#: A sum this much smaller than its terms has cancelled, and is taken for zero.
CANCELLED = 1e-11
#: An update whose small system is closer than this to singular would lose too many digits.
WELL_POSED = 1e-6


class IllConditioned(ArithmeticError):
    """The formula would lose too many digits. The changed grid needs a factorisation of its own."""


def columns_of_m(C: sparse.csr_array, A: SparseLU, lines: Ints) -> Floats:
    """MU = CA⁻¹CᵗU, where U has the unit vector u_ℓ of each line ℓ as a column."""
    Ct_U = rows_as_columns(C, lines)
    return C @ A.solve(Ct_U)


def flow_change(C: sparse.csr_array, A: SparseLU, F: Floats, line: int, xi: float) -> Floats:
    """Proposition 1: ΔF = −ξ F_ℓ M u_ℓ / (1 + ξ M_ℓℓ), divided through by ξ so that it holds for ξ = ∞."""
    M_u = columns_of_m(C, A, np.array([line]))[:, 0]
    m_ll = M_u[line]
    if abs(1 / xi + m_ll) <= WELL_POSED * (abs(1 / xi) + np.abs(M_u).max()):
        raise IllConditioned
    return -F[..., line, None] / (1 / xi + m_ll) * M_u


def flow_change_of_several_lines(C: sparse.csr_array, A: SparseLU, F: Floats, lines: Ints, xi: Floats) -> Floats:
    """ΔF = −MU (Ξ⁻¹ + UᵗMU)⁻¹ UᵗF, where Ξ is the diagonal matrix of the lines' ξ."""
    M_U = columns_of_m(C, A, lines)
    term_sizes = np.abs(1 / xi) + [np.abs(column).max() for column in M_U.T]
    amplitudes = _solve_scaled(np.diag(1 / xi) + M_U[lines], F[..., lines], term_sizes)
    # Unlike a matrix product, einsum wakes no BLAS threads, which would take longer than the work.
    return np.einsum("ij,...j->...i", M_U, -amplitudes)


def flow_change_of_shifts(C: sparse.csr_array, A: SparseLU, lines: Ints, S_phi: Floats) -> Floats:
    """ΔF = −MU Sφ, where φ holds the phase shifts that the lines gain, in radians, and S is the MVA base."""
    return np.einsum("ij,j->i", columns_of_m(C, A, lines), -S_phi)


def cycle_flows_per_mw(solve: RowSolver, lines: Ints) -> Floats:
    """Lemma 1: Δf / F_ℓ = −A⁻¹Cᵗu_ℓ / M_ℓℓ, a column per failed line. ``solve`` holds A and C."""
    A_inverse_Ct_U, m_ll = solve(lines)
    A_inverse_Ct_U /= -nan_if_cancelled(m_ll, A_inverse_Ct_U, solve.definite)
    return A_inverse_Ct_U


def lodf_columns(C: sparse.csr_array, solve: RowSolver, lines: Ints) -> Floats:
    """LODF_kℓ = −M_kℓ / M_ℓℓ, found as C Δf / F_ℓ. C may hold the rows of the monitored lines k alone.

    No line may be a bridge. A column is NaN if the grid has no DC flow without its line.
    """
    delta_f = cycle_flows_per_mw(solve, lines)
    lodf = C @ delta_f
    lodf[:, np.isnan(delta_f[0])] = np.nan
    return lodf


def nan_if_cancelled(m_ll: Floats, A_inverse_Ct_U: Floats, definite: bool) -> Floats:
    """M_ℓℓ, but NaN for a bridge and where negative reactances have cancelled it."""
    floor = 0 if definite else CANCELLED * np.abs(A_inverse_Ct_U).max(axis=0, initial=0)
    return np.where(np.abs(m_ll) > floor, m_ll, np.nan)


def _solve_scaled(matrix: Floats, right_side: Floats, term_sizes: Floats) -> Floats:
    """Solve a small symmetric system, scaled so that only cancellation can make it look singular."""
    unit = 1 / np.sqrt(term_sizes)
    scaled = unit[:, None] * matrix * unit
    if np.abs(np.linalg.eigvalsh(scaled)).min() < WELL_POSED:
        raise IllConditioned
    return unit * np.linalg.solve(scaled, (unit * right_side).T).T
