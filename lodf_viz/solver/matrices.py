"""The dense matrices, a few rows or columns at a time."""

from collections.abc import Iterator

import numpy as np

from lodf_viz.arrays import Floats, Ints
from lodf_viz.progress import Progress, silent
from lodf_viz.solver.network import CANCELLED, Network


def batches(items: Ints, width: int) -> Iterator[Ints]:
    """Runs of items, so few that ``width`` numbers for each stay in the processor's cache."""
    size = min(max(2**17 // max(width, 1), 4), 512)
    return (items[start : start + size] for start in range(0, len(items), size))


def lodf(network: Network, monitored: Ints, failed: Ints) -> Floats:
    out = np.empty((len(failed), len(monitored)))
    for part in batches(np.arange(len(failed)), network.graph.line_count):
        out[part] = lodf_columns(network, failed[part])[:, monitored]
    return out.T


def lodf_columns(network: Network, lines: Ints) -> Floats:
    columns = np.ascontiguousarray(network.columns(lines).T)
    own = columns[np.arange(len(lines)), lines]
    own[np.abs(own) <= CANCELLED * np.abs(columns).max(axis=1)] = np.nan
    return columns / -own[:, None]


def diagonal(network: Network, progress: Progress = silent) -> tuple[Floats, Floats]:
    firsts, chain, _ = network.graph.series
    own, peak = np.zeros((2, len(firsts)))
    for part in batches(np.arange(len(firsts)), network.graph.line_count):
        progress(part[0] / len(firsts), "Solving for each line")
        columns = network.columns(firsts[part])
        own[part], peak[part] = columns[firsts[part], np.arange(len(part))], np.abs(columns).max(axis=0)
    own[np.abs(own) <= CANCELLED * peak] = np.nan
    return own[chain], (peak / np.abs(own))[chain]


def ptdf(network: Network, slack: Ints) -> Floats:
    graph = network.graph
    out = np.empty((graph.line_count, graph.bus_count))
    for lines in batches(np.arange(graph.line_count), graph.line_count):
        to_root = network.sensitivities(lines)
        out[lines] = to_root - to_root[:, slack[graph.island_of_bus]]
    return out
