"""What an event does to the grid, in the words that open every sentence about it."""

from collections.abc import Iterator

import numpy as np

from lodf_viz.model.display import capitalised, count, listing, megawatts, number, percent
from lodf_viz.model.grid_data import ends_at
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.names import bus_words, line_name, lines_named


def event_words(change: FlowChange, in_full: bool = False) -> str:
    """``Line 10 (buses 6–8) fails``, after the event's name if it has one. Long lists are cut, unless ``in_full``."""
    clauses, name = [*_clauses(change, in_full)], change.outage.event.name
    text = listing(clauses, most=len(clauses) if in_full else 8)
    return f"{name}: {text}" if name else capitalised(text)


def has_several_parts(change: FlowChange) -> bool:
    """Whether those words list changes of several kinds. A "which" or an "its" after them would mean the last."""
    return len([*_clauses(change)]) > 1


def _clauses(change: FlowChange, in_full: bool = False) -> Iterator[str]:
    grid, effect = change.drawn.grid, change.effect
    failed = effect.failed_by_name
    if effect.removed_buses:
        lines_of_buses = ends_at(grid, failed, effect.removed_buses)
        failed = failed[~lines_of_buses]
        yield _removed_buses(change, int(lines_of_buses.sum()))

    # Each kind of change has the words for each of its lines, and the words for several at once.
    one_loss, losses = ("is removed", "are removed") if effect.edits_grid else ("fails", "fail")
    kinds = [
        (dict.fromkeys(failed.tolist(), one_loss), losses),
        ({line: _derating(rest) for line, rest in effect.derated.items()}, "lose some of their circuits"),
        (
            {line: _scaling(factor) for line, factor in effect.scaled.items() if line not in effect.derated},
            "change their reactance",
        ),
        ({line: _shifting(degrees) for line, degrees in effect.shifted.items()}, "change their phase shift"),
    ]
    for place, (of_each, of_several) in enumerate(kind for kind in kinds if kind[0]):
        for lines in [[line] for line in of_each] if in_full else [[*of_each]]:
            words = of_each[lines[0]] if len(lines) == 1 else of_several
            yield f"{lines_named(grid, lines, spelled_out=not place)} {words}"

    yield from _bus_clauses(change, in_full)
    if len(effect.new_lines) == 1:
        (line,) = effect.new_lines
        yield f"the new line {line_name(grid, line, True)} carries {megawatts(abs(change.outage.flows[line]))}"
    elif effect.new_lines:
        yield f"{lines_named(grid, effect.new_lines)} are new"
    if effect.new_buses:
        yield f"{_buses(change, effect.new_buses)} {'is' if len(effect.new_buses) == 1 else 'are'} new"
    if effect.power:
        yield f"the power at {_buses(change, [*effect.power])} changes"


def _derating(rest: float) -> str:
    return f"loses {'half' if rest == 0.5 else percent(1 - rest)} of its circuits and rating"


def _scaling(factor: float) -> str:
    return f"has {factor:.4g} × its reactance" if np.isfinite(factor) else "gets a reactance"


def _shifting(degrees: float) -> str:
    return f"gets {number(degrees, signed=True)}° of phase shift"


def _bus_clauses(change: FlowChange, in_full: bool) -> Iterator[str]:
    grid, effect, dispatch = change.drawn.grid, change.effect, change.drawn.dispatch
    for bus, mw in effect.tripped.items():
        amount = f"its {megawatts(dispatch.generation[bus])}" if mw is None else megawatts(mw)
        yield f"{bus_words(grid, bus)} loses {amount} of generation"
    for bus in effect.lost_buses:
        belongings = _belongings(change, dispatch.generation[bus], dispatch.demand[bus])
        yield f"{bus_words(grid, bus)} is lost" + f" with {listing(belongings)}" * bool(belongings)
    for bus, lines, generation, load in effect.splits:
        first, *others = (grid.line_ids[line] for line in lines)
        moved = [f"lines {first}", *others] if others else [f"line {first}"]
        moved += [words for words, moves in (("its generation", generation), ("its load", load)) if moves]
        yield f"{bus_words(grid, bus)} is split ({listing(moved, len(moved) if in_full else 6)} on a second busbar)"
    for start, end, mw in effect.transfers:
        yield f"{megawatts(mw)} is sent from {bus_words(grid, start)} to {bus_words(grid, end)}"
    changes = [f"{megawatts(mw, signed=True)} at {bus_words(grid, bus)}" for bus, mw in effect.redispatched.items()]
    if changes:
        yield f"power is redispatched by {listing(changes, len(changes) if in_full else 4)}{_shedding(change)}"


def _shedding(change: FlowChange) -> str:
    """A bus that is to feed in more than it can generate sheds its load."""
    network, buses = change.network, [*change.effect.redispatched]
    demand = network.busbars.per_bus(network.without_transfers(network.planned).demand)
    shed = np.maximum(np.maximum(change.drawn.dispatch.demand[buses], 0) - np.maximum(demand[buses], 0), 0).sum()
    return f", which sheds {megawatts(shed)} of load" if shed > 1e-5 else ""


def _belongings(change: FlowChange, generation: float, load: float) -> list[str]:
    powers = {"generation": generation, "load": load}
    return [f"{megawatts(mw)} of {kind}" for kind, mw in powers.items() if mw > change.drawn.idle_flow]


def _buses(change: FlowChange, buses: list[int]) -> str:
    return bus_words(change.drawn.grid, buses[0]) if len(buses) == 1 else f"{len(buses):,} buses"


def _removed_buses(change: FlowChange, lines: int) -> str:
    grid, buses = change.outage.grid, change.effect.removed_buses
    load, injections = grid.demand[buses], change.outage.injections_before[buses]
    # A reference bus generated what the others left to it, and not what its field says.
    generation = np.where(injections, injections + load, grid.generation[buses]).sum()
    belongings = [count(lines, "line")] if lines else []
    belongings += _belongings(change, generation, load.sum())
    removal = f"{_buses(change, buses)} {'is' if len(buses) == 1 else 'are'} removed"
    return f"{removal}, with {listing(belongings)}" if belongings else removal
