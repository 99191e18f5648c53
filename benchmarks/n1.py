"""N-1 screening against lightsim2grid's LODF matrix and a NumPy pass over it.

Run ``python -m benchmarks.n1 [GRID ...]``. Each method starts from a loaded grid and finds the 20 worst outages. Times
are medians of five rounds. The pass is timed in two forms: one expression over the whole matrix, and in place over
blocks that fit the processor's cache.

The rival is given the base flows and the bridges. It skips those, since it cannot rebalance islands, so the lists are
checked against each other on the other lines.
"""

import sys
from functools import partial
from statistics import geometric_mean

import numpy as np

from benchmarks import cases, report
from benchmarks.lodf import peer_lodf, peer_model
from lodf_viz import Solver, screen
from lodf_viz.solver.solver import ratings

GRIDS = ("case2383wp", "case2869pegase", "case3120sp", "case6515rte")
TOP, BLOCK = 20, 32


def plain_pass(lodf, flows, rating):
    """The highest loading after each outage."""
    return (np.abs(flows[:, None] + lodf * flows) / rating[:, None]).max(axis=0)


def pass_in_blocks(lodf, flows, rating):
    """The same, overwriting the matrix."""
    loading, per_mw = np.empty(len(flows)), 1 / rating
    for start in range(0, len(flows), BLOCK):
        failed = slice(start, start + BLOCK)
        after = lodf.T[failed]
        after *= flows[failed, None]
        after += flows
        np.abs(after, out=after)
        after *= per_mw
        loading[failed] = after.max(axis=1)
    return loading


def peer_screen(numpy_pass, model, solver):
    """The worst lines, and the loading after every outage; 0 for a bridge."""
    with np.errstate(invalid="ignore", over="ignore"):
        loading = numpy_pass(peer_lodf(model), solver.flows, ratings(solver).mw)
    loading[solver.topology.is_bridge] = 0
    return np.argsort(-loading)[:TOP], loading


def difference(solver):
    """How far the rival is from the full list, and the short list from the full one's head."""
    grid, everything = solver.grid, screen(solver, top=None).contingencies
    if [event.fail for event in screen(solver, top=TOP).contingencies] != [event.fail for event in everything[:TOP]]:
        return np.inf
    loading = np.empty(grid.line_count)
    loading[[grid.line_index(event.fail[0]) for event in everything]] = [event.loading for event in everything]
    loading[solver.topology.is_bridge] = 0
    rivals = [peer_screen(numpy_pass, peer_model(grid), solver)[1] for numpy_pass in (plain_pass, pass_in_blocks)]
    return np.abs(rivals - loading).max()


def one_round(solver):
    return [cases.seconds(lambda: screen(Solver(solver.grid), top=TOP))] + [
        cases.seconds(partial(peer_screen, numpy_pass, peer_model(solver.grid), solver))
        for numpy_pass in (plain_pass, pass_in_blocks)
    ]


def main(names):
    columns = ("Lines", "lodf-viz", "lightsim2grid, plain pass", "The same, in blocks", "Largest difference")
    report.print_header("N-1 screening", "Grid", *columns)
    speed_ups = []
    for name in names:
        solver = Solver(cases.grid(name))
        if not (largest := difference(solver)) < 1e-6:
            raise SystemExit(f"{name}: the results differ by {largest}.")
        ours, *rivals = np.median([one_round(solver) for _ in range(5)], axis=0)
        speed_ups.append([rival / ours for rival in rivals])
        cells = (f"{cases.duration(rival)}, {rival / ours:.1f} ×" for rival in rivals)
        report.print_row(name, f"{solver.grid.line_count:,}", cases.duration(ours), *cells, f"{largest:.0e}")
    plain, blocks = map(geometric_mean, zip(*speed_ups, strict=True))
    print(f"\nSpeed-up as the geometric mean: {plain:.1f} × against the plain pass, {blocks:.1f} × against blocks.")


if __name__ == "__main__":
    main(sys.argv[1:] or GRIDS)
