"""The dense matrices, a few rows or columns at a time."""

import numpy as np

from lodf_viz.arrays import Floats, Ints
from lodf_viz.solver.network import CANCELLED, Network

BLOCK = 64


def lodf(network: Network, monitored: Ints, failed: Ints) -> Floats:
    out = np.empty((len(failed), len(monitored)))
    for start in range(0, len(failed), BLOCK):
        lines = failed[start : start + BLOCK]
        columns = network.columns(lines)
        own = columns[lines, np.arange(len(lines))]
        own[np.abs(own) <= CANCELLED * np.abs(columns).max(axis=0)] = np.nan
        out[start : start + BLOCK] = (columns[monitored] / -own).T
    return out.T


def ptdf(network: Network, slack: Ints) -> Floats:
    """(1 − MX) T, where T carries each bus's injection along the forest to its island's slack."""
    graph = network.graph
    out = np.empty((graph.line_count, graph.bus_count))
    for start in range(0, graph.line_count, BLOCK):
        lines = np.arange(start, min(start + BLOCK, graph.line_count))
        drops = -network.reactance[:, None] * network.columns(lines)
        drops[lines, lines - start] += 1
        potentials = graph.potentials(drops)
        out[lines] = (potentials - potentials[slack[graph.island_of_bus]]).T
    return out
