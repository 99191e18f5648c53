"""PyPSA networks, with the conventions of its linear power flow."""

import os
import re
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from itertools import chain
from pathlib import Path
from typing import Any
from zipfile import is_zipfile

import numpy as np

from lodf_viz.model.caching import cached_property
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.snapshots import SnapshotPower, SnapshotSource, with_source
from lodf_viz.readers.builder import Bus, GridBuilder, Line
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.pypsa import components
from lodf_viz.readers.pypsa.branches import add_branches
from lodf_viz.readers.pypsa.components import POWER_TABLES, Network
from lodf_viz.readers.pypsa.csv_folder import csv_files
from lodf_viz.readers.pypsa.dispatch import add_dispatch
from lodf_viz.readers.pypsa.stored_flows import checked_against_stored_flows
from lodf_viz.readers.sheet_rows import sheet_names, sheet_rows

#: A network's records hold one snapshot at a time.
_SNAPSHOT_LOCK = threading.Lock()


def is_pypsa_folder(path: str | os.PathLike[str]) -> bool:
    """Whether this folder has ``buses.csv`` with ``network.csv``, or with branches that have a ``bus0``."""
    files = csv_files(Path(path)) if Path(path).is_dir() else {}
    if "buses" not in files:
        return False
    for stem in files.keys() & {"lines", "transformers", "links"}:
        with files[stem].open("rb") as file:
            if b"bus0" in file.read(8192).replace(b"\0", b"").lower():
                return True
    return "network" in files


def is_pypsa_workbook(path: str) -> bool:
    """Whether this workbook is PyPSA's export, or is typed with its sheets and headings."""
    sheets = sheet_names(path)
    if "buses" not in sheets or not sheets & {"network", "snapshots", "generators", "loads"}:
        return False
    try:
        tops = sheet_rows(path, most_rows=1)
    except GridError:
        return False
    headings = {title: {str(cell).lower() for row in rows for cell in row} for title, rows in tops.items()}
    if "pypsa_version" in headings.get("network", ()):
        return True
    return "v_nom" in headings["buses"] and "bus0" in headings.get("lines", ()) and "name" in headings["buses"]


def read_pypsa(source: Any, snapshot: Any = None) -> Grid:
    """Read a PyPSA network, so that its flows are its stored ones, or else those of ``lpf``.

    Parameters
    ----------
    source
        A ``pypsa.Network``, which is left as it is, or the path of a CSV folder, a workbook or a netCDF file.
    snapshot
        A label or, if no label fits, a position from 0. The default is the first.

    Notes
    -----
    Links are fixed transfers. Where there is no ``p_set``, the stored results are the dispatch. With
    neither, each island's generators share its load in proportion to their available power.
    """
    is_path = isinstance(source, str | os.PathLike)
    problems = Problems(str(source) if is_path else str(source.name or "PyPSA network"))
    if not is_path:
        return _convert(components.from_object(source, problems), snapshot, problems)
    path = Path(source)
    if path.is_dir():
        return _convert(components.from_folder(path, problems), snapshot, problems)
    if is_zipfile(path):
        return _convert(components.from_workbook(path, problems), snapshot, problems)
    try:
        return _convert(components.from_netcdf(path, problems), snapshot, problems)
    except GridError:
        raise
    except (OSError, RuntimeError, LookupError, ValueError, TypeError, OverflowError):
        raise GridError(f"{path} is cut short or is not a PyPSA netCDF file. Export the network again.") from None


def _convert(network: Network, snapshot: Any, problems: Problems) -> Grid:
    position = _position(network.snapshots, snapshot, problems.file)
    grid = _grid_at(network, position, problems, _label_or_position(network.snapshots, snapshot))
    return with_source(grid, _NetworkSnapshots(network, grid, problems)) if grid.snapshots else grid


class _NetworkSnapshots(SnapshotSource):
    def __init__(self, network: Network, grid: Grid, problems: Problems) -> None:
        super().__init__()
        self._network, self._grid, self._problems = network, grid, problems

    def position(self, snapshot: Any) -> int:
        return _position(self._network.snapshots, snapshot, self._grid.name)

    def read(self, position: int) -> Grid:
        with self._records_in_use():
            return _grid_at(self._network, position, self._problems)

    def read_power(self, position: int) -> SnapshotPower | None:
        network, grid = self._network, self._grid
        with self._records_in_use():
            if network.may_change_branches:
                return None
            network.move_to(position, POWER_TABLES)
            builder = GridBuilder(network.name, 100.0, self._problems)
            builder.buses = {id_: Bus(id_, kv=kv) for id_, kv in self._voltages.items()}
            buses = [builder.buses[id_] for id_ in grid.bus_ids]
            # The lines only say which buses share an island.
            builder.lines = [Line("", buses[start], buses[end], 0, 0, 0) for start, end in self._line_ends]
            add_dispatch(builder, network)
            self._problems.check()
        generation, demand, capacity = np.array([(bus.generation, bus.demand, bus.capacity) for bus in buses]).T
        return SnapshotPower(generation, demand, capacity, grid.reference_buses, builder.all_warnings())

    @cached_property
    def _voltages(self) -> dict[str, float]:
        return {row.text("name"): row.number("v_nom", 1.0) for row in self._network["buses"]}

    @cached_property
    def _line_ends(self) -> list[list[int]]:
        return np.column_stack([self._grid.from_bus, self._grid.to_bus]).tolist()

    @contextmanager
    def _records_in_use(self) -> Iterator[None]:
        """What is wrong with one snapshot must not be held against the next."""
        with _SNAPSHOT_LOCK:
            try:
                yield
            finally:
                if self._problems:
                    self._problems.clear()
                    for row in chain(*self._network.tables.values()):
                        row.forget_faults()


def _add_buses(builder: GridBuilder, network: Network) -> dict[Bus, str]:
    """Returns each one's carrier."""
    carriers = {}
    for row in network["buses"]:
        bus = builder.add_bus(row, row.text("name"), kv=row.number("v_nom", 1.0))
        bus.position = (row.number("x", 0.0), row.number("y", 0.0))
        carriers[bus] = row.text("carrier", "AC")
    return carriers


def _grid_at(network: Network, position: int, problems: Problems, warnings: Sequence[str] = ()) -> Grid:
    builder = GridBuilder(network.name, 100.0, problems)
    builder.warnings += warnings
    for name in network.move_to(position):
        builder.warn(name, "Series of components that do not exist, left out")
    for name in network.unknown_tables:
        builder.warn(name, "Not read, since PyPSA has no table of that name")
    if len(network.snapshots) > 1:
        total = len(network.snapshots)
        builder.notes.append(f"This is snapshot {network.snapshots[position]}, one of {total:,}.")
    carriers = _add_buses(builder, network)
    branches = add_branches(builder, network, carriers)
    add_dispatch(builder, network)

    wired = builder.wired_buses()
    others = [bus for bus, carrier in carriers.items() if carrier not in ("AC", "DC") and bus not in wired]
    builder.leave_out(others, "with no line and a carrier other than AC or DC", matters=False)
    grid = builder.finish(geographic=_settle_positions(list(carriers)) and network.degrees)
    grid = checked_against_stored_flows(grid, branches, network.is_optimised)
    problems.check()
    if len(network.snapshots) > 1:
        return replace(grid, snapshots=tuple(network.snapshots), snapshot=network.snapshots[position])
    return grid


def _position(labels: list[str], snapshot: Any, source: str) -> int:
    if snapshot is None:
        return 0
    text = components.label_of(snapshot).strip()
    if text in labels:
        return labels.index(text)
    if _is_position(text, labels):
        return int(text) % len(labels)
    if (time := _time(text)) and time in (times := [_time(label) for label in labels]):
        return times.index(time)
    raise GridError(
        f"{source} has no snapshot {text!r}. Give a label such as {labels[0]!r}, "
        f"or a position from 0 to {len(labels) - 1}."
    )


def _is_position(text: str, labels: list[str]) -> bool:
    return bool(re.fullmatch(r"-?\d{1,9}", text)) and -len(labels) <= int(text) < len(labels)


def _label_or_position(labels: list[str], snapshot: Any) -> list[str]:
    """A warning if the snapshot's number is one's label and another's position."""
    text = "" if snapshot is None else components.label_of(snapshot).strip()
    if text not in labels or not _is_position(text, labels) or labels[int(text)] == text:
        return []
    return [
        f"Snapshot {text} was read as a label, which is at position {labels.index(text)}. "
        f"The snapshot at position {text} has the label {labels[int(text)]}."
    ]


def _time(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        return None


def _settle_positions(buses: list[Bus]) -> bool:
    """Forget positions that are only PyPSA's default, and say whether the rest look like a map."""
    placed = [bus.position for bus in buses if bus.position and bus.position != (0, 0)]
    on_map = all(abs(x) <= 180 and abs(y) <= 90 for x, y in placed)
    on_map = on_map and any(x % 1 or y % 1 for x, y in placed)
    # A sketch may well have one bus at its origin. A map does not: that is in the Atlantic.
    origin_is_meant = len(buses) - len(placed) == 1 and not (on_map and min(abs(y) for _, y in placed) > 5)
    for bus in buses:
        if bus.position == (0, 0) and not origin_is_meant:
            bus.position = None
    return on_map and not (origin_is_meant and placed)
