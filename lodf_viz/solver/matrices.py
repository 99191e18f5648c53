"""The dense matrices, a few columns at a time."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from lodf_viz.arrays import Floats, Ints
from lodf_viz.progress import Progress, silent
from lodf_viz.solver.network import CANCELLED, Network, rows_as_columns

#: A matrix with fewer entries is done before threads would pay.
_THREADED_ENTRIES = 2**20
_MOST_THREADS = 4


def batches(items: Ints, width: int) -> list[Ints]:
    """Short runs of the items, each of which takes ``width`` numbers."""
    # Wide enough to hide Python's overhead, and narrow enough for the processor's cache.
    size = 256 if width < 1_000 else 64 if width < 30_000 else 16
    return [items[start : start + size] for start in range(0, len(items), size)]


def in_parallel(work: Callable[[Ints], None], items: Ints, width: int) -> None:
    """Run ``work`` on every batch. SciPy's solves and products release the GIL."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if cores == 1 or len(items) * width < _THREADED_ENTRIES:
        for part in batches(items, width):
            work(part)
        return
    with ThreadPoolExecutor(min(cores, _MOST_THREADS)) as pool:
        for _ in pool.map(work, batches(items, width)):
            pass


def _solved(network: Network, lines: Ints) -> tuple[Floats, Floats]:
    """A⁻¹Cᵗu_ℓ as a column per line, and M_ℓℓ. That is NaN for a bridge, and where it has cancelled."""
    sources = rows_as_columns(network.basis, lines)
    cycle_flows = network.factors.solve(sources)
    own = np.einsum("ij,ij->j", sources, cycle_flows)
    floor = 0 if network.definite else CANCELLED * np.abs(cycle_flows).max(axis=0, initial=0)
    return cycle_flows, np.where(np.abs(own) > floor, own, np.nan)


def lodf(network: Network, failed: Ints, monitored: Ints | None = None, threads: bool = False) -> Floats:
    """The LODF matrix transposed: a row for each failed line. Lines in series share one solve."""
    graph = network.graph
    firsts, chain, sign = graph.series
    basis = network.basis if monitored is None else network.basis[monitored]
    out = np.empty((len(failed), basis.shape[0]))
    undefined = graph.is_bridge[failed]

    def fill(rows: Ints) -> None:
        lines = failed[rows]
        chains, within = np.unique(chain[lines], return_inverse=True)
        cycle_flows, own = _solved(network, firsts[chains])
        cycle_flows = cycle_flows.take(within, axis=1)
        cycle_flows *= -sign[lines] / own[within]
        out[rows] = (basis @ cycle_flows).T
        undefined[rows] = np.isnan(own[within])

    rows = np.flatnonzero(~undefined)
    rows = rows[np.argsort(chain[failed[rows]], kind="stable")]
    if threads:
        in_parallel(fill, rows, graph.line_count)
    else:
        for part in batches(rows, graph.line_count):
            fill(part)
    if monitored is None:
        out[np.arange(len(failed)), failed] = -1
    else:
        for rows in batches(rows, len(monitored)):
            out[rows] = np.where(failed[rows, None] == monitored, -1, out[rows])
    out[undefined] = np.nan
    return out


def diagonal(network: Network, progress: Progress = silent) -> Floats:
    """M_ℓℓ for every line; NaN where the line has no LODF."""
    firsts, chain, _ = network.graph.series
    own = np.empty(len(firsts))
    for part in batches(np.arange(len(firsts)), network.graph.cycle_count):
        progress(part[0] / len(firsts), "Solving for each line")
        own[part] = _solved(network, firsts[part])[1]
    return own[chain]


def ptdf(network: Network, slack: Ints) -> Floats:
    """Lines × buses, against the slack bus of each island."""
    graph = network.graph
    out = np.empty((graph.line_count, graph.bus_count))

    def fill(lines: Ints) -> None:
        to_root = network.sensitivities(lines)
        out[lines] = to_root - to_root[:, slack[graph.island_of_bus]]

    in_parallel(fill, np.arange(graph.line_count), graph.line_count)
    return out
