"""One grid that holds the buses and lines of two, matched by id."""

from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from lodf_viz.model import grid_edits
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_arguments import PER_BUS
from lodf_viz.model.ids import indices_in


@dataclass(frozen=True, eq=False)
class GridUnion:
    """The first grid's buses and lines keep their indices in ``grid``. ``buses`` and ``lines`` are the second's.

    ``sense`` is −1 for a line of the second that runs the other way in the first. ``reactance`` and
    ``phase_shift`` are the second's, on the first's base and in its sense.
    """

    grid: Grid
    buses: Ints
    lines: Ints
    sense: Floats
    reactance: Floats
    phase_shift: Floats


def unite(first: Grid, second: Grid) -> GridUnion:
    """What both have takes its power, reactance and shift from the first, and the rest from the second."""
    buses = _numbered_on(indices_in(first.bus_ids, second.bus_ids), first.bus_count)
    start, end = buses[second.from_bus], buses[second.to_bus]
    namesake = indices_in(first.line_ids, second.line_ids)
    # The index −1 picks the padding, which is no bus.
    first_start, first_end = np.append(first.from_bus, -1)[namesake], np.append(first.to_bus, -1)[namesake]
    along = (start == first_start) & (end == first_end)
    against = (start == first_end) & (end == first_start) & ~along
    lines = _numbered_on(np.where(along | against, namesake, -1), first.line_count)
    sense = np.where(against, -1.0, 1.0)
    reactance, shift = second.reactance * (first.base_mva / second.base_mva), sense * second.phase_shift

    new_bus, new_line = buses >= first.bus_count, lines >= first.line_count
    fields: dict[str, Any] = {
        "bus_ids": (*first.bus_ids, *compress(second.bus_ids, new_bus)),
        "bus_names": tuple(_overlaid(np.array(first.bus_names, object), buses, np.array(second.bus_names, object))),
        "line_ids": (*first.line_ids, *_new_line_ids(first, second, np.flatnonzero(new_line))),
        "from_bus": np.append(first.from_bus, start[new_line]),
        "to_bus": np.append(first.to_bus, end[new_line]),
        "reactance": np.append(first.reactance, reactance[new_line]),
        "phase_shift": np.append(first.phase_shift, shift[new_line]),
        "rating": _overlaid(first.rating, lines, second.rating),
        **{name: np.append(getattr(first, name), getattr(second, name)[new_bus]) for name in PER_BUS},
        **_positions(first, second, buses),
    }
    is_first = all(_same(getattr(first, name), value) for name, value in fields.items())
    return GridUnion(first if is_first else grid_edits.changed(first, **fields), buses, lines, sense, reactance, shift)


def _numbered_on(indices: Ints, count: int) -> Ints:
    """Each −1 gets the next free index."""
    return np.where(indices < 0, count + np.cumsum(indices < 0) - 1, indices)


def _overlaid(first: np.ndarray, indices: Ints, second: np.ndarray) -> np.ndarray:
    values = np.concatenate([first, second[indices >= len(first)]])
    values[indices] = second
    return values


def _new_line_ids(first: Grid, second: Grid, new_lines: Ints) -> list[str]:
    """An id that the first grid gives to a line between other buses is marked as new."""
    ids, old, taken = [], set(first.line_ids), {*first.line_ids, *second.line_ids}
    for line in new_lines:
        id_ = second.line_ids[line]
        if id_ in old:
            while id_ in taken:
                id_ += " (new)"
            taken.add(id_)
        ids.append(id_)
    return ids


def _positions(first: Grid, second: Grid, buses: Ints) -> dict[str, Any]:
    if first.positions is None and second.positions is None:
        return {}
    geographic = (second if first.positions is None else first).geographic
    own = grid_edits.positions_or_nan(second)
    known = np.isfinite(own).all(axis=1) & (second.geographic == geographic)
    positions = np.vstack([grid_edits.positions_or_nan(first), np.full(((buses >= first.bus_count).sum(), 2), np.nan)])
    positions[buses[known]] = own[known]
    return {"positions": positions, "geographic": geographic}


def _same(old: Any, new: Any) -> bool:
    if isinstance(new, np.ndarray):
        return old is not None and np.array_equal(old, new, equal_nan=True)
    return bool(old == new)
