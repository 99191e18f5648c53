"""Screening, cascades, watching and partners, on grids a factor of ten apart.

Run ``python -m benchmarks.studies [GRID ...]``. Each grid runs in a new process, and each study once on a
new solver, whose building is counted. The last three are for the most loaded line that is no bridge.
"""

import sys

import numpy as np

from benchmarks import cases
from lodf_viz.model import limits
from lodf_viz.solver import Solver
from lodf_viz.studies import cascade, partners, risk, screen, watch

GRIDS = ("case300", "germany", "texas", "case2869pegase", "case_ACTIVSg25k")


def measure(grid):
    solver = Solver(grid)
    line = grid.line_ids[np.abs(solver.flows * ~solver.topology.is_bridge).argmax()]

    def timed(study, *arguments, **options):
        return cases.duration(cases.seconds(lambda: study(Solver(grid), *arguments, **options)))

    singles, pairs = timed(screen), ["over the limit"] * 2
    if grid.line_count <= limits.PAIR_LINES.value:
        pairs = [timed(screen, 2, rank=rank) for rank in ("loading", "added")]
    return singles, *pairs, timed(cascade, line, margin=0.05), timed(watch, line), timed(partners, line)


def measure_injections(grid):
    solver = Solver(grid)
    line = grid.line_ids[np.abs(solver.flows * ~solver.topology.is_bridge).argmax()]
    year = solver.injections * np.random.default_rng(0).uniform(0.5, 1, (8760, grid.bus_count))
    runs = (lambda: solver.flows_for(year), lambda: solver.flows_for(year, line), lambda: risk(solver, line, 10))
    return [cases.duration(cases.seconds(run)) for run in runs]


if __name__ == "__main__":
    columns = ("N-1", "N-2, worst 20", "N-2 by added", "Cascade, α = 0.05", "Watch", "Partners")
    cases.print_measured("Studies", columns, measure, sys.argv[1:] or GRIDS)
    columns = ("A year of hours", "The same after an outage", "Risk")
    cases.print_measured("Many injections", columns, measure_injections, sys.argv[1:] or GRIDS[:3])
