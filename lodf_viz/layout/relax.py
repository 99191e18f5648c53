"""Lower a drawing's energy by steps in which no point passes through a line, so no crossing comes or goes."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from lodf_viz.arrays import Floats, Ints
from lodf_viz.layout.budget import Budget
from lodf_viz.layout.energy import Energy, Term
from lodf_viz.layout.geometry import cross, dot, norm, trios_near

_LONGEST_STEP = 1.5
_OVERHEAD = 100
_DAMPING = 0.01
_SETTLED = 2e-4


def relax(points: Floats, energy: Energy, steps: int, budget: Budget) -> tuple[Floats, float]:
    """The points after at most so many damped Gauss–Newton steps, and their energy."""
    trios = trios_near(points, points, energy.segments, energy.reach)
    terms = energy.terms(points, trios)
    value, damping = _total(terms), 0.1
    for _ in range(steps):
        budget.spend(_OVERHEAD + len(energy.segments) + len(trios) / 40)
        step = _newton_step(terms, len(points), damping)
        step *= min(1, _LONGEST_STEP / max(norm(step).max(), 1e-12))
        ends = points + step
        trios = trios_near(np.minimum(points, ends), np.maximum(points, ends), energy.segments, energy.reach)
        share = min(1, 0.8 * _first_contact(points, step, trios))
        for _ in range(8):
            trial = energy.terms(points + share * step, trios)
            if _total(trial) < value:
                break
            share /= 2
        else:
            break
        gain = value - _total(trial)
        points, terms, value = points + share * step, trial, value - gain
        damping = max(damping / 2, _DAMPING) if share == 1 else min(damping * 2, 1)
        if share == 1 and gain < _SETTLED * value and damping == _DAMPING:
            break
    return points, value


def _total(terms: list[Term]) -> float:
    return float(sum(term.residual @ term.residual for term in terms))


def _newton_step(terms: list[Term], size: int, damping: float) -> Floats:
    widths = np.concatenate([np.full(len(term.residual), 2 * term.points.shape[1]) for term in terms])
    columns = np.concatenate([(2 * term.points[:, :, None] + [0, 1]).ravel() for term in terms])
    slopes = np.concatenate([term.slope.ravel() for term in terms])
    jacobian = sparse.csr_array(
        (slopes, columns, np.append(0, widths.cumsum())), shape=(len(widths), 2 * size)
    )
    normal = jacobian.T @ jacobian
    # In a cramped place the entries are so large that the damping alone would be lost in rounding.
    normal = (normal + sparse.diags_array(damping + 1e-13 * normal.diagonal())).tocsc()
    gradient = jacobian.T @ np.concatenate([term.residual for term in terms])
    factors = splu(normal, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return -factors.solve(gradient).reshape(-1, 2)


def _first_contact(points: Floats, step: Floats, trios: Ints) -> float:
    """The least multiple of the step at which a point meets a segment: their area is quadratic in it."""
    (point, tail, head), (point_step, tail_step, head_step) = points[trios.T], step[trios.T]
    off, along, off_step, along_step = (
        point - tail,
        head - tail,
        point_step - tail_step,
        head_step - tail_step,
    )
    a, b, c = cross(along_step, off_step), cross(along, off_step) + cross(along_step, off), cross(along, off)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        q = -(b + np.copysign(np.sqrt(b * b - 4 * a * c), b)) / 2
        times = np.stack([q / a, c / q])
        off, along = off + times[..., None] * off_step, along + times[..., None] * along_step
        share = dot(off, along) / dot(along, along)
    return float(times[(times > 0) & (share > -1e-6) & (share < 1 + 1e-6)].min(initial=np.inf))
