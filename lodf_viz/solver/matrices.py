"""The dense matrices, a few columns at a time."""

import mmap
import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy import sparse

from lodf_viz.arrays import Floats, Ints
from lodf_viz.progress import Progress, silent
from lodf_viz.solver.factors import Factors
from lodf_viz.solver.graph import Graph
from lodf_viz.solver.network import CANCELLED, Network, rows_as_columns

#: A matrix with fewer entries is done before threads would pay.
_THREADED_ENTRIES = 2**21
_MOST_THREADS = 4


def batches(items: Ints, width: int) -> list[Ints]:
    """Short runs of the items, each of which takes ``width`` numbers."""
    # Wide enough to hide Python's overhead, and narrow enough for the processor's cache.
    size = 256 if width < 1_000 else 64 if width < 30_000 else 16
    return [items[start : start + size] for start in range(0, len(items), size)]


def _threads(entries: int) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_THREADS) if entries >= _THREADED_ENTRIES else 1


def _run(work: Callable[[Ints], None], parts: Iterable[Ints], threads: int) -> None:
    """SciPy's products and NumPy's copies release the GIL, so threads do run side by side."""
    if threads == 1:
        for part in parts:
            work(part)
    else:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(work, parts))


def _allocate(shape: tuple[int, int], threads: int, meanwhile: Callable[[], object]) -> Floats:
    """An empty matrix. The system clears a page when it is first touched, which is a third of all the work.

    So each thread touches a stretch of its own, while this one does something else.
    """
    out = np.empty(shape)
    if threads > 1:
        with ThreadPoolExecutor(threads) as pool:
            for stretch in np.array_split(out.ravel()[:: mmap.PAGESIZE // out.itemsize], threads):
                pool.submit(stretch.fill, 0)
            meanwhile()
    return out


def _solved(network: Network, lines: Ints) -> tuple[Floats, Floats]:
    """A⁻¹Cᵗu_ℓ as a column per line, and M_ℓℓ. That is NaN for a bridge, and where it has cancelled."""
    sources = rows_as_columns(network.basis, lines)
    cycle_flows = network.factors.solve(sources)
    own = np.einsum("ij,ij->j", sources, cycle_flows)
    floor = 0 if network.definite else CANCELLED * np.abs(cycle_flows).max(axis=0, initial=0)
    return cycle_flows, np.where(np.abs(own) > floor, own, np.nan)


def outage_rows(
    graph: Graph, factors: Factors, solve: Callable[[Ints], Floats], failed: Ints, width: int
) -> Floats:
    """A row of ``width`` per failed line, from ``solve``, which gives columns for some lines.

    It is asked for no bridge, and for only one line of each chain: the others' rows are ± copies.
    """
    threads = _threads(len(failed) * graph.line_count)
    out = _allocate((len(failed), width), threads, lambda: (graph.series, factors.stages))
    _, chain, sign = graph.series
    bridges = graph.is_bridge[failed]
    _, leaders, within = np.unique(chain[failed], return_index=True, return_inverse=True)
    leader_of = leaders[within]
    leading = leader_of == np.arange(len(failed))

    def lead(rows: Ints) -> None:
        out[rows] = solve(failed[rows]).T

    def follow(rows: Ints) -> None:
        out[rows[bridges[rows]]] = np.nan
        rows = rows[~bridges[rows]]
        copies = out[leader_of[rows]]
        copies *= (sign[failed[rows]] * sign[failed[leader_of[rows]]])[:, None]
        out[rows] = copies

    for work, chosen in ((lead, leading & ~bridges), (follow, ~leading | bridges)):
        _run(work, batches(np.flatnonzero(chosen), graph.line_count), threads)
    return out


def lodf(network: Network, failed: Ints, monitored: Ints | None = None) -> Floats:
    """The LODF matrix transposed: a row for each failed line."""
    basis = network.basis if monitored is None else network.basis[monitored]

    def solve(lines: Ints) -> Floats:
        cycle_flows, own = _solved(network, lines)
        cycle_flows /= -own
        columns = basis @ cycle_flows
        columns[:, np.isnan(own)] = np.nan
        return columns

    out = outage_rows(network.graph, network.factors, solve, failed, basis.shape[0])
    # A failed line loses exactly what it carried.
    rows, columns = _same_line(failed, monitored, network.graph.line_count)
    out[rows, columns] = np.round(out[rows, columns])
    return out


def _same_line(failed: Ints, monitored: Ints | None, size: int) -> tuple[Ints, Ints]:
    """Where the two lists name the same line. Either may repeat lines."""
    if monitored is None:
        return np.arange(len(failed)), failed
    lines = sparse.eye_array(size, format="csr")
    return (lines[failed] @ lines[monitored].T).nonzero()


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

    _run(fill, batches(np.arange(graph.line_count), graph.line_count), _threads(out.size))
    return out
