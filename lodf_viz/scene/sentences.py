"""The sentence that says what happened, and the one that says what theory promises."""

import numpy as np

from lodf_viz.display import count, megawatts, number
from lodf_viz.embedding import CycleFlows
from lodf_viz.embedding.faces import OUTER
from lodf_viz.scene.change import Change
from lodf_viz.scene.drawn_grid import DrawnGrid
from lodf_viz.scene.names import line_name, lines_named
from lodf_viz.scene.propositions import unmet_condition
from lodf_viz.studies.cascade_context import CascadeContext


def summary(change: Change) -> str:
    drawn, outage = change.drawn, change.outage
    if change.sentence:
        return change.sentence
    if change.cascade and len(change.perturbed):
        return _cascade_step(change, change.cascade)
    if not len(change.perturbed):
        sizes = f"{count(drawn.grid.bus_count, 'bus', 'buses')} and {count(drawn.grid.line_count, 'line')}"
        supply = megawatts(float(np.maximum(drawn.grid.demand, 0).sum()))
        return f"The grid is intact: {sizes} supply {supply}."
    if change.cycle_flows is None:
        return _cut(change)
    if not change.delta.any():
        return _no_change(change)
    opening = event_words(change)
    if change.unit == "%":
        opening += ": its flow, taken as 100 %,"
    elif outage.scaled:
        shift = float((np.abs(outage.flows) - np.abs(outage.flows_before))[change.perturbed[0]])
        moved = f"{megawatts(abs(shift))} {'more' if shift > 0 else 'less'}"
        opening += f", so it carries {moved}, which" if len(change.perturbed) == 1 else ": the power"
    else:
        lost = megawatts(float(np.abs(outage.flows_before[outage.failed]).sum()))
        opening += f": {'its' if len(outage.failed) == 1 else 'their'} {lost}"
    return f"{opening} {_route(change, change.cycle_flows)}{most_changed(change)}."


def event_words(change: Change, capital: bool = True) -> str:
    """``Line 10 (6–8) fails``, and likewise for several lines and for reactances."""
    grid, outage = change.drawn.grid, change.outage
    parts = []
    if len(outage.failed):
        parts.append(f"{lines_named(grid, outage.failed)} {'fails' if len(outage.failed) == 1 else 'fail'}")
    if len(outage.scaled) == 1:
        ((line, factor),) = outage.scaled.items()
        parts.append(f"line {line_name(grid, line)} has {factor:g} × its reactance")
    elif outage.scaled:
        parts.append(f"{lines_named(grid, outage.scaled)} change their reactance")
    text = " and ".join(parts)
    return text[:1].upper() + text[1:] if capital else text


def most_changed(change: Change) -> str:
    if not change.elsewhere.any():
        return ""
    line = int(np.argmax(change.elsewhere))
    return f"; line {line_name(change.drawn.grid, line)} changes most, by {_amount(change, change.elsewhere[line])}"


def drawing_words(drawn: DrawnGrid) -> str:
    embedding = drawn.embedding
    if drawn.is_torus:
        return "A torus: opposite sides are glued, and faces show the geometric part"
    if embedding.is_plane:
        return "Plane drawing"
    if embedding.crossings:
        return f"Not plane: {count(embedding.crossings, 'crossing')}"
    return "Not plane: no crossings, but lines or buses overlap"


def promise(change: Change) -> str:
    """Whether Propositions 3 and 4 apply to this event, beside the number of domains really found."""
    drawn, flows = change.drawn, change.cycle_flows
    if flows is None or not change.delta.any():
        return f"{drawing_words(drawn)}."
    found = f"{drawing_words(drawn)}. {count(flows.domain_count, 'domain')} found"
    if condition := unmet_condition(change):
        return f"{found}; Propositions 3 and 4 are promised only {condition}."
    return f"{found}; Propositions 3 and 4 promise at most two, fading with dual distance."


def _amount(change: Change, value: float) -> str:
    return f"{number(abs(value))} {change.unit}"


def _route(change: Change, flows: CycleFlows) -> str:
    senses = [
        f"{_amount(change, peak)} {sense}"
        for peak, sign, sense in (
            (flows.values.max(initial=0), 1, "counter-clockwise ↺"),
            (flows.values.min(initial=0), -1, "clockwise ↻"),
        )
        if (flows.domain == sign).any()
    ]
    if not senses:
        return "moves between circuits drawn in the same place, so it circles no face"
    if len(senses) == 2:
        return f"reroutes as cycle flows of up to {senses[0]} and {senses[1]}"
    faces = change.drawn.surface.faces
    on_border = (faces.side_faces[np.isin(faces.side_line, change.perturbed)] == OUTER).any()
    reason = ", since the line lies on the border" if on_border and len(change.perturbed) == 1 else ""
    return f"reroutes in one domain of up to {senses[0]}{reason}"


def _cascade_step(change: Change, cascade: CascadeContext) -> str:
    following, outage = len(cascade.trips_next), change.outage
    outlook = f"{count(following, 'line')} will trip next" if following else "nothing else trips, so it ends here"
    split = f" and the grid splits into {count(outage.islands, 'island')}" if outage.cut else ""
    return (
        f"Cascade, step {cascade.step + 1} of {cascade.step_count}: {event_words(change, capital=False)}{split}; "
        f"{megawatts(outage.shed_mw)} of load is lost so far, and {outlook}."
    )


def _no_change(change: Change) -> str:
    if change.drawn.solver.topology.is_bridge[change.perturbed].all():
        return f"{event_words(change)}, but a bridge lies on no loop, so every flow stays the same (0 MW moves)."
    if (np.abs(change.outage.flows_before[change.perturbed]) > change.drawn.idle_flow).any():
        return f"{event_words(change)}, and every flow stays the same (0 MW moves)."
    subject = "it" if len(change.perturbed) == 1 else "they"
    return f"{event_words(change)}, but {subject} carried nothing (0 MW), so no flow changes."


def _cut(change: Change) -> str:
    outage = change.outage
    is_bridge = len(change.perturbed) == 1 and not len(change.tripped_earlier)
    cause = ": it is a bridge, so the grid splits" if is_bridge else " and the grid splits"
    changes = np.array([balance.redispatch_mw for balance in outage.balances])
    moved = max(changes[changes > 0].sum(), -changes[changes < 0].sum())
    reason = "the injections change" if moved + outage.shed_mw > change.drawn.idle_flow else "no loop is left to close"
    return (
        f"{event_words(change)}{cause} into {count(outage.islands, 'island')}, with {megawatts(outage.shed_mw)} "
        f"shed and {megawatts(moved)} redispatched; {reason}, so there are no cycle flows to draw."
    )
