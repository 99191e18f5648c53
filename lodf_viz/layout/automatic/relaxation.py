"""Lower a drawing's energy by steps in which no point passes through a line, so no crossing comes or goes."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from lodf_viz.layout.automatic.energy import Energy, Term
from lodf_viz.layout.automatic.work_budget import WorkBudget
from lodf_viz.layout.segment_geometry import cross, dot, norm, trios_near
from lodf_viz.model.arrays import Floats, Ints

_LONGEST_STEP = 1.5
_OVERHEAD = 100
_LEAST_DAMPING, _FIRST_DAMPING, _MOST_DAMPING = 0.01, 0.1, 1e30
_HALVINGS = 6
_SETTLED = 2e-4


def relax(points: Floats, energy: Energy, steps: int, budget: WorkBudget) -> tuple[Floats, float]:
    """The points after at most so many Levenberg–Marquardt steps, and their energy."""
    trios = trios_near(points, points, energy.segments, energy.reach)
    terms = energy.terms(points, trios)
    value, damping = _total(terms), _FIRST_DAMPING
    for _ in range(steps):
        if budget.exhausted:
            break
        budget.spend(_OVERHEAD + (sum(term.points.size for term in terms) + len(trios)) / 25)
        step = _newton_step(terms, len(points), damping)
        share = _LONGEST_STEP / max(norm(step).max(), _LONGEST_STEP)
        ends = points + share * step
        trios = trios_near(np.minimum(points, ends), np.maximum(points, ends), energy.segments, energy.reach)
        share = min(share, 0.8 * _first_contact(points, step, trios))
        for _ in range(_HALVINGS):
            trial = energy.terms(points + share * step, trios)
            if (gain := value - _total(trial)) > 0:
                points, terms, value = points + share * step, trial, value - gain
                break
            share /= 2
        if (damping == _LEAST_DAMPING and share == 1 and gain < _SETTLED * value) or abs(gain) <= 1e-12 * value:
            break
        # Strong damping holds the loose parts still, while the cramped ones, being stiff, go on opening.
        damping = max(damping / 3, _LEAST_DAMPING) if share == 1 else min(damping / max(share, 1e-3), _MOST_DAMPING)
    return points, value


def _total(terms: list[Term]) -> float:
    return float(sum(term.residual @ term.residual for term in terms))


def _newton_step(terms: list[Term], size: int, damping: float) -> Floats:
    widths = np.concatenate([np.full(len(term.residual), 2 * term.points.shape[1]) for term in terms])
    columns = np.concatenate([(2 * term.points[:, :, None] + [0, 1]).ravel() for term in terms])
    slopes = np.concatenate([term.slope.ravel() for term in terms])
    jacobian = sparse.csr_array((slopes, columns, np.append(0, widths.cumsum())), shape=(len(widths), 2 * size))
    normal = jacobian.T @ jacobian
    # In a cramped place the entries are so large that the damping alone would be lost in rounding.
    solve = definite_solver(normal + sparse.diags_array(damping + 1e-13 * normal.diagonal()))
    return -solve(jacobian.T @ np.concatenate([term.residual for term in terms])).reshape(-1, 2)


def definite_solver(matrix: sparse.sparray) -> Callable[[Floats], Floats]:
    """A symmetric positive definite matrix needs no pivoting."""
    return splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).solve


def _first_contact(points: Floats, step: Floats, trios: Ints) -> float:
    """The least multiple of the step at which a point meets a segment: their area is quadratic in it."""
    (point, tail, head), (point_step, tail_step, head_step) = points[trios.T], step[trios.T]
    off, along = point - tail, head - tail
    off_step, along_step = point_step - tail_step, head_step - tail_step
    a, b, c = cross(along_step, off_step), cross(along, off_step) + cross(along_step, off), cross(along, off)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        q = -(b + np.copysign(np.sqrt(b * b - 4 * a * c), b)) / 2
        times = np.stack([q / a, c / q])
        off, along = off + times[..., None] * off_step, along + times[..., None] * along_step
        share = dot(off, along) / dot(along, along)
    return float(times[(times > 0) & (share > -1e-6) & (share < 1 + 1e-6)].min(initial=np.inf))
