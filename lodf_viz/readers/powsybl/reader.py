"""PowSyBl's networks as grids, with the conventions of its DC flow."""

import os
from collections import Counter, defaultdict
from dataclasses import replace
from math import inf, nan, radians, sqrt
from pathlib import Path
from typing import Any

import numpy as np

from lodf_viz.model.display import listing, megawatts
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers.builder import NEGLIGIBLE_MW, Bus, GridBuilder
from lodf_viz.readers.kirchhoff import current_law_error, voltage_law_error
from lodf_viz.readers.powsybl.files import cgmes_network, iidm_network
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.record import Record

_BASE_MVA = 100.0
_SIDES = ("ONE", "TWO", "THREE")
_BRANCH_TABLES = ("lines", "2_windings_transformers", "3_windings_transformers", "boundary_lines", "tie_lines")
_TOLERANCE_MW = 0.5


def read_iidm(path: str | os.PathLike[str]) -> Grid:
    """Read an XIIDM or JIIDM file. Ids are PowSyBl's, and buses are those of its bus view."""
    return _Network(iidm_network(str(path)), str(path), by_name=False).grid(Path(path).stem)


def read_cgmes(*paths: str | os.PathLike[str]) -> Grid:
    """Read the profiles of a CGMES model, loose or in zips. Ids are the names, where those are distinct."""
    files = [str(path) for path in paths]
    stems = [Path(path).stem for path in paths]
    name = os.path.commonprefix(stems).strip("_-. ") or "CGMES model"  # noqa: RUF071
    return _Network(cgmes_network(files), listing(files), by_name=True).grid(name)


class _Network:
    def __init__(self, content: dict[str, Any], source: str, by_name: bool) -> None:
        self._builder = GridBuilder("", _BASE_MVA, problems := Problems(source))
        self._tables = {
            table: [Record(row, f"{table} {quoted(row.get('id', ''))}", problems) for row in rows]
            for table, rows in content["tables"].items()
        }
        self._slacks: list[str] = content["slacks"]
        self._failure: str = content["failure"]
        self._levels = self._by_id("voltage_levels")
        self._limits = defaultdict(list)
        for row in self._tables["operational_limits"]:
            if row.number("acceptable_duration") == -1:  # The permanent one.
                self._limits[row.text("element_id"), row.text("side")].append(row)
        # A bus has only its voltage level's name. The nodes that it joins may have their own.
        buses = self._by_id("buses")
        for node in reversed(self._tables["bus_breaker_view_buses"]):
            if node.has("name") and node.text("bus_id") in buses:
                buses[node.text("bus_id")].fields["name"] = node.text("name")
        self._names: dict[Record, str] = {}
        for tables in (("buses",), _BRANCH_TABLES) if by_name else ():
            rows = [row for table in tables for row in self._tables[table]]
            uses = Counter(row.text("name") for row in rows)
            self._names |= {row: row.text("name") for row in rows if uses[row.text("name")] == 1}
        #: What pypowsybl found for each line that was added.
        self._flows: list[float] = []

    def grid(self, name: str) -> Grid:
        builder = self._builder
        builder.name = name
        self._add_buses()
        self._add_injections()
        self._add_branches()
        self._add_boundary_lines()
        self._choose_references()
        return self._checked(builder.finish(geographic=True))

    def _by_id(self, table: str) -> dict[str, Record]:
        return {row.text("id"): row for row in self._tables[table]}

    def _name(self, row: Record) -> str:
        return self._names.get(row) or row.text("id")

    def _bus(self, row: Record, side: int | str = "") -> Bus | None:
        """None for an end that is disconnected."""
        return self._builder.buses.get(row.text(f"bus{side}_id"))

    def _add_buses(self) -> None:
        places = self._by_id("substationPosition")
        for row in self._tables["buses"]:
            level = self._levels[row.text("voltage_level_id")]
            bus = self._builder.add_bus(row, row.text("id"), kv=level.positive("nominal_v"), name=row.text("name"))
            bus.id, bus.demand = self._name(row), row.number("fictitious_p0", 0.0)
            if place := places.get(level.text("substation_id")):
                bus.place_on_map(place.number("longitude"), place.number("latitude"))

    def _add_injections(self) -> None:
        def connected(*tables: str) -> list[tuple[Record, Bus]]:
            return [(row, bus) for table in tables for row in self._tables[table] if (bus := self._bus(row))]

        sources, loads = connected("generators", "batteries"), connected("loads")
        if (sources or loads) and not any(row.has("target_p") or row.has("p0") for row, _ in sources + loads):
            file = self._builder.problems.file
            raise GridError(f"{file} has equipment, but no generation or load. For CGMES, add the SSH profile.")
        for row, bus in sources:
            bus.generate(row.number("target_p"), row.number("max_p", inf, infinite=True))
        for row, bus in loads:
            bus.demand += row.number("p0")
        for row, bus in connected("vsc_converter_stations", "lcc_converter_stations"):
            bus.demand += row.number("p", 0.0)
            self._builder.note(row.text("name", row.text("id")), "DC converters, held at their power in the DC flow")

    def _rating(self, row: Record, side: str, bus: Bus) -> float:
        limits = self._limits[row.text("id"), side]
        per_unit = {"CURRENT": sqrt(3) * bus.kv / 1000}
        values = (limit.number("value", inf, infinite=True) * per_unit.get(limit.text("type"), 1) for limit in limits)
        return min((value for value in values if value < 1e9), default=inf)

    def _add(self, name: str, start: Bus, end: Bus, ohms: float, alpha: float, rating: float, flow: float) -> None:
        """``ohms`` is the reactance at the end's voltage, divided by the ratio of that voltage to the start's."""
        self._builder.add_line(name, start, end, ohms * _BASE_MVA / (start.kv * end.kv), -radians(alpha), rating)
        self._flows += [flow] * (start is not end)

    def _add_branches(self) -> None:
        for table in ("lines", "2_windings_transformers"):
            for row in self._tables[table]:
                if (start := self._bus(row, 1)) and (end := self._bus(row, 2)):
                    ohms = row.number("x" if table == "lines" else "x_at_current_tap") / row.positive("rho", 1.0)
                    rating = min(self._rating(row, "ONE", start), self._rating(row, "TWO", end))
                    self._add(self._name(row), start, end, ohms, row.number("alpha", 0.0), rating, _flow(row, "p1"))
        for row in self._tables["3_windings_transformers"]:
            buses = {leg: bus for leg in (1, 2, 3) if (bus := self._bus(row, leg))}
            if len(buses) > 1:
                star = self._builder.add_star_point(self._name(row), [*buses.values()], row.positive("rated_u0"))
                for leg, bus in buses.items():
                    ohms = row.number(f"x{leg}_at_current_tap") / row.positive(f"rho{leg}")
                    alpha, rating = row.number(f"alpha{leg}", 0.0), self._rating(row, _SIDES[leg - 1], bus)
                    self._add(f"{self._name(row)} w{leg}", bus, star, ohms, alpha, rating, _flow(row, f"p{leg}"))

    def _add_boundary_lines(self) -> None:
        """Two that meet are a tie line. Any other ends at a bus that stands for the grid beyond it."""
        halves, generation = self._by_id("boundary_lines"), self._by_id("boundary_lines_generation")
        for row in self._tables["tie_lines"]:
            first, second = (halves.pop(row.text(f"boundary_line{side}_id")) for side in (1, 2))
            if (start := self._bus(first)) and (end := self._bus(second)):
                rating = min(self._rating(first, "NONE", start), self._rating(second, "NONE", end))
                ohms = first.number("x") + second.number("x")
                self._add(self._name(row), start, end, ohms, 0.0, rating, _flow(first, "p"))
        for key, row in halves.items():
            if start := self._bus(row):
                end = self._builder.add_bus(row, f"\0{key}", kv=start.kv)
                end.id, end.demand = f"{self._name(row)} boundary", row.number("p0", 0.0)
                if source := generation.get(key):
                    end.generate(source.number("target_p", 0.0), 0.0)
                rating = self._rating(row, "NONE", start)
                self._add(self._name(row), start, end, row.number("x"), 0.0, rating, _flow(row, "p"))

    def _choose_references(self) -> None:
        builder = self._builder
        stated = {self._bus(row) for row in self._tables["slackTerminal"]}
        chosen = {builder.buses.get(key) for key in self._slacks}
        for island in builder.islands():
            if bus := next((bus for bus in island if bus in chosen), None):
                bus.reference_angle = 0.0
                if bus not in stated and abs(sum(bus.generation - bus.demand for bus in island)) > NEGLIGIBLE_MW:
                    builder.warn(bus.id, "The file names no slack, so as in pypowsybl the mismatch goes to bus")
        builder.complete_references()

    def _checked(self, grid: Grid) -> Grid:
        """Equipment that is not converted shows as a difference from pypowsybl's flows."""
        if self._failure:
            warning = f"The flows are unchecked, and DC links idle: pypowsybl's DC flow fails ({self._failure})."
            return replace(grid, warnings=(*grid.warnings, warning))
        is_solved = np.isfinite(self._flows)
        flows = np.where(is_solved, self._flows, 0.0)
        at_ends = current_law_error(grid, flows)[[grid.from_bus, grid.to_bus]].max(axis=0)
        error = np.maximum(at_ends, voltage_law_error(grid, flows)) * is_solved
        if error.max() < _TOLERANCE_MW:
            return grid
        warning = f"The flows differ from pypowsybl's, by {megawatts(error.max())} at {grid.line_ids[error.argmax()]}."
        return replace(grid, warnings=(*grid.warnings, warning))


def _flow(row: Record, field: str) -> float:
    """pypowsybl gives none in an island without a generator."""
    return row.number(field, nan)
