"""The search for remedies, beside a loop that solves each candidate anew.

Run ``python -m benchmarks.remedies [GRID ...]``. The events are up to 60 outages that overload a line and cut nothing.
The loop is timed on the worst of them. It solves every switch by the nodal method. A split would take as long.
"""

import sys
from statistics import median

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

import lodf_viz as lv
from benchmarks import cases
from lodf_viz.events import Event, Fail
from lodf_viz.studies.relief.after_event import AfterEvent
from lodf_viz.studies.relief.splits import Splits
from lodf_viz.support.progress import silent

GRIDS = ("germany", "texas", "case_ACTIVSg25k")
#: The loop would take hours on a larger grid.
_MOST_LINES_FOR_THE_LOOP = 5_000


def worst_loading_without(solver, failed):
    grid, live = solver.grid, np.delete(np.arange(solver.grid.line_count), failed)
    ends = np.append(grid.from_bus[live], grid.to_bus[live])
    K = sparse.csr_array((np.repeat([1.0, -1.0], len(live)), (ends, np.tile(np.arange(len(live)), 2))))[1:]
    to_flows = sparse.diags_array(1 / grid.reactance[live]) @ K.T
    flows = to_flows @ spsolve(sparse.csc_matrix(K @ to_flows), solver.injections[1:])
    return (np.abs(flows) / np.where(grid.rating > 0, grid.rating, np.inf)[live]).max()


def loop_cells(solver, event):
    """The time for all switches, that for the splits at the same time per solve, and the best loading's difference."""
    found, failed = lv.remedies(solver, event), solver.apply(event).failed[0]
    after = AfterEvent(solver, event, found.ratings)
    lines, loadings = after.live[~after.cycle_space.graph.is_bridge], [found.loading]
    taken = cases.seconds(lambda: loadings.extend(worst_loading_without(solver, [failed, line]) for line in lines))
    ours = min([found.loading, *(option.loading for option in found.options if option.kind == "switch")])
    splits = Splits.of(after, silent).W.shape[0]
    return (
        cases.duration(taken),
        f"{splits:,}, {taken / len(lines) * splits:,.0f} s",
        f"{abs(ours - min(loadings)):.0e}",
    )


def measure(grid):
    solver, is_large = lv.Solver(grid), grid.line_count > _MOST_LINES_FOR_THE_LOOP
    outages = [each for each in lv.screen(solver, top=200).contingencies if each.loading > 1.001 and each.islands == 1]
    events = [Event([Fail(*each.fail)]) for each in outages[: 5 if is_large else 60]]
    times = [cases.seconds(lambda event=event: lv.remedies(solver, event)) for event in events]
    loop = ("–", "–", "–") if is_large else loop_cells(solver, events[0])
    return len(events), cases.duration(median(times)), cases.duration(max(times)), *loop


if __name__ == "__main__":
    columns = ("Events", "Median", "Slowest", "Loop: switches", "Loop: splits, estimated", "Difference")
    cases.print_measured("Remedies", columns, measure, sys.argv[1:] or GRIDS)
