"""The dense matrices, a few columns at a time."""

import mmap
import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from scipy import sparse

from lodf_viz.arrays import Floats, Ints
from lodf_viz.progress import Progress, silent
from lodf_viz.solver.cycle_space import CycleSpace
from lodf_viz.solver.formulas import lodf_columns, nan_if_cancelled
from lodf_viz.solver.grid_graph import GridGraph
from lodf_viz.solver.sparse_rows import RowSolver

#: A matrix with fewer entries is done before threads would pay.
_THREADED_ENTRIES = 2**22
_MOST_THREADS = 4
#: A⁻¹ is formed outright, which is much quicker than solving, if it takes at most this share of the result.
_INVERSE_SHARE = 0.2

#: Gives a column for each of some lines.
Columns = Callable[[Ints], Floats]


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


def outage_rows(graph: GridGraph, prepare: Callable[[], Columns], failed: Ints, width: int) -> Floats:
    """A row of ``width`` numbers per failed line, from the function that ``prepare`` returns.

    That is asked for no bridge, and for only one line of each chain: the others' rows are ± copies.
    """
    threads, out = _threads(len(failed) * graph.line_count), np.empty((len(failed), width))
    with ThreadPoolExecutor(1) as pool:
        if threads > 1:
            # The system clears each page when it is first touched, and a second core can do that now.
            # Some are left for later, as preparing needs memory for a while.
            pool.submit(out.ravel()[: int(0.8 * out.size) : mmap.PAGESIZE // out.itemsize].fill, 0)
        columns, (_, chain, sign), bridges = prepare(), graph.series, graph.is_bridge[failed]
    _, leaders, within = np.unique(chain[failed], return_index=True, return_inverse=True)
    leader_of = leaders[within]
    leading = leader_of == np.arange(len(failed))

    def lead(rows: Ints) -> None:
        out[rows] = columns(failed[rows]).T

    def follow(rows: Ints) -> None:
        out[rows[bridges[rows]]] = np.nan
        rows = rows[~bridges[rows]]
        copies = out[leader_of[rows]]
        copies *= (sign[failed[rows]] * sign[failed[leader_of[rows]]])[:, None]
        out[rows] = copies

    for work, chosen in ((lead, leading & ~bridges), (follow, ~leading | bridges)):
        parts = batches(np.flatnonzero(chosen), graph.line_count)
        if len(parts) > 1:  # Beside a whole matrix, a batch for each thread must stay small.
            parts = [half for part in parts for half in np.array_split(part, 2) if len(half)]
        _run(work, parts, threads)
    return out


def lodf(cycle_space: CycleSpace, failed: Ints, monitored: Ints | None = None) -> Floats:
    """The LODF matrix transposed: a row for each failed line."""
    graph, C = cycle_space.graph, cycle_space.C if monitored is None else cycle_space.C[monitored]

    def prepare() -> Columns:
        fits = graph.cycle_count**2 <= _INVERSE_SHARE * len(failed) * C.shape[0]
        solve = RowSolver(cycle_space.A, cycle_space.C, invert=fits and len(failed) > graph.cycle_count)
        return partial(lodf_columns, C, solve)

    out = outage_rows(graph, prepare, failed, C.shape[0])
    itself = _same_line(failed, monitored, graph.line_count)
    out[itself] = np.round(out[itself])  # A failed line loses exactly what it carried.
    return out


def _same_line(failed: Ints, monitored: Ints | None, size: int) -> tuple[Ints, Ints]:
    """Where the two lists name the same line. Either may repeat lines."""
    if monitored is None:
        return np.arange(len(failed)), failed
    lines = sparse.eye_array(size, format="csr")
    return (lines[failed] @ lines[monitored].T).nonzero()


def diagonal(cycle_space: CycleSpace, progress: Progress = silent) -> Floats:
    """M_ℓℓ for every line; NaN where the line has no LODF."""
    firsts, chain, _ = cycle_space.graph.series
    m_ll, solve = np.empty(len(firsts)), RowSolver(cycle_space.A, cycle_space.C)
    for part in batches(np.arange(len(firsts)), cycle_space.graph.cycle_count):
        progress(part[0] / len(firsts), "Solving for each line")
        solutions, products = solve(firsts[part])
        m_ll[part] = nan_if_cancelled(products, solutions, solve.definite)
    return m_ll[chain]


def ptdf(cycle_space: CycleSpace, slack: Ints) -> Floats:
    """Lines × buses, against the slack bus of each island."""
    graph = cycle_space.graph
    out = np.empty((graph.line_count, graph.bus_count))

    def fill(lines: Ints) -> None:
        to_root = cycle_space.sensitivities(lines)
        out[lines] = to_root - to_root[:, slack[graph.island_of_bus]]

    _run(fill, batches(np.arange(graph.line_count), graph.line_count), _threads(out.size))
    return out
