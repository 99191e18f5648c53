"""Braess's paradox: a grid that has only become stronger is worse off."""

import numpy as np

from lodf_viz.model.display import count, megawatts, percent
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.scene import effects
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.names import line_name

#: A smaller rise of the worst loading is not worth calling a paradox.
_PARADOX_FACTOR = 1.01


def paradox_words(change: FlowChange) -> str:
    """Empty unless a line that was left alone becomes overloaded, or more loaded than any line was before.

    That some line gains is no paradox, since nearly any new line does that. Without ratings, flows stand for loadings.
    """
    outage, grid = change.outage, change.drawn.grid
    is_stronger = (
        all(0 <= factor < 1 for factor in outage.scaled.values()) and (grid.reactance[change.perturbed] >= 0).all()
    )
    is_otherwise_alike = not (len(outage.failed) or change.effect.shifted or change.effect.acts_at_buses)
    if not (is_stronger and is_otherwise_alike and outage.is_circulation):
        return ""

    is_rated = np.isfinite(change.ratings.mw).any() and not change.has_made_up_ratings
    before = change.loading_before if is_rated else np.abs(outage.flows_before)
    after = change.loading if is_rated else np.abs(outage.flows)
    becomes_overloaded = is_rated & (after > OVERLOAD) & (before <= OVERLOAD)
    is_worse = (becomes_overloaded | (after > _PARADOX_FACTOR * before.max(initial=0))) & (
        effects.gains_elsewhere(change) > 0
    )
    if not is_worse.any():
        return ""

    line = int(np.argmax((after * is_worse).round(9)))
    name = line_name(grid, line)
    harm = f"overloads line {name}" if becomes_overloaded[line] else f"loads line {name} more"
    if is_rated:
        rise = f"{percent(before[line])} to {effects.loading_words(change, line)}"
    else:
        rise = f"{megawatts(before[line])} to {megawatts(after[line])}"
    words = f"this is Braess's paradox: a stronger grid {harm}, from {rise}"
    others = np.count_nonzero(change.overloaded != line) if is_rated else 0
    return f"{words}. {count(int(others), 'other line is', 'other lines are')} overloaded" if others else words
