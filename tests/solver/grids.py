"""Small grids made by hand or at random, and plain references that share no code with the solver."""

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from lodf_viz import Grid
from tests.nodal import nodal_flows

seeds = st.integers(0, 2**32 - 1)


def make_grid(lines, injections, **fields):
    """Lines are (from, to, x) with buses by index. Line ids count from 1, as do bus ids."""
    tails, heads, reactance = zip(*lines, strict=True) if lines else ((), (), ())
    injections = np.asarray(injections, float)
    defaults = {
        "bus_ids": [str(bus + 1) for bus in range(len(injections))],
        "line_ids": [str(line + 1) for line in range(len(lines))],
        "generation": np.maximum(injections, 0),
        "demand": np.maximum(-injections, 0),
        "reference_buses": [0],
    }
    return Grid(from_bus=tails, to_bus=heads, reactance=reactance, **defaults | fields)


def random_grid(seed, most_buses=12, awkward=True):
    """Spurs, parallel circuits and self-loops; if awkward, also islands, shifters and negative values."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(3, most_buses + 1))
    pairs = [(bus, rng.integers(bus)) for bus in range(1, size) if not awkward or rng.random() > 0.05]
    pairs += [tuple(rng.integers(size, size=2)) for _ in range(rng.integers(2, size + 2))]
    labels = rng.permutation(size)
    pairs = [labels[list(rng.permutation(pair))] for pair in rng.permutation(pairs)]
    reactance = rng.uniform(0.05, 1, len(pairs))
    generation = rng.uniform(0, 100, size) * (rng.random(size) < 0.5)
    demand = rng.uniform(0, 60, size) * (rng.random(size) < 0.8)
    capacity = generation * rng.choice([1, 1.2, 3], size)
    shift = np.zeros(len(pairs))
    if awkward:
        reactance[rng.random(len(pairs)) < 0.05] *= -0.04
        shift = rng.normal(0, 0.05, len(pairs)) * (rng.random(len(pairs)) < 0.15)
        demand[rng.random(size) < 0.1] *= -1
        capacity[rng.random(size) < 0.08] = np.inf
    return make_grid(
        [(*pair, x) for pair, x in zip(pairs, reactance, strict=True)],
        np.zeros(size),
        generation=generation,
        demand=demand,
        capacity=capacity,
        phase_shift=shift,
        rating=rng.uniform(30, 150, len(pairs)) * (rng.random(len(pairs)) < 0.85),
    )


def ids(grid, lines):
    return [grid.line_ids[line] for line in lines]


def islands(grid, fail=()):
    graph = nx.empty_graph(grid.bus_count)
    graph.add_edges_from(np.delete(np.c_[grid.from_bus, grid.to_bus], list(fail), axis=0).tolist())
    return sorted(sorted(part) for part in nx.connected_components(graph))


def rebalance(grid, generation, demand, fail):
    """The documented rule, one island at a time."""
    generation, demand = generation.copy(), demand.copy()
    for buses in islands(grid, fail):
        capacity = grid.capacity[buses]
        capacity[np.isinf(capacity)] = demand[buses].clip(0).sum()
        if generation[buses].sum() > demand[buses].sum():
            steps = [(generation, -1, 0), (demand, +1, 0)]
        else:
            steps = [(generation, +1, capacity), (demand, -1, 0), (generation, +1, 0)]
        for values, direction, bound in steps:
            room = (direction * (bound - values[buses])).clip(0)
            gap = abs(generation[buses].sum() - demand[buses].sum())
            if room.sum() > 0:
                values[buses] += direction * room * min(1, gap / room.sum())
    return generation, demand


def resolve(solver, fail=(), scale=None):
    """Flows, islands and MW shed from a fresh nodal solve."""
    served = solver.generation - solver.injections
    generation, demand = rebalance(solver.grid, solver.generation, served, fail)
    flows = nodal_flows(solver.grid, generation - demand, fail, scale)
    return flows, len(islands(solver.grid, fail)), (served.clip(0) - demand.clip(0)).sum()
