"""N-2 screening of a ring, whose lines are all in series, against a square lattice with about as many lines.

Run ``python -m benchmarks.n2 [LINES ...]``. The solver's building is counted, and times are medians of five rounds.
"""

import sys
from functools import partial

import numpy as np

from benchmarks import cases, report
from lodf_viz import Grid, Solver, load, screen


def ring(size):
    """Equal lines, with a generator at about every fifth bus and a load at each."""
    rng, buses = np.random.default_rng(0), np.arange(size)
    ids, demand = [str(bus + 1) for bus in buses], rng.uniform(0, 20, size)
    generation = rng.random(size) * (rng.random(size) < 0.2)
    generation *= demand.sum() / generation.sum()
    return Grid(
        bus_ids=ids,
        line_ids=ids,
        from_bus=buses,
        to_bus=np.roll(buses, -1),
        reactance=np.full(size, 0.1),
        generation=generation,
        demand=demand,
        capacity=1.2 * generation,
        reference_buses=[0],
    )


def screen_pairs(grid, rank):
    return screen(Solver(grid), 2, rank=rank)


def main(sizes):
    report.print_header("N-2 with lines in series", "Ranked by", "Lines", "Ring", "Lattice", "Its time", "Ratio")
    for size in sizes:
        name = f"square:{round((1 + (1 + 2 * size) ** 0.5) / 2)}"
        grids = ring(size), load(name)
        for rank in ("loading", "added"):
            series, meshed = cases.median_seconds([partial(screen_pairs, grid, rank) for grid in grids])
            ratio = f"{series / meshed:.1f} ×"
            report.print_row(rank, f"{size:,}", cases.duration(series), name, cases.duration(meshed), ratio)


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or (500, 1_000, 2_000))
