"""How the lines of a split bus lie round it in the drawing."""

import numpy as np

from lodf_viz.events.effect import BusSplit
from lodf_viz.model.grid_data import lines_at
from lodf_viz.scene.drawn_grid import DrawnGrid
from lodf_viz.scene.picture import Busbar

_DIRECTIONS = np.exp(2j * np.pi * np.arange(48) / 48)


def second_busbar(drawn: DrawnGrid, split: BusSplit) -> Busbar:
    """It stands on the side of the moved lines, and clear of the lines that stay."""
    moved, staying = _headings(drawn, split)
    towards = np.cos(np.angle(_DIRECTIONS[:, None] / moved)).sum(axis=1) / max(len(moved), 1)
    clearance = np.abs(np.angle(_DIRECTIONS[:, None] / staying)).min(axis=1, initial=np.pi / 4)
    away = _DIRECTIONS[np.argmax((towards + 2 * clearance).round(9))]
    return Busbar(split.bus, split.lines, (float(away.real), float(away.imag)))


def groups_of_moved_lines(drawn: DrawnGrid, split: BusSplit) -> int:
    """How many runs of neighbours the moved lines form round the bus. Each run is a dipole.

    Parallel circuits of which only some move can join the run on either side, so they are left out.
    """
    moved, staying = (np.round(headings, 9) for headings in _headings(drawn, split))
    headings = np.setxor1d(moved, staying)
    is_moved = np.isin(headings, moved)[np.argsort(np.angle(headings))]
    return max(int(np.count_nonzero(is_moved & ~np.roll(is_moved, 1))), 1)


def _headings(drawn: DrawnGrid, split: BusSplit) -> tuple[np.ndarray, np.ndarray]:
    """The directions in which the moved lines, and the others, leave the bus. A line of no length has none."""
    strokes, grid = drawn.surface.strokes, drawn.grid
    moved: list[complex] = []
    staying: list[complex] = []
    for line in lines_at(grid, split.bus):
        own = strokes.ends[strokes.line == line]
        if len(own):
            start, end = own[0] if grid.from_bus[line] == split.bus else own[-1][::-1]
            step = complex(*(end - start))
            (moved if line in split.lines else staying).append(step / abs(step))
    return np.array(moved, complex), np.array(staying, complex)
