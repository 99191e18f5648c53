"""The dense matrices, a few columns at a time."""

import mmap
import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from scipy import sparse

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.solver.batching import batches
from lodf_viz.solver.cycle_space import CycleSpace
from lodf_viz.solver.diagonal import RECURRENCE_SOLVES
from lodf_viz.solver.formulas import lodf_columns
from lodf_viz.solver.grid_graph import GridGraph
from lodf_viz.solver.sparse_rows import RowSolver

#: A matrix with fewer entries is done before threads would pay.
_THREADED_ENTRIES = 2**22
_MOST_THREADS = 4
#: A⁻¹ is formed outright, which is much quicker than solving, if it takes at most this share of the result.
_INVERSE_SHARE = 0.2

#: Gives a column for each of some lines.
Columns = Callable[[Ints], Floats]


def _threads(entries: int) -> int:
    # Python starts no pool once a script has ended, though an explorer may still be serving.
    if not threading.main_thread().is_alive():
        return 1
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
    if monitored is not None and 2 * len(monitored) + RECURRENCE_SOLVES < _solves(cycle_space.graph, failed):
        out = _lodf_by_monitored(cycle_space, failed, monitored)
    else:
        out = _lodf_by_failed(cycle_space, failed, monitored)
    itself = _same_line(failed, monitored, cycle_space.graph.line_count)
    out[itself] = np.round(out[itself])  # A failed line loses exactly what it carried.
    return out


def _solves(graph: GridGraph, lines: Ints) -> int:
    """How many solves these lines' columns take: one for each chain."""
    return len(np.unique(graph.series[1][lines]))


def _lodf_by_monitored(cycle_space: CycleSpace, failed: Ints, monitored: Ints) -> Floats:
    """M is symmetric, so a solve for each monitored line will do, with the diagonal."""
    m_ll, solved = cycle_space.diagonal()
    out = np.empty((len(failed), len(monitored)))
    for part in batches(np.arange(len(monitored)), len(m_ll)):
        out[:, part] = cycle_space.columns(monitored[part])[failed] / -m_ll[failed, None]
    # Where M_ℓℓ needed a solve of its own, M_kℓ must come from the same one to keep its digits.
    out[solved[failed]] = _lodf_by_failed(cycle_space, failed[solved[failed]], monitored)
    return out


def _lodf_by_failed(cycle_space: CycleSpace, failed: Ints, monitored: Ints | None) -> Floats:
    graph, C = cycle_space.graph, cycle_space.C if monitored is None else cycle_space.C[monitored]

    def prepare() -> Columns:
        fits = graph.cycle_count**2 <= _INVERSE_SHARE * len(failed) * C.shape[0]
        solve = RowSolver(cycle_space.A, cycle_space.C, invert=fits and len(failed) > graph.cycle_count)
        return partial(lodf_columns, C, solve)

    return outage_rows(graph, prepare, failed, C.shape[0])


def _same_line(failed: Ints, monitored: Ints | None, size: int) -> tuple[Ints, Ints]:
    """Where the two lists name the same line. Either may repeat lines."""
    if monitored is None:
        return np.arange(len(failed)), failed
    lines = sparse.eye_array(size, format="csr")
    return (lines[failed] @ lines[monitored].T).nonzero()


def ptdf_rows(cycle_space: CycleSpace, slack: Ints, lines: Ints) -> Floats:
    to_root = cycle_space.sensitivities(lines)
    return to_root - to_root[:, slack[cycle_space.graph.island_of_bus]]


def ptdf(cycle_space: CycleSpace, slack: Ints) -> Floats:
    """Lines × buses, against the slack bus of each island."""
    graph = cycle_space.graph
    out = np.empty((graph.line_count, graph.bus_count))

    def fill(lines: Ints) -> None:
        out[lines] = ptdf_rows(cycle_space, slack, lines)

    _run(fill, batches(np.arange(graph.line_count), graph.line_count), _threads(out.size))
    return out
