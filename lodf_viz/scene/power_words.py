"""Which buses change their power, in words."""

import numpy as np

from lodf_viz.model.arrays import Floats, largest_in_each
from lodf_viz.model.display import count, listing, megawatts
from lodf_viz.model.grid import Grid
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.names import bus_words
from lodf_viz.solver.making_up import making_up_words

_LEAST_INTAKE_MW = 0.05


def making_up(change: FlowChange) -> list[str]:
    """For an event at buses: what it cuts off, who makes up for its power, and who is asked too much."""
    grid, network, base = change.drawn.grid, change.network, change.drawn.dispatch
    clauses = making_up_words(network, lambda bus: bus_words(grid, bus))
    generation = network.busbars.per_bus(network.own_dispatch.generation)
    has_changed = np.abs(generation - base.generation) > change.drawn.idle_flow
    is_worse = has_changed & ((generation > base.generation) | (generation < np.minimum(base.generation, 0)))
    excess = capacity_words(grid, generation * is_worse, np.fmax(grid.capacity, base.generation))
    return [cut_off(change), f"to keep the balance, {listing(clauses)}" if clauses else "", excess]


def cut_off(change: FlowChange) -> str:
    """The buses that lose their connection to the largest part of their island. A lost bus is not among them."""
    if not change.outage.cut:
        return ""
    network, before = change.network, change.drawn.solver.topology.island_of_bus
    island, bus = network.island_of_busbar, network.busbars.bus
    largest = island[largest_in_each(before[bus], np.bincount(island)[island])]
    grid, apart = change.drawn.grid, np.setdiff1d(np.flatnonzero(~np.isin(island, largest)), change.effect.lost_buses)
    whole = np.setdiff1d(apart, np.flatnonzero(np.bincount(bus)[bus] > 1))
    if len(whole) > 1:
        return f"{len(whole):,} buses are cut off"
    if len(whole):
        return f"{bus_words(grid, whole[0])} is cut off"
    return f"a busbar of {bus_words(grid, bus[apart[0]])} is cut off" if len(apart) else ""


def changed_power(change: FlowChange) -> str:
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


def made_to_exceed_capacity(change: FlowChange) -> str:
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
    return capacity_words(grid, generates * is_worse, capacity)


def capacity_words(grid: Grid, generation: Floats, capacity: Floats) -> str:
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
