"""The sentence for a changed grid: what was changed, who gains and who loses, and what the grid still lacks."""

from math import degrees

import numpy as np

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.display import count, listing, megawatts, number, percent
from lodf_viz.scene import effects
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.names import bus_words, line_name
from lodf_viz.solver.comparison import Edits
from lodf_viz.studies import OVERLOAD

_MOST_LINES_NAMED = 2
#: A smaller rise of the worst loading is not worth calling a paradox.
_PARADOX_FACTOR = 1.01


def comparison_sentence(change: FlowChange, edits: Edits) -> str:
    """A small screen cuts its end off, so who gains and who loses comes last."""
    parts = [_removed_buses(change, edits), _changed_lines(change, edits), _changed_power(change, edits)]
    if change.delta.any():
        parts += [*_strain(change, edits), _lack(change, edits), _gains_and_losses(change)]
    else:
        if np.abs(change.outage.flows).max(initial=0) > change.drawn.idle_flow:
            parts.append("; ".join(filter(None, ("no flow has changed", _overloaded_now(change)))))
        parts.append(_lack(change, edits))
    return " ".join(f"{part[0].upper()}{part[1:]}." for part in parts if part)


def _lines_of_removed_buses(change: FlowChange, edits: Edits) -> Ints:
    grid = change.drawn.grid
    return np.flatnonzero(np.isin([grid.from_bus, grid.to_bus], edits.removed_buses).any(axis=0))


def _removed_buses(change: FlowChange, edits: Edits) -> str:
    if not len(buses := edits.removed_buses):
        return ""
    grid, lines = change.outage.grid, len(_lines_of_removed_buses(change, edits))
    subject = f"{bus_words(grid, buses[0])} is" if len(buses) == 1 else f"{len(buses):,} buses are"
    load, injections = grid.demand[buses], edits.injections_before[buses]
    # A reference bus generated what the others left to it, and not what its field says.
    powers = {"generation": np.where(injections, injections + load, grid.generation[buses]).sum(), "load": load.sum()}
    belongings = [count(lines, "line")] * bool(lines)
    belongings += [f"{megawatts(mw)} of {kind}" for kind, mw in powers.items() if mw > change.drawn.idle_flow]
    return f"{subject} removed" + f", with {listing(belongings)}" * bool(belongings)


def _changed_lines(change: FlowChange, edits: Edits) -> str:
    grid, outage = change.drawn.grid, change.outage
    gone = _lines_of_removed_buses(change, edits)
    named, removed = change.perturbed[~np.isin(change.perturbed, gone)], np.setdiff1d(outage.failed, gone)
    kinds = {"new": {*edits.new_lines}, "removed": {*removed}, "changed": {*outage.scaled, *edits.shifted_lines}}
    if len(named) > _MOST_LINES_NAMED:
        return listing(
            [f"{count(len(lines), 'line is', 'lines are')} {kind}" for kind, lines in kinds.items() if len(lines)]
        )

    def words(line: int, is_first: bool) -> str:
        name, flow = line_name(grid, line, is_first), megawatts(abs(outage.flows[line]))
        if line in edits.new_lines:
            return f"the new line {name} carries {flow}"
        if line in outage.failed:
            return f"line {name} is removed"
        changes = (
            [f"{outage.scaled[line]:.3g} × its reactance".replace("inf × its", "a")] if line in outage.scaled else []
        )
        changes += [
            f"{number(degrees(shift), signed=True)}° of phase shift"
            for shift in edits.shifts[edits.shifted_lines == line]
        ]
        return f"with {listing(changes)}, line {name} {effects.effect(change, line)}"

    return "; ".join(words(line, not place) for place, line in enumerate(named.tolist()))


def _changed_power(change: FlowChange, edits: Edits) -> str:
    """A transfer, unless power went with a bus or was cut off: then what is lost, and who makes up for it."""
    if not edits.injections_changed:
        return ""
    outage, idle = change.outage, change.drawn.idle_flow
    gains = outage.injections - edits.injections_before

    def buses(sizes: Floats) -> str:
        others = int(np.count_nonzero(sizes > 1e-6 * sizes.max())) - 1
        return bus_words(change.drawn.grid, int(np.argmax(sizes))) + f" and {count(others, 'other')}" * (others > 0)

    is_lost = bool(outage.shed_mw > idle)
    if not (is_lost or outage.cut or gains[edits.removed_buses].any()):
        moved = megawatts(gains[gains > 0].sum())
        return f"the change is a transfer of {moved} from {buses(gains)} to {buses(-gains)}, not a loop"
    unsupplied = [island for island, balance in enumerate(outage.balances) if balance.shed_mw > idle]
    gains[np.isin(outage.island_of_bus, [-1, *unsupplied]) | (np.abs(gains) <= idle)] = 0
    parts = [f"the grid splits into {count(outage.islands, 'island')}"] * outage.cut
    parts += [f"{megawatts(outage.shed_mw)} of load loses its supply"] * is_lost
    for sizes, more in ((gains, "more"), (-gains, "less")):
        if feeders := np.count_nonzero(sizes > 1e-6 * sizes.max(initial=0)):
            parts.append(f"{buses(sizes)} feed{'s' * int(feeders == 1)} in {megawatts(sizes[sizes > 0].sum())} {more}")
    return listing(parts)


def _gains_of_other_lines(change: FlowChange) -> Floats:
    gains = effects.gains(change)
    gains[change.perturbed] = 0
    return gains * (np.abs(gains) > 1e3 * change.drawn.idle_flow)


def _gains_and_losses(change: FlowChange) -> str:
    gains, parts = _gains_of_other_lines(change), []
    for sizes, verb in ((gains, "gain"), (-gains, "lose")):
        if lines := np.count_nonzero(sizes > 0):
            name, most = line_name(change.drawn.grid, int(np.argmax(sizes.round(6)))), megawatts(sizes.max())
            parts.append(
                f"line {name} {verb}s {most}" if lines == 1 else f"{lines:,} lines {verb}, up to {most} on line {name}"
            )
    return "; ".join(parts)


def _strain(change: FlowChange, edits: Edits) -> list[str]:
    """Braess's paradox, and the overloads that its words leave out."""
    line, overloads = _braess_line(change, edits), effects.overload_words(change)
    if line is None:
        return [f"that {overloads}" if overloads else _overloaded_now(change)]
    if np.isfinite(change.ratings.mw[line]):
        rise = f"{percent(change.loading_before[line])} to {effects.loading_words(change, line)}"
    else:
        rise = f"{megawatts(abs(change.outage.flows_before[line]))} to {megawatts(abs(change.outage.flows[line]))}"
    name, others = line_name(change.drawn.grid, line), np.setdiff1d(change.overloaded, line)
    is_overloaded = change.loading[line] > OVERLOAD >= change.loading_before[line]
    effect = f"overloads line {name}" if is_overloaded else f"loads line {name} more"
    too = f"{count(len(others), 'other line is', 'other lines are')} overloaded" * bool(len(others))
    return [f"this is Braess's paradox: a stronger grid {effect}, from {rise}", too]


def _braess_line(change: FlowChange, edits: Edits) -> int | None:
    """The line that shows the paradox, if the grid has only become stronger and yet is worse off.

    Some line gains from nearly any new one. Worse off means that a line which was left alone becomes overloaded, or
    more loaded than any line was before. Without ratings, flows stand for loadings.
    """
    outage, gains = change.outage, _gains_of_other_lines(change)
    is_other_change = len(outage.failed) or len(edits.shifted_lines) or edits.injections_changed
    is_stronger = all(0 <= factor < 1 for factor in outage.scaled.values())
    is_stronger &= bool((change.drawn.grid.reactance[change.perturbed] >= 0).all())
    if is_other_change or not is_stronger:
        return None
    is_rated = np.isfinite(change.ratings.mw).any()
    before = change.loading_before if is_rated else np.abs(outage.flows_before)
    after = change.loading if is_rated else np.abs(outage.flows)
    is_worse = after > _PARADOX_FACTOR * before.max()
    is_worse |= (change.loading > OVERLOAD) & (change.loading_before <= OVERLOAD)
    is_worse &= gains > 0
    return int(np.argmax((after * is_worse).round(9))) if is_worse.any() else None


def _overloaded_now(change: FlowChange) -> str:
    if not len(change.overloaded):
        return ""
    worst = int(np.argmax(change.loading))
    return f"line {line_name(change.drawn.grid, worst)} is overloaded, at {effects.loading_words(change, worst)}"


def _lack(change: FlowChange, edits: Edits) -> str:
    """The first thing that keeps the grid from being a whole one."""
    grid = change.drawn.grid
    buses = np.setdiff1d(np.arange(grid.bus_count), edits.removed_buses)
    lines = np.setdiff1d(np.arange(grid.line_count), change.outage.failed)
    lone = np.setdiff1d(buses, [grid.from_bus[lines], grid.to_bus[lines]])
    # A grid that came with lone buses has its reasons.
    lone = lone if len(lone) <= 1 or grid.bus_count < 100 else np.intersect1d(lone, edits.new_buses)
    if len(buses) < 2:
        return f"the grid needs {'another' if len(buses) else 'a first'} bus: click an empty place to add one"
    if not len(lines):
        return "the grid has no line yet: drag from one bus to another"
    if len(lone):
        had_lines = lone[0] in grid.from_bus or lone[0] in grid.to_bus
        return f"bus {grid.bus_ids[lone[0]]} has no line {'left' if had_lines else 'yet'}: drag it onto another bus"
    if not (grid.generation[buses].any() or grid.capacity[buses].any() or len(grid.reference_buses)):
        return "the grid has no generator yet: click a bus, and give it some generation"
    if not (grid.demand[buses].any() or change.outage.shed_mw or change.outage.injections.any()):
        return "the grid has no load yet: click a bus, and give it some"
    return ""
