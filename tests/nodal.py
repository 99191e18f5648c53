"""The textbook nodal method, dense and slow: the independent answer that the dual solver must match."""

import numpy as np


def incidence(grid):
    matrix = np.zeros((grid.bus_count, grid.line_count))
    lines = np.arange(grid.line_count)
    np.add.at(matrix, (grid.from_bus, lines), 1)
    np.add.at(matrix, (grid.to_bus, lines), -1)
    return matrix


def nodal_flows(grid, injections=None, fail=(), scale=None):
    """MW on each line, for injections that balance in every island. Lines are given by index."""
    if injections is None:
        injections = grid.generation - grid.demand
    susceptance = grid.base_mva / grid.reactance
    for line, factor in (scale or {}).items():
        susceptance[line] /= factor
    susceptance[list(fail)] = 0
    k = incidence(grid)
    shifted = susceptance * grid.phase_shift
    angles = np.linalg.lstsq((k * susceptance) @ k.T, injections + k @ shifted, rcond=1e-12)[0]
    return susceptance * (k.T @ angles) - shifted
