"""Whether Propositions 3 and 4 are promised for an event, and the words for the domains that it really has."""

import numpy as np

from lodf_viz.embedding import CycleFlows
from lodf_viz.model.display import capitalised, count
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.drawn_grid import DrawnGrid

#: A domain with less than this share of Σ |Δf| × area is a speck.
_SPECK = 0.01
_NO_CROSSINGS = "a plane drawing"


def unmet_conditions(change: FlowChange) -> list[str]:
    """Their conditions that do not hold, in words that follow "need"."""
    drawn = change.drawn
    corridors = {frozenset(drawn.grid.ends(line)) for line in change.perturbed}
    splits = change.effect.splits
    unmet = {
        "the plane": drawn.is_torus,
        _NO_CROSSINGS: not drawn.embedding.is_plane and not drawn.is_torus,
        "one dipole, but a path has one at each line": bool(change.path),
        "a single corridor or split" if splits else "a single corridor": len(corridors) + len(splits) > 1,
        "moved lines that are neighbours": change.moved_groups > 1,
        "positive reactances": bool((drawn.grid.reactance <= 0).any()),
    }
    return [condition for condition, applies in unmet.items() if applies]


def promise(change: FlowChange) -> str:
    """The kind of drawing, the domains found, and whether theory promises their number."""
    drawn, flows = change.drawn, change.cycle_flows
    if flows is None or not change.delta.any():
        return f"{drawing_words(drawn)}."
    found = f"{drawing_words(drawn)}. {capitalised(domain_words(change, flows))}"
    if unmet := unmet_conditions(change):
        return f"{found}. Propositions 3 and 4 need {unmet[0]}."
    return f"{found}; Propositions 3 and 4 promise at most two, fading with dual distance."


def drawing_words(drawn: DrawnGrid) -> str:
    embedding = drawn.embedding
    if drawn.is_torus:
        return "A torus: opposite sides are glued, and faces show the geometric part"
    if drawn.grid.period and not embedding.drawing.automatic:
        return "No longer drawn as a torus: the lines that wrap round run back across the plane"
    if embedding.is_plane:
        return "Plane drawing"
    if embedding.crossings:
        return f"Not plane: {count(embedding.crossings, 'crossing')}"
    return "Not plane: no crossings, but lines or buses overlap"


def domain_words(change: FlowChange, flows: CycleFlows) -> str:
    """``2 domains found``, or where lines cross ``two main domains hold 99.9 %; 9 specks come from crossings``."""
    unmet, shares = unmet_conditions(change), flows.domain_shares
    main = int(np.count_nonzero(shares >= _SPECK))
    specks = len(shares) - main
    if _NO_CROSSINGS not in unmet or not specks or not main:
        return f"{count(len(shares), 'domain')} found"
    holders = {1: "one main domain holds", 2: "two main domains hold"}.get(main, f"{main} main domains hold")
    # Several corridors, or a negative reactance, make further domains on a plane drawing too.
    is_from_crossings = unmet == [_NO_CROSSINGS] and change.drawn.embedding.crossings and len(shares) > 2
    verb, rest = ("come", "from crossings") if is_from_crossings else ("hold", "the rest")
    share = min(100 * shares[:main].sum(), 99.9)
    return f"{holders} {share:.1f} %; {count(specks, 'speck')} {verb}{'s' * (specks == 1)} {rest}"
