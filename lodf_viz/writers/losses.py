"""What a format cannot hold, and the values that all of them write."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lodf_viz.model.arrays import Bools, Floats, largest_in_each
from lodf_viz.model.display import count, listing
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_edits import positions_or_nan
from lodf_viz.readers.problems import quoted, unique_ids
from lodf_viz.support.graphs import components


class Encoded(NamedTuple):
    """A file's bytes, and a sentence for each thing that it does not hold."""

    content: bytes
    lost: tuple[str, ...] = ()


def loss(holder: str, what: str) -> str:
    return f"{holder} cannot hold {what}. A .json file keeps everything."


def fitted(grid: Grid, holder: str, storable: Callable[[str], str]) -> tuple[Grid, list[str]]:
    """The grid with text that a format of tables can store, and what such a format loses."""
    lost = []
    if grid.outline:
        lost.append(loss(holder, "the outline that is drawn behind the grid"))
    if grid.warnings:
        lost.append(loss(holder, f"the {count(len(grid.warnings), 'warning')} from reading the grid"))
    if demoted := _first_references_out_of_order(grid):
        what = f"the order of the reference buses, so a change of power will no longer go to bus {listing(demoted)}"
        lost.append(loss(holder, what))
    texts = dict.fromkeys((*grid.bus_ids, *grid.line_ids, *grid.bus_names))
    if respelt := [quoted(text) for text in texts if (storable(text) or "?") != text]:
        lost.append(loss(holder, f"every character of {listing(respelt)}, so the spelling differs"))
        grid = replace(
            grid,
            bus_ids=unique_ids(storable(text) or "?" for text in grid.bus_ids),
            line_ids=unique_ids(storable(text) or "?" for text in grid.line_ids),
            bus_names=tuple(storable(text) or "?" for text in grid.bus_names),
        )
    return replace(grid, name=storable(grid.name), credit=storable(grid.credit)), lost


def _first_references_out_of_order(grid: Grid) -> list[str]:
    """Those that lead their island's references, and would not in the order of the buses."""
    references = grid.reference_buses
    islands = components(grid.bus_count, grid.from_bus, grid.to_bus)[references]
    firsts = references[np.unique(islands, return_index=True)[1]]
    lowest = references[largest_in_each(islands, -references)]
    return [grid.bus_ids[bus] for bus in firsts[firsts != lowest]]


def is_placed(grid: Grid) -> Bools:
    return np.logical_and(*np.isfinite(positions_or_nan(grid)).T)


def ratings(grid: Grid) -> Floats:
    """A grid that was built from arrays may say "none" with other values than 0."""
    return np.where(np.isfinite(grid.rating) & (grid.rating > 0), grid.rating, 0)


def capacities(grid: Grid) -> Floats:
    """Finite or unlimited. To the solver, any other value stands for the generation."""
    return np.where(grid.capacity > -np.inf, grid.capacity, grid.generation)
