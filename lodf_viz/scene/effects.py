"""What an event does to single lines, in words and without signs: a line carries more, less, or reverses."""

import numpy as np

from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.model.display import megawatts, number, percent
from lodf_viz.model.ratings import OVERLOAD, is_new_or_worse
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.names import line_name, lines_named


def looks_largest(sizes: Floats) -> Bools:
    """The largest, and those that a reader could not tell from it."""
    largest = sizes.max(initial=0)
    is_tie = sizes >= (1 - 1e-4) * largest
    near = np.flatnonzero((sizes > 0.9 * largest) & ~is_tie)
    is_tie[near] = [number(size) == number(largest) for size in sizes[near].tolist()]
    return is_tie & (sizes > 0)


def gains(change: FlowChange) -> Floats:
    """How many MW more each line carries, in whichever direction."""
    return np.abs(change.outage.flows) - np.abs(change.outage.flows_before)


def gains_elsewhere(change: FlowChange) -> Floats:
    """The gains of the lines that the event leaves alone, without rounding."""
    sizes = gains(change)
    sizes[change.perturbed] = 0
    return sizes * (np.abs(sizes) > 1e3 * change.drawn.idle_flow)


def reverses(change: FlowChange) -> Bools:
    before, after = change.outage.flows_before, change.outage.flows
    return (before * after < 0) & (np.minimum(np.abs(before), np.abs(after)) > change.drawn.idle_flow)


def short_effects(change: FlowChange, lines: Ints, unit: str = "") -> list[str]:
    """``122.4 more``, ``64.4 less``, ``reverses`` or ``none``. assets/js/format.js does the same."""

    def words(gain: float, is_reversed: bool) -> str:
        if is_reversed:
            return "reverses"
        if abs(gain) <= change.drawn.idle_flow:
            return "none"
        return " ".join(filter(None, (number(abs(gain)), unit, "more" if gain > 0 else "less")))

    return [*map(words, gains(change)[lines].tolist(), reverses(change)[lines].tolist())]


def effect(change: FlowChange, line: int) -> str:
    """What follows a line's name: ``carries 122.4 MW more``."""
    (words,) = short_effects(change, np.array([line]), "MW")
    if words == "reverses":
        before, after = (megawatts(abs(flows[line])) for flows in (change.outage.flows_before, change.outage.flows))
        return f"reverses, from {before} to {after} the other way"
    return "carries as much as before" if words == "none" else f"carries {words}"


def worsened_overloads(change: FlowChange) -> Ints:
    """The overloads that the event has caused or notably worsened, the worst first."""
    is_worse = gains(change) > 1e3 * change.drawn.idle_flow
    is_worse[[*change.effect.derated]] = True
    lines = change.overloaded[is_worse[change.overloaded]]
    lines = lines[is_new_or_worse(change.loading[lines], change.loading_before[lines])]
    return lines[np.argsort(-change.loading[lines], kind="stable")]


def most_affected(change: FlowChange, most: int) -> Ints:
    """Overloads that the event causes or worsens, then the other lines by the size of their change."""
    sizes = np.abs(change.outage.delta_flows)
    sizes[change.perturbed if change.starts_from_base_case else change.outage.failed] = 0
    candidates = np.argpartition(-sizes, most)[:most] if len(sizes) > most else np.arange(len(sizes))
    largest = candidates[np.lexsort((candidates, -sizes[candidates].round(6)))]
    # Overloads of ratings that nobody gave must not crowd out what really changes most.
    overloads = worsened_overloads(change)[: 0 if change.has_made_up_ratings else most - most // 4]
    lines = dict.fromkeys([*overloads.tolist(), *largest[sizes[largest] > change.drawn.idle_flow].tolist()])
    return np.array([*lines][:most], np.intp)


def overload_words(change: FlowChange) -> str:
    """``overloads line 6 (4–5): it carries …``; empty if the event causes and worsens none."""
    grid, lines = change.drawn.grid, worsened_overloads(change)
    if not len(lines):
        return ""
    new = lines[change.loading_before[lines] <= OVERLOAD]
    worst, start = int(lines[0]), f"overloads {lines_named(grid, new)}" if len(new) else ""
    if worst in new:
        lines = new
    else:
        old = lines_named(grid, lines[change.loading_before[lines] > OVERLOAD])
        start = f"{start} and worsens the overload of {old}" if start else f"worsens the overload of {old}"
    subject = "it" if len(lines) == 1 else f"line {grid.line_ids[worst]}"
    if len(lines) > 2 or (len(lines) > 1 and grid.geographic):
        subject = f"line {line_name(grid, worst)}"
    outcome = f"{effect(change, worst)} and reaches {loading_words(change, worst)}"
    return f"{start}: {subject} {outcome}"


def loading_words(change: FlowChange, line: int) -> str:
    return f"{percent(change.loading[line])} of its {'assumed ' * bool(change.ratings.assumed[line])}rating"
