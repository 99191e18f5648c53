"""DC flows in exact fractions, by the nodal method. It shares no code with the solver."""

from fractions import Fraction

import numpy as np

from tests.solver.grids import islands

#: Zero is the limit of equal tiny reactances. This one is far below anything that a test uses.
ZERO = Fraction(1, 10**90)


def exact_flows(grid, injections, fail=(), scale=None):
    """MW per line. The first bus of each island takes up what rounding leaves of the balance."""
    size, lines = grid.bus_count, []
    rows = [[Fraction(0)] * size + [Fraction(float(mw))] for mw in injections]
    for line, (start, end) in enumerate(zip(grid.from_bus, grid.to_bus, strict=True)):
        x = Fraction(grid.reactance[line]) * Fraction((scale or {}).get(line, 1)) or ZERO
        susceptance = 0 if line in fail else 1 / x
        shift = Fraction(grid.phase_shift[line] * grid.base_mva)
        lines.append((start, end, susceptance, shift))
        for bus, sign in ((start, 1), (end, -1)):
            rows[bus][start] += sign * susceptance
            rows[bus][end] -= sign * susceptance
            rows[bus][-1] += sign * susceptance * shift
    for first, *_ in islands(grid, fail):
        rows[first] = [Fraction(int(column == first)) for column in range(size + 1)]
    angles = _solved(rows)
    return np.array([float(b * (angles[start] - angles[end] - shift)) for start, end, b, shift in lines])


def _solved(rows):
    """Gauss–Jordan elimination of an augmented matrix."""
    for at in range(len(rows)):
        pivot = next(row for row in range(at, len(rows)) if rows[row][at])
        rows[at], rows[pivot] = rows[pivot], rows[at]
        rows[at] = [value / rows[at][at] for value in rows[at]]
        for other, row in enumerate(rows):
            if other != at and row[at]:
                rows[other] = [value - row[at] * taken for value, taken in zip(row, rows[at], strict=True)]
    return [row[-1] for row in rows]
