"""The whole LODF matrix against lightsim2grid, and the paper's Table I anew.

Run ``python -m benchmarks.lodf [GRID ...]``. Each method starts from a loaded grid and is timed in turn
with the others; the median of several rounds counts. All three matrices are checked against each other.
"""

import sys
from statistics import geometric_mean

import numpy as np

from benchmarks import cases, report
from benchmarks.nodal import nodal_lodf
from lodf_viz.solver import Solver, topology

#: The grids of Table I, with the paper's t_conv / t_dual.
PAPER = {
    "case300": 1.83,
    "case1354pegase": 4.43,
    "GBnetwork": 4.09,
    "case2383wp": 4.20,
    "case2736sp": 3.27,
    "case2746wp": 3.35,
    "case2869pegase": 2.79,
    "case3012wp": 3.93,
    "case3120sp": 3.96,
    "case9241pegase": 1.31,
}


def dual_lodf(grid):
    return Solver(grid).lodf()


def discard_dual_lodf(grid):
    return dual_lodf(grid).nbytes


def peer_model(grid):
    """The same buses and lines in lightsim2grid, through a MATPOWER case."""
    from lightsim2grid.network import init_from_matpower

    reference = grid.reference_buses[0]
    bus = np.tile([0.0, 1, 0, 0, 0, 0, 1, 1, 0, 100, 1, 1.1, 0.9], (grid.bus_count, 1))
    bus[:, 0], bus[:, 2], bus[reference, 1] = np.arange(grid.bus_count) + 1, grid.demand - grid.generation, 3
    gen = np.array([[reference + 1, 0, 0, 1e6, -1e6, 1, 100, 1, 1e6, -1e6] + [0] * 11])
    branch = np.tile([0.0] * 10 + [1, -360, 360], (grid.line_count, 1))
    branch[:, 0], branch[:, 1], branch[:, 3] = grid.from_bus + 1, grid.to_bus + 1, grid.reactance
    return init_from_matpower({"baseMVA": grid.base_mva, "bus": bus, "gen": gen, "branch": branch})


def peer_lodf(model):
    model.dc_pf(np.ones(model.total_bus(), complex), 1, 1e-8)
    return model.get_lodf()


def differences(grid):
    """How far the nodal matrix and lightsim2grid's are from the dual one, on up to 500 columns that are no bridges."""
    meshed = np.flatnonzero(~topology(grid).is_bridge)
    columns = meshed[:: len(meshed) // 500 + 1]
    dual = dual_lodf(grid)[:, columns]
    rivals = (nodal_lodf(grid)[:, columns], peer_lodf(peer_model(grid))[:, columns])
    return [np.abs(rival - dual).max() for rival in rivals]


def race(grid):
    """The median time of the dual method, the nodal method and lightsim2grid."""
    rounds = []
    for _ in range(3 if grid.line_count > 10_000 else 7):
        model = peer_model(grid)
        methods = ((dual_lodf, grid), (nodal_lodf, grid), (peer_lodf, model))
        rounds.append([cases.seconds(lambda m=method, g=given: m(g)) for method, given in methods])
    return np.median(rounds, axis=0)


def main(names):
    columns = ("Lines", "lodf-viz", "lightsim2grid", "Speed-up", "Memory / matrix", "Largest difference")
    report.print_header("The whole LODF matrix", "Grid", *columns)
    speed_ups, table_1 = [], []
    for name in names:
        grid = cases.grid(name)
        nodal_difference, difference = differences(grid)
        if not (nodal_difference < 1e-6 and difference < 1e-6):
            raise SystemExit(f"{name}: the matrices differ by {nodal_difference} and {difference}.")
        dual, nodal, peer = race(grid)
        cycles = topology(grid).merged_cycles
        times = (cases.duration(nodal), cases.duration(dual), f"{nodal / dual:.2f}")
        ratio = f"{cycles / grid.bus_count:.2f}"
        table_1.append((name, f"{grid.bus_count:,}", f"{cycles:,}", ratio, *times, PAPER.get(name, "–")))
        if grid.bus_count >= 1000:
            matrix, before, peak = cases.in_new_process(discard_dual_lodf, grid)
            speed_ups.append(peer / dual)
            times = (cases.duration(dual), cases.duration(peer), f"{peer / dual:.1f} ×")
            memory = f"{(peak - before) / matrix:.2f}"
            report.print_row(name, f"{grid.line_count:,}", *times, memory, f"{difference:.0e}")
    if speed_ups:
        print(f"\nSpeed-up: {geometric_mean(speed_ups):.1f} × as the geometric mean, at least {min(speed_ups):.1f} ×.")

    columns = ("Buses", "Cycles", "Cycles / buses", "Nodal", "Dual", "Nodal / dual", "In the paper")
    report.print_header("Table I anew", "Grid", *columns)
    for row in table_1:
        report.print_row(*row)
    print("\nCycles are counted with parallel lines merged, and only lines in service.")


if __name__ == "__main__":
    main(sys.argv[1:] or PAPER)
