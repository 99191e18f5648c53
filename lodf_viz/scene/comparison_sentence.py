"""The sentence for a changed grid: what was changed, who gains and who loses, and what the grid still lacks."""

from math import degrees

import numpy as np

from lodf_viz.arrays import Floats
from lodf_viz.display import count, listing, megawatts, number, percent
from lodf_viz.scene import effects
from lodf_viz.scene.change import Change
from lodf_viz.scene.names import bus_words, line_name
from lodf_viz.solver.comparison import Edits

_MOST_LINES_NAMED = 2


def comparison_sentence(change: Change, edits: Edits) -> str:
    parts = [_changed_lines(change, edits), _transfer(change, edits)]
    if change.delta.any():
        overloads = effects.overload_words(change)
        parts += [f"that {overloads}" * bool(overloads), _gains_and_losses(change), _braess(change, edits)]
    elif np.abs(change.outage.flows).max(initial=0) > change.drawn.idle_flow:
        parts.append("no flow has changed" + _overloaded_now(change))
    parts.append(_lack(change, edits))
    return " ".join(f"{part[0].upper()}{part[1:]}." for part in parts if part)


def _changed_lines(change: Change, edits: Edits) -> str:
    grid, outage = change.drawn.grid, change.outage
    kinds = {"new": {*edits.new_lines}, "removed": {*outage.failed}, "changed": {*outage.scaled, *edits.shifted_lines}}
    if len(change.perturbed) > _MOST_LINES_NAMED:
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

    return "; ".join(words(line, not place) for place, line in enumerate(change.perturbed.tolist()))


def _transfer(change: Change, edits: Edits) -> str:
    if not edits.injections_changed:
        return ""
    gains = change.outage.injections - edits.injections_before

    def buses(sizes: Floats) -> str:
        others = int(np.count_nonzero(sizes > 1e-6 * sizes.max())) - 1
        return bus_words(change.drawn.grid, int(np.argmax(sizes))) + (
            f" and {count(others, 'other')}" if others > 0 else ""
        )

    moved = megawatts(gains[gains > 0].sum())
    return f"the change is a transfer of {moved} from {buses(gains)} to {buses(-gains)}, not a loop"


def _gains_of_other_lines(change: Change) -> Floats:
    gains = effects.gains(change)
    gains[change.perturbed] = 0
    return gains * (np.abs(gains) > 1e3 * change.drawn.idle_flow)


def _gains_and_losses(change: Change) -> str:
    gains, parts = _gains_of_other_lines(change), []
    for sizes, verb in ((gains, "gain"), (-gains, "lose")):
        if lines := np.count_nonzero(sizes > 0):
            name, most = line_name(change.drawn.grid, int(np.argmax(sizes.round(6)))), megawatts(sizes.max())
            parts.append(
                f"line {name} {verb}s {most}" if lines == 1 else f"{lines:,} lines {verb}, up to {most} on line {name}"
            )
    return "; ".join(parts)


def _braess(change: Change, edits: Edits) -> str:
    """The grid has only become stronger, and yet another line carries more."""
    outage, gains = change.outage, _gains_of_other_lines(change)
    is_other_change = len(outage.failed) or len(edits.shifted_lines) or edits.injections_changed
    is_stronger = all(0 <= factor < 1 for factor in outage.scaled.values())
    is_stronger &= bool((change.drawn.grid.reactance[change.perturbed] >= 0).all())
    if is_other_change or not is_stronger or not (gains > 0).any():
        return ""
    is_rated = np.isfinite(change.ratings.mw).any()
    before = change.loading_before if is_rated else np.abs(outage.flows_before)
    after = (change.loading if is_rated else np.abs(outage.flows)) * (gains > 0)
    if after.max() <= before.max():
        return "that a stronger grid loads another line more is a mild case of Braess's paradox"
    worst, words = ("worst loading", percent) if is_rated else ("largest flow", megawatts)
    rise = f"from {words(before.max())} to {words(after.max())}"
    return f"this is Braess's paradox: a stronger grid has raised the {worst} {rise}"


def _overloaded_now(change: Change) -> str:
    if not len(change.overloaded):
        return ""
    worst = int(np.argmax(change.loading))
    return f"; line {line_name(change.drawn.grid, worst)} is overloaded, at {effects.loading_words(change, worst)}"


def _lack(change: Change, edits: Edits) -> str:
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
        return f"bus {grid.bus_ids[lone[0]]} has no line yet: drag it onto another bus"
    if not (grid.generation[buses].any() or grid.capacity[buses].any() or len(grid.reference_buses)):
        return "the grid has no generator yet: click a bus, and give it some generation"
    if not grid.demand[buses].any() and not change.outage.injections.any():
        return "the grid has no load yet: click a bus, and give it some"
    return ""
