"""The path of a transfer. The change of flow is this path plus loops, and the loops have cycle flows."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import dijkstra

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.solver.network import Network
from lodf_viz.support.graphs import adjacency


@dataclass(frozen=True)
class Path:
    """``lines`` are in the order in which the power passes them. ``flows`` has the MW for every line of the grid."""

    lines: Ints
    flows: Floats


def transfer_path(network: Network) -> Path:
    """Each transfer along its way of least reactance. Any other way would give the same change, with other loops."""
    live, size = network.live_lines, network.busbars.count
    starts, ends = (side[live] for side in network.busbars.ends)
    # A line without reactance must still have a length, or the search would not see it.
    lengths = np.abs(network.reactance[live])
    lengths += 1e-9 * lengths.max(initial=0) or 1

    # Of parallel circuits, only the shortest can be on the way.
    shortest_first = np.argsort(lengths, kind="stable")
    corridors, firsts = np.unique(_corridor(starts, ends, size)[shortest_first], return_index=True)
    usable = shortest_first[firsts]
    links = adjacency(size, starts[usable], ends[usable], lengths[usable])

    passed, flows = [], np.zeros(network.grid.line_count)
    for source, target, mw in network.effect.transfers:
        onward, buses = dijkstra(links, directed=False, indices=target, return_predecessors=True)[1], [source]
        while buses[-1] != target:
            buses.append(onward[buses[-1]])
        way = np.array(buses, np.intp)
        steps = usable[corridors.searchsorted(_corridor(way[:-1], way[1:], size))]
        flows[live[steps]] += np.where(starts[steps] == way[:-1], mw, -mw)
        passed += live[steps].tolist()
    return Path(np.array([*dict.fromkeys(passed)], np.intp), flows)


def _corridor(starts: Ints, ends: Ints, size: int) -> Ints:
    """A number that is the same for all lines between the same two buses."""
    return np.minimum(starts, ends) * size + np.maximum(starts, ends)
