"""The same grid at another hour.

A snapshot is one hour or case of a PyPSA network or of an hourly table. A ``Grid`` has the values of one of them.
It also keeps what its reader found in the file, so that the others need no second reading.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.errors import GridError, reworded
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_edits import positions_or_nan

_ABOUT_ONE_SNAPSHOT = re.compile(r"This is snapshot .*, one of |.*Of its [\d,]+ snapshots, only ")
#: What an hour can change while the lines stay, with the ids that each follows.
_HOURLY = {"generation": "bus_ids", "demand": "bus_ids", "capacity": "bus_ids", "phase_shift": "line_ids"}
_WIRING = ("bus_ids", "line_ids", "from_bus", "to_bus", "reactance", "rating")


class SnapshotPower(NamedTuple):
    """The fields of a ``Grid`` that usually are all that a snapshot changes."""

    generation: Floats
    demand: Floats
    capacity: Floats
    reference_buses: Ints
    warnings: tuple[str, ...]


class SnapshotSource(ABC):
    """What a reader keeps of a file with several snapshots. Each method takes a snapshot's position."""

    def __init__(self) -> None:
        self._powers: dict[int, SnapshotPower | None] = {}
        #: Scratch folders that the files were read from. They mean nothing to the user, so no message names them.
        self.scratch_folders: list[str] = []

    @abstractmethod
    def position(self, snapshot: Any) -> int:
        """The position of what a user gave as a snapshot. Raises GridError if there is no such snapshot."""

    @abstractmethod
    def read(self, position: int) -> Grid:
        """The grid with all its notes, as ``load`` gives it."""

    @abstractmethod
    def read_power(self, position: int) -> SnapshotPower | None:
        """A much quicker way to the power alone. It is None if more than that may have changed."""

    def power(self, position: int) -> SnapshotPower | None:
        if position not in self._powers:
            self._powers[position] = self.read_power(position)
        return self._powers[position]

    def plain(self, text: str) -> str:
        for folder in self.scratch_folders:
            text = re.sub(rf"{re.escape(folder)}[/\\]?", "", text)
        return text


@dataclass(frozen=True)
class SnapshotOrigin:
    """``as_read`` is the grid's own snapshot as the file has it. Wherever the grid differs from that, it was edited."""

    source: SnapshotSource
    as_read: Grid


def with_source(grid: Grid, source: SnapshotSource) -> Grid:
    """For a reader that has just built the grid."""
    return replace(grid, _snapshot_origin=SnapshotOrigin(source, grid))


def source_of(grid: Grid) -> SnapshotSource | None:
    """None if the grid has no other snapshots. A saved grid keeps their labels, but not their values."""
    return grid._snapshot_origin.source if grid._snapshot_origin and grid.snapshots else None


def hide_folder(grid: Grid, folder: str) -> None:
    if source := source_of(grid):
        source.scratch_folders.append(folder)


def notes_for_all_snapshots(notes: tuple[str, ...]) -> tuple[str, ...]:
    """Without the remarks that only one snapshot is read."""
    return tuple(note for note in notes if not _ABOUT_ONE_SNAPSHOT.match(note))


def have_same_lines(first: Grid, second: Grid) -> bool:
    """Whether they differ at most in their power and their phase shifts."""
    return _are_equal(first, second, _WIRING)


def at_snapshot(grid: Grid, position: int, *, with_notes: bool = True) -> Grid:
    """The grid at another of its snapshots. Whatever was edited in it stays as it was edited.

    Without notes this is much quicker. The grid then has no notes at all, and only the warnings about its power.
    """
    origin: SnapshotOrigin = grid._snapshot_origin
    source, as_read, label = origin.source, origin.as_read, grid.snapshots[position]
    with _naming_the_snapshot(source, label):
        power = None if with_notes else source.power(position)
        other = _with_power(as_read, power) if power else source.read(position)

    remarks: dict[str, Any] = {}
    for name in ("notes", "warnings"):
        own, old, new = (getattr(each, name) for each in (grid, as_read, other))
        kept = [text for text in own if with_notes and (text in new or text not in old)]
        added = [reworded(text, source.plain(text)) for text in new if not (with_notes and text in old)]
        remarks[name] = (*added, *kept)
    remarks |= {"snapshot": label, "_snapshot_origin": SnapshotOrigin(source, other)}

    if power or have_same_lines(other, as_read):
        return replace(grid, **_hourly_values(grid, as_read, other), **remarks)
    if not _are_equal(grid, as_read, (*_WIRING, *_HOURLY)):
        raise GridError(
            f"{grid.name} has other lines in snapshot {label}, so its edits do not carry over. "
            "Open that snapshot, and edit it."
        )
    positions = None
    if grid.positions is not None:
        known = dict(zip((*other.bus_ids, *grid.bus_ids), (*positions_or_nan(other), *grid.positions), strict=True))
        positions = np.array([known[bus] for bus in other.bus_ids])
    return replace(other, name=grid.name, positions=positions, geographic=grid.geographic, **remarks)


def _with_power(grid: Grid, power: SnapshotPower) -> Grid:
    # Only tables can have other reference buses in another hour, and they give no angles.
    angles = np.resize(np.append(grid.reference_angles, 0), len(power.reference_buses))
    return replace(grid, **power._asdict(), reference_angles=angles, notes=())


@contextmanager
def _naming_the_snapshot(source: SnapshotSource, label: str) -> Iterator[None]:
    try:
        yield
    except GridError as error:
        raise GridError(f"Snapshot {label} cannot be read. {source.plain(str(error))}") from None


def _are_equal(first: Grid, second: Grid, names: tuple[str, ...]) -> bool:
    pairs = ((getattr(first, name), getattr(second, name)) for name in names)
    return all(one == other if isinstance(one, tuple) else np.array_equal(one, other) for one, other in pairs)


def _hourly_values(grid: Grid, as_read: Grid, other: Grid) -> dict[str, Any]:
    """The grid's arrays, with the values of the ``other`` snapshot wherever it has those that were read."""
    values: dict[str, Any] = {}
    for name, ids in _HOURLY.items():
        own, old, new = (getattr(each, name) for each in (grid, as_read, other))
        if getattr(grid, ids) != getattr(as_read, ids):
            # An edit has added or removed some, so they are matched by id. A new one has no old value.
            index = {id_: place for place, id_ in enumerate(getattr(as_read, ids))}
            places = [index.get(id_, -1) for id_ in getattr(grid, ids)]
            old, new = np.append(old, np.nan)[places], np.append(new, np.nan)[places]
        values[name] = np.where(own == old, new, own)
    if _are_equal(grid, as_read, ("bus_ids", "reference_buses")) and not _are_equal(other, grid, ("reference_buses",)):
        values |= {"reference_buses": other.reference_buses, "reference_angles": other.reference_angles}
    return values
