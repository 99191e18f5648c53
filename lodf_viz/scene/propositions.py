"""Whether Propositions 3 and 4 are promised for an event."""

from lodf_viz.scene.change import Change


def unmet_condition(change: Change) -> str:
    """The first condition of theirs that does not hold, in words that follow "only"; empty if all do."""
    drawn = change.drawn
    corridors = {frozenset(drawn.grid.ends(line)) for line in change.perturbed}
    unmet = {
        "in the plane": drawn.is_torus,
        "without crossings or overlaps": not drawn.embedding.is_plane,
        "for one corridor at a time": len(corridors) > 1,
        "with positive reactances": bool((drawn.grid.reactance <= 0).any()),
    }
    return next((condition for condition, applies in unmet.items() if applies), "")
