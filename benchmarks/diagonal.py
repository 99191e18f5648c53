"""The studies that need the diagonal of M, against the time to build the solver.

Run ``python -m benchmarks.diagonal [GRID ...]``. Each study is the first on a new solver, whose building is not
counted. It is for the most loaded line that is no bridge. Times are medians of five rounds.
"""

import sys
from functools import partial

import numpy as np

from benchmarks import cases
from lodf_viz import Solver, partners, watch

GRIDS = ("case9241pegase", "case_ACTIVSg25k", "case_ACTIVSg70k", "square:100")
STUDIES = {
    "Watch": watch,
    "Partners": partners,
    "One row of the LODF": lambda solver, line: solver.lodf(monitored=line),
}


def one_round(grid, line):
    return [cases.seconds(partial(Solver, grid))] + [
        cases.seconds(partial(study, Solver(grid), line)) for study in STUDIES.values()
    ]


def measure(grid):
    solver = Solver(grid)
    line = grid.line_ids[np.abs(solver.flows * ~solver.topology.is_bridge).argmax()]
    building, *studies = np.median([one_round(grid, line) for _ in range(5)], axis=0)
    return cases.duration(building), *(f"{cases.duration(study)}, {study / building:.1f} ×" for study in studies)


if __name__ == "__main__":
    cases.print_measured("Studies of one line", ("Solver", *STUDIES), measure, sys.argv[1:] or GRIDS)
