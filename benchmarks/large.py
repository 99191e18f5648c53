"""The solver on large grids, without a dense matrix, and how it grows with ten times the size.

Run ``python -m benchmarks.large [GRID ...]``. Each grid is solved in a new process, whose peak resident
memory includes Python and the libraries. An outage's time is the median over 30 lines.
"""

import sys
from statistics import median

import numpy as np

from benchmarks import cases
from lodf_viz.solver import Solver

#: Pairs of like grids, the second about ten times the first.
GRIDS = (
    *("case_ACTIVSg2000", "case_ACTIVSg25k"),
    *("case_ACTIVSg10k", "case_ACTIVSg70k"),
    *("square:100", "square:316"),
    *("random:10000", "random:100000"),
)


def measure(grid):
    building = median(cases.seconds(lambda: Solver(grid)) for _ in range(3))
    solver, rng = Solver(grid), np.random.default_rng(0)

    def outages(candidates, size):
        lines = np.array(grid.line_ids)[candidates]
        if len(lines) < size:
            return "–"
        events = (rng.choice(lines, size, replace=False).tolist() for _ in range(30))
        return cases.duration(median(cases.seconds(lambda e=event: solver.outage(e)) for event in events))

    bridges = solver.topology.is_bridge
    return cases.duration(building), outages(~bridges, 1), outages(bridges, 1), outages(~bridges, 5)


if __name__ == "__main__":
    columns = ("Solver", "One line", "One bridge", "Five lines")
    cases.print_measured("Large grids", columns, measure, sys.argv[1:] or GRIDS)
