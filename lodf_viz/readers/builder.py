"""A grid under construction, which every reader of another tool's format fills in."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import inf, nan
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lodf_viz.model.display import count, listing
from lodf_viz.model.grid import Grid
from lodf_viz.readers.plausibility import LEAST_TAP, MOST_TAP, with_plausibility_warnings
from lodf_viz.readers.problems import Problems, quoted, unique_ids
from lodf_viz.readers.record import Record
from lodf_viz.readers.text import LEGACY_ENCODING, encoding_of, read_bytes
from lodf_viz.support.graphs import components

#: Less than this is the rounding of a file's numbers.
NEGLIGIBLE_MW = 0.05


@dataclass(eq=False)
class Bus:
    id: str
    name: str = ""
    kv: float = 0.0
    in_service: bool = True
    generation: float = 0.0
    demand: float = 0.0
    capacity: float = 0.0
    reference_angle: float | None = None
    position: tuple[float, float] | None = None

    def generate(self, power: float, capacity: float) -> None:
        self.generation += power
        self.capacity += max(capacity, power, 0.0)

    def place_on_map(self, longitude: float, latitude: float) -> None:
        """Tools write (0, 0) for a place that is not known."""
        if (longitude or latitude) and abs(latitude) <= 90:
            self.position = (longitude, latitude)

    def base_kv(self, user: Record) -> float:
        """The base voltage, for a record whose impedance or ratio means nothing without one."""
        if self.kv > 1e-9:
            return self.kv
        user.fault("", f"bus {quoted(self.id)} has a base voltage of {self.kv:g}", "Give its voltage in kV")
        return 1.0


class Line(NamedTuple):
    id: str
    start: Bus
    end: Bus
    reactance: float
    shift: float
    rating: float


class GridBuilder:
    """Buses by the key that the file's other records use, lines in service, notes and warnings.

    ``bus_key`` reads that key from a record's field.
    """

    def __init__(
        self, name: str, base_mva: float, problems: Problems, bus_key: Callable[[Record, str], str] = Record.text
    ) -> None:
        self.name = name
        self.base_mva = base_mva
        self.problems = problems
        self._bus_key = bus_key
        self.buses: dict[str, Bus] = {}
        self.lines: list[Line] = []
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self._noted: dict[str, list[str]] = defaultdict(list)
        self._warned: dict[str, list[str]] = defaultdict(list)

    def add_bus(self, row: Record, key: str, *, kv: float, name: str = "", in_service: bool = True) -> Bus:
        bus = Bus(key, name, kv, in_service)
        if not key:
            row.fault("", "the bus has no id", "Give it one")
        elif self.buses.setdefault(key, bus) is not bus:
            row.fault("", f"the bus id {quoted(key)} is repeated", "Give each bus its own")
        return bus

    def add_star_point(self, name: str, windings: list[Bus], kv: float = 0.0) -> Bus:
        """The inner bus of a three-winding transformer."""
        star = Bus(f"{name} star", kv=kv)
        if known := [bus.position for bus in windings if bus.position]:
            star.position = (sum(x for x, _ in known) / len(known), sum(y for _, y in known) / len(known))
        self.buses[f"\0{len(self.buses)}"] = star  # No record can name this key.
        self.note(name, "Three-winding transformers, each read as three lines to a star bus")
        return star

    def find_bus(self, row: Record, field: str) -> Bus | None:
        """The bus that a field names, in service or not."""
        key = self._bus_key(row, field)
        if key not in self.buses:
            cause = f"bus {quoted(key)} does not exist" if key else "the bus is missing"
            row.fault(field, cause, "Name one of the file's buses")
        return self.buses.get(key)

    def bus(self, row: Record, field: str) -> Bus | None:
        """The bus that a field names, if it exists and is in service."""
        bus = self.find_bus(row, field)
        return bus if bus and bus.in_service else None

    def add_line(
        self, name: str, start: Bus, end: Bus, reactance: float, shift: float = 0.0, rating: float = 0.0
    ) -> None:
        """Reactance per unit, shift in radians, and a rating in MW that is 0 or infinite for none."""
        if start is end:
            self.note(name, "Left out, because both ends are on one bus")
        else:
            self.lines.append(Line(name, start, end, reactance, shift, rating if 0 < rating < inf else 0.0))

    def note(self, name: str, remark: str) -> None:
        """Note a remark once, with the names of all that it applies to."""
        self._noted[remark].append(name)

    def warn(self, name: str, remark: str) -> None:
        """As :meth:`note`, for a guess or an omission that may have changed the flows."""
        self._warned[remark].append(name)

    def note_circuits(self, name: str, circuits: float) -> None:
        """Say that one line stands for several, and how to take out just one of them."""
        if circuits > 1:
            remark = (
                "Lines of several circuits, which fail together. To lose one of n, fail the share 1/n, "
                'as in --event "fail LINE: 0.5" for one of two'
            )
            self.note(f"{name} ({circuits:.3g} circuits)", remark)

    def all_warnings(self) -> tuple[str, ...]:
        return *self.warnings, *_sentences(self._warned)

    def checked_tap(self, name: str, ratio: float) -> float:
        """A ratio per unit of the buses' voltages, with a warning if no transformer has such a one."""
        if not LEAST_TAP <= ratio <= MOST_TAP:
            self.warn(name, "Tap ratios that are far from 1, and multiply the reactance")
        return ratio

    def note_encoding(self, path: Path) -> None:
        if encoding_of(read_bytes(path)) == LEGACY_ENCODING:
            self.note(path.name, f"Not Unicode, so names are read as Western European ({LEGACY_ENCODING})")

    @staticmethod
    def require_distinct(rows: Iterable[Record], field: str) -> None:
        seen = set()
        for row in rows:
            if (name := row.text(field)) in seen:
                row.fault(field, f"{quoted(name)} is repeated", f"Give each row its own {field}")
            seen.add(name)

    def live_buses(self) -> list[Bus]:
        return [bus for bus in dict.fromkeys(self.buses.values()) if bus.in_service]

    def wired_buses(self) -> set[Bus]:
        return {bus for line in self.lines for bus in (line.start, line.end)}

    def islands(self) -> list[list[Bus]]:
        return connected_groups(self.live_buses(), [(line.start, line.end) for line in self.lines])

    def leave_out(self, buses: list[Bus], reason: str, matters: bool) -> None:
        """``matters`` says that power at these buses is meant for the grid, so that losing it is a warning."""
        for bus in buses:
            bus.in_service = False
        self.lines = [line for line in self.lines if line.start.in_service and line.end.in_service]
        if buses:
            names = listing([bus.id for bus in buses])
            remarks = self.warnings if matters and any(bus.generation or bus.demand for bus in buses) else self.notes
            remarks.append(f"Left out {count(len(buses), 'bus', 'buses')} {reason}: {names}.")

    def complete_references(self) -> None:
        """Give every island with lines a reference bus."""
        for island in self.islands():
            if len(island) > 1 and all(bus.reference_angle is None for bus in island):
                largest = max(island, key=lambda bus: (bus.generation, bus.capacity))
                largest.reference_angle = 0.0
                # The choice matters only where there is a mismatch to take.
                is_balanced = abs(sum(bus.generation - bus.demand for bus in island)) < NEGLIGIBLE_MW
                report = self.note if is_balanced else self.warn
                report(largest.id, "Made the reference of an island without one, as its largest generator")

    def finish(self, geographic: bool = False) -> Grid:
        """The grid, or all the problems found on the way."""
        if not self.lines and not self.problems:
            self.problems.add("there is no line in service", "Check that the file is the whole grid")
        self.problems.check()
        for line in self.lines:
            if line.reactance == 0:
                self.note(line.id, "Lines without reactance")
        buses = self.live_buses()
        index = {bus: at for at, bus in enumerate(buses)}
        references = [bus for bus in buses if bus.reference_angle is not None]
        placed = any(bus.position for bus in buses)
        ids, starts, ends, reactances, shifts, ratings = zip(*self.lines, strict=True)
        line_ids = unique_ids(ids)
        for given, unique in zip(ids, line_ids, strict=True):
            if given != unique:
                self.note(unique, "Repeated names, made unique")
        grid = Grid(
            name=self.name,
            base_mva=self.base_mva,
            bus_ids=unique_ids(bus.id for bus in buses),
            bus_names=tuple(bus.name or bus.id for bus in buses),
            line_ids=line_ids,
            from_bus=np.array([index[bus] for bus in starts]),
            to_bus=np.array([index[bus] for bus in ends]),
            reactance=np.array(reactances),
            phase_shift=np.array(shifts),
            rating=np.array(ratings),
            generation=np.array([bus.generation for bus in buses]),
            demand=np.array([bus.demand for bus in buses]),
            capacity=np.array([bus.capacity for bus in buses]),
            reference_buses=np.array([index[bus] for bus in references], np.intp),
            reference_angles=np.array([bus.reference_angle for bus in references], float),
            positions=np.array([bus.position or (nan, nan) for bus in buses]) if placed else None,
            geographic=placed and geographic,
            notes=(*self.notes, *_sentences(self._noted)),
            warnings=self.all_warnings(),
        )
        return with_plausibility_warnings(grid)


def _sentences(remarks: dict[str, list[str]]) -> list[str]:
    return [f"{remark}: {listing(names)}." for remark, names in remarks.items()]


def connected_groups(buses: list[Bus], joins: list[tuple[Bus, Bus]]) -> list[list[Bus]]:
    """The buses grouped by what joins them, each group in the order given."""
    index = {bus: at for at, bus in enumerate(buses)}
    ends = np.array([(index[start], index[end]) for start, end in joins], np.intp).reshape(-1, 2)
    groups = defaultdict(list)
    for bus, label in zip(buses, components(len(buses), ends[:, 0], ends[:, 1]), strict=True):
        groups[label].append(bus)
    return list(groups.values())
