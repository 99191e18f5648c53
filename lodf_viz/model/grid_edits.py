"""The work behind ``Grid.with_bus``, ``with_line``, ``with_new_bus``, ``with_new_line`` and ``without``."""

from dataclasses import replace
from itertools import compress
from math import inf, isfinite, nan, radians
from typing import Any, TypeVar

import numpy as np

from lodf_viz.model.arrays import Floats, real_number
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid_arguments import PER_BUS, PER_LINE
from lodf_viz.model.grid_data import GridData, bus_index
from lodf_viz.model.ids import as_id, is_id, several

SomeGrid = TypeVar("SomeGrid", bound=GridData)

_CHANGED_NOTE = "The grid was changed after it was read. The other notes describe it as it was read."


def change_bus(
    grid: SomeGrid, bus: int, generation: Any, demand: Any, capacity: Any, position: Any, name: object | None
) -> SomeGrid:
    """What is None stays as it is."""
    subject = f"{grid.name}, bus {grid.bus_ids[bus]}"
    fields: dict[str, Any] = {}
    if generation is not None:
        fields["generation"] = _with(grid.generation, bus, _finite(subject, "generation", generation))
        fields["capacity"] = _with(grid.capacity, bus, max(grid.capacity[bus], fields["generation"][bus]))
    if demand is not None:
        fields["demand"] = _with(grid.demand, bus, _finite(subject, "demand", demand))
    if capacity is not None:
        fields["capacity"] = _with(grid.capacity, bus, _limit(subject, "capacity", capacity))
    if position is not None:
        fields["geographic"] = grid.geographic and grid.positions is not None
        fields["positions"] = _with(positions_or_nan(grid), bus, _position(subject, grid, position))
    if name is not None:
        fields["bus_names"] = (*grid.bus_names[:bus], as_id(name) or grid.bus_ids[bus], *grid.bus_names[bus + 1 :])
    return changed(grid, **fields)


def change_line(grid: SomeGrid, line: int, reactance: Any, rating: Any, shift_degrees: Any) -> SomeGrid:
    """What is None stays as it is."""
    subject = f"{grid.name}, line {grid.line_ids[line]}"
    fields = {}
    if reactance is not None:
        fields["reactance"] = _with(grid.reactance, line, _finite(subject, "reactance", reactance))
    if rating is not None:
        limit = _limit(subject, "rating", rating)
        fields["rating"] = _with(grid.rating, line, 0 if limit == inf else limit)
    if shift_degrees is not None:
        fields["phase_shift"] = _with(grid.phase_shift, line, radians(_finite(subject, "phase shift", shift_degrees)))
    return changed(grid, **fields)


def append_bus(grid: SomeGrid, bus: object) -> SomeGrid:
    """With a last bus that has no power and no position."""
    id_ = _free_id(grid, "bus", bus, grid.bus_ids)
    return replace(
        grid,
        bus_ids=(*grid.bus_ids, id_),
        bus_names=(*grid.bus_names, id_),
        positions=None if grid.positions is None else np.vstack([grid.positions, [nan, nan]]),
        **_with_a_zero(grid, PER_BUS),
    )


def append_line(grid: SomeGrid, line: object, from_bus: object, to_bus: object) -> SomeGrid:
    """With a last line whose values are all 0."""
    id_ = _free_id(grid, "line", line, grid.line_ids)
    start, end = bus_index(grid, from_bus), bus_index(grid, to_bus)
    if start == end:
        raise GridError(f"{grid.name}: line {id_} would join bus {grid.bus_ids[start]} to itself. Give two buses.")
    return replace(
        grid,
        line_ids=(*grid.line_ids, id_),
        from_bus=np.append(grid.from_bus, start),
        to_bus=np.append(grid.to_bus, end),
        **_with_a_zero(grid, PER_LINE),
    )


def remove(grid: SomeGrid, lines: Any, buses: Any) -> SomeGrid:
    bus_stays = np.ones(grid.bus_count, bool)
    bus_stays[[bus_index(grid, bus) for bus in several(buses)]] = False
    line_stays = bus_stays[grid.from_bus] & bus_stays[grid.to_bus]
    line_stays[grid.line_indices(lines)] = False
    new_index, reference_stays = np.cumsum(bus_stays) - 1, bus_stays[grid.reference_buses]
    return changed(
        grid,
        bus_ids=tuple(compress(grid.bus_ids, bus_stays)),
        bus_names=tuple(compress(grid.bus_names, bus_stays)),
        positions=None if grid.positions is None else grid.positions[bus_stays],
        reference_buses=new_index[grid.reference_buses[reference_stays]],
        reference_angles=grid.reference_angles[reference_stays],
        line_ids=tuple(compress(grid.line_ids, line_stays)),
        from_bus=new_index[grid.from_bus[line_stays]],
        to_bus=new_index[grid.to_bus[line_stays]],
        **{name: getattr(grid, name)[bus_stays] for name in PER_BUS},
        **{name: getattr(grid, name)[line_stays] for name in PER_LINE},
    )


def changed(grid: SomeGrid, **fields: Any) -> SomeGrid:
    """With these fields, and no longer passing for the example or the file that it came from."""
    name = f"{grid.name} (changed)" if grid.example else grid.name
    notes = (*grid.notes, _CHANGED_NOTE) if grid.notes and _CHANGED_NOTE not in grid.notes else grid.notes
    return replace(grid, name=name, example="", notes=notes, **fields)


def positions_or_nan(grid: GridData) -> Floats:
    return np.full((grid.bus_count, 2), nan) if grid.positions is None else grid.positions


def _with(values: Floats, index: int, value: float | Floats) -> Floats:
    copy = values.copy()
    copy[index] = value
    return copy


def _with_a_zero(grid: GridData, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: np.append(getattr(grid, name), 0) for name in names}


def _free_id(grid: GridData, noun: str, given: object, taken: tuple[str, ...]) -> str:
    id_ = as_id(given)
    if not (is_id(given) and id_.strip()):
        raise GridError(f"{grid.name}: {given!r} is no id for a new {noun}. Give some text or a number.")
    if id_ in taken or id_.strip() in taken:
        raise GridError(f"{grid.name} has a {noun} {id_!r} already. Choose another id, or change it with with_{noun}.")
    return id_


def _finite(subject: str, quantity: str, given: Any) -> float:
    if not isfinite(value := real_number(given)):
        raise GridError(f"{subject}: the {quantity} must be a finite number, not {given!r}.")
    return value


def _limit(subject: str, quantity: str, given: Any) -> float:
    if not (value := real_number(given)) >= 0:
        raise GridError(f"{subject}: the {quantity} must be 0 MW or more, not {given!r}.")
    return value


def _position(subject: str, grid: GridData, given: Any) -> Floats:
    is_sequence = np.iterable(given) and not isinstance(given, str | bytes | set | dict)
    point = np.array([real_number(value) for value in given] if is_sequence else [])
    if len(point) != 2 or not np.isfinite(point).all():
        raise GridError(f"{subject}: the position must be two finite numbers, as in (3, 4), not {given!r}.")
    is_map = grid.geographic and grid.positions is not None and not (np.abs(grid.positions[:, 1]) > 90).any()
    if is_map and (abs(point[0]) > 360 or abs(point[1]) > 90):
        raise GridError(f"{subject}: the grid is on a map, so give (longitude, latitude) in degrees, not {given!r}.")
    return point
