"""The sentence that says what happened. What matters most comes first: a cut, then an overload, then the route."""

import numpy as np

from lodf_viz.embedding import CycleFlows
from lodf_viz.embedding.faces import OUTER
from lodf_viz.model.display import capitalised, count, listing, megawatts, number
from lodf_viz.scene import effects
from lodf_viz.scene.braess import paradox_words
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.event_words import event_words, has_several_parts
from lodf_viz.scene.names import line_name, lines_named
from lodf_viz.scene.power_words import capacity_words, changed_power, cut_off, made_to_exceed_capacity, making_up
from lodf_viz.solver import Outage
from lodf_viz.solver.outage import parts_the_grid
from lodf_viz.support.graphs import is_among


def summary(change: FlowChange) -> str:
    if change.sentence:
        return change.sentence
    if not change.outage.event.actions:
        return intact_sentence(change)
    if change.outage.trip_ratings:
        return _what_trips_next(change)
    if change.is_rebalanced and not change.effect.acts_at_buses:
        return _cut(change)
    if change.cycle_flows and not change.delta.any():
        return _no_change(change) + _harmless_cut(change) + _overloads_without_change(change)
    if change.effect.acts_at_buses:
        return _at_buses(change)
    paradox = paradox_words(change)
    # Only a line that fails or changes its reactance has a flow of its own that takes another route.
    if change.cycle_flows and not (paradox or change.effect.new_lines or change.effect.shifted):
        return _rerouting(change, change.cycle_flows) + _harmless_cut(change)
    opening = event_words(change) + _own_flow(change)
    power = changed_power(change), made_to_exceed_capacity(change)
    results = [clause for clause in (paradox or overload_clause(change), _gains_and_losses(change)) if clause]
    if results and has_several_parts(change):
        results[0] = f"taken together, {results[0]}"
    return as_sentences(opening, *power, *results)


def as_sentences(*clauses: str) -> str:
    return " ".join(f"{capitalised(clause)}." for clause in clauses if clause)


def _rerouting(change: FlowChange, flows: CycleFlows) -> str:
    opening, route = event_words(change), _route(change, flows)
    overloads = effects.overload_words(change)
    if has_several_parts(change):
        if overloads and not change.has_made_up_ratings:
            return f"{opening}. Taken together, that {overloads}. The power {route}."
        return f"{opening}. Taken together, the power {route}{most_changed(change)}.{_lesser_overloads(change)}"
    if overloads and not change.has_made_up_ratings:
        power = _moved_power(
            change, f"the {change.effect.loss} " + ("line's" if len(change.perturbed) == 1 else "lines'")
        )
        return f"{opening}, which {overloads}. {capitalised(power)} {route}."
    power = _moved_power(change, "its" if len(change.perturbed) == 1 else "their")
    return f"{opening}: {power} {route}{most_changed(change)}.{_lesser_overloads(change)}"


def _at_buses(change: FlowChange) -> str:
    """What happens, who makes up for it, what it overloads, and where the power goes."""
    opening, flows = event_words(change), change.cycle_flows
    overloads = "" if change.has_made_up_ratings else effects.overload_words(change)
    if flows is None:
        route = []
    elif change.path:
        route = [_path_and_loops(change, flows)]
    else:
        route = [f"{_interrupted_power(change)} {_route(change, flows)}", _why_more_domains(change)]
    if overloads:
        subject = "taken together, that" if has_several_parts(change) else "that"
        return as_sentences(opening, *making_up(change), f"{subject} {overloads}", *route)
    largest = most_changed(change).removeprefix("; ")
    return as_sentences(opening, *making_up(change), *route, largest) + _lesser_overloads(change)


def _interrupted_power(change: FlowChange) -> str:
    """The power whose way a split or a lost bus has blocked."""
    outage, site = change.outage, change.site
    if len(outage.event.actions) == 1 and site.couplers:
        (coupler,) = site.couplers
        crossing = float(coupler.signs @ outage.delta_flows[coupler.lines])
        return f"the {megawatts(abs(crossing))} between the two busbars"
    if len(outage.event.actions) == 1 and change.effect.lost_buses:
        return f"the {megawatts(np.abs(outage.flows_before[outage.failed]).sum() / 2)} that passed through it"
    return "the power"


def _why_more_domains(change: FlowChange) -> str:
    if (groups := change.moved_groups) == 1:
        return ""
    return (
        f"the moved lines are no neighbours round the bus: each of their {groups} groups is a dipole, "
        f"so there can be up to {2 * groups} domains"
    )


def _path_and_loops(change: FlowChange, flows: CycleFlows) -> str:
    assert change.path
    lines = change.path.lines.tolist()
    way = lines_named(change.drawn.grid, lines) if len(lines) <= 3 else count(len(lines), "line")
    if np.abs(change.circulation).max() <= change.rounding:
        return f"all of it takes the green path, along {way}, since there is no other way"
    loops = (
        f"loops of up to {listing(senses)}" if (senses := sense_words(change, flows)) else "loops that circle no face"
    )
    role = "make the rest of the change" if len(change.outage.event.actions) > 1 else "spread it out"
    return f"path + loops = change: the green path takes all that is sent along {way}, and {loops} {role}"


def _harmless_cut(change: FlowChange) -> str:
    words = cut_off(change)
    return f" {capitalised(words)}, but every bus keeps its power." if words else ""


def _overloads_without_change(change: FlowChange) -> str:
    """A line that loses circuits can be overloaded by the flow that it had before."""
    return f" {as_sentences(overload_clause(change))}" if len(effects.worsened_overloads(change)) else ""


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
    if is_edited:
        generation = np.where(grid.generation < 0, 0, change.drawn.dispatch.generation)
        excess = capacity_words(grid, generation, np.fmax(grid.capacity, grid.generation))
        sentence = f"{sentence} {as_sentences(excess)}".strip()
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
    # Power that passes through a bus which is cut off would count twice, once in and once out.
    if outage.scaled or outage.cut:
        return "the power"
    return f"{whose} {megawatts(float(np.abs(outage.flows_before[outage.failed]).sum()))}"


def sense_words(change: FlowChange, flows: CycleFlows) -> list[str]:
    return [
        f"{_amount(change, peak)} {sense}"
        for peak, sign, sense in (
            (flows.values.max(initial=0), 1, "counter-clockwise ↺"),
            (flows.values.min(initial=0), -1, "clockwise ↻"),
        )
        if (flows.domain == sign).any()
    ]


def _route(change: FlowChange, flows: CycleFlows) -> str:
    senses = sense_words(change, flows)
    if not senses:
        return "moves between circuits drawn in the same place, so it circles no face"
    if len(senses) == 2:
        return f"reroutes as cycle flows of up to {senses[0]} and {senses[1]}"
    faces = change.drawn.surface.faces
    on_border = (faces.side_faces[is_among(faces.side_line, change.perturbed)] == OUTER).any()
    reason = ", since the line lies on the border" if on_border and change.is_one_line else ""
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


def _what_trips_next(change: FlowChange) -> str:
    following, outage = change.overloaded, change.outage
    outlook = "Nothing else trips, so it ends here"
    if len(following):
        verb = "is" if len(following) == 1 else "are"
        outlook = f"Overloaded, and next to trip, {verb} {lines_named(change.drawn.grid, following)}"
    split = f" and the grid splits into {count(outage.islands, 'island')}" if parts_the_grid(outage) else ""
    moved = redispatch_mw(outage)
    redispatched = f", with {megawatts(moved)} redispatched" * bool(moved > change.drawn.idle_flow)
    return f"{event_words(change)}{split}; {megawatts(outage.shed_mw)} of load is lost so far{redispatched}. {outlook}."


def _no_change(change: FlowChange) -> str:
    if change.effect.new_lines:
        return f"{event_words(change)}, and no flow changes."
    if change.effect.acts_at_buses:
        return f"{event_words(change)}, and every flow stays the same (0 MW moves)."
    if change.drawn.solver.topology.is_bridge[change.perturbed].all() and not change.outage.cut:
        return f"{event_words(change)}, but a bridge lies on no loop, so every flow stays the same (0 MW moves)."
    if change.effect.shifted or (np.abs(change.outage.flows_before[change.perturbed]) > change.drawn.idle_flow).any():
        return f"{event_words(change)}, and every flow stays the same (0 MW moves)."
    subject = "it" if len(change.perturbed) == 1 else "they"
    return f"{event_words(change)}, but {subject} carried nothing (0 MW), so no flow changes."


def _cut(change: FlowChange) -> str:
    outage, moved = change.outage, redispatch_mw(change.outage)
    cause = ": it is a bridge, so the grid splits" if change.is_one_line else " and the grid splits"
    split = (
        f"{event_words(change)}{cause} into {count(outage.islands, 'island')}, with {megawatts(outage.shed_mw)} "
        f"shed and {megawatts(moved)} redispatched"
    )
    if (overloads := effects.overload_words(change)) and not change.has_made_up_ratings:
        return f"{split}. That {overloads}. This cut has no cycle flows."
    return f"{split}; the injections change, so there are no cycle flows to draw.{_lesser_overloads(change)}"


def _own_flow(change: FlowChange) -> str:
    """What the event's line carries now, if that line is all that changed."""
    changed = [*change.effect.scaled, *change.effect.shifted]
    is_alone = len(change.outage.event.actions) == len(changed) == 1
    return f": it {effects.effect(change, changed[0])}" if is_alone else ""


def overload_clause(change: FlowChange) -> str:
    """The overloads that the event causes or worsens, or else the worst one that there is."""
    if overloads := effects.overload_words(change):
        return f"that {overloads}"
    if not len(change.overloaded):
        return ""
    worst = int(np.argmax(change.loading))
    return f"line {line_name(change.drawn.grid, worst)} is overloaded, at {effects.loading_words(change, worst)}"


def _gains_and_losses(change: FlowChange) -> str:
    if not change.delta.any():
        return "no flow has changed" if change.outage.flows.any() else ""
    gains, parts = effects.gains_elsewhere(change), []
    for sizes, verb in ((gains, "gain"), (-gains, "lose")):
        if lines := np.count_nonzero(sizes > 0):
            name, most = line_name(change.drawn.grid, int(np.argmax(sizes.round(6)))), megawatts(sizes.max())
            parts.append(
                f"line {name} {verb}s {most}" if lines == 1 else f"{lines:,} lines {verb}, up to {most} on line {name}"
            )
    return "; ".join(parts)
