"""The sentence that says what happened. What matters most comes first: a cut, then an overload, then the route."""

import numpy as np

from lodf_viz.embedding import CycleFlows
from lodf_viz.embedding.faces import OUTER
from lodf_viz.model.display import count, megawatts, number
from lodf_viz.scene import effects
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.comparison_sentence import comparison_sentence
from lodf_viz.scene.names import line_name, lines_named
from lodf_viz.solver import Outage
from lodf_viz.studies.cascade_context import CascadeContext


def summary(change: FlowChange) -> str:
    if change.sentence:
        return change.sentence
    if change.edits:
        return comparison_sentence(change, change.edits)
    if not len(change.perturbed):
        return intact_sentence(change)
    if change.cascade:
        return _cascade_step(change, change.cascade)
    if change.cycle_flows is None:
        return _cut(change)
    if not change.delta.any():
        return _no_change(change)
    opening, route = event_words(change), _route(change, change.cycle_flows)
    overloads = effects.overload_words(change)
    if overloads and not change.has_made_up_ratings:
        power = _moved_power(change, "the failed line's" if len(change.perturbed) == 1 else "the failed lines'")
        return f"{opening}, which {overloads}. {power[0].upper()}{power[1:]} {route}."
    power = _moved_power(change, "its" if len(change.perturbed) == 1 else "their")
    return f"{opening}: {power} {route}{most_changed(change)}.{_lesser_overloads(change)}"


def event_words(change: FlowChange, capital: bool = True) -> str:
    """``Line 10 (buses 6–8) fails``, and likewise for several lines and for reactances."""
    grid, outage = change.drawn.grid, change.outage
    parts = []
    if len(outage.failed):
        parts.append(f"{lines_named(grid, outage.failed, True)} {'fails' if len(outage.failed) == 1 else 'fail'}")
    if len(outage.scaled) == 1:
        ((line, factor),) = outage.scaled.items()
        parts.append(f"line {line_name(grid, line, not parts)} has {factor:g} × its reactance")
    elif outage.scaled:
        parts.append(f"{lines_named(grid, outage.scaled, not parts)} change their reactance")
    text = " and ".join(parts)
    return text[:1].upper() + text[1:] if capital else text


def most_changed(change: FlowChange) -> str:
    """Of lines that change alike, it names one that carries more."""
    largest = effects.looks_largest(change.elsewhere)
    if not largest.any():
        return ""
    line = int(np.argmax(np.where(largest, effects.gains(change), -np.inf)))
    name = f"line {line_name(change.drawn.grid, line)}"
    if change.unit == "MW" and change.symbol == "ΔF":
        effect = effects.effect(change, line)
    else:
        effect = f"takes {_amount(change, change.elsewhere[line])}"
    return (
        f"; {name} changes most: it {effect}"
        if largest.sum() == 1
        else f"; no line changes more than {name}, which {effect}"
    )


def redispatch_mw(outage: Outage) -> float:
    """The larger of what generators must add and what they must take back."""
    changes = np.array([balance.redispatch_mw for balance in outage.balances])
    return float(max(changes[changes > 0].sum(), -changes[changes < 0].sum()))


def _amount(change: FlowChange, value: float) -> str:
    return f"{number(abs(value))} {change.unit}"


def intact_sentence(change: FlowChange, is_edited: bool = False) -> str:
    grid = change.drawn.grid
    sizes = f"{count(grid.bus_count, 'bus', 'buses')} and {count(grid.line_count, 'line')}"
    supply = megawatts(float(np.maximum(change.drawn.dispatch.demand, 0).sum()))
    state = "has your edits, and no line has failed" if is_edited else "is intact"
    sentence = f"The grid {state}: {sizes} supply {supply}."
    if not len(lines := change.overloaded):
        return sentence
    worst = int(lines[np.argmax(change.loading[lines])])
    others = f", the worst of {len(lines):,}" * (len(lines) > 1)
    load = effects.loading_words(change, worst)
    return f"{sentence} Line {line_name(grid, worst, True)} is overloaded already, at {load}{others}."


def _moved_power(change: FlowChange, whose: str) -> str:
    outage, is_single = change.outage, len(change.perturbed) == 1
    if change.unit == "%":
        return f"{whose} flow, taken as 100 %,"
    if outage.scaled and is_single:
        line = int(change.perturbed[0])
        subject = "it" if whose == "its" else f"line {change.drawn.grid.line_ids[line]}"
        return f"{subject} {effects.effect(change, line)}, which"
    if outage.scaled:
        return "the power"
    return f"{whose} {megawatts(float(np.abs(outage.flows_before[outage.failed]).sum()))}"


def _route(change: FlowChange, flows: CycleFlows) -> str:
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
    return f"reroutes in one {'domain' if flows.domain_count == 1 else 'sense'} of up to {senses[0]}{reason}"


def _lesser_overloads(change: FlowChange) -> str:
    """These come last: they were there before, or rest on ratings that nobody gave."""
    lines = effects.worsened_overloads(change)
    if not len(lines):
        earlier = len(change.overloaded)
        return f" {count(earlier, 'line was', 'lines were')} overloaded already." * bool(earlier)
    grid, worst = change.drawn.grid, int(lines[0])
    others = f", the worst of {len(lines):,} overloads" * (len(lines) > 1)
    return f" Line {line_name(grid, worst)} would reach {effects.loading_words(change, worst)}{others}."


def _cascade_step(change: FlowChange, cascade: CascadeContext) -> str:
    following, outage = cascade.trips_next, change.outage
    outlook = "Nothing else trips, so it ends here"
    if len(following):
        verb = "is" if len(following) == 1 else "are"
        outlook = f"Overloaded, and next to trip, {verb} {lines_named(change.drawn.grid, following)}"
    split = f" and the grid splits into {count(outage.islands, 'island')}" if outage.cut else ""
    moved = redispatch_mw(outage)
    redispatched = f", with {megawatts(moved)} redispatched" * bool(moved > change.drawn.idle_flow)
    return (
        f"Cascade, step {cascade.step + 1} of {cascade.step_count}: {event_words(change, capital=False)}{split}; "
        f"{megawatts(outage.shed_mw)} of load is lost so far{redispatched}. {outlook}."
    )


def _no_change(change: FlowChange) -> str:
    if change.drawn.solver.topology.is_bridge[change.perturbed].all():
        return f"{event_words(change)}, but a bridge lies on no loop, so every flow stays the same (0 MW moves)."
    if (np.abs(change.outage.flows_before[change.perturbed]) > change.drawn.idle_flow).any():
        return f"{event_words(change)}, and every flow stays the same (0 MW moves)."
    subject = "it" if len(change.perturbed) == 1 else "they"
    return f"{event_words(change)}, but {subject} carried nothing (0 MW), so no flow changes."


def _cut(change: FlowChange) -> str:
    outage, moved = change.outage, redispatch_mw(change.outage)
    cause = ": it is a bridge, so the grid splits" if len(change.perturbed) == 1 else " and the grid splits"
    split = (
        f"{event_words(change)}{cause} into {count(outage.islands, 'island')}, with {megawatts(outage.shed_mw)} "
        f"shed and {megawatts(moved)} redispatched"
    )
    if (overloads := effects.overload_words(change)) and not change.has_made_up_ratings:
        return f"{split}. That {overloads}. A cut has no cycle flows."
    reason = "the injections change" if moved + outage.shed_mw > change.drawn.idle_flow else "no loop is left to close"
    return f"{split}; {reason}, so there are no cycle flows to draw.{_lesser_overloads(change)}"
