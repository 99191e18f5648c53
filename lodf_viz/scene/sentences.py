"""The sentence that says what happened. What matters most comes first: a cut, then an overload, then the route."""

import numpy as np

from lodf_viz.embedding import CycleFlows
from lodf_viz.embedding.faces import OUTER
from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import capitalised, count, listing, megawatts, number
from lodf_viz.model.grid import Grid
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.scene import effects
from lodf_viz.scene.braess import paradox_words
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.event_words import event_words, has_several_parts
from lodf_viz.scene.names import bus_words, line_name, lines_named
from lodf_viz.solver import Outage
from lodf_viz.support.graphs import is_among

_LEAST_INTAKE_MW = 0.05


def summary(change: FlowChange) -> str:
    if change.sentence:
        return change.sentence
    if not change.outage.event.actions:
        return intact_sentence(change)
    if change.outage.trip_ratings:
        return _what_trips_next(change)
    if change.is_rebalanced:
        return _cut(change)
    if change.cycle_flows and not change.delta.any():
        return _no_change(change)
    paradox = paradox_words(change)
    # Only a line that fails or changes its reactance has a flow of its own that takes another route.
    if change.cycle_flows and not (paradox or change.effect.new_lines or change.effect.shifted):
        return _rerouting(change, change.cycle_flows)
    opening = event_words(change) + _own_flow(change)
    power = _changed_power(change), _made_to_exceed_capacity(change)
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
        excess = _capacity_words(grid, generation, np.fmax(grid.capacity, grid.generation))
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
    on_border = (faces.side_faces[is_among(faces.side_line, change.perturbed)] == OUTER).any()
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


def _what_trips_next(change: FlowChange) -> str:
    following, outage = change.overloaded, change.outage
    outlook = "Nothing else trips, so it ends here"
    if len(following):
        verb = "is" if len(following) == 1 else "are"
        outlook = f"Overloaded, and next to trip, {verb} {lines_named(change.drawn.grid, following)}"
    split = f" and the grid splits into {count(outage.islands, 'island')}" if outage.cut else ""
    moved = redispatch_mw(outage)
    redispatched = f", with {megawatts(moved)} redispatched" * bool(moved > change.drawn.idle_flow)
    return f"{event_words(change)}{split}; {megawatts(outage.shed_mw)} of load is lost so far{redispatched}. {outlook}."


def _no_change(change: FlowChange) -> str:
    if change.effect.new_lines:
        return f"{event_words(change)}, and no flow changes."
    if change.drawn.solver.topology.is_bridge[change.perturbed].all():
        return f"{event_words(change)}, but a bridge lies on no loop, so every flow stays the same (0 MW moves)."
    if change.effect.shifted or (np.abs(change.outage.flows_before[change.perturbed]) > change.drawn.idle_flow).any():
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
    if moved + outage.shed_mw > change.drawn.idle_flow:
        return f"{split}; the injections change, so there are no cycle flows to draw.{_lesser_overloads(change)}"
    return f"{split}; cycle flows are not drawn for a grid that splits.{_lesser_overloads(change)}"


def _own_flow(change: FlowChange) -> str:
    """What the event's line carries now, if that line is all that changed."""
    changed = [*change.effect.scaled, *change.effect.shifted]
    is_alone = len(change.outage.event.actions) == len(changed) == 1
    return f": it {effects.effect(change, changed[0])}" if is_alone else ""


def _changed_power(change: FlowChange) -> str:
    """A transfer, unless power went with a bus or was cut off: then what is lost, and who makes up for it."""
    outage, idle = change.outage, change.drawn.idle_flow
    gains = outage.injections - outage.injections_before
    if not gains.any():
        return ""

    def buses(sizes: Floats) -> str:
        others = int(np.count_nonzero(sizes > 1e-6 * sizes.max())) - 1
        largest = bus_words(change.drawn.grid, int(np.argmax(sizes)))
        return f"{largest} and {count(others, 'other')}" if others > 0 else largest

    if not (outage.shed_mw > idle or outage.cut or gains[change.effect.removed_buses].any()):
        moved = megawatts(gains[gains > 0].sum())
        transfer = f"a transfer of {moved} from {buses(gains)} to {buses(-gains)}"
        return f"the change includes {transfer}" if len(change.perturbed) else f"the change is {transfer}, not a loop"
    unsupplied = [island for island, balance in enumerate(outage.balances) if balance.shed_mw > idle]
    gains[np.isin(outage.island_of_bus, [-1, *unsupplied]) | (np.abs(gains) <= idle)] = 0
    parts = [f"the grid splits into {count(outage.islands, 'island')}"] if outage.cut else []
    if outage.shed_mw > idle:
        parts.append(f"{megawatts(outage.shed_mw)} of load loses its supply")
    for sizes, more in ((gains, "more"), (-gains, "less")):
        if feeders := np.count_nonzero(sizes > 1e-6 * sizes.max(initial=0)):
            verb = "feeds" if feeders == 1 else "feed"
            parts.append(f"{buses(sizes)} {verb} in {megawatts(sizes[sizes > 0].sum())} {more}")
    return listing(parts)


def _made_to_exceed_capacity(change: FlowChange) -> str:
    """A reference bus takes up any difference, however large."""
    outage, grid, idle = change.outage, change.outage.grid, change.drawn.idle_flow
    given, demand = grid.generation.copy(), grid.demand.copy()
    for bus, power in change.effect.power.items():
        given[bus], demand[bus] = power
    capacity = np.fmax(grid.capacity, np.maximum(grid.generation, given))
    supplied = [island for island, balance in enumerate(outage.balances) if balance.shed_mw <= idle]
    generates = np.where(np.isin(outage.island_of_bus, supplied), outage.injections + demand, 0)
    generated = outage.injections_before + grid.demand
    # A bus that was given a negative generation is meant to take power in.
    least = np.minimum(np.minimum(given, generated), 0)
    is_worse = (generates > generated + idle) | (generates < least - idle)
    return _capacity_words(grid, generates * is_worse, capacity)


def _capacity_words(grid: Grid, generation: Floats, capacity: Floats) -> str:
    """Names the generator that is furthest below 0 or above its capacity. A capacity of 0 is one that nobody gave."""
    excess = np.where(capacity > 0, np.maximum(generation - OVERLOAD * capacity, -generation - _LEAST_INTAKE_MW), 0)
    if not (excess > 0).any():
        return ""
    bus = int(np.argmax(excess))
    if generation[bus] < 0:
        return f"{bus_words(grid, bus)} must take in {megawatts(-generation[bus])} instead of generating"
    return (
        f"{bus_words(grid, bus)} must generate {megawatts(generation[bus])}, "
        f"beyond its capacity of {megawatts(capacity[bus])}"
    )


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
